//! The calls that lead to a token. From these a message learns to say "an expression" in place of a
//! list of first tokens.

use alloc::vec::Vec;

use super::operations::Derivative;
use super::stacks::{Entry, StackSet};
use super::{Configuration, Lookahead, Recogniser};
use crate::tables::{Control, Place, Test, contains};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Route {
    /// The depth of the innermost function that the token belongs to, among those that have begun.
    pub depth: usize,
    /// The functions that would begin with it, outermost first.
    pub begins: Vec<u16>,
    /// A test looked for this very token, in order to refuse it.
    pub is_forbidden: bool,
}

impl Recogniser<'_> {
    /// The route of a stack that takes the token, or else of one that gets furthest.
    pub(crate) fn route(&mut self, config: Configuration, lookahead: Lookahead) -> Route {
        let Configuration { mut top, mut lower, .. } = config;
        let (lookahead, mut route) = (self.seen_from(config, lookahead), Route::default());
        loop {
            let best = match self.sets.graph.edges(top) {
                &[only] => Some(only),
                edges => Vec::from(edges).into_iter().rev().max_by_key(|&(entry, below)| {
                    let stacks = self.sets.graph.push(entry, below);
                    self.rank(stacks, lookahead)
                }),
            };
            let takes = self.sets.derive(top, lookahead).taken != StackSet::NONE;
            let Some((entry, below)) =
                best.filter(|_| takes || self.sets.graph[top].empty == StackSet::NONE)
            else {
                let Some((layer, rest)) = self.layer_stacks.pop(lower) else { return route };
                (top, lower) = (layer, rest);
                continue;
            };
            top = below;
            route.depth = self.depth(config.with_stacks(top, lower));
            if let Entry::Resume(place) = entry {
                route.depth += 1;
                if !self.returns(place, lookahead, &mut route) {
                    return route;
                }
            }
        }
    }

    /// Orders sets of stacks: taking the token is best, and leaving it to a caller is next.
    #[inline(never)]
    fn rank(&mut self, stacks: StackSet, lookahead: Lookahead) -> (bool, bool) {
        let Derivative { taken, ended } = self.sets.derive(stacks, lookahead);
        (taken != StackSet::NONE, ended != StackSet::NONE)
    }

    #[inline(never)]
    fn rank_at(&mut self, place: Place, lookahead: Lookahead) -> (bool, bool) {
        let stacks = self.sets.at(place);
        self.rank(stacks, lookahead)
    }

    /// Follows a function, and says whether it leaves the token to its caller.
    fn returns(&mut self, mut place: Place, lookahead: Lookahead, route: &mut Route) -> bool {
        let (tables, mut call_level, mut was_sought) = (self.sets.tables, 0, false);
        loop {
            let (control, next) = tables.control(place.at);
            let (then, otherwise) = (place.with(next), place.with(place.at + 1));
            let holds = match control {
                Control::Take { .. } => return false,
                Control::Return => return true,
                Control::Fail => {
                    route.is_forbidden = was_sought;
                    return false;
                }
                Control::Pass | Control::Mistaken | Control::Require(_) => true,
                Control::Test(Test::Level(test)) => test.admits(place.level),
                Control::Test(Test::Situation { ahead: 0, test }) => {
                    was_sought = false;
                    test.admits(lookahead.situation())
                }
                Control::Test(Test::At { ahead: 0, set }) => {
                    was_sought = contains(tables.set(set), lookahead.kind());
                    was_sought
                }
                Control::Test(Test::At { .. } | Test::Situation { .. }) => {
                    self.rank_at(then, lookahead) > self.rank_at(otherwise, lookahead)
                }
                Control::Choose => {
                    self.rank_at(then, lookahead) >= self.rank_at(otherwise, lookahead)
                }
                Control::WithLevel(level) => {
                    call_level = level;
                    true
                }
                Control::Call(function) => {
                    let level = core::mem::take(&mut call_level);
                    let callee = Place { at: tables.function(function).entry, level };
                    if self.rank_at(callee, lookahead) != (false, true) {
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
