//! Random grammars with conditions, and a slow reading of what those mean.

mod draw;
mod oracle;

use std::fmt;

use crate::random::Bracket;

/// The named token, and the texts that it can have. No literal has one of those.
pub const NAME: char = 'N';
const TEXTS: [char; 3] = ['x', 'y', 'z'];

/// Each token is one character. The rules are `r0`, `r1` and so on; the first is the start.
#[derive(Clone, Debug)]
pub struct ConditionalGrammar {
    rules: Vec<Choice>,
    pub looks_ahead: bool,
    is_contextual: bool,
    tight_rule: Option<usize>,
}

type Choice = Vec<Vec<Item>>;

#[derive(Clone, Debug)]
enum Item {
    Token(char),
    Rule(usize),
    Group(Bracket, Choice),
    Condition { test: Test, is_negated: bool },
}

/// A character in a test is a literal, [`NAME`], or one of its texts.
#[derive(Clone, Debug)]
enum Test {
    Ahead(Vec<Vec<char>>),
    After(Vec<char>),
    NewLine,
    Adjacent,
}

/// Tokens, and the trivia before each of them and before the end.
#[derive(Clone, Debug)]
pub struct Input {
    pub tokens: Vec<char>,
    pub gaps: Vec<&'static str>,
}

impl Input {
    /// The text up to the token with this index, with the trivia before that.
    pub fn before(&self, index: usize) -> String {
        let piece = |at: usize| format!("{}{}", self.gaps[at], self.tokens[at]);
        (0..index).map(piece).collect::<String>() + self.gaps[index]
    }

    pub fn text(&self) -> String {
        self.before(self.tokens.len())
    }
}

/// What the grammar calls the token with this text.
pub fn kind(text: char) -> char {
    if TEXTS.contains(&text) { NAME } else { text }
}

impl fmt::Display for ConditionalGrammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.looks_ahead { "%lookahead\n" } else { "" })?;
        f.write_str(if self.is_contextual { "%contextual\n" } else { "" })?;
        self.tight_rule.iter().try_for_each(|rule| writeln!(f, "%tight r{rule}"))?;
        for (number, rule) in self.rules.iter().enumerate() {
            writeln!(f, "r{number} = {} ;", choice_text(rule))?;
        }
        writeln!(f, "%skip SPACE NOTE\nNAME = /[xyz]/ ;\nSPACE = /\\s/ ;\nNOTE = /<[^>]*>/ ;")
    }
}

fn choice_text(choice: &Choice) -> String {
    let sequence = |items: &Vec<Item>| Vec::from_iter(items.iter().map(item_text)).join(" ");
    Vec::from_iter(choice.iter().map(sequence)).join(" | ")
}

fn item_text(item: &Item) -> String {
    let token =
        |&token: &char| if token == NAME { "NAME".to_owned() } else { format!("\"{token}\"") };
    let tokens = |tokens: &[char], by| Vec::from_iter(tokens.iter().map(token)).join(by);
    let (test, not) = match item {
        Item::Token(own) => return token(own),
        Item::Rule(number) => return format!("r{number}"),
        Item::Group(Bracket::Once, choice) => return format!("( {} )", choice_text(choice)),
        Item::Group(Bracket::Optional, choice) => return format!("[ {} ]", choice_text(choice)),
        Item::Group(Bracket::Star, choice) => return format!("{{ {} }}", choice_text(choice)),
        Item::Group(Bracket::Plus, choice) => return format!("( {} )+", choice_text(choice)),
        Item::Condition { test, is_negated } => (test, if *is_negated { "!" } else { "" }),
    };
    match test {
        Test::Ahead(sequences) => {
            let choice = Vec::from_iter(sequences.iter().map(|it| tokens(it, " "))).join(" | ");
            // After the empty literal, and before no loop, it is never a guard.
            if not.is_empty() {
                format!("\"\" &( {choice} ) \"\"")
            } else {
                format!("!( {choice} )")
            }
        }
        Test::After(last) => format!("{not}@after( {} )", tokens(last, " | ")),
        Test::NewLine if not.is_empty() => "@new_line".to_owned(),
        Test::NewLine => "@same_line".to_owned(),
        Test::Adjacent => format!("{not}@adjacent"),
    }
}
