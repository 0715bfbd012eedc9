//! Refuses the recursion and the loops that could go round without taking a token.

use crate::analysis::graph::Components;
use crate::analysis::{Position, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Alternative, Grammar, ItemKind, Rule, RuleId, TokenId};
use crate::network::corners::{self, Corner, Obstacle};

pub(super) fn check(grammar: &Grammar, sets: &Sets) -> Result<(), Vec<Diagnostic>> {
    check_left_recursion(grammar, sets)?;
    check_end_of_input(grammar)
}

/// No loop can be made of hidden left recursion, as in `t = modifiers t "[]"` with empty `modifiers`.
fn check_left_recursion(grammar: &Grammar, sets: &Sets) -> Result<(), Vec<Diagnostic>> {
    let corners = corners::all(grammar, sets);
    let components = Components::new(&corners::edges(&corners));
    let mut errors = Vec::new();
    for rule in grammar.rule_ids().filter(|&rule| sets.reachable(rule)) {
        let is_recursive =
            |c: &&Corner| components.of[c.rule.index()] == components.of[rule.index()];
        let mut recursive = corners[rule.index()].iter().filter(is_recursive);
        errors.extend(recursive.find_map(|corner| hidden(grammar, rule, corner)));
    }
    if errors.is_empty() { Ok(()) } else { Err(errors) }
}

/// `EOF` takes no input, so no loop or recursion may go round on it alone.
fn check_end_of_input(grammar: &Grammar) -> Result<(), Vec<Diagnostic>> {
    fn replace_ends(alternatives: &mut [Alternative], by: RuleId) -> bool {
        let mut found = false;
        for alternative in alternatives {
            alternative.mistake = None;
            for item in &mut alternative.items {
                match &mut item.kind {
                    ItemKind::Token(TokenId::END) => {
                        (item.kind, found) = (ItemKind::Rule(by), true)
                    }
                    ItemKind::Group(_, inner) => found |= replace_ends(inner, by),
                    ItemKind::Token(_) | ItemKind::Rule(_) | ItemKind::Condition(_) => {}
                }
            }
        }
        found
    }
    // Both grammars get the empty rule that stands for `EOF`, so that their positions are the same.
    let (mut with_ends, empty) = (grammar.clone(), RuleId(grammar.rules.len() as u16));
    with_ends
        .rules
        .push(Rule { alternatives: vec![Alternative::default()], ..grammar.rules[0].clone() });
    let mut without_ends = with_ends.clone();
    let rules = without_ends.rules.iter_mut();
    if !rules.fold(false, |found, rule| found | replace_ends(&mut rule.alternatives, empty)) {
        return Ok(());
    }
    let (sets, before) = (Sets::new(&without_ends), Sets::new(&with_ends));
    let is_new = |at: &Position| {
        sets.is_left_recursive(*at)
            && !(before.is_left_recursive(*at) && before.corners(at.row).any(|it| it == *at))
    };
    // Left recursion that was there before may now have nothing after it, as in `a = a EOF`.
    let is_alone = |at: &Position| sets.all_nullable(sets.bnf.after(*at));
    let callees =
        |row| sets.corners(row).filter(is_alone).filter_map(|at| Some(sets.bnf[at].row()?.0));
    let cycles =
        Components::new(&Vec::from_iter(sets.bnf.row_ids().map(|row| callees(row).collect())));
    let derives_itself = |at: &Position| {
        is_alone(at)
            && sets.bnf[*at].row().is_some_and(|row| cycles.of[row.0] == cycles.of[at.row.0])
    };
    let rows = sets.bnf.row_ids().filter(|&row| sets.reachable(row));
    let mut corners = rows.flat_map(|row| sets.corners(row));
    let Some(at) = corners.find(|at| is_new(at) || derives_itself(at)) else { return Ok(()) };
    let message = format!(
        "`{}` could go round for ever at the end of the input",
        grammar[sets.bnf[at.row].rule].written_name()
    );
    let error = Diagnostic::error(sets.bnf.span(at), message)
        .label("this can come again with nothing but `EOF` read");
    Err(vec![error.help("make each round read a token, or put `EOF` after the loop")])
}

fn hidden(grammar: &Grammar, rule: RuleId, corner: &Corner) -> Option<Diagnostic> {
    let (span, what, help) = match corner.behind? {
        Obstacle::Rule(obstacle, span) => {
            let name = grammar[obstacle].written_name();
            let help = format!(
                "make `{name}` take at least one token, and put `[ ]` where it may be absent"
            );
            (span, format!("`{name}`, which can be empty"), help)
        }
        Obstacle::Guard(span) => {
            (span, "a guard".to_string(), "put the guard after the left operand".to_string())
        }
        Obstacle::Condition(span) => (
            span,
            "a condition".to_string(),
            "put the condition after the left operand".to_string(),
        ),
        Obstacle::Mistake(span) => {
            let help = "make the error production an alternative of the rule itself".to_string();
            (span, "the start of an error production".to_string(), help)
        }
    };
    let message = format!("`{}` is left-recursive behind {what}", grammar[rule].written_name());
    let error = Diagnostic::error(corner.span, message).label("this can come before any token");
    let note = "left recursion becomes a loop only where nothing at all stands before it";
    Some(error.related(span, "this takes no token").note(note).help(help))
}
