//! Every decision and sync set of a parser, once. The emitter writes the plan as Rust, and
//! [`tables`] as data for the interpreter and for error recovery.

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
    pub tight_rules: Vec<u16>,
}

#[derive(Debug)]
pub(crate) struct Function {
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
        let refusal = |rule: RuleId, what: &str, help: &str| {
            let message = format!("`{}` {what}", grammar[rule].name);
            Box::new(Diagnostic::error(grammar[rule].span, message).help(help))
        };
        let too_tangled = |rule| {
            let help =
                "factor its alternatives by hand, or let fewer rules be left-recursive through it";
            refusal(rule, "is too tangled to be written as one function", help)
        };
        let all: TokenSet = grammar.token_ids().collect();
        let mut flows = rewritten.functions;
        let mut highest_level = vec![0; grammar.rules.len()];
        for call in flows.values().flat_map(Flow::calls) {
            highest_level[call.rule.index()] = call.level.max(highest_level[call.rule.index()]);
        }
        for (&rule, flow) in flows.iter_mut() {
            finish(flow, rule, highest_level[rule.index()], sets, &all)
                .ok_or_else(|| too_tangled(rule))?;
        }
        let calls = CallGraph::new(grammar, &mut flows);
        if let Some(rule) = calls.oversized_rule(&flows) {
            let help = "write repetition with `{ }`, and count the items after parsing";
            return Err(refusal(rule, "has no tree of less than a million parts", help));
        }
        calls.annotate(grammar, &mut flows);
        let mut bodies = Vec::new();
        for (&rule, flow) in flows.iter_mut() {
            bodies.push(untangle::untangled(flow).ok_or_else(|| too_tangled(rule))?.body);
        }
        let nesting_limit = calls.nesting.limit;
        let tables = tables::build(grammar, sets, &flows, rewritten.mistakes, nesting_limit);
        let function = |((rule, flow), body)| {
            let (known, takes_level) = (graph::known_tokens(&flow, &all), tests_level(&flow));
            (rule, Function { flow, body, known, takes_level })
        };
        let functions = flows.into_iter().zip(bodies).map(function).collect();
        let tight = grammar.rule_ids().filter(|&rule| grammar[rule].is_tight);
        Ok(Plan { functions, tables, tight_rules: tight.map(|rule| rule.0).collect() })
    }

    pub fn extensions(&self) -> Extensions<'_> {
        Extensions::NONE.with_tight_rules(&self.tight_rules)
    }
}

fn finish(
    flow: &mut Flow,
    rule: RuleId,
    highest_level: u16,
    sets: &Sets,
    all: &TokenSet,
) -> Option<()> {
    tidy::compact(flow);
    tidy::return_after_right_operands(flow, rule);
    tidy::drop_sure_levels(flow, highest_level);
    tidy::drop_unused_marks(flow);
    tidy::prune(flow, all);
    sync::add_defaults(flow, sets);
    tidy::prune(flow, all);
    tidy::flatten_switches(flow);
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
