//! Scans the body of a textbook rule, where symbols stand between blanks and need no quotes.
//!
//! A bracket that touches what it holds, as in `{addop term}`, is notation; one alone is a terminal.

use super::{Kind, Scanner};
use crate::grammar::Repetition;
use crate::notation::published::head;

pub(super) fn next(scanner: &Scanner) -> (Kind, usize) {
    if scanner.dialect.dots_repeat {
        return next_in_sql(scanner);
    }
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

/// Brackets and bars are notation wherever they stand, unless one is all that a rule defines.
fn next_in_sql(scanner: &Scanner) -> (Kind, usize) {
    const NOTATION: [(&str, Kind); 6] = [
        ("...", Kind::Postfix(Repetition::OneOrMore)),
        ("[", Kind::Open(Repetition::Optional)),
        ("]", Kind::Close(Repetition::Optional)),
        ("{", Kind::Open(Repetition::Once)),
        ("}", Kind::Close(Repetition::Once)),
        ("|", Kind::Bar),
    ];
    let (line, chunk) = (scanner.line(), scanner.chunk());
    let notation = |at: usize| {
        let angled = head::angled(&line[at..])
            .map(|length| (Kind::Angled(head::name(&line[at..at + length])), length));
        let mark = NOTATION.iter().find(|(mark, _)| line[at..].starts_with(mark));
        angled.or(mark.map(|(mark, kind)| (kind.clone(), mark.len())))
    };
    if line.starts_with("!!") {
        return (Kind::Prose, line.trim_end().len());
    } else if is_whole_body(scanner) && !chunk.contains(char::is_alphanumeric) {
        return (Kind::Literal(chunk.into()), chunk.len());
    }
    notation(0).unwrap_or_else(|| {
        let mut places = chunk.char_indices().map(|(at, _)| at).skip(1);
        let length = places.find(|&at| notation(at).is_some()).unwrap_or(chunk.len());
        (Kind::Word(chunk[..length].into()), length)
    })
}

/// Whether what comes next stands alone between the head of a rule and the end of its line, with
/// no more of the rule below, as in `<left bracket> ::= [`.
pub(super) fn is_whole_body(scanner: &Scanner) -> bool {
    let after = &scanner.text[scanner.at + scanner.chunk().len()..];
    let next = after.trim_start();
    let gap = &after[..after.len() - next.len()];
    let is_over = next.is_empty()
        || gap.ends_with('\n')
        || gap.contains('\n') && head::parse(next, scanner.dialect.defines, false).is_some();
    is_over && scanner.tokens.last().is_some_and(|last| matches!(last.kind, Kind::Head(_)))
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

/// The repetition that a `*`, `+` or `?` at the end of a symbol stands for. In `<term>*<factor>` it
/// is a terminal.
fn postfix(chunk: &str) -> Option<Repetition> {
    match chunk.trim_end_matches([']', '}']) {
        "?" => Some(Repetition::Optional),
        "*" => Some(Repetition::ZeroOrMore),
        "+" => Some(Repetition::OneOrMore),
        _ => None,
    }
}
