//! The calls that a rule can make before it has taken a token, once left recursion is a loop.

use super::automaton::Automata;
use crate::analysis::Sets;
use crate::analysis::graph::Components;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, ItemKind, RuleId};
use crate::source::Span;

/// For each rule, a number above that of any rule that it can begin with, its own family aside.
/// It is an error if left recursion is hidden, since no loop can be made of that.
pub(super) fn heights(automata: &Automata) -> Result<Vec<usize>, Vec<Diagnostic>> {
    let (grammar, sets) = (automata.grammar, automata.sets);
    let corners = |rule: RuleId| {
        let mut corners = Vec::new();
        collect(sets, &grammar[rule].alternatives, None, &mut corners);
        corners
    };
    let corners: Vec<Vec<Corner>> = grammar.rule_ids().map(corners).collect();
    let targets = |corners: &Vec<Corner>| {
        corners.iter().map(|corner| corner.rule.index()).collect::<Vec<_>>()
    };
    let components = Components::new(&corners.iter().map(targets).collect::<Vec<_>>());
    let mut errors = Vec::new();
    for rule in grammar.rule_ids().filter(|&rule| sets.reachable(rule)) {
        let is_recursive =
            |c: &&Corner| components.of[c.rule.index()] == components.of[rule.index()];
        let mut recursive = corners[rule.index()].iter().filter(is_recursive);
        errors.extend(recursive.find_map(|corner| hidden(automata, rule, corner)));
    }
    if errors.is_empty() { Ok(components.of) } else { Err(errors) }
}

struct Corner {
    rule: RuleId,
    span: Span,
    /// What stands before it and takes no token.
    behind: Option<Screen>,
}

#[derive(Clone, Copy)]
enum Screen {
    Rule(RuleId, Span),
    Guard(Span),
    Mistake(Span),
}

/// Returns whether the alternatives can be empty, and if so what the next item would be behind.
fn collect(
    sets: &Sets,
    alternatives: &[Alternative],
    behind: Option<Screen>,
    corners: &mut Vec<Corner>,
) -> Option<Option<Screen>> {
    let mut after = None;
    for alternative in alternatives {
        let guard = alternative.guard.as_ref().map(|guard| Screen::Guard(guard.span));
        let end =
            alternative.items.iter().try_fold(behind.or(guard), |behind, item| match &item.kind {
                ItemKind::Token(_) => None,
                ItemKind::Rule(rule) => {
                    corners.push(Corner { rule: *rule, span: item.span, behind });
                    sets.nullable(*rule).then_some(behind.or(Some(Screen::Rule(*rule, item.span))))
                }
                ItemKind::Group(repetition, inner) => {
                    let mistake = inner.iter().find(|alternative| alternative.mistake.is_some());
                    let start = corners.len();
                    let end = collect(sets, inner, behind, corners);
                    for corner in &mut corners[start..] {
                        let within = |a: &&Alternative| {
                            a.span.range().contains(&(corner.span.start as usize))
                        };
                        corner.behind = corner
                            .behind
                            .or(mistake.filter(within).map(|a| Screen::Mistake(a.span)));
                    }
                    end.or(repetition.may_skip().then_some(behind))
                }
            });
        after = match (after, end) {
            (Some(Some(screen)), _) => Some(Some(screen)),
            _ => end.or(after),
        };
    }
    after
}

fn hidden(automata: &Automata, rule: RuleId, corner: &Corner) -> Option<Diagnostic> {
    let grammar: &Grammar = automata.grammar;
    let (span, what, help) = match corner.behind? {
        Screen::Rule(screen, span) => {
            let name = &grammar[screen].name;
            let help = format!(
                "make `{name}` take at least one token, and put `[ ]` where it may be absent"
            );
            (span, format!("`{name}`, which can be empty"), help)
        }
        Screen::Guard(span) => {
            (span, "a guard".to_string(), "put the guard after the left operand".to_string())
        }
        Screen::Mistake(span) => {
            let help = "make the error production an alternative of the rule itself".to_string();
            (span, "the start of an error production".to_string(), help)
        }
    };
    let message = format!("`{}` is left-recursive behind {what}", grammar[rule].name);
    let error = Diagnostic::error(corner.span, message).label("this can come before any token");
    let note = "left recursion becomes a loop only where nothing at all stands before it";
    Some(error.related(span, "this takes no token").note(note).help(help))
}
