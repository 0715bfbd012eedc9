//! An error, seen from where the scout stands. A token is known by how far ahead it is.

use core::ops::Range;

use super::brackets::Brackets;
use super::input::{Input, Layout};
use super::scout::Scouts;
use crate::lex::tokens::Lexeme;
use crate::recogniser::Scout;
use crate::tables::Name;

pub(super) struct Site<'a, 't> {
    pub input: Input<'a>,
    pub layout: &'a Layout,
    pub scouts: Scouts<'a, 't>,
    /// Before the first of `tokens`.
    pub scout: Scout,
    pub brackets: &'a Brackets,
    /// What the scout has passed.
    pub taken: &'a [Lexeme],
    /// From the scout's next token to the end.
    pub tokens: &'a [Lexeme],
    /// The one that cannot be taken.
    pub error: usize,
}

impl<'a> Site<'a, '_> {
    /// A scout that has taken the first `count` tokens.
    pub fn scout_after(&self, count: usize) -> Scout {
        (0..count).fold(self.scout, |scout, at| self.read(scout, at).unwrap_or(scout))
    }

    /// The scout after the token `at`, if it takes that.
    pub fn read(&self, scout: Scout, at: usize) -> Option<Scout> {
        self.scouts.read(scout, self.tokens[at])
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
