//! Phrases that conflict messages share.

use crate::analysis::{Fact, Reason};
use crate::grammar::{Grammar, Symbol, TokenId};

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
