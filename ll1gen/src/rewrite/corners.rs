//! The calls that a rule can make before it has taken a token, once left recursion is a loop.

use crate::analysis::graph::Components;
use crate::analysis::{Position, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, ItemKind, Repetition, RuleId, TokenId};
use crate::source::Span;

/// For each rule, a number above that of any rule that it can begin with, its own family aside.
/// It is an error if left recursion is hidden, since no loop can be made of that.
pub(super) fn heights(grammar: &Grammar, sets: &Sets) -> Result<Vec<usize>, Vec<Diagnostic>> {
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
        errors.extend(recursive.find_map(|corner| hidden(grammar, rule, corner)));
    }
    if errors.is_empty() { Ok(components.of) } else { Err(errors) }
}

/// `EOF` takes no input, so no loop or recursion may go round on it alone.
pub(super) fn check_end_of_input(grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    fn remove_ends(alternatives: &mut [Alternative]) -> bool {
        let mut found = false;
        for alternative in alternatives {
            alternative.mistake = None;
            for item in &mut alternative.items {
                match &mut item.kind {
                    ItemKind::Token(TokenId::END) => {
                        item.kind = ItemKind::Group(Repetition::Once, vec![Alternative::default()]);
                        found = true;
                    }
                    ItemKind::Group(_, inner) => found |= remove_ends(inner),
                    ItemKind::Token(_) | ItemKind::Rule(_) => {}
                }
            }
        }
        found
    }
    let mut hollow = grammar.clone();
    if !hollow
        .rules
        .iter_mut()
        .fold(false, |found, rule| found | remove_ends(&mut rule.alternatives))
    {
        return Ok(());
    }
    let (sets, before) = (Sets::new(&hollow), Sets::new(grammar));
    let is_new = |at: &Position| {
        sets.is_left_recursive(*at)
            && !(before.is_left_recursive(*at) && before.corners(at.row).any(|it| it == *at))
    };
    let rows = sets.bnf.row_ids().filter(|&row| sets.reachable(row));
    let Some(at) = rows.flat_map(|row| sets.corners(row)).find(is_new) else { return Ok(()) };
    let message = format!(
        "`{}` could go round for ever at the end of the input",
        grammar[sets.bnf[at.row].rule].name
    );
    let error = Diagnostic::error(sets.bnf.span(at), message)
        .label("this can come again with nothing but `EOF` read");
    Err(vec![error.help("make each round read a token, or put `EOF` after the loop")])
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

fn hidden(grammar: &Grammar, rule: RuleId, corner: &Corner) -> Option<Diagnostic> {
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
