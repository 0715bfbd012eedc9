//! An error, seen from where the walker stands. A token is known by how far ahead it is.

use core::ops::Range;

use super::brackets::Brackets;
use super::input::{Input, Layout};
use super::scout::{Scout, Stack};
use crate::lex::tokens::Lexeme;
use crate::tables::Name;

pub(super) struct Site<'a> {
    pub input: Input<'a>,
    pub layout: &'a Layout,
    pub stack: Stack<'a>,
    pub brackets: &'a Brackets,
    /// How many tokens past the current one a guard looks at.
    pub lookahead: usize,
    /// What the walker has passed.
    pub taken: &'a [Lexeme],
    /// From the walker's current token to the end.
    pub tokens: &'a [Lexeme],
    /// The one that cannot be taken.
    pub error: usize,
}

impl<'a> Site<'a> {
    /// A scout that has taken the first `count` tokens.
    pub fn scout_after(&self, count: usize) -> Scout {
        let mut scout = Scout::new(self.stack);
        (0..count).for_each(|at| _ = scout.take_from(self.stack, &self.tokens[at..]));
        scout
    }

    /// The end of the input.
    pub fn end(&self) -> usize {
        self.tokens.len() - 1
    }

    pub fn kind(&self, at: usize) -> u16 {
        self.tokens[at].kind
    }

    pub fn kinds(&self, range: Range<usize>) -> impl Iterator<Item = u16> + Clone {
        self.tokens[range].iter().map(|token| token.kind)
    }

    pub fn name(&self, kind: u16) -> &'a Name {
        self.input.tables.token(kind)
    }

    pub fn span(&self, at: usize) -> Range<usize> {
        self.input.span(self.tokens[at].start)
    }

    /// The bytes of `count` tokens; for none, the empty span right after the token before.
    pub fn span_of(&self, at: usize, count: usize) -> Range<usize> {
        if count > 0 {
            return self.span(at).start..self.span(at + count - 1).end;
        }
        let offset = self.input.previous_end(self.tokens[at].start).unwrap_or(self.span(at).start);
        offset..offset
    }

    pub fn text(&self, at: usize) -> &'a str {
        self.input.text(self.tokens[at].start)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.layout.starts_line(self.tokens[at].start)
    }
}
