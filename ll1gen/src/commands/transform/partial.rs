//! A grammar with no LL(1) form: some rules stay as they are written, and the others are replaced.
//!
//! A declaration speaks of the rules as written, so every rule that one bears on stays. Each of the
//! others gives way to one with the same sentences, which changes nothing for its callers.

use std::collections::BTreeSet;

use super::Analysed;
use super::draft::Draft;
use crate::analysis::{self, Sets};
use crate::grammar::{Greedy, RuleId};
use crate::precedence::Ranking;

/// Also gives the rules that stay although they are not LL(1).
pub(super) fn transform(original: &Analysed) -> (Draft, Vec<RuleId>) {
    let replaced = replaced(original);
    // The rules that stay may need their `%lookahead` in the new ones, if they share a prefix.
    let verified = [false, true].into_iter().find_map(|spreads| {
        let analysed = Analysed::new(with_lookahead(replaced.clone(), original, spreads)).ok()?;
        let means_the_same = analysed.is_of_first_release == original.is_of_first_release
            || analysed.draft.grammar.precedence.is_empty();
        means_the_same.then_some(analysed.draft)
    });
    let draft = verified.unwrap_or_else(|| original.draft.clone());
    let conflicts = analysis::conflicts(&draft.grammar, &Sets::new(&draft.grammar));
    let kept: BTreeSet<_> = conflicts.iter().map(|conflict| draft.origin(conflict.rule)).collect();
    (draft, kept.into_iter().collect())
}

fn replaced(original: &Analysed) -> Draft {
    let Analysed { rewritten, .. } = original;
    let (held, declared) = (&rewritten.methods.held, declared(original));
    let mut kept = BTreeSet::new();
    for parts in held.values().filter(|parts| !parts.is_disjoint(&declared)) {
        kept.extend(parts);
    }
    for (rule, choices) in &rewritten.methods.lookaheads {
        if choices.iter().any(|choice| choice.reach.is_none()) {
            kept.extend(&held[rule]);
        }
    }
    loop {
        match original.replacing(rewritten.methods.changed.difference(&kept).copied()) {
            Ok(draft) => return draft,
            Err(rule) => kept.extend(&held[&rule]),
        }
    }
}

/// The rules that precedence or `%greedy` may bear on.
fn declared(Analysed { draft, sets, .. }: &Analysed) -> BTreeSet<RuleId> {
    let (grammar, mut declared) = (&draft.grammar, BTreeSet::new());
    for family in Ranking::new(grammar, sets).families.iter().filter(|it| it.has_operators) {
        declared.extend(family.rules());
    }
    for row in sets.bnf.row_ids() {
        let rule = sets.bnf[row].rule;
        let applies = |greedy: &Greedy| match greedy.rule {
            Some(named) => named == rule,
            None => sets.follow(row).intersects(&grammar.accepted_as(greedy.token)),
        };
        declared.extend(grammar.greedy.iter().any(applies).then_some(rule));
    }
    declared
}

/// `%lookahead` stays with the rules in which a token does not decide, or `spreads` to all that had it.
fn with_lookahead(mut draft: Draft, original: &Analysed, spreads: bool) -> Draft {
    draft.give_distinct_spans();
    let conflicts = analysis::conflicts(&draft.grammar, &Sets::new(&draft.grammar));
    let needy: BTreeSet<_> = conflicts.iter().map(|conflict| conflict.rule).collect();
    for rule in draft.grammar.rule_ids() {
        let had_it = original.draft.grammar[draft.origin(rule)].looks_ahead;
        draft.grammar.rules[rule.index()].looks_ahead =
            had_it && (spreads || needy.contains(&rule));
    }
    draft
}
