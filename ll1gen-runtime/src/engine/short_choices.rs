//! Remembers the choices that two tokens have decided.
//!
//! A choice may need any number of tokens, but most of its uses need only two: in Go, `x )` is
//! plainly an operand, and only `x . y` or `x (` could also begin a conversion. Such an outcome holds
//! wherever those tokens come again, so a look-up takes the place of the recogniser.

use super::Engine;
use crate::lex::tokens::{END, is_spaced};
use crate::tables::Place;

impl Engine<'_> {
    /// The operation that the tests at `place` lead to. `decide` finds it, unless it is known.
    #[inline]
    pub(super) fn remembered(
        &mut self,
        place: Place,
        decide: impl FnOnce(&mut Self) -> u32,
    ) -> u32 {
        let mut second = self.pos + usize::from(self.kind() != END);
        while self.tokens[second].kind >= self.first_trivia {
            second += 1;
        }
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
    #[inline]
    fn key(&self, Place { at, level }: Place, second: usize) -> Option<u64> {
        let minds_trivia = !self.extensions.tight_rules.is_empty();
        let token = |index: usize| {
            let is_spaced = minds_trivia && is_spaced(&self.tokens, index, self.first_trivia);
            u64::from(self.tokens[index].kind) << 1 | u64::from(is_spaced)
        };
        let place =
            (at < 1 << 22 && level < 1 << 9).then(|| u64::from(at) << 9 | u64::from(level))?;
        Some(place << 32 | token(self.pos) << 16 | token(second))
    }
}
