//! The tokens of a text one at a time, for a parser that keeps none of them.

use core::ops::Range;

use crate::lex::automaton::Whole;
use crate::lex::lexicon::{Found, LexMemo, Lexicon};
use crate::lex::scan::Match;
use crate::lex::tokens::{END, INVALID};

/// A place in a text whose lexer has no state. It never gets past text that is no token.
pub struct Stream<'s> {
    pub(crate) source: &'s str,
    /// The kind of the current token, which is never trivia.
    pub(crate) kind: u16,
    pub(crate) span: Range<usize>,
    memo: LexMemo,
}

impl<'s> Stream<'s> {
    /// It stands before the first token, which begins at `from`.
    pub(crate) fn new(source: &'s str, from: usize) -> Self {
        Stream { source, kind: END, span: from..from, memo: LexMemo::default() }
    }
}

impl Lexicon<'_> {
    /// Moves on to the next token that is not trivia. `short_cut` is as for [`Lexicon::lex`].
    #[inline(always)]
    pub fn advance(&self, stream: &mut Stream<'_>, short_cut: impl Fn(&[u8]) -> Match<'_>) {
        let text = stream.source.as_bytes();
        let offset = |rest: &[u8]| text.len() - rest.len();
        let mut rest = &text[stream.span.end..];
        if stream.span.end >= stream.memo.seen {
            while let Some((kind, after)) = short_cut(rest) {
                if kind < self.first_trivia {
                    (stream.kind, stream.span) = (kind, offset(rest)..offset(after));
                    return;
                }
                rest = after;
            }
        }
        self.advance_by_tables(stream, offset(rest));
    }

    #[inline(never)]
    fn advance_by_tables(&self, stream: &mut Stream<'_>, mut at: usize) {
        let view = &mut Whole { states: &self.states, mode: 0 };
        (stream.kind, stream.span) = loop {
            if at == stream.source.len() {
                break (END, at..at);
            }
            match self.find(view, stream.source, at, &mut stream.memo) {
                Found::Token { kind, end } if kind >= self.first_trivia => at = end,
                Found::Token { kind, end } => break (kind, at..end),
                Found::Broken { .. } | Found::Nothing => break (INVALID, at..at),
            }
        };
    }
}
