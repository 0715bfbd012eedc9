//! Small random grammars, and a general parser to judge them by. None of it uses ll1gen's code.

mod draw;
mod evidence;
mod oracle;
mod textbook;

use std::fmt;

pub use draw::Rng;
pub use oracle::{Oracle, Prefix};

/// A grammar over single letters. Its rules are `r0`, `r1` and so on; the first is the start.
#[derive(Clone, Debug)]
pub struct RandomGrammar {
    pub rules: Vec<Choice>,
    /// `%greedy` and precedence, a line each. The oracle knows nothing of them.
    pub directives: Vec<String>,
}

pub type Choice = Vec<Vec<Item>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Item {
    Token(char),
    Rule(usize),
    Group(Bracket, Choice),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bracket {
    Once,
    Optional,
    Star,
    Plus,
}

impl RandomGrammar {
    /// Those that its rules use.
    pub fn letters(&self) -> String {
        let text = self.rules.iter().map(choice_text).collect::<String>();
        ('a'..='z').filter(|letter| text.contains(&format!("\"{letter}\""))).collect()
    }

    /// Whether its directives may take sentences away, and not only trees.
    pub fn may_lose_sentences(&self) -> bool {
        let loses = |line: &String| line.starts_with("%greedy") || line.starts_with("%nonassoc");
        self.directives.iter().any(loses)
    }
}

/// In ll1gen's notation. Nothing is skipped, so a sentence is its letters.
impl fmt::Display for RandomGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for directive in &self.directives {
            writeln!(f, "{directive}")?;
        }
        for (number, rule) in self.rules.iter().enumerate() {
            writeln!(f, "r{number} = {} ;", choice_text(rule))?;
        }
        Ok(())
    }
}

fn choice_text(choice: &Choice) -> String {
    let sequence = |items: &Vec<Item>| match items.is_empty() {
        true => "ε".to_owned(),
        false => items.iter().map(item_text).collect::<Vec<_>>().join(" "),
    };
    choice.iter().map(sequence).collect::<Vec<_>>().join(" | ")
}

fn item_text(item: &Item) -> String {
    match item {
        Item::Token(letter) => format!("\"{letter}\""),
        Item::Rule(number) => format!("r{number}"),
        Item::Group(Bracket::Once, choice) => format!("( {} )", choice_text(choice)),
        Item::Group(Bracket::Optional, choice) => format!("[ {} ]", choice_text(choice)),
        Item::Group(Bracket::Star, choice) => format!("{{ {} }}", choice_text(choice)),
        Item::Group(Bracket::Plus, choice) => format!("( {} )+", choice_text(choice)),
    }
}

/// The seeds that a property test tries: `count` of them, or as many as `LL1GEN_SEEDS` says.
pub fn seeds(count: u64) -> std::ops::Range<u64> {
    0..std::env::var("LL1GEN_SEEDS").map_or(count, |text| text.parse().expect("a number"))
}
