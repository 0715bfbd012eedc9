//! The text and the tokens as the lexer made them. A token is known by its index.

use alloc::vec::Vec;
use core::ops::Range;

use crate::lex::tokens::{Broken, END, Lexeme};
use crate::tables::Tables;

#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub tables: &'a Tables,
    pub source: &'a str,
    pub tokens: &'a [Lexeme],
    pub broken: &'a [Broken],
}

impl<'a> Input<'a> {
    pub(super) fn span(&self, index: u32) -> Range<usize> {
        let start = self.tokens[index as usize].start;
        let end = self.tokens.get(index as usize + 1).map_or(start, |next| next.start);
        start as usize..end as usize
    }

    pub(super) fn text(&self, index: u32) -> &'a str {
        &self.source[self.span(index)]
    }

    /// Where the last token before this one ends, trivia aside.
    pub(super) fn previous_end(&self, index: u32) -> Option<usize> {
        let before = &self.tokens[..index as usize];
        let previous = before.iter().rposition(|token| token.kind < self.tables.first_trivia)?;
        Some(self.span(previous as u32).end)
    }
}

/// How the tokens are set out in lines, which tells much of what their author meant.
pub(super) struct Layout(Vec<Line>);

#[derive(Clone, Copy)]
struct Line {
    indentation: u8,
    /// No token of the line has come yet, trivia aside.
    is_fresh: bool,
}

impl Layout {
    pub fn new(input: Input) -> Layout {
        let mut line = Line::starting(input.source);
        let lines = (0..).zip(input.tokens).map(|(index, token)| {
            let own = Line { is_fresh: line.is_fresh || token.kind == END, ..line };
            line.is_fresh &= token.kind >= input.tables.first_trivia;
            let span = input.span(index);
            let bytes = &input.source.as_bytes()[span.clone()];
            if let Some(at) = bytes.iter().rposition(|byte| matches!(byte, b'\n' | b'\r')) {
                line = Line::starting(&input.source[span.start + at + 1..]);
            }
            own
        });
        Layout(lines.collect())
    }

    /// The end of the input counts as starting a line.
    pub fn starts_line(&self, index: u32) -> bool {
        self.0[index as usize].is_fresh
    }

    /// That of the token's line.
    pub fn indentation(&self, index: u32) -> u8 {
        self.0[index as usize].indentation
    }
}

impl Line {
    fn starting(text: &str) -> Line {
        let blanks = text.bytes().take_while(|byte| matches!(byte, b' ' | b'\t'));
        let widen =
            |width: u8, blank| (width | if blank == b'\t' { 7 } else { 0 }).saturating_add(1);
        Line { indentation: blanks.fold(0, widen), is_fresh: true }
    }
}
