//! Scans the body of a textbook rule, where symbols stand between blanks and need no quotes.
//!
//! A bracket that touches what it holds, as in `{addop term}`, is notation; one alone is a terminal.

use super::head;
use super::scan::{Kind, Scanner};
use crate::grammar::Repetition;

pub(super) fn next(scanner: &Scanner) -> (Kind, usize) {
    let (line, chunk) = (scanner.line(), scanner.chunk());
    let touched =
        scanner.tokens.last().filter(|last| last.place.end == scanner.at).map(|last| &last.kind);
    let continues =
        scanner.dialect.defines.iter().find(|&&define| scanner.starts_line && chunk == define);
    if let Some(define) = continues {
        (Kind::Bar, define.len())
    } else if let Some(length) = head::angled(line).filter(|_| scanner.dialect.angles) {
        (Kind::Angled(head::name(&line[..length])), length)
    } else if let Some(literal) = literal(scanner, chunk) {
        literal
    } else if is_bar(chunk, 0) {
        (Kind::Bar, 1)
    } else if let Some(bracket) = opener(chunk) {
        (Kind::Open(bracket), 1)
    } else if let Some(bracket) = closer(scanner, chunk).filter(|_| touched.is_some()) {
        (Kind::Close(bracket), 1)
    } else if let Some(repetition) =
        postfix(chunk).filter(|_| matches!(touched, Some(Kind::Close(_) | Kind::Angled(_))))
    {
        (Kind::Postfix(repetition), 1)
    } else {
        let ends_symbol = |&at: &usize| {
            is_bar(chunk, at)
                || closer(scanner, &chunk[at..]).is_some()
                || scanner.dialect.angles && head::angled(&line[at..]).is_some()
        };
        let length =
            chunk.char_indices().skip(1).map(|(at, _)| at).find(ends_symbol).unwrap_or(chunk.len());
        let symbol = &chunk[..length];
        (
            Kind::Word(if head::word(symbol) == length {
                head::name(symbol)
            } else {
                symbol.into()
            }),
            length,
        )
    }
}

/// A quote alone is a terminal, as in `string -> " chars "`.
fn literal(scanner: &Scanner, chunk: &str) -> Option<(Kind, usize)> {
    scanner.quoted().filter(|(kind, _)| match kind {
        Kind::Literal(text) => chunk.chars().count() > 1 || text == " ",
        _ => false,
    })
}

fn is_bar(chunk: &str, at: usize) -> bool {
    let (before, rest) = chunk.split_at(at);
    rest.starts_with('|')
        && !before.ends_with('|')
        && !rest.starts_with("||")
        && !matches!(chunk, "|=" | "|>")
}

fn opener(chunk: &str) -> Option<Repetition> {
    match chunk.as_bytes() {
        [_] | b"[[" | b"{{" | [b'[', b']', ..] | [b'{', b'}', ..] => None,
        [b'[', ..] => Some(Repetition::Optional),
        [b'{', ..] => Some(Repetition::ZeroOrMore),
        _ => None,
    }
}

fn closer(scanner: &Scanner, text: &str) -> Option<Repetition> {
    let bracket = *scanner.open.last()?;
    text.starts_with(if bracket == Repetition::Optional { ']' } else { '}' }).then_some(bracket)
}

/// Not in `<term>*<factor>`, where it is a terminal.
fn postfix(chunk: &str) -> Option<Repetition> {
    match chunk.trim_end_matches([']', '}']) {
        "?" => Some(Repetition::Optional),
        "*" => Some(Repetition::ZeroOrMore),
        "+" => Some(Repetition::OneOrMore),
        _ => None,
    }
}
