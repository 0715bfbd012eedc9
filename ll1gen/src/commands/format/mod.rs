//! Formats grammars in our notation. Only the white space between tokens and comments changes.
//!
//! `piece` turns a rule into a flat list, `rule` breaks that into lines, and `line` lines up the
//! labels and comments of neighbouring lines.

mod line;
mod piece;
mod rule;
#[cfg(test)]
mod tests;
mod uses;

use std::path::Path;

use crate::notation::Notation;
use crate::notation::outline::detect;
use crate::notation::own_parser::{self, Element, Parser, Recovery, Token};
use line::{Line, width};
use piece::{Gap, Piece};
use uses::Uses;

pub(super) const WIDTH: usize = 100;

/// Why a file is left as it is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Refusal {
    OtherNotation(Notation),
    SyntaxError,
    /// Once formatted, it would be taken for this notation.
    Ambiguous(Notation),
}

/// The text of the file at `path` in the one style, with the line ends that it has.
pub(super) fn format(
    path: &Path,
    text: &str,
    notation: Option<Notation>,
) -> Result<String, Refusal> {
    let notation_of = |text: &str| notation.unwrap_or_else(|| detect(path, text));
    match notation_of(text) {
        Notation::Ll1gen => {}
        other => return Err(Refusal::OtherNotation(other)),
    }
    let (mark, body) = text.split_at(if text.starts_with('\u{feff}') { 3 } else { 0 });
    let entries = entries(&body.replace("\r\n", "\n").replace('\r', "\n"));
    let lines = lines(&entries.ok_or(Refusal::SyntaxError)?);
    let formatted = mark.to_owned() + &line::print(lines).replace('\n', line_end(text));
    match notation_of(&formatted) {
        Notation::Ll1gen => Ok(formatted),
        other => Err(Refusal::Ambiguous(other)),
    }
}

/// The line end that `text` uses first.
pub(super) fn line_end(text: &str) -> &'static str {
    match text.find(['\r', '\n']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// What a file is a list of.
struct Entry {
    /// What stands before it.
    gap: Gap,
    kind: EntryKind,
}

enum EntryKind {
    Rule(Vec<Piece>),
    Directive(Line),
    Comment(String),
}

/// `None` if there is a syntax error.
fn entries(text: &str) -> Option<Vec<Entry>> {
    let parse = Parser::new().recovery(Recovery::None).parse(text);
    if !parse.errors().is_empty() {
        return None;
    }
    let (mut entries, mut gap, uses) = (Vec::new(), Gap::Break, Uses::new(parse.root()));
    for child in parse.root().children_with_trivia() {
        let kind = match child {
            Element::Node(rule) => EntryKind::Rule(piece::pieces(rule, &uses)),
            Element::Token(token) if piece::is_blank(token) => {
                gap = gap.max(Gap::of(token.text()));
                continue;
            }
            Element::Token(token) if token.kind() == Token::Directive => {
                EntryKind::Directive(directive(token.text())?)
            }
            _ => EntryKind::Comment(child.text().trim_end().to_owned()),
        };
        entries.push(Entry { gap: std::mem::replace(&mut gap, Gap::Space), kind });
    }
    Some(entries)
}

/// `text` begins with the `%`. A directive cannot be broken, however long it is.
fn directive(text: &str) -> Option<Line> {
    let parse = own_parser::parse_directive(&text[1..]);
    let mut line = Line::new(0, "%");
    for (index, piece) in piece::pieces(parse.root(), &Uses::default()).iter().enumerate() {
        line.push(if index == 0 { Gap::Tight } else { piece.gap }, &piece.text);
    }
    parse.errors().is_empty().then_some(line)
}

fn lines(entries: &[Entry]) -> Vec<Line> {
    let mut lines: Vec<Line> = Vec::new();
    for paragraph in paragraphs(entries) {
        let names = paragraph.iter().filter_map(|entry| match &entry.kind {
            EntryKind::Rule(pieces) => Some(width(&pieces[0].text)),
            _ => None,
        });
        let name_width = names.filter(|&width| width < rule::MAX_INDENT).max().unwrap_or(0);
        let first = lines.len();
        for Entry { gap, kind } in paragraph {
            if *gap == Gap::BlankLine && !lines.is_empty() {
                lines.push(Line::default());
            }
            match (kind, lines.last_mut()) {
                (EntryKind::Comment(text), Some(last)) if *gap < Gap::Break => last.remark(text),
                (EntryKind::Comment(text), _) => lines.push(Line::new(0, text)),
                (EntryKind::Directive(line), _) => lines.push(line.clone()),
                (EntryKind::Rule(pieces), _) => lines.extend(rule::lines(pieces, name_width)),
            }
        }
        line::align_labels(&mut lines[first..]);
    }
    lines
}

/// Rules with no other line between them stay together, and share the columns of `=` and labels.
fn paragraphs(entries: &[Entry]) -> impl Iterator<Item = &[Entry]> {
    entries.chunk_by(|_, next| match next.kind {
        EntryKind::Rule(_) => next.gap < Gap::BlankLine,
        EntryKind::Directive(_) => false,
        EntryKind::Comment(_) => next.gap < Gap::Break,
    })
}
