//! What could come at a place with other trivia, or with another text.

use alloc::vec::Vec;

use super::{Reader, Step};
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::{Configuration, Lookahead};
use crate::recovery::token::Token;
use crate::tables::situation::{GAP, NEW_LINE, SPACED};

impl Reader<'_, '_> {
    /// The token after each other gap with which it can be taken, the least change first.
    pub fn with_other_gaps(&self, Step { before, token }: &Step) -> Vec<Token> {
        let (own, mask) = (token.gap_flags(), self.extensions.mask());
        let others = if own == 0 { [SPACED, GAP] } else { [own ^ NEW_LINE, 0] };
        let differs = |gap: &u16| (gap ^ own) & mask != 0;
        let mut tokens =
            Vec::from_iter(others.into_iter().filter(differs).map(|gap| token.with_gap(gap)));
        // The first token and the end of the input begin a line, whatever stands before them.
        let is_at_edge = token.kind == END || before.last[1] == END;
        tokens.retain(|token| !is_at_edge || (token.gap_flags() ^ own) & mask & SPACED != 0);
        tokens.retain(|&token| self.after(before.config, token).is_some());
        tokens.dedup_by_key(|token| token.gap_flags() & mask);
        tokens
    }

    /// The tokens that can come only if they have a text which a condition asks for: each as its kind,
    /// the flags of that text, and the text.
    pub fn with_texts(&self, config: Configuration) -> Vec<(u16, u16, &str)> {
        let (Some(conditions), mut found) = (self.extensions.conditions, Vec::new()) else {
            return Vec::new();
        };
        let expected = self.expected(config);
        let is_name = |&kind: &u16| !expected.allows(kind) && !self.tables.token(kind).is_literal;
        for (text, spelling) in
            conditions.texts().filter_map(|it| Some((it, conditions.spelling(it)?)))
        {
            for kind in (INVALID + 1..self.tables.first_trivia).filter(is_name) {
                let lookahead = Lookahead::of(kind).with(text).strict();
                found.extend(
                    self.recogniser
                        .borrow_mut()
                        .take(config, lookahead)
                        .map(|_| (kind, text, spelling)),
                );
            }
        }
        found
    }
}
