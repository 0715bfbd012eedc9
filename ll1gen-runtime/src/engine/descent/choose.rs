//! The verbs for choices that the recogniser makes, and the places in the tables that they name.
//!
//! The recogniser reads ahead in the tables, so it must be told which operation a rule function is
//! at. Most choices are decided before that function ends. Where one may not be, the caller passes
//! its [`Continuation`] too, and so on outwards for as long as it can matter.

use core::ops::Range;

use super::{Descent, Set, Sync};
use crate::engine::Engine;
use crate::language::Language;
use crate::tables::{Op, Place};

/// A choice between two ways.
#[derive(Clone, Copy, Debug)]
pub struct Choice(Place);

/// A whole `match`, with an outcome for each of its arms.
#[derive(Clone, Copy, Debug)]
pub struct Decision<T: 'static> {
    start: Place,
    end: u32,
    outcomes: &'static [(u32, T)],
    otherwise: T,
}

/// How a function goes on after a call: where, and with which set of tokens.
#[derive(Clone, Copy, Debug)]
pub struct Continuation<S> {
    pub(super) place: Place,
    pub(super) follow: S,
}

impl Choice {
    pub const fn new(op: u32) -> Self {
        Choice(Place { at: op, level: 0 })
    }

    /// In a function that was called with this level of precedence.
    #[inline]
    pub fn at(self, level: u16) -> Self {
        Choice(Place { level, ..self.0 })
    }
}

impl From<Choice> for Place {
    #[inline]
    fn from(choice: Choice) -> Place {
        choice.0
    }
}

impl<T: Copy> Decision<T> {
    /// `tests` are its operations. Each outcome stands with the operation that the tests then lead to.
    pub const fn new(tests: Range<u32>, outcomes: &'static [(u32, T)], otherwise: T) -> Self {
        Decision { start: Place { at: tests.start, level: 0 }, end: tests.end, outcomes, otherwise }
    }

    /// In a function that was called with this level of precedence.
    #[inline]
    pub fn at(self, level: u16) -> Self {
        Decision { start: Place { level, ..self.start }, ..self }
    }
}

impl<S: Copy> Continuation<S> {
    pub const fn new(op: u32, follow: S) -> Self {
        Continuation { place: Place { at: op, level: 0 }, follow }
    }

    /// In a function that was called with this level of precedence.
    #[inline]
    pub fn at(self, level: u16) -> Self {
        Continuation { place: Place { level, ..self.place }, ..self }
    }
}

/// The continuations that a choice in a function with this `sync` may look at, the outermost first.
#[inline]
fn shown<const N: usize>(callers: &[Place], sync: Sync<N>) -> &[Place] {
    if sync.sees_caller() { &callers[..sync.callers()] } else { &[] }
}

impl<L: Language, const N: usize> Descent<'_, L, N> {
    /// Whether to take the first side of a choice, by looking as far ahead as that takes.
    #[inline]
    pub fn chooses(&mut self, choice: impl Into<Place>, sync: Sync<N>) -> bool {
        self.engine.chooses(choice.into(), shown(self.callers.get_mut(), sync))
    }

    /// Which arm to take, by looking as far ahead as that takes.
    #[inline]
    pub fn choose<T: Copy>(&mut self, decision: Decision<T>, sync: Sync<N>) -> T {
        let callers = shown(self.callers.get_mut(), sync);
        let target = self.engine.decide(decision.start, decision.end, callers);
        decision.outcomes.iter().find(|it| it.0 == target).map_or(decision.otherwise, |it| it.1)
    }

    /// Like [`Sync::with`], for a call within which a choice may look past the callee's end.
    #[inline]
    pub fn then(&self, rest: Continuation<Set<N>>, sync: Sync<N>) -> Sync<N> {
        self.show(rest.place, sync.sees_caller(), sync.with(rest.follow))
    }

    /// What `then` was in earlier parsers, where every call that leads to a choice passes its place.
    #[inline]
    pub fn back_at(&self, place: impl Into<Place>, sync: Sync<N>) -> Sync<N> {
        self.show(place.into(), true, sync)
    }

    /// `sync` is for the callee. If the caller does not see its own caller, neither will the callee.
    #[inline]
    pub(super) fn show(&self, place: Place, sees_caller: bool, sync: Sync<N>) -> Sync<N> {
        let mut callers = self.callers.borrow_mut();
        callers.truncate(sync.callers());
        if !sees_caller {
            callers.push(Place::HIDDEN);
        }
        callers.push(place);
        sync.with_callers(callers.len())
    }
}

impl Engine<'_> {
    /// The operation that the tests from `place` up to `end` lead to.
    fn decide(&mut self, place: Place, end: u32, callers: &[Place]) -> u32 {
        self.remembered(place, |engine| engine.run_tests(place, end, callers))
    }

    fn run_tests(&mut self, mut place: Place, end: u32, callers: &[Place]) -> u32 {
        let (tables, tests) = (self.tables, place.at..end);
        loop {
            place.at = tables.past_tests_of(self.kind(), place.at, &tests);
            if !tests.contains(&place.at) {
                return place.at;
            }
            let (op, next) = tables.op(place.at);
            if let Op::IfAt { ahead: 2.., .. }
            | Op::IfSituation { ahead: 2.., .. }
            | Op::IfTouching = op
            {
                self.session.furthest = usize::MAX;
            }
            let holds = self.holds(op, place, |engine| engine.ask_recogniser(place, callers));
            place.at = if holds == Some(true) { next } else { place.at + 1 };
        }
    }
}
