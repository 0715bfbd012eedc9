//! What conditions ask about the current token and its neighbours.

use super::Engine;
use crate::lex::tokens::{END, Situated, is_spaced};
use crate::tables::situation::SPACED;

impl Engine<'_> {
    /// The situation of the token that is `ahead` tokens past the current one. Only `%tight` asks in
    /// a pass that has no situations, and only about the current token.
    #[inline]
    pub(super) fn situation(&self, ahead: usize) -> u16 {
        match self.session.situations.get(self.index_ahead(ahead)) {
            Some(situated) => situated.situation,
            None if self.pos == self.end => 0,
            None => u16::from(is_spaced(&self.tokens, self.pos, self.first_trivia)) * SPACED,
        }
    }

    /// Whether no trivia stands before the current token.
    #[inline]
    pub(super) fn touches(&self) -> bool {
        self.situation(0) & SPACED == 0
    }

    /// The kind of the token before the current one, which at the start of the input is the end.
    #[inline]
    pub(super) fn last_kind(&self) -> u16 {
        self.session.situations.get(self.pos).map_or(END, |&Situated { last, .. }| last)
    }

    /// A false condition is an error, but leaves no damage in the tree.
    #[inline]
    pub(super) fn require(&mut self, holds: bool) {
        self.has_error |= !holds;
    }

    #[inline]
    pub(super) fn expect_touch(&mut self) {
        self.require(self.touches());
    }
}
