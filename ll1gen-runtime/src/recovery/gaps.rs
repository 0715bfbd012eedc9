//! Recovery where the trivia between two tokens matters, as it does to conditions and to `%tight`.
//!
//! With `end = ";" | @new_line`, the input `a b` has a token that would be right after a line break.
//! So an edit may change a gap as well as a token, and a message may ask for one.

use alloc::vec::Vec;

use super::candidates::Candidates;
use super::main_parse::MainParse;
use super::message::{self, Unexpected};
use super::reader::{Reader, Step};
use super::repair::Repair;
use super::token::Token;
use crate::error::Report;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::{Configuration, Lookahead};
use crate::tables::situation::{GAP, LAST, NEW_LINE, SPACED};

/// The ways into that code. They are pointers, so that other parsers do not link it.
pub(crate) struct Gaps {
    /// Adds the edits of gaps, at the error and so many tokens before it.
    pub(super) candidates: fn(&mut Candidates<'_, '_>, usize),
    pub(super) report: fn(&Reader, &Step, &Unexpected, Option<&Repair>) -> Option<Report>,
    /// Gives a token its situation. The trivia before it begins at the offset.
    pub(super) situated: fn(&Reader, Token, usize) -> Token,
    /// Notes in which situation the last token of the main parse was taken from this configuration,
    /// as the text may say otherwise.
    pub(super) assume: fn(&mut MainParse, Configuration, Token),
}

impl Gaps {
    pub const PART: Gaps = Gaps {
        candidates: |all, back| all.gaps(back),
        report: message::gaps::report,
        situated,
        assume,
    };
}

fn situated(reader: &Reader, mut token: Token, from: usize) -> Token {
    if let Some(conditions) = reader.extensions.conditions {
        let bytes = reader.source.as_bytes();
        token.situation = conditions.situation(&bytes[from..token.start()], &bytes[token.span()]);
    }
    token
}

fn assume(main: &mut MainParse, config: Configuration, token: Token) {
    let index = main.tokens.list.len() as u32 - 1;
    while main.assumed.pop_if(|assumed| assumed.0 >= index).is_some() {}
    main.assumed.push((index, token.lookahead().with(config.situation() & !LAST).situation()));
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

    /// The tokens that can come only if they have a text which a condition asks for: each as its kind,
    /// the flags of that text, and the text.
    pub(super) fn with_texts(&self, config: Configuration) -> Vec<(u16, u16, &str)> {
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
