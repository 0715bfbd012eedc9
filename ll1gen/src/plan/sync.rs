//! What a function does with a token that it cannot use.
//!
//! Following defaults always leads towards the `Return`, so a function ends whatever the input.

use std::collections::BTreeSet;

use super::graph::{dominators, live_marks, region, reversed};
use super::tidy::compact;
use crate::analysis::Sets;
use crate::grammar::{TokenId, TokenSet};
use crate::rewrite::flow::{Flow, MarkId, Op, Step};

/// Gives every switch a default. An arm that does nothing, as when an option is skipped, becomes
/// the default; otherwise it is an error, after which the function goes on where the arms meet.
pub(super) fn add_defaults(flow: &mut Flow, sets: &Sets) {
    let (edges, exit) = (flow.edges(), flow.steps.len() - 1);
    let (joins, live) = (dominators(&reversed(&edges), exit), live_marks(flow));
    let (looks, sources) = (looks(flow, sets), reversed(&edges));
    let chains: BTreeSet<MarkId> = flow
        .ops()
        .filter_map(|op| if let Op::CloseChain(chain) = op { Some(*chain) } else { None })
        .collect();
    for index in 0..exit {
        let Step::Switch(switch) = &flow.steps[index] else { continue };
        if switch.default.is_some() {
            continue;
        }
        let is_empty = |arm: &&crate::rewrite::flow::Arm| {
            arm.could_be_default && joins[index] == Some(arm.target)
        };
        let default =
            switch.arms.iter().find(is_empty).map(|arm| arm.target).unwrap_or_else(|| {
                // A switch without arms stands for an arm of another, whose tokens are errors.
                let origin =
                    if edges[index].is_empty() { sources[index].first().copied() } else { None };
                let origin = origin.unwrap_or(index);
                let mut later = std::iter::successors(joins[origin], |&step| {
                    joins[step].filter(|_| step != exit)
                });
                let misses_a_mark = |&join: &usize| {
                    let sets_live_mark = |step: usize| match &flow.steps[step] {
                        Step::Do(op, _) => {
                            op.mark_written().is_some_and(|mark| live[join].contains(&mark))
                        }
                        _ => false,
                    };
                    region(&edges, origin, &[join]).into_iter().any(sets_live_mark)
                };
                let join = later.find(|join| !misses_a_mark(join)).unwrap_or(exit);
                let unfinished = live[origin]
                    .difference(&live[join])
                    .filter(|&&mark| is_chain(flow, &edges, origin, mark, &chains));
                let ops: Vec<Op> = [Op::Recover(looks[join].clone())]
                    .into_iter()
                    .chain(unfinished.map(|&chain| Op::CloseChain(chain)))
                    .collect();
                ops.into_iter().rfold(join, |next, op| flow.push(Step::Do(op, next)))
            });
        if let Step::Switch(switch) = &mut flow.steps[index] {
            switch.default = Some(default);
        }
    }
    compact(flow);
}

/// Whether the live mark holds a chain here. The same variable may hold a place elsewhere.
fn is_chain(
    flow: &Flow,
    edges: &[Vec<usize>],
    step: usize,
    mark: MarkId,
    chains: &BTreeSet<MarkId>,
) -> bool {
    let steps_that = |test: &dyn Fn(&Op) -> bool| -> Vec<usize> {
        (0..edges.len())
            .filter(|&at| matches!(&flow.steps[at], Step::Do(op, _) if test(op)))
            .collect()
    };
    chains.contains(&mark) && {
        let reached = region(edges, step, &steps_that(&|op| op.mark_written() == Some(mark)));
        steps_that(&|op| *op == Op::CloseChain(mark)).iter().any(|close| reached.contains(close))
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
        let stops: Vec<usize> = switch.default.into_iter().chain(joins[index]).collect();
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
                Step::Do(Op::Recover(_), _) | Step::Return => continue,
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
