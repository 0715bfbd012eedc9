//! The equivalent LL(1) grammar, as text in our notation.
//!
//! Operator rules are flattened first, since a language has no precedence. Each rule that the
//! rewriter changes is then read back from its function as a finite automaton over tokens and
//! calls ([`reader`]), which is turned into EBNF ([`reduce`]). Other rules stay as they are written.

mod automaton;
mod draft;
mod lexing;
mod operators;
mod pattern;
mod print;
mod reader;
mod reduce;

use std::collections::BTreeSet;

use crate::analysis::ConflictKind;
use crate::analysis::{self, Sets};
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::grammar::{Grammar, Greedy, RuleId};
use crate::rewrite::rewrite_for_determinism;
use draft::Draft;
pub(super) use pattern::regex_text;

/// `grammar` is one that can be generated. An error says which rule has no LL(1) form.
pub(crate) fn transform(grammar: &Grammar, sets: &Sets) -> Result<String, Box<Diagnostic>> {
    let mut flat = Draft::new(grammar);
    let flattened = operators::flatten(&mut flat, sets);
    let from_flat = (!flattened.is_empty()).then(|| determinised(flat, &flattened).ok()).flatten();
    // Without flattening, each level of precedence gets a rule, and `%greedy` tells them apart.
    let draft = from_flat.map_or_else(|| determinised(Draft::new(grammar), &BTreeSet::new()), Ok);
    let draft = draft.map_err(|rule| {
        let rule = &grammar[rule];
        Diagnostic::error(rule.span, format!("found no LL(1) form of `{}`", rule.name))
            .note("its parser works, but its declarations rule out more than LL(1) rules can say")
    })?;
    let unused = grammar.rule_ids().filter(|&rule| !sets.reachable(rule));
    Ok(print::text(draft, unused))
}

/// Replaces the rules that need it, and those in `forced`. The error is a rule of the original.
fn determinised(mut draft: Draft, forced: &BTreeSet<RuleId>) -> Result<Draft, RuleId> {
    draft.give_distinct_spans();
    let grammar = draft.grammar.clone();
    let sets = Sets::new(&grammar);
    let mut diagnostics = Vec::new();
    analysis::lint(&grammar, &sets, &mut diagnostics);
    let rewritten = (!has_errors(&diagnostics)).then(|| rewrite_for_determinism(&grammar, &sets));
    let rewritten = rewritten.and_then(Result::ok).ok_or(grammar.starts[0])?;

    let mut reader = reader::Reader::new(&grammar, &sets, &rewritten);
    let is_called = |&rule: &RuleId| rewritten.functions.contains_key(&rule.into());
    rewritten.changed.union(forced).copied().filter(is_called).for_each(|rule| reader.want(rule));
    while let Some((rule, automaton)) = reader.next(&mut draft) {
        reduce::define(&mut draft, rule, automaton);
    }
    draft.grammar.precedence.clear();
    declare_greedy(&mut draft)?;
    Ok(draft)
}

/// A function that can take a token or end always takes it, so each such conflict that is left
/// stands for a `%greedy`. Any other fault means that a rule could not be written.
fn declare_greedy(draft: &mut Draft) -> Result<(), RuleId> {
    draft.give_distinct_spans();
    let grammar = &mut draft.grammar;
    let sets = Sets::new(grammar);
    let mut faults = Vec::new();
    analysis::lint(grammar, &sets, &mut faults);
    if let Some(fault) = faults.iter().find(|fault| fault.level == Level::Error) {
        let rule = grammar.rule_ids().take_while(|&rule| grammar[rule].span <= fault.span).last();
        return Err(draft.origin(rule.unwrap_or(draft.grammar.starts[0])));
    }
    grammar.greedy.clear();
    let open_ends = analysis::conflicts(grammar, &sets).into_iter().filter_map(|conflict| {
        let ConflictKind::TakeOrEnd(rule) = conflict.kind else { return None };
        Some((rule, conflict.token?))
    });
    for (rule, token) in open_ends.collect::<BTreeSet<_>>() {
        grammar.greedy.push(Greedy { token, rule: Some(rule), span: grammar[rule].span });
    }
    analysis::conflicts(grammar, &sets).first().map_or(Ok(()), |left| Err(draft.origin(left.rule)))
}
