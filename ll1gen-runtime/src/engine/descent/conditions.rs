//! The verbs for conditions and for `%tight`.

use super::{Descent, Set};
use crate::language::Language;
use crate::tables::situation::NEW_LINE;

impl<L: Language, const N: usize> Descent<'_, L, N> {
    /// Whether no trivia stands before the current token.
    #[inline]
    pub fn touches(&self) -> bool {
        self.engine.touches()
    }

    /// Whether the current token begins a line, or is the end of the input.
    #[inline]
    pub fn at_new_line(&self) -> bool {
        self.engine.situation(0) & NEW_LINE != 0
    }

    #[inline]
    pub fn at_same_line(&self) -> bool {
        !self.at_new_line()
    }

    /// Whether the current token has this text, which must be among the spellings of the tables.
    #[inline]
    pub fn at_text(&self, text: &str) -> bool {
        self.nth_text(0, text)
    }

    /// Like `at_text`, for the token that is `ahead` tokens past the current one.
    #[inline]
    pub fn nth_text(&self, ahead: usize, text: &str) -> bool {
        let (conditions, situation) =
            (self.engine.extensions.conditions, self.engine.situation(ahead));
        conditions.and_then(|it| it.spelling(situation)) == Some(text)
    }

    /// Whether the token before the current one is `token`.
    #[inline]
    pub fn after(&self, token: L::Token) -> bool {
        self.engine.last_kind() == L::token_id(token)
    }

    #[inline]
    pub fn after_any(&self, set: Set<N>) -> bool {
        set.contains(self.engine.last_kind().into())
    }

    /// Like `at_text`, for the token before the current one.
    #[inline]
    pub fn after_text(&self, text: &str) -> bool {
        let (conditions, situation) = (self.engine.extensions.conditions, self.engine.situation(0));
        conditions.and_then(|it| it.last_spelling(situation)) == Some(text)
    }

    /// It is an error unless the condition holds. Parsing goes on either way.
    #[inline]
    pub fn require(&mut self, condition: bool) {
        self.engine.require(condition);
    }

    #[inline]
    pub fn expect_no_trivia(&mut self) {
        self.engine.expect_touch();
    }
}
