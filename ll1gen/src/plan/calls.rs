//! What follows from the calls between functions: tail calls, and the nesting limit.

use crate::analysis::graph::{Components, postorder};
use crate::grammar::{Grammar, RuleId};
use crate::lean::{IntoVec, Map};
use crate::rewrite::flow::{Flow, Op, Position, Step};

/// The default nesting limit, where the stack allows it.
const HIGHEST_LIMIT: usize = 500;
/// What the rule functions may use of a 2 MiB stack.
const STACK_BYTES: usize = 1536 * 1024;
/// After an error a function may run to its end without taking a token. It must get there soon.
const MOST_IDLE_STEPS: u64 = 1 << 20;

pub(super) struct CallGraph {
    edges: Vec<Vec<usize>>,
    /// Callees first, apart from the calls that close a cycle.
    order: Vec<usize>,
    /// For each rule, its place in `order`.
    rank: Vec<usize>,
    /// The rules that count against the nesting limit. Every cycle has one.
    nests: Vec<bool>,
}

impl CallGraph {
    pub fn new(grammar: &Grammar, flows: &Map<RuleId, Flow>) -> CallGraph {
        let edges = edges(grammar, flows, |_| true);
        let order = postorder(&edges, &grammar.starts.iter().map(|start| start.index()).into_vec());
        let (mut rank, mut nests) = (vec![0; edges.len()], vec![false; edges.len()]);
        for (place, &rule) in order.iter().enumerate() {
            rank[rule] = place;
        }
        for &caller in &order {
            edges[caller]
                .iter()
                .filter(|&&callee| rank[callee] >= rank[caller])
                .for_each(|&callee| nests[callee] = true);
        }
        CallGraph { edges, order, rank, nests }
    }

    /// Marks the last calls, the tail calls among them, and the functions that nest.
    pub fn annotate(&self, grammar: &Grammar, flows: &mut Map<RuleId, Flow>) {
        for (_, flow) in flows.iter_mut() {
            mark_last_calls(flow);
        }
        let cycles =
            Components::new(&edges(grammar, flows, |position| position == Position::Last)).of;
        for (caller, flow) in flows.iter_mut().map(|(rule, flow)| (rule.index(), flow)) {
            for step in &mut flow.steps {
                if let Step::Do(Op::Call(call), _) = step
                    && call.position == Position::Last
                    && cycles[call.rule.index()] == cycles[caller]
                    && self.rank[call.rule.index()] >= self.rank[caller]
                {
                    call.position = Position::Tail;
                }
            }
            if self.nests[caller] {
                for step in flow.steps.iter_mut() {
                    step.redirect(|target| target + 1);
                }
                flow.steps.insert(0, Step::Do(Op::Nest, 1));
            }
        }
    }

    /// As many levels as fit the stack of an unoptimised build, which gives every temporary a slot.
    pub fn nesting_limit(&self, grammar: &Grammar, flows: &Map<RuleId, Flow>) -> u32 {
        let sync_bytes = 8 + 8 * grammar.first_trivia().index().div_ceil(64);
        let cycles = Components::new(&self.edges).of;
        // The deepest stack from each function up to the next level, and up to a function without calls.
        let (mut level, mut all) = (vec![0; self.edges.len()], vec![0; self.edges.len()]);
        for &rule in &self.order {
            let flow = &flows[&RuleId(rule as u16)];
            let sync_copies = |op: &Op| match op {
                Op::Call(_) | Op::Recover(_) | Op::Resync(_) | Op::Nest => 3,
                Op::Take(_) => 1,
                _ => 0,
            };
            let copies: usize = flow.ops().map(sync_copies).sum();
            let frame = 64 + sync_bytes * copies + 4 * flow.steps.len();
            let callees = || self.edges[rule].iter().copied();
            let same_level =
                callees().filter(|&callee| !self.nests[callee] && cycles[callee] == cycles[rule]);
            level[rule] = frame + same_level.map(|callee| level[callee]).max().unwrap_or(0);
            all[rule] = frame + callees().map(|callee| all[callee]).max().unwrap_or(0);
        }
        let per_level =
            self.order.iter().filter(|&&rule| self.nests[rule]).map(|&rule| level[rule]).max();
        let room =
            STACK_BYTES.saturating_sub(all.into_iter().max().unwrap_or(0)).max(STACK_BYTES / 4);
        (room / per_level.unwrap_or(1)).clamp(1, HIGHEST_LIMIT) as u32
    }

    /// A rule whose shortest text or tree is absurdly large, if there is one.
    pub fn oversized_rule(&self, flows: &Map<RuleId, Flow>) -> Option<RuleId> {
        let mut idle_steps = vec![0; self.edges.len()];
        self.order.iter().map(|&rule| RuleId(rule as u16)).find(|rule| {
            let steps = &flows[rule].steps;
            let path = std::iter::successors(Some(0), |&step: &usize| {
                steps[step].successors().next_back()
            });
            let cost = |step: usize| match &steps[step] {
                Step::Do(Op::Call(call), _) => idle_steps[call.rule.index()],
                _ => 1,
            };
            idle_steps[rule.index()] = path.take(steps.len()).map(cost).sum();
            idle_steps[rule.index()] > MOST_IDLE_STEPS
        })
    }
}

fn edges(
    grammar: &Grammar,
    flows: &Map<RuleId, Flow>,
    keep: impl Fn(Position) -> bool,
) -> Vec<Vec<usize>> {
    let callees = |rule| {
        let calls = flows.get(&rule).into_iter().flat_map(Flow::calls);
        calls.filter(|call| keep(call.position)).map(|call| call.rule.index()).into_vec()
    };
    grammar.rule_ids().map(callees).into_vec()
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
