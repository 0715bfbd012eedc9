//! What follows from the calls between functions: tail calls, and levels of nesting.

use std::collections::BTreeMap;

use super::nesting::Nesting;
use crate::analysis::Sets;
use crate::analysis::graph::{Components, postorder, reachable, reversed};
use crate::flow::{Continuation, Flow, FunctionId, Op, Position, Step};
use crate::grammar::{Alternative, Fixity, Grammar, Item, ItemKind, TokenId, for_each_item};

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
    /// tells each call what becomes of its continuation.
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        count: usize,
        flows: &mut BTreeMap<FunctionId, Flow>,
    ) -> CallGraph {
        for (_, flow) in flows.iter_mut() {
            mark_last_calls(flow);
        }
        let edges = edges(count, flows, |_| true);
        mark_continuations(grammar, sets, &edges, flows);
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

/// Rewriting has found the continuations that a choice needs. Of the others, those that a choice could
/// come across are hidden from it.
fn mark_continuations(
    grammar: &Grammar,
    sets: &Sets,
    edges: &[Vec<usize>],
    flows: &mut BTreeMap<FunctionId, Flow>,
) {
    let choosers = flows.iter().filter(|(_, flow)| flow.choices().next().is_some());
    let choosers: Vec<_> = choosers.map(|(id, _)| id.index()).collect();
    let leads_to_choice = reachable(&reversed(edges), &choosers);
    let shows_all = !choosers.is_empty() && has_guard_beyond_its_end(grammar, sets);
    for step in flows.values_mut().flat_map(|flow| &mut flow.steps) {
        if let Step::Do(Op::Call(call), _) = step {
            let is_used =
                call.position == Position::Inner && leads_to_choice[call.function.index()];
            call.continuation = match call.continuation {
                _ if !is_used => Continuation::Unused,
                Continuation::Unused if !shows_all => Continuation::Hidden,
                _ => Continuation::Shown(0),
            };
        }
    }
}

/// Whether a guard or a condition may still be undecided when its alternative has ended, as in `&( "a" "b" "c" ) "a"`.
/// Two readings that end together may then differ later, whatever token comes next. A `%nonassoc`
/// operator of several tokens is refused by such a guard.
fn has_guard_beyond_its_end(grammar: &Grammar, sets: &Sets) -> bool {
    let looks_beyond = |alternative: &Alternative| {
        let is_read = |item: &&Item| match item.kind {
            ItemKind::Token(token) => token != TokenId::END,
            _ => !sets.first_of(std::slice::from_ref(item)).1,
        };
        let fewest_tokens = |from: usize| alternative.items[from..].iter().filter(is_read).count();
        let reach = |at: usize| alternative.items[at].condition().map_or(0, |it| it.reach());
        let mut sequences = alternative.guard.iter().flat_map(|guard| &guard.sequences);
        sequences.any(|sequence| sequence.len() > fewest_tokens(0) + 1)
            || (0..alternative.items.len())
                .any(|at| reach(at) > 1 && reach(at) > fewest_tokens(at) + 1)
            || alternative
                .precedence
                .is_some_and(|line| grammar.precedence[line].fixity == Fixity::Nonassoc)
    };
    let mut found = false;
    for rule in &grammar.rules {
        found |= rule.alternatives.iter().any(looks_beyond);
        for_each_item(&rule.alternatives, &mut |item| {
            found |=
                matches!(&item.kind, ItemKind::Group(_, inner) if inner.iter().any(looks_beyond));
        });
    }
    found
}
