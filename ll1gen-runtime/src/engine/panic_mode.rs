//! Panic mode: skipping to a token that the enclosing rules can use. Nothing is reported here;
//! the messages come from `recovery`, which takes the same steps.

use super::{Engine, OnError};
use crate::lex::tokens::END;
use crate::recogniser::Limit;
use crate::tables::{UNNAMED, contains};
use crate::tree::SKIPPED;

/// How far past unwanted tokens `expect` looks for the one that it wants.
const SEARCH_DISTANCE: usize = 16;

/// After this many errors at one token it is skipped. Only a failing guard can make a loop
/// go round without taking a token, and this ends it.
const PATIENCE: u32 = 64;

impl Engine<'_> {
    /// The current token is not one of `accepts`. Says whether one was found further on.
    #[cold]
    #[inline(never)]
    pub(super) fn expect_failed(&mut self, token: u16, accepts: &[u64], sync: &[u64]) -> bool {
        if self.begin_error() {
            let stops = |&(_, kind): &(usize, u16)| contains(accepts, kind) || contains(sync, kind);
            let stop = self.upcoming().take(SEARCH_DISTANCE).enumerate().find(stops);
            if let Some((distance, _)) = stop.filter(|&(_, kind)| contains(accepts, kind)) {
                (0..distance).for_each(|_| self.skip());
                return self.eat_as(token, accepts);
            }
        }
        self.push_missing(token);
        false
    }

    pub(super) fn expect_end(&mut self, sync: &[u64]) {
        if self.kind() != END {
            self.recover(sync);
        }
    }

    /// No alternative starts with the current token.
    #[cold]
    #[inline(never)]
    pub(super) fn recover(&mut self, sync: &[u64]) {
        let goes_on = self.begin_error();
        self.push_missing(UNNAMED);
        if goes_on {
            self.skip_to(sync);
        }
    }

    /// The current token neither goes on with a loop nor can come after it.
    #[cold]
    #[inline(never)]
    pub(super) fn resync(&mut self, sync: &[u64]) {
        if self.begin_error() {
            self.skip_to(sync);
        }
    }

    /// Ends the pass at the token with the index `at`.
    #[cold]
    #[inline(never)]
    pub(super) fn give_up(&mut self, limit: Limit, at: usize) {
        self.exceeded.get_or_insert((limit, at));
        // No function may recurse again on its way out.
        (self.nesting_limit, self.safe_levels) = (0, 0);
        self.push_missing(UNNAMED);
        self.stop();
    }

    /// Whether a tail call is to be left out. `%greedy` can take away a list's every way to end,
    /// and it would then go on for ever after the input has.
    #[inline]
    pub(super) fn ends_list(&mut self) -> bool {
        if self.kind() != END || !self.has_error {
            return false;
        }
        self.idle_rounds += 1;
        if self.idle_rounds > PATIENCE {
            self.push_missing(UNNAMED);
        }
        self.idle_rounds > PATIENCE
    }

    /// Goes to the end of the input, so that every function returns.
    #[inline(never)]
    pub(super) fn stop(&mut self) {
        self.has_error = true;
        if self.on_error == OnError::Abandon {
            self.seek(self.tokens.len() - 1);
        } else {
            self.skip_to(&[]);
        }
    }

    /// Whether parsing goes on after the error.
    fn begin_error(&mut self) -> bool {
        if self.on_error != OnError::Panic {
            self.stop();
            return false;
        }
        self.has_error = true;
        self.stuck = (self.pos, if self.stuck.0 == self.pos { self.stuck.1 + 1 } else { 0 });
        if self.stuck.1 >= PATIENCE && self.kind() != END {
            self.skip();
        }
        true
    }

    #[inline(never)]
    fn skip_to(&mut self, sync: &[u64]) {
        while self.kind() != END && !contains(sync, self.kind()) {
            self.skip();
        }
    }

    #[inline(never)]
    fn skip(&mut self) {
        self.tokens[self.pos].kind |= SKIPPED;
        self.bump();
    }
}
