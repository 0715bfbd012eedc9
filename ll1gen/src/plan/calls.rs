//! What follows from the calls between functions: tail calls, and levels of nesting.

use std::collections::BTreeMap;

use super::graph::reversed;
use super::nesting::Nesting;
use crate::analysis::graph::{Components, postorder, reachable};
use crate::grammar::Grammar;
use crate::rewrite::flow::{Flow, FunctionId, Op, Position, Step};

/// After an error a function may run to its end without taking a token. It must get there soon.
const MOST_IDLE_STEPS: u64 = 1 << 20;

pub(super) struct CallGraph {
    edges: Vec<Vec<usize>>,
    /// Callees first, apart from the calls that close a cycle.
    order: Vec<usize>,
    /// For each function, its place in `order`.
    rank: Vec<usize>,
    pub nesting: Nesting,
}

impl CallGraph {
    /// Of `count` functions, of which `flows` has those that are called. Marks the last calls, and
    /// those that must note where they come back to.
    pub fn new(
        grammar: &Grammar,
        count: usize,
        flows: &mut BTreeMap<FunctionId, Flow>,
    ) -> CallGraph {
        for (_, flow) in flows.iter_mut() {
            mark_last_calls(flow);
        }
        let edges = edges(count, flows, |_| true);
        mark_calls_of_choosers(&edges, flows);
        let order = postorder(
            &edges,
            &grammar.starts.iter().map(|start| start.index()).collect::<Vec<_>>(),
        );
        let (mut rank, mut closes_cycle) = (vec![0; edges.len()], vec![false; edges.len()]);
        for (place, &rule) in order.iter().enumerate() {
            rank[rule] = place;
        }
        for &caller in &order {
            edges[caller]
                .iter()
                .filter(|&&callee| rank[callee] >= rank[caller])
                .for_each(|&callee| closes_cycle[callee] = true);
        }
        let nesting = Nesting::new(grammar, flows, &edges, &order, closes_cycle);
        CallGraph { edges, order, rank, nesting }
    }

    /// Marks the tail calls among the last calls, and the functions that nest.
    pub fn annotate(&self, flows: &mut BTreeMap<FunctionId, Flow>) {
        let cycles =
            Components::new(&edges(self.edges.len(), flows, |position| position == Position::Last))
                .of;
        for (caller, flow) in flows.iter_mut().map(|(rule, flow)| (rule.index(), flow)) {
            for step in &mut flow.steps {
                if let Step::Do(Op::Call(call), _) = step
                    && call.position == Position::Last
                    && cycles[call.function.index()] == cycles[caller]
                    && self.rank[call.function.index()] >= self.rank[caller]
                {
                    call.position = Position::Tail;
                }
            }
            if self.nesting.counts[caller] {
                for step in flow.steps.iter_mut() {
                    step.redirect(|target| target + 1);
                }
                flow.steps.insert(0, Step::Do(Op::Nest, 1));
            }
        }
    }

    /// A function whose shortest text or tree is absurdly large, if there is one.
    pub fn oversized_function(&self, flows: &BTreeMap<FunctionId, Flow>) -> Option<FunctionId> {
        let mut idle_steps = vec![0; self.edges.len()];
        self.order.iter().map(|&rule| FunctionId(rule as u16)).find(|rule| {
            let steps = &flows[rule].steps;
            let path = std::iter::successors(Some(0), |&step: &usize| {
                steps[step].successors().next_back()
            });
            let cost = |step: usize| match &steps[step] {
                Step::Do(Op::Call(call), _) => idle_steps[call.function.index()],
                _ => 1,
            };
            idle_steps[rule.index()] = path.take(steps.len()).map(cost).sum();
            idle_steps[rule.index()] > MOST_IDLE_STEPS
        })
    }
}

fn edges(
    count: usize,
    flows: &BTreeMap<FunctionId, Flow>,
    keep: impl Fn(Position) -> bool,
) -> Vec<Vec<usize>> {
    let callees = |rule| {
        let calls = flows.get(&rule).into_iter().flat_map(Flow::calls);
        calls.filter(|call| keep(call.position)).map(|call| call.function.index()).collect()
    };
    (0..count as u16).map(FunctionId).map(callees).collect()
}

fn mark_last_calls(flow: &mut Flow) {
    let mut only_closes = vec![false; flow.steps.len()];
    for (index, step) in flow.steps.iter_mut().enumerate().rev() {
        match step {
            Step::Return => only_closes[index] = true,
            Step::Do(Op::Close(..), next) => only_closes[index] = only_closes[*next],
            Step::Do(Op::Call(call), next) if only_closes[*next] => call.position = Position::Last,
            _ => {}
        }
    }
}

/// The tables fill in the place.
fn mark_calls_of_choosers(edges: &[Vec<usize>], flows: &mut BTreeMap<FunctionId, Flow>) {
    let choosers = flows.iter().filter(|(_, flow)| flow.choices().next().is_some());
    let leads_to_choice =
        reachable(&reversed(edges), &choosers.map(|(id, _)| id.index()).collect::<Vec<_>>());
    for step in flows.values_mut().flat_map(|flow| &mut flow.steps) {
        if let Step::Do(Op::Call(call), _) = step
            && call.position == Position::Inner
            && leads_to_choice[call.function.index()]
        {
            call.back_at = Some(0);
        }
    }
}
