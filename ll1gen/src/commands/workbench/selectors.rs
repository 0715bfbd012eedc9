//! The condition under which a token predicts an alternative, for the table.

use std::collections::HashMap;

use crate::analysis::{RowId, Sets, Situations};
use crate::grammar::{Condition, Grammar, TokenSet};

/// The tokens that predict a production, grouped by the text of the condition that they need. Those
/// that need none come first, with an empty text.
pub(super) fn selectors(
    grammar: &Grammar,
    sets: &Sets,
    (row, production): (RowId, usize),
    tokens: &TokenSet,
) -> Vec<(String, TokenSet)> {
    let mut groups = vec![(String::new(), tokens.clone())];
    let Some(refined) = sets.refined.as_ref().filter(|_| sets.reachable(row)) else {
        return groups;
    };
    let (situations, terminals) = (&refined.situations, refined.predicting(sets, row, production));
    let mut texts = HashMap::new();
    for token in tokens.iter() {
        let alone = TokenSet::of(token);
        let possible = situations.between(refined.before(row), &alone);
        let split: (Vec<_>, Vec<_>) = possible.partition(|&it| terminals[it].contains(token));
        if split.1.is_empty() {
            continue;
        }
        let text = texts.entry(split).or_insert_with_key(|(wanted, others)| {
            grammar.condition_text(&separating(situations, wanted, others))
        });
        groups[0].1 = groups[0].1.difference(&alone);
        match groups.iter_mut().find(|group| group.0 == *text) {
            Some(group) => _ = group.1.add(&alone),
            None => groups.push((text.clone(), alone)),
        }
    }
    if groups.len() > 1 && groups[0].1.is_empty() {
        groups.remove(0);
    }
    groups
}

/// A short condition that holds in the `wanted` situations, and in none of the `others`.
fn separating(situations: &Situations, wanted: &[usize], others: &[usize]) -> Condition {
    let holds = |index, facts: &[Condition]| {
        facts.iter().all(|fact| situations.answer(index, fact) == Some(true))
    };
    let mut choices: Vec<Vec<Condition>> = Vec::new();
    for &index in wanted {
        if choices.iter().any(|facts| holds(index, facts)) {
            continue;
        }
        let as_it_is = |fact: &Condition| match situations.answer(index, fact) {
            Some(true) => fact.clone(),
            _ => fact.clone().negated(),
        };
        let mut facts = Vec::from_iter(situations.facts.iter().map(as_it_is));
        for place in (0..facts.len()).rev() {
            let fact = facts.remove(place);
            if others.iter().any(|&other| holds(other, &facts)) {
                facts.insert(place, fact);
            }
        }
        choices.push(facts);
    }
    Condition::any(choices.into_iter().map(Condition::all).collect())
}
