//! Recovery where the trivia between two tokens matters, as it does to conditions and to `%tight`.
//!
//! With `end = ";" | @new_line`, the input `a b` has a token that would be right after a line break.
//! So an edit may change a gap as well as a token, and a message may ask for one.

use alloc::format;
use alloc::vec::Vec;

use super::candidates::Candidates;
use super::expected::Expected;
use super::message::{self, Unexpected};
use super::reader::{Reader, Step};
use super::repair::Repair;
use super::token::Token;
use crate::error::Report;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::{Configuration, Lookahead};
use crate::tables::situation::{GAP, NEW_LINE, SPACED};

/// The ways into that code. They are pointers, so that other parsers do not link it.
pub(crate) struct Gaps {
    /// Adds the edits of gaps, at the error and so many tokens before it.
    pub(super) candidates: fn(&mut Candidates<'_, '_>, usize),
    pub(super) report: fn(&Reader, &Step, &Unexpected, Option<&Repair>) -> Option<Report>,
    pub(super) add_texts: fn(&Reader, Configuration, &mut Expected),
}

impl Gaps {
    pub const PART: Gaps =
        Gaps { candidates: |all, back| all.gaps(back), report: message::gaps::report, add_texts };
}

impl Reader<'_, '_> {
    /// The token after each other gap with which it can be taken, the least change first.
    pub(super) fn with_other_gaps(&self, Step { before, token }: &Step) -> Vec<Token> {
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
}

/// Adds the tokens that can come only if they have a text that a condition asks for.
fn add_texts(reader: &Reader, config: Configuration, expected: &mut Expected) {
    let Some(conditions) = reader.extensions.conditions else { return };
    let kinds = (0..reader.tables.first_trivia).filter(|&kind| {
        kind != END
            && kind != INVALID
            && !expected.allows(kind)
            && !reader.tables.token(kind).is_literal
    });
    let kinds = Vec::from_iter(kinds);
    for text in conditions.texts().skip(1) {
        let recogniser = &mut reader.recogniser.borrow_mut();
        let mut takes = |&&kind: &&u16| {
            recogniser.take(config, Lookahead::of(kind).with(text).strict()).is_some()
        };
        let taken = Vec::from_iter(kinds.iter().filter(&mut takes));
        let spelling = conditions.spelling(text).filter(|_| !taken.is_empty());
        expected.texts.extend(spelling.map(|spelling| format!("`{spelling}`")));
        taken.into_iter().for_each(|&kind| expected.allow(kind, text));
    }
}
