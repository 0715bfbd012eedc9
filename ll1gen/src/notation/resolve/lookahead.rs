//! Expands what a guard or a condition looks for into sequences of tokens.

use std::collections::HashMap;

use crate::grammar::{
    Alternative, Condition, Grammar, Item, ItemKind, Repetition, RuleId, Sought, Spelling,
};
use crate::notation::syntax::MAX_DEPTH;

const MAX_LENGTH: usize = 16;
const MAX_SEQUENCES: usize = 64;

type Sequences = Vec<Vec<Sought>>;

#[derive(Clone, Copy)]
enum Refusal {
    Empty,
    TooDeep,
    TooLong,
    TooMany,
    Nested,
    Loop,
    Recursion(RuleId),
}

pub(super) struct Expander<'g> {
    grammar: &'g Grammar,
    /// What a literal within a condition stands for.
    literal: &'g dyn Fn(&Spelling) -> Sought,
    rules: HashMap<RuleId, Result<Sequences, Refusal>>,
    depth: usize,
}

impl<'g> Expander<'g> {
    pub fn new(grammar: &'g Grammar, literal: &'g dyn Fn(&Spelling) -> Sought) -> Self {
        Expander { grammar, literal, rules: HashMap::new(), depth: 0 }
    }

    /// None of them is empty. The error says why there are none, and calls the whole a `noun`.
    pub fn sequences(
        &mut self,
        noun: &str,
        alternatives: &[Alternative],
    ) -> Result<Sequences, String> {
        let sequences = self.choice(alternatives);
        let sequences = sequences.and_then(|all| {
            if all.iter().any(Vec::is_empty) { Err(Refusal::Empty) } else { Ok(all) }
        });
        sequences.map_err(|refusal| match refusal {
            Refusal::Empty => format!("this {noun} can match no tokens at all, so it always holds"),
            Refusal::TooDeep => format!("this {noun} is nested more than {MAX_DEPTH} levels deep"),
            Refusal::TooLong => format!("this {noun} looks more than {MAX_LENGTH} tokens ahead"),
            Refusal::TooMany => {
                format!("this {noun} stands for more than {MAX_SEQUENCES} sequences of tokens")
            }
            Refusal::Nested => {
                format!("a {noun} cannot hold another guard or condition, even through a rule")
            }
            Refusal::Loop => format!("a {noun} cannot hold a loop, even through a rule"),
            Refusal::Recursion(rule) => {
                format!("a {noun} cannot use the recursive rule `{}`", self.grammar[rule].name)
            }
        })
    }

    pub fn into_used_rules(self) -> Vec<RuleId> {
        self.rules.into_keys().collect()
    }

    fn choice(&mut self, alternatives: &[Alternative]) -> Result<Sequences, Refusal> {
        if self.depth == MAX_DEPTH {
            return Err(Refusal::TooDeep);
        }
        self.depth += 1;
        let mut all = Sequences::new();
        let outcome = alternatives.iter().try_for_each(|alternative| {
            self.sequence(alternative)?.into_iter().try_for_each(|sequence| add(&mut all, sequence))
        });
        self.depth -= 1;
        outcome.map(|()| all)
    }

    fn sequence(&mut self, alternative: &Alternative) -> Result<Sequences, Refusal> {
        if alternative.guard.is_some() {
            return Err(Refusal::Nested);
        }
        let mut heads = vec![Vec::new()];
        for item in &alternative.items {
            let tails = self.item(item)?;
            for head in std::mem::take(&mut heads) {
                for tail in &tails {
                    add(&mut heads, [head.as_slice(), tail].concat())?;
                }
            }
        }
        Ok(heads)
    }

    fn item(&mut self, item: &Item) -> Result<Sequences, Refusal> {
        match &item.kind {
            ItemKind::Token(token) => Ok(vec![vec![self.grammar.accepted_as(*token).into()]]),
            ItemKind::Rule(rule) => self.rule(*rule),
            ItemKind::Group(Repetition::Once, inner) => self.choice(inner),
            ItemKind::Group(Repetition::Optional, inner) => {
                let mut sequences = self.choice(inner)?;
                add(&mut sequences, Vec::new()).map(|()| sequences)
            }
            ItemKind::Group(..) => Err(Refusal::Loop),
            ItemKind::Condition(Condition::At(_, Sought { text: Some(text), .. })) => {
                Ok(vec![vec![(self.literal)(text)]])
            }
            ItemKind::Condition(_) => Err(Refusal::Nested),
        }
    }

    fn rule(&mut self, id: RuleId) -> Result<Sequences, Refusal> {
        if let Some(known) = self.rules.get(&id) {
            return known.clone();
        }
        // This is what the rule finds if it leads to itself.
        self.rules.insert(id, Err(Refusal::Recursion(id)));
        let sequences = self.choice(&self.grammar[id].alternatives);
        self.rules.insert(id, sequences.clone());
        sequences
    }
}

/// Merges `new` into a sequence from which it differs in the tokens of one place at most, if there
/// is one.
fn add(sequences: &mut Sequences, new: Vec<Sought>) -> Result<(), Refusal> {
    if new.len() > MAX_LENGTH {
        return Err(Refusal::TooLong);
    }
    let is_close = |old: &&mut Vec<Sought>| {
        let pairs = || old.iter().zip(&new);
        old.len() == new.len()
            && pairs().all(|(a, b)| a.text == b.text)
            && pairs().filter(|(a, b)| a != b).count() <= 1
    };
    if let Some(old) = sequences.iter_mut().find(is_close) {
        for (old, new) in old.iter_mut().zip(&new) {
            old.tokens.add(&new.tokens);
        }
    } else if sequences.len() < MAX_SEQUENCES {
        sequences.push(new);
    } else {
        return Err(Refusal::TooMany);
    }
    Ok(())
}
