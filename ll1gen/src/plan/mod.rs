//! Every decision and sync set of a parser, once. The emitter writes the plan as Rust, and
//! [`tables`] as data for the interpreter and for error recovery.

mod calls;
mod graph;
mod reduce;
mod structure;
mod sync;
mod tables;
mod tidy;
mod wording;

use std::collections::BTreeMap;

use ll1gen_runtime::v1::Tables;

pub(crate) use structure::{Block, Label, Statement};
pub(crate) use wording::prominence;

use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::rewrite::Rewritten;
use crate::rewrite::flow::{Flow, Step};
use calls::CallGraph;

#[derive(Debug)]
pub(crate) struct Plan {
    pub functions: BTreeMap<RuleId, Function>,
    pub tables: Tables,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub flow: Flow,
    pub body: Block,
    /// For each step, the tokens that the current one is known to be among.
    pub known: Vec<Option<TokenSet>>,
    /// Whether it tests the level of precedence that it is called with.
    pub takes_level: bool,
}

impl Plan {
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        rewritten: Rewritten,
    ) -> Result<Plan, Box<Diagnostic>> {
        let refusal = |rule: RuleId, what: &str, help: &str| {
            let message = format!("`{}` {what}", grammar[rule].name);
            Box::new(Diagnostic::error(grammar[rule].span, message).help(help))
        };
        let too_tangled = |rule| {
            let help =
                "factor its alternatives by hand, or let fewer rules be left-recursive through it";
            refusal(rule, "is too tangled to be written as one function", help)
        };
        let mut flows = rewritten.functions;
        let mut highest_level = vec![0; grammar.rules.len()];
        for call in flows.values().flat_map(Flow::calls) {
            highest_level[call.rule.index()] = call.level.max(highest_level[call.rule.index()]);
        }
        for (&rule, flow) in &mut flows {
            finish(flow, rule, highest_level[rule.index()], sets)
                .ok_or_else(|| too_tangled(rule))?;
        }
        let calls = CallGraph::new(grammar, &flows);
        if let Some(rule) = calls.oversized_rule(&flows) {
            let help = "write repetition with `{ }`, and count the items after parsing";
            return Err(refusal(rule, "has no tree of less than a million parts", help));
        }
        calls.annotate(grammar, &mut flows);
        let tables = tables::build(
            grammar,
            &flows,
            rewritten.mistakes,
            calls.nesting_limit(grammar, &flows),
        );
        let mut functions = BTreeMap::new();
        for (rule, flow) in flows {
            let body = structure::structure(&flow).ok_or_else(|| too_tangled(rule))?;
            let (known, takes_level) = (graph::known_tokens(&flow), tests_level(&flow));
            functions.insert(rule, Function { flow, body, known, takes_level });
        }
        Ok(Plan { functions, tables })
    }
}

fn finish(flow: &mut Flow, rule: RuleId, highest_level: u16, sets: &Sets) -> Option<()> {
    tidy::compact(flow);
    tidy::return_after_right_operands(flow, rule);
    tidy::drop_sure_levels(flow, highest_level);
    tidy::drop_unused_marks(flow);
    sync::add_defaults(flow, sets);
    tidy::prune(flow);
    tidy::rotate_loops(flow);
    reduce::reduce(flow).then(|| sync::add_resyncs(flow, sets))
}

fn tests_level(flow: &Flow) -> bool {
    use crate::rewrite::flow::Condition::Ahead;
    flow.steps.iter().any(|step| match step {
        Step::Switch(switch) => {
            switch.arms.iter().flat_map(|arm| &arm.conditions).any(|test| !matches!(test, Ahead(_)))
        }
        _ => false,
    })
}
