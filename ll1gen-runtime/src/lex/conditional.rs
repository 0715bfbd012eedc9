//! Longest match among the tokens of a mode, where some have conditions.

use crate::lex::automaton::{DfaView, Prospect, Surroundings, Whole};
use crate::lex::lexicon::{Found, LexMemo, Lexicon};
use crate::lex::look_around::Place;
use crate::tables::Tables;

pub(crate) type Find =
    fn(&Lexicon<'_>, u16, Surroundings<'_>, &Tables, (&str, &mut LexMemo), usize) -> Found;

/// The token at `start` in this mode.
pub(crate) fn find(
    lexicon: &Lexicon<'_>,
    mode: u16,
    surroundings: Surroundings<'_>,
    tables: &Tables,
    (source, memo): (&str, &mut LexMemo),
    start: usize,
) -> Found {
    let whole = Whole { states: &lexicon.states, mode };
    let view = &mut Conditional { whole, lexicon, tables, surroundings, is_opened: false };
    lexicon.find(view, source, start, memo)
}

struct Conditional<'v> {
    whole: Whole<'v>,
    lexicon: &'v Lexicon<'v>,
    tables: &'v Tables,
    surroundings: Surroundings<'v>,
    /// An opener has matched by a condition, and so no pattern can win any more.
    is_opened: bool,
}

impl DfaView for Conditional<'_> {
    /// That token may have another start, but it is looked at only to word an error.
    const HOLDS_FOR_NEXT_TOKEN: bool = true;

    fn id(&self) -> u32 {
        self.whole.id() * 2 + u32::from(self.is_opened)
    }

    fn considers(&self, kind: u16) -> bool {
        !self.is_opened || self.tables.token(kind).is_literal || self.lexicon.is_enclosed(kind)
    }

    fn start(&mut self) -> u16 {
        self.is_opened = false;
        self.surroundings.start
    }

    #[inline]
    fn step(&mut self, state: u16, c: char) -> u16 {
        self.whole.step(state, c)
    }

    #[inline]
    fn accepted(&mut self, state: u16, rest: &str) -> Option<u16> {
        // A match at the end of the input is listed before those with conditions.
        let wins = |&(_, prospect): &(u16, Prospect)| match prospect {
            Prospect::MatchesAtEnd => rest.is_empty(),
            Prospect::MatchesIf(it) => self.surroundings.holds(it, Place::before(rest)),
            _ => false,
        };
        let Some((kind, _)) = self.whole.states.prospects(state).find(wins) else {
            return self.whole.accepted(state, rest).filter(|&kind| self.considers(kind));
        };
        self.is_opened |= self.lexicon.is_enclosed(kind);
        self.considers(kind).then_some(kind)
    }

    #[inline]
    fn body(&self, state: u16) -> Option<u16> {
        self.whole.body(state).filter(|&kind| self.considers(kind))
    }

    #[inline]
    fn is_deep(&self, state: u16) -> bool {
        self.whole.is_deep(state)
    }

    fn surroundings(&self) -> Surroundings<'_> {
        self.surroundings
    }
}
