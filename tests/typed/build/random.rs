//! Random grammars with their sentences, for the build script.

use std::fmt::Write;

const RULES: usize = 4;
/// Few, so that alternatives often begin alike or overlap. `N` is the text `n`.
const TOKENS: [&str; 6] = ["'a'", "'b'", "'c'", "'d'", "'e'", "N"];

enum Item {
    Token(usize),
    Rule(usize),
    /// With one of ` ?*+`.
    Group(char, Vec<Sequence>),
    Labelled(usize, Box<Item>),
}

struct Sequence {
    items: Vec<Item>,
    is_mistake: bool,
}

pub struct Random {
    state: u64,
    /// Most alternatives begin with a token of their own, so the grammar may well be LL(1).
    is_predictable: bool,
    rules: Vec<Vec<Sequence>>,
}

impl Random {
    pub fn new(seed: u64, is_predictable: bool) -> Random {
        let mut random = Random { state: seed, is_predictable, rules: Vec::new() };
        random.rules = (0..RULES).map(|_| random.choice(0)).collect();
        random
    }

    fn below(&mut self, limit: usize) -> usize {
        self.state = self.state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.state >> 33) as usize % limit
    }

    fn choice(&mut self, depth: usize) -> Vec<Sequence> {
        let count = 1 + self.below(3 - depth.min(1));
        let first_token = if self.is_predictable { self.below(TOKENS.len()) } else { 0 };
        let sequence = |index| {
            let length = [1, 1, 1, 2, 2, 3][self.below(6)];
            let mut items = Vec::from_iter((0..length).map(|_| self.item(depth)));
            if self.is_predictable && self.below(6) > 0 {
                items.insert(0, Item::Token((first_token + index) % TOKENS.len()));
            }
            Sequence { items, is_mistake: !self.is_predictable && index > 0 && self.below(10) == 0 }
        };
        (0..count).map(sequence).collect()
    }

    fn item(&mut self, depth: usize) -> Item {
        let item = match self.below(if depth < 2 { 10 } else { 7 }) {
            0..5 => Item::Token(self.below(TOKENS.len())),
            5..7 => Item::Rule(self.below(RULES)),
            _ => Item::Group([' ', '?', '?', '*', '+'][self.below(5)], self.choice(depth + 1)),
        };
        if self.below(4) == 0 { Item::Labelled(self.below(3), item.into()) } else { item }
    }

    /// Its rules are `g{name}_r0` and so on, and the first is a start rule.
    pub fn text(&mut self, name: usize) -> String {
        let mut text = String::new();
        for rule in 0..RULES {
            if let Some(policy) = ["%inline", "%collapse"].get(self.below(4)) {
                _ = writeln!(text, "{policy} g{name}_r{rule}");
            }
            let labels: Vec<_> = (0..3).map(|_| ["", "", " #V", " #W"][self.below(4)]).collect();
            let alternatives = self.rules[rule].iter().zip(labels);
            let alternatives: Vec<_> =
                alternatives.map(|(it, label)| sequence_text(it, name) + label).collect();
            _ = writeln!(text, "g{name}_r{rule} = {} ;", alternatives.join(" | "));
        }
        text
    }

    pub fn sentences(mut self, count: usize) -> Vec<String> {
        let rules = std::mem::take(&mut self.rules);
        let sentence = |_| {
            let mut text = String::new();
            self.derive(&rules, &Item::Rule(0), &mut text, &mut 40).map(|()| text)
        };
        let sentences: std::collections::BTreeSet<_> = (0..count).filter_map(sentence).collect();
        sentences.into_iter().collect()
    }

    fn derive(
        &mut self,
        rules: &[Vec<Sequence>],
        item: &Item,
        out: &mut String,
        budget: &mut usize,
    ) -> Option<()> {
        *budget = budget.checked_sub(1)?;
        let (rounds, choice) = match item {
            Item::Token(token) => {
                return write!(out, "{} ", TOKENS[*token].trim_matches('\'').to_lowercase()).ok();
            }
            Item::Labelled(_, item) => return self.derive(rules, item, out, budget),
            Item::Rule(rule) => (1, &rules[*rule]),
            Item::Group(' ', choice) => (1, choice),
            Item::Group('?', choice) => (self.below(2), choice),
            Item::Group(sign, choice) => (usize::from(*sign == '+') + self.below(3), choice),
        };
        (0..rounds).try_for_each(|_| {
            let items = &choice[self.below(choice.len())].items;
            items.iter().try_for_each(|item| self.derive(rules, item, out, budget))
        })
    }
}

fn sequence_text(sequence: &Sequence, name: usize) -> String {
    let items: Vec<_> = sequence.items.iter().map(|item| item_text(item, name)).collect();
    items.join(" ") + if sequence.is_mistake { " !'wrong'" } else { "" }
}

fn item_text(item: &Item, name: usize) -> String {
    match item {
        Item::Token(token) => TOKENS[*token].to_owned(),
        Item::Rule(rule) => format!("g{name}_r{rule}"),
        Item::Labelled(label, item) => format!("f{label}:{}", item_text(item, name)),
        Item::Group(sign, choice) => {
            let choice: Vec<_> = choice.iter().map(|it| sequence_text(it, name)).collect();
            format!("( {} ){sign}", choice.join(" | "))
        }
    }
}
