//! The verbs for a grammar with hundreds of tokens.
//!
//! An unoptimised build gives every copy of a set a place on the stack, and there a few calls would
//! fill it. So these sets are passed by reference, and a [`Sync`] holds the index of its own.

use alloc::vec::Vec;
use core::cell::RefCell;
use core::ops::{Deref, DerefMut};

use super::{Continuation, Descent, IN_TAIL, Set, Sync};
use crate::engine::{Chain, Engine};
use crate::language::Language;
use crate::lex::tokens::END;
use crate::tables::UNNAMED;

type RuleFunction<L, const N: usize> = fn(&mut WideDescent<'_, L, N>, Sync<0>);

/// The `p` of a rule function. The verbs that take no set are those of [`Descent`].
pub struct WideDescent<'t, L, const N: usize> {
    descent: Descent<'t, L, 0>,
    /// One for each running function that was not a last call.
    syncs: RefCell<Vec<Set<N>>>,
    waiting: Option<(RuleFunction<L, N>, Chain)>,
}

impl<'t, L, const N: usize> Deref for WideDescent<'t, L, N> {
    type Target = Descent<'t, L, 0>;

    fn deref(&self) -> &Self::Target {
        &self.descent
    }
}

impl<L, const N: usize> DerefMut for WideDescent<'_, L, N> {
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.descent
    }
}

impl<'t, L: Language, const N: usize> WideDescent<'t, L, N> {
    pub fn run(engine: Engine<'t>, start: RuleFunction<L, N>) -> Engine<'t> {
        let syncs = RefCell::new(alloc::vec![Set::of(&[END])]);
        let mut p = WideDescent { descent: Descent::new(engine), syncs, waiting: None };
        start(&mut p, Sync { set: Set::EMPTY, context: 0 });
        p.descent.engine
    }

    /// Stands for [`Sync::with`]. The result is valid until this is called with `sync` again.
    #[inline]
    pub fn with(&self, sync: Sync<0>, follow: &Set<N>) -> Sync<0> {
        let (mut syncs, index) = (self.syncs.borrow_mut(), sync.set.low as usize);
        let wider = syncs[index].union(*follow);
        syncs.truncate(index + 1);
        syncs.push(wider);
        Sync { set: Set { low: sync.set.low + 1, high: [] }, context: sync.inner_context() }
    }

    #[inline]
    pub fn then(&self, rest: Continuation<&Set<N>>, sync: Sync<0>) -> Sync<0> {
        self.show(rest.place, sync.sees_caller(), self.with(sync, rest.follow))
    }

    #[inline]
    pub fn at_any(&self, set: &Set<N>) -> bool {
        set.contains(self.engine.current)
    }

    #[inline]
    pub fn nth_in(&self, ahead: usize, set: &Set<N>) -> bool {
        set.contains(self.engine.nth(ahead).into())
    }

    #[inline]
    pub fn after_any(&self, set: &Set<N>) -> bool {
        set.contains(self.engine.last_kind().into())
    }

    #[inline]
    pub fn expect(&mut self, token: L::Token, sync: Sync<0>) {
        if !self.eat(token) {
            let token = L::token_id(token);
            self.expect_failed(token, &Set::of(&[token]), sync);
        }
    }

    #[inline]
    pub fn expect_any(&mut self, set: &Set<N>, sync: Sync<0>) {
        if self.at_any(set) {
            self.bump();
        } else {
            self.expect_failed(UNNAMED, set, sync);
        }
    }

    pub fn expect_end(&mut self, sync: Sync<0>) {
        let sync = self.set_of(sync).words();
        self.engine.expect_end(&sync);
    }

    #[inline]
    pub fn expect_name(&mut self, name: L::Token, accepts: &Set<N>, sync: Sync<0>) {
        if !self.eat(name) && !self.engine.eat_as(L::token_id(name), &accepts.words()) {
            self.expect_failed(L::token_id(name), accepts, sync);
        }
    }

    #[inline]
    pub fn more(&mut self, first: &Set<N>, sync: Sync<0>) -> bool {
        self.at_any(first) || !self.at_sync(sync) && self.skip_to(first, sync)
    }

    #[inline]
    pub fn eat_more(&mut self, token: L::Token, sync: Sync<0>) -> bool {
        if !self.at(token) && !self.at_sync(sync) {
            self.skip_to(&Set::of(&[L::token_id(token)]), sync);
        }
        self.eat(token)
    }

    #[inline]
    pub fn resync(&mut self, sync: Sync<0>) {
        self.more(&Set::EMPTY, sync);
    }

    #[cold]
    pub fn recover(&mut self, sync: Sync<0>) {
        let sync = self.set_of(sync).words();
        self.engine.recover(&sync);
    }

    pub fn tail(&mut self, rule: RuleFunction<L, N>, sync: Sync<0>) {
        if self.engine.ends_list() {
            return;
        } else if sync.context & IN_TAIL != 0 {
            self.waiting = Some((rule, self.engine.begin_unwinding()));
            return;
        }
        let (chain, sync) = (self.chain(), Sync { context: sync.context | IN_TAIL, ..sync });
        rule(self, sync);
        while let Some((rule, since)) = self.waiting.take() {
            self.engine.end_unwinding(since);
            rule(self, sync);
        }
        self.close_chain(chain);
    }

    fn set_of(&mut self, sync: Sync<0>) -> &Set<N> {
        &self.syncs.get_mut()[sync.set.low as usize]
    }

    #[inline]
    fn at_sync(&mut self, sync: Sync<0>) -> bool {
        let current = self.engine.current;
        self.set_of(sync).contains(current)
    }

    #[cold]
    fn expect_failed(&mut self, token: u16, accepts: &Set<N>, sync: Sync<0>) {
        let sync = self.set_of(sync).words();
        self.engine.expect_failed(token, &accepts.words(), &sync);
    }

    /// Whether it stopped at one of `first`.
    #[cold]
    fn skip_to(&mut self, first: &Set<N>, sync: Sync<0>) -> bool {
        let stops = self.set_of(sync).union(*first).words();
        self.engine.resync(&stops);
        self.at_any(first)
    }
}
