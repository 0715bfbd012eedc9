//! The verbs that generated rule functions are written in.

mod choose;
mod conditions;
mod wide;

use alloc::vec::Vec;
use core::cell::RefCell;
use core::marker::PhantomData;

pub use choose::{Choice, Continuation, Decision};
pub use wide::WideDescent;

use super::{Chain, Engine, Mark};
use crate::language::Language;
use crate::lex::tokens::END;
use crate::tables::{Place, UNNAMED};

/// A set of tokens, in `N` words besides the first. Unlike an array, that is passed in a register.
#[derive(Clone, Copy, Debug)]
pub struct Set<const N: usize> {
    low: u64,
    high: [u64; N],
}

impl<const N: usize> Set<N> {
    const EMPTY: Self = Set { low: 0, high: [0; N] };

    #[inline]
    pub const fn of(mut tokens: &[u16]) -> Self {
        let mut set = Set::EMPTY;
        while let [token, rest @ ..] = tokens {
            match *token as usize / 64 {
                0 => set.low |= 1 << *token,
                word => set.high[word - 1] |= 1 << (*token % 64),
            }
            tokens = rest;
        }
        set
    }

    #[inline]
    fn contains(self, kind: usize) -> bool {
        let word = match self.high[..] {
            [] => self.low,
            _ if kind < 64 => self.low,
            [only] => only,
            _ => self.high[kind / 64 - 1],
        };
        word >> (kind % 64) & 1 == 1
    }

    #[inline]
    fn union(mut self, other: Self) -> Self {
        self.low |= other.low;
        for (word, added) in self.high.iter_mut().zip(other.high) {
            *word |= added;
        }
        self
    }

    /// As the tables hold a set.
    fn words(self) -> Vec<u64> {
        [self.low].into_iter().chain(self.high).collect()
    }
}

/// A [`Set`] of variants of the `Token` that is in scope.
#[doc(hidden)]
#[macro_export]
macro_rules! __set_v1 {
    ($($token:ident),*) => { $crate::v1::Set::of(&[$(Token::$token as u16),*]) };
}

/// What a rule function knows of its callers: above all, the tokens that they can go on with.
#[derive(Clone, Copy, Debug)]
pub struct Sync<const N: usize> {
    set: Set<N>,
    /// The flags and counters below, in one word so that a `Sync` is passed in registers.
    context: u64,
}

/// All calls since the last `tail` were last calls.
const IN_TAIL: u64 = 1;
/// The caller has passed its continuation.
const SEES_CALLER: u64 = 2;
/// What a level of nesting adds, and what a continuation does.
const ONE_LEVEL: u64 = 4;
const ONE_CALLER: u64 = 1 << 32;

impl<const N: usize> Sync<N> {
    /// For a call after which `follow` can come. Only a last call passes `self` on as it is.
    #[inline]
    pub fn with(self, follow: Set<N>) -> Self {
        Sync { set: self.set.union(follow), context: self.inner_context() }
    }

    #[inline]
    fn inner_context(self) -> u64 {
        self.context & !(IN_TAIL | SEES_CALLER)
    }

    #[inline]
    fn callers(self) -> usize {
        (self.context / ONE_CALLER) as usize
    }

    #[inline]
    fn sees_caller(self) -> bool {
        self.context & SEES_CALLER != 0
    }

    #[inline]
    fn with_callers(self, count: usize) -> Self {
        let context = self.context % ONE_CALLER + count as u64 * ONE_CALLER;
        Sync { context: context | SEES_CALLER, ..self }
    }
}

type RuleFunction<L, const N: usize> = fn(&mut Descent<'_, L, N>, Sync<N>);

/// The `p` of a rule function.
pub struct Descent<'t, L, const N: usize> {
    engine: Engine<'t>,
    /// The tail call that waits for its callers to return.
    waiting: Option<(RuleFunction<L, N>, Chain)>,
    /// The continuations that running functions have passed. A function's `Sync` tells how many of
    /// them were passed on the way to it.
    callers: RefCell<Vec<Place>>,
    language: PhantomData<L>,
}

impl<'t, L: Language, const N: usize> Descent<'t, L, N> {
    #[inline]
    pub fn run(engine: Engine<'t>, start: RuleFunction<L, N>) -> Engine<'t> {
        let mut p = Descent::new(engine);
        start(&mut p, Sync { set: Set::of(&[END]), context: 0 });
        p.engine
    }

    #[inline]
    fn new(engine: Engine<'t>) -> Self {
        Descent { engine, waiting: None, callers: RefCell::default(), language: PhantomData }
    }

    /// The current token.
    #[inline]
    pub fn peek(&self) -> L::Token {
        L::token(self.engine.kind())
    }

    /// The token that is `ahead` tokens past the current one.
    #[inline]
    pub fn nth(&self, ahead: usize) -> L::Token {
        L::token(self.engine.nth(ahead))
    }

    #[inline]
    pub fn at(&self, token: L::Token) -> bool {
        self.engine.current == usize::from(L::token_id(token))
    }

    #[inline]
    pub fn at_any(&self, set: Set<N>) -> bool {
        set.contains(self.engine.current)
    }

    /// Whether the token that is `ahead` tokens past the current one is in the set.
    #[inline]
    pub fn nth_in(&self, ahead: usize, set: Set<N>) -> bool {
        set.contains(self.engine.nth(ahead).into())
    }

    /// Takes the current token.
    #[inline]
    pub fn bump(&mut self) {
        self.engine.bump();
    }

    /// Takes the current token if it is `token`.
    #[inline]
    pub fn eat(&mut self, token: L::Token) -> bool {
        let found = self.at(token);
        if found {
            self.bump();
        }
        found
    }

    #[inline]
    pub fn expect(&mut self, token: L::Token, sync: Sync<N>) {
        if !self.eat(token) {
            let token = L::token_id(token);
            self.expect_failed(token, Set::of(&[token]), sync.set);
        }
    }

    #[inline]
    pub fn expect_any(&mut self, set: Set<N>, sync: Sync<N>) {
        if self.at_any(set) {
            self.bump();
        } else {
            self.expect_failed(UNNAMED, set, sync.set);
        }
    }

    /// `EOF`
    pub fn expect_end(&mut self, sync: Sync<N>) {
        self.engine.expect_end(&sync.set.words());
    }

    /// Takes a name, or as a name one of the contextual keywords in `accepts`.
    #[inline]
    pub fn expect_name(&mut self, name: L::Token, accepts: Set<N>, sync: Sync<N>) {
        if !self.eat(name) && !self.engine.eat_as(L::token_id(name), &accepts.words()) {
            self.expect_failed(L::token_id(name), accepts, sync.set);
        }
    }

    /// Whether a loop goes on. First skips what neither it nor anything after it can use.
    #[inline]
    pub fn more(&mut self, first: Set<N>, sync: Sync<N>) -> bool {
        self.at_any(first) || !self.at_any(sync.set) && self.skip_to(first, sync.set)
    }

    /// Like `more`, for a loop that starts with one token, which is taken.
    #[inline]
    pub fn eat_more(&mut self, token: L::Token, sync: Sync<N>) -> bool {
        let first = || Set::of(&[L::token_id(token)]);
        let found = self.at(token) || !self.at_any(sync.set) && self.skip_to(first(), sync.set);
        if found {
            self.bump();
        }
        found
    }

    /// Like `more`, for a loop that decides in its own way.
    #[inline]
    pub fn resync(&mut self, sync: Sync<N>) {
        if !self.at_any(sync.set) {
            self.skip_to(Set::EMPTY, sync.set);
        }
    }

    /// No alternative fits: skips to a token of the sync set.
    #[cold]
    #[inline(never)]
    pub fn recover(&mut self, sync: Sync<N>) {
        self.engine.recover(&sync.set.words());
    }

    /// Counts one level of nesting; `None` if that is one too many.
    #[inline]
    pub fn nest(&mut self, sync: Sync<N>) -> Option<Sync<N>> {
        let depth = sync.context as u32 / ONE_LEVEL as u32;
        if depth >= self.engine.safe_levels && !self.engine.may_nest(depth) {
            return None;
        }
        Some(Sync { context: sync.context + ONE_LEVEL, ..sync })
    }

    /// Calls `rule` without growing the stack, if this is a round of a right-recursive list: the
    /// functions up to the `tail` that began the list return first, and their nodes close later.
    pub fn tail(&mut self, rule: RuleFunction<L, N>, sync: Sync<N>) {
        if self.engine.ends_list() {
            return;
        } else if sync.context & IN_TAIL != 0 {
            self.waiting = Some((rule, self.engine.begin_unwinding()));
            return;
        }
        let (chain, sync) = (self.engine.chain(), Sync { context: sync.context | IN_TAIL, ..sync });
        rule(self, sync);
        while let Some((rule, since)) = self.waiting.take() {
            self.engine.end_unwinding(since);
            rule(self, sync);
        }
        self.engine.close_chain(chain);
    }

    /// Marks the place where a node may start.
    #[inline]
    pub fn open(&self) -> Mark {
        self.engine.open()
    }

    /// Makes a node of all that has been parsed since `mark`.
    #[inline]
    pub fn close(&mut self, mark: Mark, rule: L::Rule) {
        self.engine.close(mark, L::rule_id(rule), false);
    }

    /// Like `close`, unless the node would have a single child.
    #[inline]
    pub fn collapse(&mut self, mark: Mark, rule: L::Rule) {
        self.engine.close(mark, L::rule_id(rule), true);
    }

    /// Reports what has been parsed since `mark` with the message of an error production.
    pub fn mistake(&mut self, mark: Mark, message: u16) {
        self.engine.mistake(mark, message);
    }

    /// Begins a right-recursive list that is parsed in a loop.
    pub fn chain(&self) -> Chain {
        self.engine.chain()
    }

    /// A `close` that happens at `close_chain`.
    pub fn defer(&mut self, mark: Mark, rule: L::Rule) {
        self.engine.defer(mark, L::rule_id(rule), false);
    }

    /// A `collapse` that happens at `close_chain`.
    pub fn defer_collapse(&mut self, mark: Mark, rule: L::Rule) {
        self.engine.defer(mark, L::rule_id(rule), true);
    }

    pub fn close_chain(&mut self, chain: Chain) {
        self.engine.close_chain(chain);
    }

    /// Until `resume`, nodes open and close at `mark`: only now is it known what ended there.
    pub fn rewind(&mut self, mark: Mark) {
        self.engine.rewind(mark);
    }

    pub fn resume(&mut self) {
        self.engine.resume();
    }

    /// The current token is a contextual keyword that is used as a `name`.
    pub fn rename(&mut self, name: L::Token) {
        self.engine.rename(L::token_id(name));
    }

    #[cold]
    #[inline(never)]
    fn expect_failed(&mut self, token: u16, accepts: Set<N>, sync: Set<N>) {
        self.engine.expect_failed(token, &accepts.words(), &sync.words());
    }

    /// Whether it stopped at one of `first`.
    #[cold]
    #[inline(never)]
    fn skip_to(&mut self, first: Set<N>, sync: Set<N>) -> bool {
        self.engine.resync(&first.union(sync).words());
        self.at_any(first)
    }
}
