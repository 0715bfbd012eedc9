//! Expands what stands in `&( ... )` into sequences of token sets.

use std::collections::{BTreeMap, HashMap};

use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, Item, ItemKind, Repetition, RuleId, TokenSet};
use crate::notation::syntax::MAX_DEPTH;
use crate::source::Span;

const MAX_LENGTH: usize = 16;
const MAX_SEQUENCES: usize = 64;

type Sequences = Vec<Vec<TokenSet>>;

/// Why a guard cannot be expanded.
type Refusal = String;

pub(super) fn expand_all(
    grammar: &mut Grammar,
    written: &BTreeMap<Span, Vec<Alternative>>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let mut expander = Expander { grammar, rules: HashMap::new(), depth: 0 };
    let mut expanded = HashMap::new();
    for (&span, alternatives) in written {
        match expander.guard(alternatives) {
            Ok(sequences) => _ = expanded.insert(span, sequences),
            Err(why) => {
                let help = "a guard lists the next few tokens, as in `&( IDENT \":\" )`";
                diagnostics.push(Diagnostic::error(span, why).help(help));
            }
        }
    }
    for rule in &mut grammar.rules {
        fill_in(&mut rule.alternatives, &expanded);
    }
}

fn fill_in(alternatives: &mut [Alternative], expanded: &HashMap<Span, Sequences>) {
    for alternative in alternatives {
        if let Some(guard) = &mut alternative.guard {
            guard.sequences = expanded.get(&guard.span).cloned().unwrap_or_default();
        }
        for item in &mut alternative.items {
            if let ItemKind::Group(_, inner) = &mut item.kind {
                fill_in(inner, expanded);
            }
        }
    }
}

struct Expander<'g> {
    grammar: &'g Grammar,
    rules: HashMap<RuleId, Result<Sequences, Refusal>>,
    depth: usize,
}

impl Expander<'_> {
    fn guard(&mut self, alternatives: &[Alternative]) -> Result<Sequences, Refusal> {
        let sequences = self.choice(alternatives)?;
        if sequences.iter().any(Vec::is_empty) {
            return Err("this guard can match no tokens at all, so it always holds".into());
        }
        Ok(sequences)
    }

    fn choice(&mut self, alternatives: &[Alternative]) -> Result<Sequences, Refusal> {
        if self.depth == MAX_DEPTH {
            return Err(format!("this guard is nested more than {MAX_DEPTH} levels deep"));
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
            return Err("a guard cannot hold another guard, even through a rule".into());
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
            ItemKind::Token(token) => Ok(vec![vec![self.grammar.accepted_as(*token)]]),
            ItemKind::Rule(rule) => self.rule(*rule),
            ItemKind::Group(Repetition::Once, inner) => self.choice(inner),
            ItemKind::Group(Repetition::Optional, inner) => {
                let mut sequences = self.choice(inner)?;
                add(&mut sequences, Vec::new()).map(|()| sequences)
            }
            ItemKind::Group(..) => Err("a guard cannot hold a loop, even through a rule".into()),
        }
    }

    fn rule(&mut self, id: RuleId) -> Result<Sequences, Refusal> {
        if let Some(known) = self.rules.get(&id) {
            return known.clone();
        }
        let rule = &self.grammar[id];
        // This is what the rule finds if it leads to itself.
        self.rules
            .insert(id, Err(format!("a guard cannot use the recursive rule `{}`", rule.name)));
        let sequences = self.choice(&rule.alternatives);
        self.rules.insert(id, sequences.clone());
        sequences
    }
}

/// Merges `new` into a sequence from which it differs in one place at most, if there is one.
fn add(sequences: &mut Sequences, new: Vec<TokenSet>) -> Result<(), Refusal> {
    if new.len() > MAX_LENGTH {
        return Err(format!("this guard looks more than {MAX_LENGTH} tokens ahead"));
    }
    let is_close = |old: &&mut Vec<TokenSet>| {
        old.len() == new.len() && old.iter().zip(&new).filter(|(a, b)| a != b).count() <= 1
    };
    if let Some(old) = sequences.iter_mut().find(is_close) {
        for (old, new) in old.iter_mut().zip(&new) {
            old.add(new);
        }
    } else if sequences.len() < MAX_SEQUENCES {
        sequences.push(new);
    } else {
        return Err(format!("this guard stands for more than {MAX_SEQUENCES} sequences of tokens"));
    }
    Ok(())
}
