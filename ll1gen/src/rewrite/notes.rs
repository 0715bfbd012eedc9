//! Telling the author what was rewritten, and which declarations had no effect.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::determinize::Farsighted;
use super::flow::FunctionId;
use super::run::Candidate;
use crate::diagnostic::{Diagnostic, Edit, Level};
use crate::grammar::{RuleId, TokenSet};

/// The notes and warnings, and the rules that they say were changed.
pub(super) fn report(
    context: &Context,
    called: &BTreeMap<FunctionId, Candidate>,
) -> (Vec<Diagnostic>, BTreeSet<RuleId>) {
    let grammar = context.networks.grammar;
    let (mut diagnostics, mut changed, mut told) = (Vec::new(), BTreeSet::new(), BTreeSet::new());
    for (&function, attempt) in called {
        let rule = context.networks.rule(function);
        let changes = changes(context, rule, attempt);
        if !changes.is_empty() && changed.insert(rule) {
            let message = format!("rewrote `{}`: {}", grammar[rule].name, changes.join("; "));
            diagnostics.push(Diagnostic::new(Level::Note, grammar[rule].span, message));
        }
        for choice in gathered(&attempt.findings.farsighted) {
            changed.insert(rule);
            if told.insert((choice.places, choice.reach)) {
                diagnostics.push(farsighted(context, rule, &choice));
            }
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
    needless_precedence(context, &mut diagnostics);
    (diagnostics, changed)
}

/// One for each pair of places and way of deciding.
fn gathered(choices: &[Farsighted]) -> impl Iterator<Item = Farsighted> {
    let mut all = BTreeMap::new();
    for choice in choices {
        let known =
            all.entry((choice.places, choice.reach.is_none())).or_insert_with(|| choice.clone());
        known.tokens.add(&choice.tokens);
        known.reach = known.reach.max(choice.reach);
    }
    all.into_values()
}

fn farsighted(context: &Context, rule: RuleId, choice: &Farsighted) -> Diagnostic {
    let grammar = context.networks.grammar;
    let tokens = listed(choice.tokens.iter().map(|token| grammar.token_text(token)), "or");
    let how = match choice.reach {
        Some(reach) => format!("looks at up to {reach} tokens"),
        None if context.networks.looks_ahead(rule.into()) => {
            "looks as far ahead as it takes".to_owned()
        }
        None => "looks as far ahead as it takes, since factoring would copy much".to_owned(),
    };
    let message = format!("at {tokens}, a choice in `{}` {how}", grammar[rule].name);
    Diagnostic::new(Level::Note, choice.places[0], message)
        .related(choice.places[1], "the other way")
}

fn changes(context: &Context, rule: RuleId, attempt: &Candidate) -> Vec<String> {
    let grammar = context.networks.grammar;
    let others = |rules: &mut dyn Iterator<Item = RuleId>, lead: &str| {
        let names =
            listed(rules.filter(|&other| other != rule).map(|it| grammar[it].name.clone()), "and");
        if names.is_empty() { names } else { format!("{lead} {names}") }
    };
    let mut changes = Vec::new();
    if let Some(family) = context.networks.family(rule) {
        let through = others(&mut family.members.iter().copied(), " through");
        let result = if family.has_operators { "a precedence-climbing loop" } else { "a loop" };
        changes.push(format!("left recursion{through} became {result}"));
    }
    let shared_with =
        others(&mut attempt.findings.inlined.iter().map(|&it| context.networks.rule(it)), ", with");
    if attempt.findings.is_factored || !shared_with.is_empty() {
        changes.push(format!("shared prefixes were factored{shared_with}"));
    }
    changes
}

/// With `conjunction` before the count of those that are left out.
fn listed(names: impl Iterator<Item = String>, conjunction: &str) -> String {
    const MOST_NAMED: usize = 4;
    let names: Vec<_> = names.map(|name| format!("`{name}`")).collect();
    match names.split_at_checked(MOST_NAMED) {
        Some((named, more @ [_, ..])) => {
            format!("{} {conjunction} {} more", named.join(", "), more.len())
        }
        _ => names.join(", "),
    }
}

fn needless_precedence(context: &Context, diagnostics: &mut Vec<Diagnostic>) {
    let networks = &context.networks;
    let (grammar, sets) = (networks.grammar, networks.sets);
    let mut used = vec![TokenSet::default(); grammar.precedence.len()];
    let mut labels = BTreeSet::new();
    for family in &networks.families {
        for alternative in family.rules().flat_map(|rule| &grammar[rule].alternatives) {
            for operator in family.operators(grammar, sets, alternative) {
                labels.extend(alternative.label.as_ref());
                if family.has_operators {
                    used[usize::from(operator.level) - 1].add(&operator.declared);
                }
            }
        }
    }
    for (line, used) in grammar.precedence.iter().zip(used) {
        for (label, span) in line.labels.iter().filter(|(label, _)| !labels.contains(label)) {
            let message = format!("this precedence of `#{label}` has no effect");
            let note = "precedence applies to an alternative that begins or ends with its own left-recursive rule";
            diagnostics.push(Diagnostic::warning(*span, message).note(note));
        }
        for &(token, span) in line.tokens.iter().filter(|(token, _)| !used.contains(*token)) {
            let message = format!("this precedence of {} has no effect", grammar.token_text(token));
            let note = r#"precedence applies to alternatives such as `e "+" e`, `"-" e` and `e "!"` of a rule `e`"#;
            let warning = Diagnostic::warning(span, message).note(note);
            diagnostics.push(warning.fix("Remove this declaration", [Edit::Undeclare(span)]));
        }
    }
}
