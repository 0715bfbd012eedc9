//! Which functions count against the nesting limit, and how high it may be by default.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::graph::Components;
use crate::flow::{Call, Continuation, Flow, FunctionId, Op, Position};
use crate::grammar::Grammar;

/// The default nesting limit, where the stack allows it and the grammar needs no more.
const USUAL_LIMIT: usize = 500;
/// The default limit allows this many trips round any cycle of calls, up to `HIGHEST_LIMIT`. Users
/// are promised 200 levels; the rest is for constructs whose preferred reading takes a detour.
const PROMISED_DEPTH: usize = 250;
const HIGHEST_LIMIT: usize = 50_000;
/// What the rule functions may use of a 2 MiB stack.
const STACK_BYTES: usize = 1536 * 1024;
/// A cycle of calls that needs more than this counts as several levels. Otherwise input that takes
/// a short way round it would be charged for the longest.
const MOST_PER_LEVEL: usize = STACK_BYTES / 100;

/// Whether sets of tokens are too large to be passed by value, as they would fill the stack.
pub(crate) fn is_wide(grammar: &Grammar) -> bool {
    grammar.first_trivia().index() > 3 * 64
}

pub(super) struct Nesting {
    /// For each function, whether it counts. One in every cycle does.
    pub counts: Vec<bool>,
    pub limit: u32,
    /// As many levels as fit the stack. Where the limit is higher, the walker takes the rest.
    pub safe_levels: u32,
}

impl Nesting {
    /// `order` has callees first, apart from those that `closes_cycle` marks.
    pub fn new(
        grammar: &Grammar,
        flows: &BTreeMap<FunctionId, Flow>,
        edges: &[Vec<usize>],
        order: &[usize],
        closes_cycle: Vec<bool>,
    ) -> Nesting {
        let (cycles, mut counts) = (Components::new(edges), closes_cycle);
        // The deepest stack from each function up to the next level, within its cycles.
        let mut level = vec![0; edges.len()];
        for &rule in order {
            let mut deepest = 0;
            for &callee in
                edges[rule].iter().filter(|&&callee| cycles.of[callee] == cycles.of[rule])
            {
                counts[callee] |= level[callee] > MOST_PER_LEVEL;
                deepest = deepest.max(if counts[callee] { 0 } else { level[callee] });
            }
            level[rule] =
                frame_bytes(grammar, &flows[&FunctionId(rule as u16)], counts[rule]) + deepest;
        }
        // The deepest stack that no level accounts for, from each component.
        let mut uncounted = vec![0; cycles.members.len()];
        for (component, members) in cycles.members.iter().enumerate() {
            let own = members.iter().map(|&rule| level[rule]).max();
            let callees = members.iter().flat_map(|&rule| &edges[rule]);
            let below = callees.map(|&callee| uncounted[cycles.of[callee]]).max();
            uncounted[component] = own.unwrap_or(0) + below.unwrap_or(0);
        }
        let per_level = order.iter().filter(|&&rule| counts[rule]).map(|&rule| level[rule]).max();
        let room = STACK_BYTES.saturating_sub(uncounted.into_iter().max().unwrap_or(0));
        let safe_levels = (room.max(STACK_BYTES / 4) / per_level.unwrap_or(1)).max(1);
        let limit = needed_levels(flows, &cycles, &counts).max(safe_levels.min(USUAL_LIMIT));
        Nesting { counts, limit: limit.min(HIGHEST_LIMIT) as u32, safe_levels: safe_levels as u32 }
    }
}

/// How many levels it may take to nest a construct `PROMISED_DEPTH` times.
///
/// What a person counts as one level, such as a pair of brackets, is one trip round a cycle of calls.
/// That enters each function at most once for each level of precedence that it is called with.
fn needed_levels(
    flows: &BTreeMap<FunctionId, Flow>,
    cycles: &Components,
    counts: &[bool],
) -> usize {
    let calls =
        flows.values().flat_map(Flow::calls).map(|call| (call.function.index(), call.level));
    let mut per_trip = vec![0; cycles.members.len()];
    for (function, _) in BTreeSet::from_iter(calls).into_iter().filter(|&(it, _)| counts[it]) {
        per_trip[cycles.of[function]] += 1;
    }
    // The way to the construct, and what is innermost in it, may pass through every cycle once more.
    PROMISED_DEPTH * per_trip.iter().max().unwrap_or(&0) + 2 * per_trip.iter().sum::<usize>()
}

/// An estimate for an unoptimised build, which gives every temporary a slot. Measured on SPARQL, Lua
/// and Pascal, the stack held at least three times the limit that follows from it.
fn frame_bytes(grammar: &Grammar, flow: &Flow, counts: bool) -> usize {
    // A wide grammar's `Sync` stays in registers. That was measured on T-SQL.
    let words = grammar.first_trivia().index().div_ceil(64);
    let sync_bytes = if is_wide(grammar) { 2 } else { 8 + 8 * words };
    let sync_copies = |op: &Op| match op {
        Op::Call(call) if call.position == Position::Last => 1,
        Op::Call(Call { continuation: Continuation::Shown(_), .. }) => 4,
        Op::Call(_) | Op::Recover(_) | Op::Resync(_) => 3,
        Op::Take(_) | Op::ExpectEnd => 1,
        _ => 0,
    };
    let copies = flow.ops().map(sync_copies).sum::<usize>()
        + flow.choices().count()
        + if counts { 3 } else { 0 };
    64 + sync_bytes * copies + 4 * flow.steps.len()
}
