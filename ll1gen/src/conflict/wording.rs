//! Phrases that conflict messages share.

use super::operators::Role;
use crate::analysis::{Fact, Reason};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use crate::notation::in_our_notation;

/// Longer lists are cut, and say how many they leave out.
const MAX_LISTED: usize = 5;
/// A longer sentence gets a line for each clause.
const MAX_WIDTH: usize = 80;

/// "a", "a or b", "a, b or c".
pub(super) fn list(words: impl IntoIterator<Item = String>, conjunction: &str) -> String {
    let mut words: Vec<_> = words.into_iter().collect();
    if words.len() > MAX_LISTED {
        let rest = words.split_off(MAX_LISTED - 1);
        words.push(format!("{} more", rest.len()));
    }
    match words.pop() {
        Some(last) if !words.is_empty() => format!("{} {conjunction} {last}", words.join(", ")),
        last => last.unwrap_or_default(),
    }
}

pub(super) fn symbol(grammar: &Grammar, symbol: Symbol) -> String {
    format!("`{}`", grammar.symbol_text(symbol))
}

pub(super) fn any_token(grammar: &Grammar, tokens: &[TokenId]) -> String {
    list(tokens.iter().map(|&token| symbol(grammar, Symbol::Token(token))), "or")
}

/// Text for the user to copy, on lines of its own.
pub(super) fn block(heading: &str, lines: &[String]) -> String {
    let lines = lines.iter().flat_map(|text| text.lines());
    lines.fold(format!("{heading}:"), |text, line| text + "\n    " + line)
}

pub(super) fn precedence_lines(grammar: &Grammar, missing: &[(Role, TokenSet)]) -> Vec<String> {
    let line = |(role, tokens): &(Role, TokenSet)| {
        tokens.iter().fold(role.directive().to_owned(), |line, token| {
            line + " " + &grammar.token_text(token)
        })
    };
    missing.iter().map(line).collect()
}

pub(super) fn precedence_advice(grammar: &Grammar, missing: &[(Role, TokenSet)]) -> String {
    let heading = match grammar.precedence.is_empty() {
        true => "declare how tightly the operators bind, the loosest first; for example",
        false => {
            "add what is missing to the declared operators; a later line binds tighter,\n\
             so an operator whose operand takes all that follows stands first"
        }
    };
    block(heading, &precedence_lines(grammar, missing))
}

pub(super) fn greedy_line(grammar: &Grammar, rule: Option<RuleId>, tokens: &[TokenId]) -> String {
    let names: Vec<_> = tokens.iter().map(|&token| grammar.token_text(token)).collect();
    let scope = rule.map(|rule| format!(" in {}", in_our_notation(&grammar[rule].name)));
    format!("%greedy {}{}", names.join(" "), scope.unwrap_or_default())
}

pub(super) fn greedy_advice(grammar: &Grammar, rule: RuleId, tokens: &[TokenId]) -> String {
    let heading = format!(
        "to let `{}` take {} whenever it can, add",
        grammar[rule].name,
        any_token(grammar, tokens)
    );
    block(&heading, &[greedy_line(grammar, Some(rule), tokens)])
}

pub(super) fn lookahead_line(grammar: &Grammar, rules: &[RuleId]) -> String {
    rules.iter().fold("%lookahead".to_owned(), |line, &rule| {
        format!("{line} {}", in_our_notation(&grammar[rule].name))
    })
}

/// A chain as one sentence, in which each run of similar steps is one clause.
pub(super) fn chain(grammar: &Grammar, steps: &[Reason]) -> String {
    let same_kind = |one: &Reason, other: &Reason| {
        std::mem::discriminant(&one.fact) == std::mem::discriminant(&other.fact)
    };
    let clause = |run: &[Reason]| {
        let (first, last) = (run[0], run[run.len() - 1]);
        let (whole, between) = match first.fact {
            Fact::EndsWith(_) => (Reason { rule: last.rule, ..first }, &run[..run.len() - 1]),
            _ => (Reason { rule: first.rule, ..last }, &run[1..]),
        };
        let names = between.iter().map(|step| symbol(grammar, Symbol::Rule(step.rule)));
        match between {
            [] => whole.text(grammar),
            _ => format!("{} (through {})", whole.text(grammar), list(names, "and")),
        }
    };
    let clauses: Vec<_> = steps.chunk_by(same_kind).map(clause).collect();
    let is_long = clauses.iter().map(String::len).sum::<usize>() > MAX_WIDTH;
    clauses.join(if is_long { ",\nand " } else { ", and " })
}
