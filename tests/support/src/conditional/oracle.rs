//! Lists every derivation of an input, with each condition read straight from its definition.

use std::collections::{BTreeMap, BTreeSet};

use super::{Choice, ConditionalGrammar, Input, Item, Test, kind};
use crate::random::Bracket;

/// The choices that were made, each numbered from 0 for the preferred way, and the tree.
pub type Derivation = (Vec<usize>, String);

/// Derivations, each after the index of the token that comes next.
type Reached = BTreeSet<(usize, Derivation)>;

/// With more derivations than this for one rule at one place, an input is not judged.
const MOST: usize = 200;

impl ConditionalGrammar {
    /// All derivations of the input, in order. `None` if there are too many to list.
    pub fn derivations(&self, input: &Input) -> Option<Vec<Derivation>> {
        let mut chart = Chart { grammar: self, input, nodes: BTreeMap::new() };
        for start in (0..=input.tokens.len()).rev() {
            while (0..self.rules.len()).fold(false, |grew, rule| chart.widen(rule, start) | grew) {
                chart.nodes.values().all(|nodes| nodes.len() <= MOST).then_some(())?;
            }
        }
        let whole =
            chart.nodes.remove(&(0, 0))?.into_iter().filter(|it| it.0 == input.tokens.len());
        Some(whole.map(|(_, (choices, tree))| (choices, tree.trim_start().to_owned())).collect())
    }

    /// Whether a rule can begin with itself. The order of preference is then that of its loop.
    pub fn may_be_left_recursive(&self) -> bool {
        fn may_begin_with_rule(choice: &Choice, below: usize) -> bool {
            let mut firsts = choice
                .iter()
                .flat_map(|items| items.iter().take_while(|it| !matches!(it, Item::Token(_))));
            firsts.any(|item| match item {
                Item::Rule(rule) => *rule <= below,
                Item::Group(_, inner) => may_begin_with_rule(inner, below),
                _ => false,
            })
        }
        self.rules.iter().enumerate().any(|(rule, choice)| may_begin_with_rule(choice, rule))
    }
}

struct Chart<'a> {
    grammar: &'a ConditionalGrammar,
    input: &'a Input,
    /// By rule and first token.
    nodes: BTreeMap<(usize, usize), Reached>,
}

/// The node that is being read: its rule, and its first token.
type Parent = (usize, usize);

fn choosing(reached: &Reached, way: usize) -> Reached {
    let chosen = |(at, (choices, tree)): &(usize, Derivation)| {
        (*at, ([choices, &[way][..]].concat(), tree.clone()))
    };
    reached.iter().map(chosen).collect()
}

impl Chart<'_> {
    /// Whether it has found further nodes.
    fn widen(&mut self, rule: usize, start: usize) -> bool {
        let before = Reached::from([(start, Derivation::default())]);
        let after = self.choice(&self.grammar.rules[rule], &before, (rule, start));
        let node = |(end, (choices, children))| (end, (choices, format!(" (r{rule}{children})")));
        let nodes = Reached::from_iter(after.into_iter().map(node));
        self.nodes.insert((rule, start), nodes.clone()) != Some(nodes)
    }

    fn choice(&self, choice: &Choice, before: &Reached, parent: Parent) -> Reached {
        let after = |(way, items): (usize, &Vec<Item>)| {
            items
                .iter()
                .fold(choosing(before, way), |reached, item| self.item(item, reached, parent))
        };
        choice.iter().enumerate().flat_map(after).take(10 * MOST).collect()
    }

    fn item(&self, item: &Item, before: Reached, parent: Parent) -> Reached {
        let (bracket, choice) = match item {
            Item::Group(Bracket::Once, choice) => return self.choice(choice, &before, parent),
            Item::Group(bracket, choice) => (*bracket, choice),
            Item::Condition { test, is_negated } => {
                return before
                    .into_iter()
                    .filter(|it| self.holds(test, it.0) != *is_negated)
                    .collect();
            }
            Item::Token(_) | Item::Rule(_) => return self.child(item, before, parent),
        };
        let mut all = if bracket == Bracket::Plus { Reached::new() } else { choosing(&before, 1) };
        let mut round = before;
        while !round.is_empty() {
            round = self.choice(choice, &choosing(&round, 0), parent);
            all.extend(choosing(&round, 1));
            round.retain(|_| bracket != Bracket::Optional);
        }
        all
    }

    fn child(&self, item: &Item, before: Reached, (rule, start): Parent) -> Reached {
        let mut after = Reached::new();
        for (at, (choices, tree)) in before {
            let children = match (item, self.input.tokens.get(at)) {
                (Item::Rule(rule), _) => self.nodes.get(&(*rule, at)).cloned().unwrap_or_default(),
                (Item::Token(token), Some(&text)) if kind(text) == *token => {
                    Reached::from([(at + 1, (Vec::new(), format!(" \"{text}\"")))])
                }
                _ => continue,
            };
            // Trivia between two children would belong to their parent.
            let is_apart = self.grammar.tight_rule == Some(rule)
                && at > start
                && !self.input.gaps[at].is_empty();
            for (end, (inner, child)) in children.into_iter().filter(|it| !is_apart || it.0 == at) {
                after.insert((end, ([&choices[..], &inner].concat(), format!("{tree}{child}"))));
            }
        }
        after
    }

    fn holds(&self, test: &Test, at: usize) -> bool {
        let Input { tokens, gaps } = self.input;
        let is = |at: usize, sought: char| {
            tokens.get(at).is_some_and(|&it| it == sought || kind(it) == sought)
        };
        match test {
            Test::Ahead(sequences) => {
                sequences.iter().any(|sequence| (at..).zip(sequence).all(|(at, &it)| is(at, it)))
            }
            Test::After(last) => at > 0 && last.iter().any(|&it| is(at - 1, it)),
            Test::NewLine => at == 0 || at == tokens.len() || gaps[at].contains('\n'),
            Test::Adjacent => gaps[at].is_empty(),
        }
    }
}
