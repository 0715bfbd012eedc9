//! What a function does with a token that it cannot use.
//!
//! Following defaults always leads towards the `Return`, so a function ends whatever the input.

use std::collections::BTreeSet;

use super::graph::{dominators, live_marks, region};
use super::tidy::compact;
use crate::analysis::Sets;
use crate::analysis::graph::reversed;
use crate::flow::{Arm, Flow, MarkId, Op, Step, Switch};
use crate::grammar::{TokenId, TokenSet};

/// Gives every switch a default. An arm that does nothing, as when an option is skipped, becomes
/// the default; otherwise it is an error, after which the function goes on where the arms meet.
pub(super) fn add_defaults(flow: &mut Flow, sets: &Sets) {
    let (facts, looks) = (Facts::new(flow), looks(flow, sets));
    for index in 0..facts.exit {
        let Step::Switch(switch @ Switch { default: None, .. }) = &flow.steps[index] else {
            continue;
        };
        let is_empty = |arm: &&Arm| arm.could_be_default && facts.joins[index] == Some(arm.target);
        let default = match switch.arms.iter().find(is_empty) {
            Some(arm) => arm.target,
            None => {
                // A switch without arms stands for an arm of another, whose tokens are errors.
                let owner = facts.sources[index].first().filter(|_| switch.arms.is_empty());
                let origin = owner.copied().unwrap_or(index);
                let join = facts.safe_join(flow, origin);
                let mut ops = vec![Op::Recover(looks[join].clone())];
                ops.extend(facts.unfinished_chains(flow, origin, join).map(Op::CloseChain));
                ops.into_iter().rfold(join, |next, op| flow.push(Step::Do(op, next)))
            }
        };
        if let Step::Switch(switch) = &mut flow.steps[index] {
            switch.default = Some(default);
        }
    }
    compact(flow);
}

/// Of a function whose switches have no error defaults yet.
struct Facts {
    edges: Vec<Vec<usize>>,
    sources: Vec<Vec<usize>>,
    exit: usize,
    /// For each step, the first one that all ways from it pass.
    joins: Vec<Option<usize>>,
    live: Vec<BTreeSet<MarkId>>,
}

impl Facts {
    fn new(flow: &Flow) -> Facts {
        let (edges, exit) = (flow.edges(), flow.steps.len() - 1);
        let sources = reversed(&edges);
        Facts { joins: dominators(&sources, exit), live: live_marks(flow), edges, sources, exit }
    }

    /// The first step that all ways from `origin` pass, and that needs no mark set on the way.
    fn safe_join(&self, flow: &Flow, origin: usize) -> usize {
        let next = |&step: &usize| self.joins[step].filter(|_| step != self.exit);
        let needs_no_new_mark = |&join: &usize| {
            let way = region(&self.edges, origin, &[join]).into_iter();
            let mut written = way.filter_map(|step| flow.op(step)?.mark_written());
            !written.any(|mark| self.live[join].contains(&mark))
        };
        std::iter::successors(self.joins[origin], next).find(needs_no_new_mark).unwrap_or(self.exit)
    }

    /// The chains that every way from `origin` to `join` would have closed.
    fn unfinished_chains(
        &self,
        flow: &Flow,
        origin: usize,
        join: usize,
    ) -> impl Iterator<Item = MarkId> {
        // The same variable may hold a place here, and a chain after it is set again.
        let holds_chain = move |&mark: &MarkId| {
            let sets_it = |&step: &usize| flow.op(step).and_then(Op::mark_written) == Some(mark);
            let stops: Vec<_> = (0..self.exit).filter(sets_it).collect();
            let mut reached = region(&self.edges, origin, &stops).into_iter();
            reached.any(|step| flow.op(step) == Some(&Op::CloseChain(mark)))
        };
        let is_lost = move |mark: &MarkId| !self.live[join].contains(mark);
        self.live[origin].iter().copied().filter(is_lost).filter(holds_chain)
    }
}

/// Makes each switch that can come round again skip what neither it nor its callers can use.
/// Otherwise one stray token would end the loop, and every loop around it.
pub(super) fn add_resyncs(flow: &mut Flow, sets: &Sets) {
    let (edges, exit) = (flow.edges(), flow.steps.len() - 1);
    if edges.iter().enumerate().all(|(from, targets)| targets.iter().all(|&to| to > from)) {
        return;
    }
    let (joins, looks) = (dominators(&reversed(&edges), exit), looks(flow, sets));
    for index in 0..exit {
        let Step::Switch(switch) = &flow.steps[index] else { continue };
        let stops: Vec<_> = switch.default.into_iter().chain(joins[index]).collect();
        let recovers =
            stops.iter().any(|&step| matches!(flow.steps[step], Step::Do(Op::Recover(_), _)));
        let tests_token = switch.arms.iter().all(|arm| arm.tokens.is_some());
        if tests_token && !recovers && is_round_trip(&edges, index, &stops) {
            let switch = flow.push(flow.steps[index].clone());
            flow.steps[index] = Step::Do(Op::Resync(looks[index].clone()), switch);
        }
    }
    compact(flow);
}

/// Whether the step heads a loop, or is the test at its end, and is not just on the way round one.
fn is_round_trip(edges: &[Vec<usize>], step: usize, stops: &[usize]) -> bool {
    let region = region(edges, step, stops);
    let is_head = region.iter().any(|&from| from >= step && edges[from].contains(&step));
    is_head || region.contains(&step) && edges[step].iter().any(|&target| target <= step)
}

/// For each step, the tokens that the function itself can take next.
fn looks(flow: &Flow, sets: &Sets) -> Vec<TokenSet> {
    let mut looks = vec![TokenSet::default(); flow.steps.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, step) in flow.steps.iter().enumerate().rev() {
            let mut look = match step {
                Step::Do(Op::Take(take), _) => take.accepts.clone(),
                Step::Do(Op::Call(call), next) if sets.nullable(call.rule) => {
                    sets.first(call.rule).union(&looks[*next])
                }
                Step::Do(Op::Call(call), _) => sets.first(call.rule).clone(),
                Step::Do(Op::Recover(_) | Op::ExpectEnd, _) | Step::Return => continue,
                Step::Do(_, next) => looks[*next].clone(),
                Step::Switch(switch) => {
                    let mut look =
                        switch.default.map(|step| looks[step].clone()).unwrap_or_default();
                    for arm in &switch.arms {
                        look.add(arm.tokens.as_ref().unwrap_or(&looks[arm.target]));
                    }
                    look
                }
            };
            look.remove(TokenId::END);
            changed |= looks[index].add(&look);
        }
    }
    looks
}
