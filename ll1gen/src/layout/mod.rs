//! From the graph of one function to the nested statements that a person would write.
//!
//! [`finish`] tidies the graph and adds what the function does at an error. [`bodies`] then finds
//! its `if`s, `match`es and loops, and moves parts of a long function into functions of their own.
//!
//! A flow is *compact* if it has no jumps or unreachable steps, its one `Return` comes last, and only
//! an edge that closes a loop leads to a lower step. Every pass needs that, and leaves it so.

mod branches;
mod graph;
mod outline;
mod reduce;
mod structure;
mod sync;
mod tidy;
mod untangle;

pub(crate) use structure::{Block, Branch, Label, Statement};

use crate::analysis::Sets;
use crate::flow::{Flow, FunctionId, Op, Step};
use crate::grammar::{Grammar, TokenSet};

/// A function, or a part of one, as it will be written.
#[derive(Debug)]
pub(crate) struct Body {
    pub flow: Flow,
    pub block: Block,
    /// For each step, the tokens that the current one is known to be among.
    pub known: Vec<TokenSet>,
}

impl Body {
    /// Whether the step takes a token that is known to be the right one.
    pub fn is_bump(&self, step: usize) -> bool {
        let Step::Do(Op::Take(take), _) = &self.flow.steps[step] else { return false };
        match take.kind {
            Some(kind) => self.known[step].single() == Some(kind),
            None => self.known[step].is_subset(&take.accepts),
        }
    }

    pub fn uses_sync(&self) -> bool {
        let needs_it = |step| match self.flow.op(step) {
            Some(Op::Take(_)) => !self.is_bump(step),
            Some(op) => !op.keeps_token() || *op == Op::Nest,
            None => false,
        };
        (0..self.flow.steps.len()).any(needs_it) || self.flow.choices().next().is_some()
    }
}

/// Makes the flow of the function `id` compact and complete. `highest_level` is that of any call of
/// it. `None` if it is too tangled to be written without `goto`.
pub(crate) fn finish(
    grammar: &Grammar,
    sets: &Sets,
    id: FunctionId,
    highest_level: u16,
    flow: &mut Flow,
) -> Option<Block> {
    let all = grammar.token_ids().collect();
    tidy::compact(flow);
    // These take a missing default for an error, and only change which steps there are.
    tidy::return_after_right_operands(flow, id);
    tidy::drop_sure_levels(flow, highest_level);
    tidy::drop_unused_marks(flow);
    tidy::prune(flow, &all);
    tidy::join_equal_branches(flow);
    tidy::join_equal_switches(flow);
    // This needs the marks that are really read, and leaves every switch with a default.
    sync::add_defaults(flow, sets);
    // These need the defaults, and leave the switches and loops as they will be written.
    tidy::prune(flow, &all);
    tidy::flatten_switches(flow);
    tidy::rotate_loops(flow);
    // Finding the head of a loop needs it to have one entry.
    reduce::reduce(flow).then(|| sync::add_resyncs(flow, sets))?;
    untangle::untangled(flow).map(|structure| structure.body)
}

/// About how many lines an unfinished function would take. A labelled block counts for more.
pub(crate) fn lines(grammar: &Grammar, sets: &Sets, id: FunctionId, flow: &Flow) -> usize {
    const TOO_TANGLED: usize = 1 << 20;
    finish(grammar, sets, id, u16::MAX, &mut flow.clone())
        .map_or(TOO_TANGLED, |block| structure::lines(&block))
}

/// The body of a finished function, and after it the parts that [`Op::Part`] stands for.
pub(crate) fn bodies(grammar: &Grammar, flow: &Flow) -> Vec<Body> {
    let all: TokenSet = grammar.token_ids().collect();
    let (mut flows, mut bodies) = (vec![(flow.clone(), all.clone())], Vec::new());
    while let Some((flow, at_entry)) = flows.get(bodies.len()).cloned() {
        let (flow, block) = outline::outline(flow, &at_entry, &all, &mut flows);
        bodies.push(Body { known: graph::known_tokens(&flow, &at_entry, &all), flow, block });
    }
    bodies
}
