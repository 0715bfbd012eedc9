//! Telling the author what was rewritten, and which declarations had no effect.

use std::collections::BTreeMap;

use super::Context;
use super::determinize::Attempt;
use crate::diagnostic::{Diagnostic, Edit, Level};
use crate::grammar::{Grammar, RuleId, TokenSet};

pub(super) fn report(
    context: &Context,
    called: &BTreeMap<RuleId, Attempt>,
    diagnostics: &mut Vec<Diagnostic>,
) {
    let grammar = context.automata.grammar;
    for (&rule, attempt) in called {
        let changes = changes(context, rule, attempt);
        if !changes.is_empty() {
            let message = format!("rewrote `{}`: {}", grammar[rule].name, changes.join("; "));
            diagnostics.push(Diagnostic::new(Level::Note, grammar[rule].span, message));
        }
    }
    for (greedy, &applied) in grammar.greedy.iter().zip(&context.greedy_applied) {
        if !applied || !context.greedy_needed.contains(greedy.token) {
            let message = format!("`%greedy {}` is not needed", grammar.token_text(greedy.token));
            let label = match greedy.rule {
                Some(rule) => format!("it settles nothing in `{}`", grammar[rule].name),
                None => "it settles nothing".to_string(),
            };
            let mut warning = Diagnostic::warning(greedy.span, message).label(label);
            // One word may stand for several rules, some of which need it.
            if grammar.greedy.iter().filter(|other| other.span == greedy.span).count() == 1 {
                warning = warning.fix("Remove this declaration", [Edit::Undeclare(greedy.span)]);
            }
            diagnostics.push(warning);
        }
    }
    needless_precedence(context, diagnostics);
}

pub(super) fn changes(context: &Context, rule: RuleId, attempt: &Attempt) -> Vec<String> {
    let grammar = context.automata.grammar;
    let others = |rules: &mut dyn Iterator<Item = RuleId>, lead: &str| {
        let rules: Vec<_> = rules.filter(|&other| other != rule).collect();
        if rules.is_empty() { String::new() } else { format!("{lead} {}", list(grammar, &rules)) }
    };
    let mut changes = Vec::new();
    if let Some(family) = context.automata.family(rule) {
        let through = others(&mut family.members.iter().copied(), " through");
        let result = if family.has_operators { "a precedence-climbing loop" } else { "a loop" };
        changes.push(format!("left recursion{through} became {result}"));
    }
    let shared_with = others(&mut attempt.inlined.iter().copied(), ", with");
    if attempt.is_factored || !shared_with.is_empty() {
        changes.push(format!("shared prefixes were factored{shared_with}"));
    }
    changes
}

fn list(grammar: &Grammar, rules: &[RuleId]) -> String {
    const MOST_NAMED: usize = 4;
    let named = rules.iter().take(MOST_NAMED).map(|&rule| format!("`{}`", grammar[rule].name));
    let named = named.collect::<Vec<_>>().join(", ");
    match rules.len().saturating_sub(MOST_NAMED) {
        0 => named,
        more => format!("{named} and {more} more"),
    }
}

fn needless_precedence(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let automata = &context.automata;
    let (grammar, sets) = (automata.grammar, automata.sets);
    let mut used = vec![TokenSet::default(); grammar.precedence.len()];
    for family in automata.families.iter().filter(|family| family.has_operators) {
        let alternatives = family.rules().flat_map(|rule| &grammar[rule].alternatives);
        for operator in alternatives.flat_map(|a| family.operators(grammar, sets, a)) {
            used[usize::from(operator.level) - 1].add(&operator.declared);
        }
    }
    for (line, used) in grammar.precedence.iter().zip(used) {
        for &(token, span) in line.tokens.iter().filter(|(token, _)| !used.contains(*token)) {
            let message = format!("this precedence of {} has no effect", grammar.token_text(token));
            let note = r#"precedence applies to alternatives such as `e "+" e`, `"-" e` and `e "!"` of a rule `e`"#;
            let warning = Diagnostic::warning(span, message).note(note);
            diagnostics.push(warning.fix("Remove this declaration", [Edit::Undeclare(span)]));
        }
    }
}
