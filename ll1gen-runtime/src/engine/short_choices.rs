//! Remembers the choices that two tokens have decided.
//!
//! A choice may need any number of tokens, but most of its uses need only two: in Go, `x )` is
//! plainly an operand, and only `x . y` or `x (` could also begin a conversion. Such an outcome holds
//! wherever those tokens come again, so a look-up takes the place of the recogniser.

use super::Engine;
use crate::lex::tokens::SKIPPED;
use crate::tables::Place;
use crate::tables::situation::{GAP, LAST};

impl Engine<'_> {
    /// The operation that the tests at `place` lead to. `decide` finds it, unless it is known.
    #[inline]
    pub(super) fn remembered(
        &mut self,
        place: Place,
        decide: impl FnOnce(&mut Self) -> u32,
    ) -> u32 {
        let second = self.index_ahead(1);
        let key = self.key(place, second).filter(|_| self.session.probe.is_none());
        let recogniser = self.session.recogniser.as_ref();
        if let Some(known) = key.zip(recogniser).and_then(|(key, it)| it.short_choices.get(key)) {
            return known;
        }
        let budget = self.session.budget;
        self.session.furthest = 0;
        let outcome = decide(self);
        if self.session.furthest <= second {
            // The budget must not depend on what is known, so such a choice is always free.
            self.session.budget = budget;
            if let Some((key, recogniser)) = key.zip(self.session.recogniser.as_mut()) {
                recogniser.short_choices.insert(key, outcome);
            }
        }
        outcome
    }

    /// The place and the two tokens in one word, if they fit.
    #[inline(always)]
    fn key(&self, Place { at, level }: Place, second: usize) -> Option<u64> {
        let (mut first, mut next) = (self.current as u64, u64::from(self.tokens[second].kind));
        if let Some(situated) = self.session.situations.get(second) {
            // The first token tells what the second comes after. Kinds leave two bits for the gaps.
            let both = [self.situation(0), situated.situation & !LAST];
            if (both[0] | both[1]) & !GAP != 0 {
                return None;
            }
            let [one, other] = both.map(|gap| u64::from(gap >> GAP.trailing_zeros()) << 14);
            (first, next) = (first | one, next | other);
        } else if !self.extensions.tight_rules.is_empty() {
            // A byte-order mark and a skipped token are no trivia to a tight rule, and are rare.
            let before =
                |index: usize| Some(self.tokens[index - 1].kind).filter(|&it| it < SKIPPED);
            if self.pos < 2 {
                return None;
            }
            first |= u64::from(before(self.pos)? >= self.first_trivia) << 14;
            next |= u64::from(before(second)? >= self.first_trivia) << 14;
        }
        let fits = at < 1 << 22 && level < 1 << 9;
        fits.then(|| u64::from(at) << 41 | u64::from(level) << 32 | first << 16 | next)
    }
}
