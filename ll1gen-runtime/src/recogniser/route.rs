//! The way that one reading takes to a token, from which messages learn what to call it.

use alloc::vec::Vec;

use super::algebra::Outcome;
use super::stacks::{Entry, Stacks};
use super::{Recogniser, Scout, Sight};
use crate::tables::{Control, Place, Test, contains};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Route {
    /// The depth of the innermost function that the token belongs to and that has begun already.
    pub depth: usize,
    /// The functions that would begin with it, outermost first.
    pub begins: Vec<u16>,
    /// A test looked for this very token, in order to refuse it.
    pub is_forbidden: bool,
}

impl Recogniser<'_> {
    /// Of a reading that takes the token, or else of one that gets furthest.
    pub fn route(&mut self, Scout { mut top, mut pile }: Scout, sight: Sight) -> Route {
        let (sight, mut route) = (Sight(sight.0 & self.relevant), Route::default());
        loop {
            let edges = self.algebra.graph.edges(top).to_vec();
            let best = edges.into_iter().rev().max_by_key(|&(entry, below)| {
                let stacks = self.algebra.graph.push(entry, below);
                self.promise(stacks, sight)
            });
            let takes = self.algebra.offer(top, sight).taken != Stacks::NONE;
            let Some((entry, below)) =
                best.filter(|_| takes || self.algebra.graph[top].empty == Stacks::NONE)
            else {
                let Some(beneath) = self.piles.split(pile) else { return route };
                (top, pile) = beneath;
                continue;
            };
            top = below;
            route.depth = self.depth(Scout { top, pile });
            if let Entry::Resume(place) = entry {
                route.depth += 1;
                if !self.returns(place, sight, &mut route) {
                    return route;
                }
            }
        }
    }

    /// Taking the token is best, and then leaving it to a caller.
    fn promise(&mut self, stacks: Stacks, sight: Sight) -> (bool, bool) {
        let Outcome { taken, ended } = self.algebra.offer(stacks, sight);
        (taken != Stacks::NONE, ended != Stacks::NONE)
    }

    fn promise_at(&mut self, place: Place, sight: Sight) -> (bool, bool) {
        let stacks = self.algebra.at(place);
        self.promise(stacks, sight)
    }

    /// Follows a function, and says whether it leaves the token to its caller.
    fn returns(&mut self, mut place: Place, sight: Sight, route: &mut Route) -> bool {
        let (tables, mut call_level, mut was_sought) = (self.algebra.tables, 0, false);
        loop {
            let (op, next) = tables.op(place.at);
            let (then, otherwise) = (place.with(next), place.with(place.at + 1));
            let holds = match op.control() {
                Control::Take { .. } => return false,
                Control::Return => return true,
                Control::Fail => {
                    route.is_forbidden = was_sought;
                    return false;
                }
                Control::Pass | Control::Mistaken | Control::Require(_) => true,
                Control::Test(Test::Level(test)) => test.admits(place.level),
                Control::Test(Test::Touching) => !sight.is_spaced(),
                Control::Test(Test::At { ahead: 0, set }) => {
                    was_sought = contains(tables.set(set), sight.kind());
                    was_sought
                }
                Control::Test(Test::At { .. }) => {
                    self.promise_at(then, sight) > self.promise_at(otherwise, sight)
                }
                Control::Choose => {
                    self.promise_at(then, sight) >= self.promise_at(otherwise, sight)
                }
                Control::WithLevel(level) => {
                    call_level = level;
                    true
                }
                Control::Call(function) => {
                    let level = core::mem::take(&mut call_level);
                    let callee = Place { at: tables.function(function).entry, level };
                    if self.promise_at(callee, sight) != (false, true) {
                        route.begins.push(function);
                        place = callee;
                        continue;
                    }
                    true
                }
            };
            place = if holds { then } else { otherwise };
        }
    }
}
