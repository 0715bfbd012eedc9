//! Every decision and sync set of a parser, once. The emitter writes the plan as Rust, and
//! [`tables`] as data for the interpreter and for error recovery.
//!
//! A flow is *compact* if it has no jumps or unreachable steps, its one `Return` comes last, and only
//! an edge that closes a loop leads to a lower step. Every pass needs that, and leaves it so.

mod branches;
mod calls;
mod graph;
mod nesting;
mod reduce;
mod structure;
mod sync;
mod tables;
mod tidy;
mod untangle;
mod wording;

use std::collections::BTreeMap;

use ll1gen_runtime::v2::{Extensions, Tables};

pub(crate) use nesting::is_wide;
pub(crate) use structure::{Block, Branch, Label, Statement};
pub(crate) use wording::prominence;

use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenSet};
use crate::rewrite::Rewritten;
use crate::rewrite::flow::{Condition, Flow, FunctionId, Op, Purpose, Step};
use calls::CallGraph;

#[derive(Debug)]
pub(crate) struct Plan {
    pub functions: BTreeMap<FunctionId, Function>,
    pub tables: Tables,
    pub tight_rules: Vec<u16>,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub purpose: Purpose,
    pub flow: Flow,
    pub body: Block,
    /// For each step, the tokens that the current one is known to be among.
    pub known: Vec<TokenSet>,
    /// Whether it tests the level of precedence that it is called with.
    pub takes_level: bool,
}

impl Plan {
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        rewritten: Rewritten,
    ) -> Result<Plan, Box<Diagnostic>> {
        let Rewritten { functions: mut flows, purposes, mistakes, .. } = rewritten;
        let refusal = |function: FunctionId, what: &str, help: &str| {
            let rule = purposes[function.index()].rule;
            let message = format!("`{}` {what}", grammar[rule].name);
            Box::new(Diagnostic::error(grammar[rule].span, message).help(help))
        };
        let too_tangled = |function| {
            let help =
                "factor its alternatives by hand, or let fewer rules be left-recursive through it";
            refusal(function, "is too tangled to be written as one function", help)
        };
        let all: TokenSet = grammar.token_ids().collect();
        let mut highest_level = vec![0; purposes.len()];
        for call in flows.values().flat_map(Flow::calls) {
            highest_level[call.function.index()] =
                call.level.max(highest_level[call.function.index()]);
        }
        for (&id, flow) in &mut flows {
            finish(flow, id, highest_level[id.index()], sets, &all)
                .ok_or_else(|| too_tangled(id))?;
        }
        let calls = CallGraph::new(grammar, purposes.len(), &mut flows);
        if let Some(id) = calls.oversized_function(&flows) {
            let help = "write repetition with `{ }`, and count the items after parsing";
            return Err(refusal(id, "has no tree of less than a million parts", help));
        }
        calls.annotate(&mut flows);
        let mut bodies = Vec::new();
        for (&id, flow) in &mut flows {
            bodies.push(untangle::untangled(flow).ok_or_else(|| too_tangled(id))?.body);
        }
        let tables =
            tables::build(grammar, sets, &purposes, &mut flows, mistakes, calls.nesting.limit);
        let function = |((id, flow), body): ((FunctionId, Flow), Block)| {
            let (known, takes_level) = (graph::known_tokens(&flow, &all), tests_level(&flow));
            (id, Function { purpose: purposes[id.index()], flow, body, known, takes_level })
        };
        let functions = flows.into_iter().zip(bodies).map(function).collect();
        let tight = grammar.rule_ids().filter(|&rule| grammar[rule].is_tight);
        Ok(Plan { functions, tables, tight_rules: tight.map(|rule| rule.0).collect() })
    }

    pub fn extensions(&self) -> Extensions<'_> {
        Extensions::NONE.with_tight_rules(&self.tight_rules)
    }
}

impl Function {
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

/// About how many lines the function takes when it is written out. A labelled block counts for more.
pub(crate) fn lines(grammar: &Grammar, sets: &Sets, id: FunctionId, flow: &Flow) -> usize {
    const TOO_TANGLED: usize = 1 << 20;
    let mut flow = flow.clone();
    let finished = finish(&mut flow, id, u16::MAX, sets, &grammar.token_ids().collect());
    let structure = finished.and_then(|()| untangle::untangled(&mut flow));
    structure.map_or(TOO_TANGLED, |structure| structure::lines(&structure.body))
}

/// The passes over one function. `None` if its loops cannot be given one entry each.
fn finish(
    flow: &mut Flow,
    id: FunctionId,
    highest_level: u16,
    sets: &Sets,
    all: &TokenSet,
) -> Option<()> {
    tidy::compact(flow);
    // These take a missing default for an error, and only change which steps there are.
    tidy::return_after_right_operands(flow, id);
    tidy::drop_sure_levels(flow, highest_level);
    tidy::drop_unused_marks(flow);
    tidy::prune(flow, all);
    tidy::join_equal_branches(flow);
    // This needs the marks that are really read, and leaves every switch with a default.
    sync::add_defaults(flow, sets);
    // These need the defaults, and leave the switches and loops as they will be written.
    tidy::prune(flow, all);
    tidy::flatten_switches(flow);
    tidy::rotate_loops(flow);
    // Finding the head of a loop needs it to have one entry.
    reduce::reduce(flow).then(|| sync::add_resyncs(flow, sets))
}

fn tests_level(flow: &Flow) -> bool {
    flow.conditions().any(|it| matches!(it, Condition::LevelAtMost(_) | Condition::LevelIs(_)))
}
