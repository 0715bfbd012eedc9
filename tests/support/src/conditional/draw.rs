//! Puts conditions into a random grammar, most of them where they can decide a choice.

use super::{Choice, ConditionalGrammar, Input, Item, NAME, TEXTS, Test};
use crate::random::{self, Bracket, RandomGrammar, Rng};

/// The tokens that stand for the letters from `a` on.
const TOKENS: [char; 7] = [NAME, '+', '-', '*', '=', '%', '~'];
const GAPS: [&str; 8] = ["", "", " ", " ", "\n", "\r\n ", "<>", "<\n>"];
const LONGEST: usize = 7;

fn token(letter: char) -> char {
    TOKENS[letter as usize - 'a' as usize]
}

impl ConditionalGrammar {
    pub fn new(seed: u64) -> ConditionalGrammar {
        let (plain, mut rng) = (RandomGrammar::new(seed), Rng(!seed));
        let mut sought = Vec::from_iter(plain.letters().chars().map(token));
        sought.extend(if sought.contains(&NAME) { &TEXTS[..2] } else { &[] });
        let (looks_ahead, is_contextual) = (rng.one_in(3), rng.one_in(4));
        let tight_rule = Some(rng.below(16)).filter(|rule| (1..plain.rules.len()).contains(rule));
        let mut drawer = Drawer { rng, sought };
        let rules = plain.rules.iter().map(|rule| drawer.choice(rule)).collect();
        ConditionalGrammar { rules, looks_ahead, is_contextual, tight_rule }
    }

    /// A short sentence of the rules without their conditions, sometimes with a token less.
    pub fn input(&self, rng: &mut Rng) -> Input {
        let (mut tokens, start) = (Vec::new(), Item::Rule(0));
        let mut pending = vec![&start];
        for _ in 0..100 {
            let Some(item) = pending.pop().filter(|_| tokens.len() < LONGEST) else { break };
            let (rounds, choice) = match item {
                Item::Token(token) => {
                    tokens.push(if *token == NAME { *rng.pick(&TEXTS) } else { *token });
                    continue;
                }
                Item::Condition { .. } => continue,
                Item::Rule(rule) => (1, &self.rules[*rule]),
                Item::Group(Bracket::Once, choice) => (1, choice),
                Item::Group(Bracket::Optional, choice) => (rng.below(2), choice),
                Item::Group(Bracket::Star, choice) => (rng.below(3), choice),
                Item::Group(Bracket::Plus, choice) => (1 + rng.below(2), choice),
            };
            (0..rounds).for_each(|_| pending.extend(rng.pick(choice).iter().rev()));
        }
        if !tokens.is_empty() && rng.one_in(8) {
            tokens.remove(rng.below(tokens.len()));
        }
        Input { gaps: (0..=tokens.len()).map(|_| *rng.pick(&GAPS)).collect(), tokens }
    }
}

struct Drawer {
    rng: Rng,
    /// What a test may look for.
    sought: Vec<char>,
}

impl Drawer {
    /// Two of its alternatives often begin with a test and with its opposite.
    fn choice(&mut self, plain: &random::Choice) -> Choice {
        let mut choice = Vec::from_iter(plain.iter().map(|items| self.sequence(items)));
        if self.rng.one_in(2) {
            let (test, mut is_negated) = (self.test(), self.rng.one_in(2));
            for items in &mut choice {
                if self.rng.one_in(3) {
                    continue;
                }
                is_negated = !is_negated;
                let at =
                    usize::from(matches!(items.first(), Some(Item::Rule(_))) && self.rng.one_in(2));
                items.insert(at, Item::Condition { test: test.clone(), is_negated });
            }
        }
        choice
    }

    fn sequence(&mut self, plain: &[random::Item]) -> Vec<Item> {
        let mut items = Vec::new();
        for item in plain {
            items.push(match item {
                random::Item::Token(letter) => Item::Token(token(*letter)),
                random::Item::Rule(rule) => Item::Rule(*rule),
                random::Item::Group(bracket, inner) => Item::Group(*bracket, self.choice(inner)),
            });
            if self.rng.one_in(6) {
                items.push(Item::Condition { test: self.test(), is_negated: self.rng.one_in(2) });
            }
        }
        items
    }

    fn test(&mut self) -> Test {
        match self.rng.below(8) {
            _ if self.sought.is_empty() => Test::NewLine,
            0..3 => Test::NewLine,
            3 => Test::Adjacent,
            4 | 5 => Test::After(self.some_tokens()),
            _ => Test::Ahead((0..1 + self.rng.below(2)).map(|_| self.some_tokens()).collect()),
        }
    }

    fn some_tokens(&mut self) -> Vec<char> {
        (0..*self.rng.pick(&[1, 1, 1, 2, 3])).map(|_| *self.rng.pick(&self.sought)).collect()
    }
}
