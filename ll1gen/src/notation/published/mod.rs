//! Reads published notations.

use super::Notation;
use super::syntax::*;
use crate::diagnostic::Diagnostic;
use crate::source::{FileId, Span};

pub(super) fn detect(text: &str) -> Notation {
    let is_arrow = |line: &str| matches!(line.split_whitespace().nth(1), Some("->" | "→"));
    if text.lines().any(is_arrow) { Notation::Arrow } else { Notation::Ll1gen }
}

pub(super) fn read(
    id: FileId,
    text: &str,
    notation: Notation,
    _: bool,
    _: &mut Vec<Diagnostic>,
) -> File {
    let span = |word: &str| {
        let start = word.as_ptr() as usize - text.as_ptr() as usize;
        Span::new(id, start..start + word.len())
    };
    let mut file = File::default();
    for line in text.lines() {
        let words: Vec<&str> = line.split_whitespace().collect();
        let [name, _, body @ ..] = &words[..] else { continue };
        let alternatives = body.split(|word| *word == "|").map(|words| {
            let items = words.iter().filter(|word| **word != "ε");
            let items = items.map(|word| Item::new(ItemKind::Name(word.to_string()), span(word)));
            let (first, last) = (words.first().unwrap_or(name), words.last().unwrap_or(name));
            Alternative::new(items.collect(), Span { end: span(last).end, ..span(first) })
        });
        let body = Body::Choice(alternatives.collect());
        file.rules.push(Rule::new(Word::name(*name, span(name)), notation, body, Lexical::No));
    }
    file
}
