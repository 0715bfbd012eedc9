//! Errors as a compiler shows them.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Excerpts, Message, Severity, place_label};
use crate::error::Error;
use crate::language::Language;
use crate::position::Position;

/// Renders errors in one source as a compiler would: `path:line:column`, the line, and a caret.
#[derive(Clone, Debug)]
pub struct Snippets<'a> {
    excerpts: Excerpts<'a>,
    color: bool,
}

impl<'a> Snippets<'a> {
    /// For errors in `source`, which was read from `path`.
    pub fn new(path: &str, source: &'a str) -> Self {
        Snippets { excerpts: Excerpts::new(path, source), color: false }
    }

    /// Turns ANSI colours on or off. They are off by default.
    #[must_use]
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        self.excerpts.position(offset)
    }

    /// A syntax error, with its repair and its related places.
    pub fn error<L: Language>(&self, error: &Error<L>) -> String {
        let label = place_label(error);
        let mut labels = alloc::vec![(error.span(), label.as_str())];
        labels.extend(error.related().iter().map(|place| (place.span.clone(), &*place.message)));
        self.message(error.message(), &labels)
    }

    /// An error of your own, such as a type error. The first label is its place; a text may be empty.
    pub fn message(&self, message: &str, labels: &[(Range<usize>, &str)]) -> String {
        let excerpts = self.excerpts.of(labels);
        let message =
            Message { severity: Severity::Error, title: message, excerpts, notes: &[], help: None };
        crate::__draw!(message, self.color)
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn shown(text: &str, range: Range<usize>) -> String {
        Snippets::new("in.txt", text).message("wrong", &[(range, "here")])
    }

    #[test]
    fn line_ends_and_a_bom_do_not_shift_the_place() {
        let clean = shown("a\nb c\n", 4..5);
        assert!(clean.contains("in.txt:2:3"), "{clean}");
        assert_eq!(shown("a\r\nb c\r\n", 5..6), clean);
        assert_eq!(shown("a\rb c", 4..5), clean);
        assert_eq!(shown("\u{feff}b c", 5..6), shown("b c", 2..3));
    }

    #[test]
    fn a_huge_line_is_cut_and_keeps_its_column() {
        let text = format!("\n{}!{}", "é".repeat(100_000), "x".repeat(100_000));
        let shown = shown(&text, 200_001..200_002);
        assert!(shown.contains("in.txt:2:100001") && shown.contains("é!x"), "{shown}");
        assert!(shown.len() < 1000 && !shown.contains(":::"), "{shown}");
    }

    #[test]
    fn any_span_can_be_shown() {
        for text in ["", "\n", "\u{feff}", "\u{feff}漢\r\n\t😀\r", "a\n\nb\n"] {
            for start in 0..text.len() + 2 {
                for end in start..text.len() + 2 {
                    assert!(shown(text, start..end).contains("in.txt:"), "{text:?} {start}..{end}");
                }
            }
        }
    }
}
