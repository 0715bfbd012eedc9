//! Draws grammars that are rich in left recursion, shared prefixes and empty alternatives.

use super::{Bracket, Choice, Item, RandomGrammar};

/// SplitMix64.
#[derive(Clone, Debug)]
pub struct Rng(pub u64);

impl Rng {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ (self.0 >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ (mixed >> 31)) % bound as u64) as usize
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> &'a T {
        &items[self.below(items.len())]
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }
}

impl RandomGrammar {
    /// Plain BNF for an even seed and EBNF for an odd one, with no directives.
    pub fn new(seed: u64) -> RandomGrammar {
        Drawer::new(seed).grammar()
    }

    /// As `new`, with operators of declared precedence in one rule, or with greedy tokens, or both.
    pub fn with_declarations(seed: u64) -> RandomGrammar {
        let mut drawer = Drawer::new(seed);
        let mut grammar = drawer.grammar();
        let style = drawer.rng.below(3);
        if style != 0 {
            drawer.add_operators(&mut grammar);
        }
        if style != 1 {
            drawer.add_greedy(&mut grammar);
        }
        grammar
    }

    /// Mostly `%lookahead` for all rules, and otherwise for some, or beside precedence.
    pub fn with_lookahead(seed: u64) -> RandomGrammar {
        let mut grammar = match seed % 10 {
            9 => RandomGrammar::with_declarations(seed / 10),
            _ => RandomGrammar::new(seed),
        };
        let mut rng = Rng(seed);
        let some = (0..grammar.rules.len()).filter(|_| seed % 10 == 8 && rng.below(2) == 0);
        let names: String = some.map(|rule| format!(" r{rule}")).collect();
        grammar.directives.insert(0, format!("%lookahead{names}"));
        grammar
    }
}

struct Drawer {
    rng: Rng,
    letters: Vec<char>,
    rules: usize,
    depth: usize,
}

impl Drawer {
    fn new(seed: u64) -> Drawer {
        let mut rng = Rng(seed);
        let letters = ('a'..).take(3 + rng.below(5)).collect();
        Drawer { letters, rules: 1 + rng.below(4), depth: seed as usize % 2 * 2, rng }
    }

    fn grammar(&mut self) -> RandomGrammar {
        let mut rules: Vec<Choice> = (0..self.rules).map(|rule| self.rule(rule)).collect();
        for rule in 1..self.rules {
            if !rules[..rule].iter().flatten().flatten().any(|item| *item == Item::Rule(rule)) {
                let user = &mut rules[self.rng.below(rule)];
                let alternative = self.rng.below(user.len());
                let index = self.rng.below(user[alternative].len() + 1);
                user[alternative].insert(index, Item::Rule(rule));
            }
        }
        RandomGrammar { rules, directives: Vec::new() }
    }

    /// The first alternative uses only later rules, so that every rule can finish.
    fn rule(&mut self, rule: usize) -> Choice {
        let first = match self.rng.one_in(5) {
            true => Vec::new(),
            false => self.sequence(rule + 1, self.depth),
        };
        let mut choice = vec![first];
        for _ in 0..self.rng.below(3) + usize::from(self.rules == 1) {
            let mut items = match self.rng.below(6) {
                0 => vec![Item::Rule(rule), self.token()],
                1 => vec![Item::Rule(self.rng.below(self.rules)), self.token()],
                2 | 3 => {
                    let model = self.rng.pick(&choice);
                    model[..model.len().min(1 + self.rng.below(2))].to_vec()
                }
                _ => vec![self.token()],
            };
            if choice.contains(&items) || self.rng.one_in(2) {
                items.extend(self.sequence(0, self.depth));
            }
            choice.insert(self.rng.below(choice.len() + 1), items);
        }
        choice
    }

    /// Uses only the rules from `lowest` on.
    fn sequence(&mut self, lowest: usize, depth: usize) -> Vec<Item> {
        (0..*self.rng.pick(&[1, 1, 2, 2, 3])).map(|_| self.item(lowest, depth)).collect()
    }

    fn item(&mut self, lowest: usize, depth: usize) -> Item {
        if depth > 0 && self.rng.one_in(4) {
            let brackets = [Bracket::Once, Bracket::Optional, Bracket::Star, Bracket::Plus];
            let bracket = *self.rng.pick(&brackets);
            let count = if bracket == Bracket::Once || self.rng.one_in(4) { 2 } else { 1 };
            let lowest = if matches!(bracket, Bracket::Once | Bracket::Plus) { lowest } else { 0 };
            Item::Group(bracket, (0..count).map(|_| self.sequence(lowest, depth - 1)).collect())
        } else if lowest < self.rules && self.rng.one_in(3) {
            Item::Rule(lowest + self.rng.below(self.rules - lowest))
        } else {
            self.token()
        }
    }

    fn token(&mut self) -> Item {
        Item::Token(*self.rng.pick(&self.letters))
    }

    fn add_operators(&mut self, grammar: &mut RandomGrammar) {
        let rule = self.rng.below(self.rules);
        for letter in ('p'..).take(1 + self.rng.below(4)) {
            let (operand, operator) = (Item::Rule(rule), Item::Token(letter));
            let fixity = *self.rng.pick(&["left", "right", "nonassoc", "prefix", "postfix"]);
            grammar.directives.push(format!("%{fixity} \"{letter}\""));
            grammar.rules[rule].push(match fixity {
                "prefix" => vec![operator, operand],
                "postfix" => vec![operand, operator],
                _ => vec![operand.clone(), operator, operand],
            });
        }
    }

    fn add_greedy(&mut self, grammar: &mut RandomGrammar) {
        for letter in grammar
            .letters()
            .chars()
            .filter(|letter| self.letters.contains(letter))
            .collect::<Vec<_>>()
        {
            if self.rng.one_in(2) {
                let scope = match self.rng.one_in(3) {
                    true => format!(" in r{}", self.rng.below(self.rules)),
                    false => String::new(),
                };
                grammar.directives.push(format!("%greedy \"{letter}\"{scope}"));
            }
        }
    }
}
