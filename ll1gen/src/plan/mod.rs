//! The parser as a whole: its functions, what follows from the calls between them, and its tables.
//!
//! The emitter writes the plan as Rust, and [`tables`] as data for the interpreter and for error
//! recovery. So every decision and sync set is made once.

mod calls;
mod conditions;
mod nesting;
mod tables;
mod wording;

use std::collections::BTreeMap;

use ll1gen_runtime::v2::{Extensions, Tables};

pub(crate) use nesting::is_wide;
pub(crate) use wording::prominence;

use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::flow::{Flow, FunctionId, Purpose};
use crate::grammar::Grammar;
use crate::layout;
use crate::rewrite::Functions;
use calls::CallGraph;
pub(crate) use conditions::ConditionTables;

#[derive(Debug)]
pub(crate) struct Plan {
    pub functions: BTreeMap<FunctionId, Function>,
    pub tables: Tables,
    pub tight_rules: Vec<u16>,
    /// There are some if a condition asks for more than the kinds of the next tokens.
    pub conditions: Option<ConditionTables>,
    /// How many levels of nesting the rule functions are sure to have the stack for.
    pub safe_levels: u32,
}

#[derive(Debug)]
pub(crate) struct Function {
    pub purpose: Purpose,
    pub flow: Flow,
    /// Whether it tests the level of precedence that it is called with.
    pub takes_level: bool,
}

impl Plan {
    pub fn new(
        grammar: &Grammar,
        sets: &Sets,
        functions: Functions,
    ) -> Result<Plan, Box<Diagnostic>> {
        let Functions { mut flows, purposes, mistakes, .. } = functions;
        let refusal = |function: FunctionId, what: &str, help: &str| {
            let rule = purposes[function.index()].rule;
            let message = format!("`{}` {what}", grammar[rule].written_name());
            Box::new(Diagnostic::error(grammar[rule].span, message).help(help))
        };
        let too_tangled = |function| {
            let help =
                "factor its alternatives by hand, or let fewer rules be left-recursive through it";
            refusal(function, "is too tangled to be written as one function", help)
        };
        let mut highest_level = vec![0; purposes.len()];
        for call in flows.values().flat_map(Flow::calls) {
            highest_level[call.function.index()] =
                call.level.max(highest_level[call.function.index()]);
        }
        for (&id, flow) in &mut flows {
            layout::finish(grammar, sets, id, highest_level[id.index()], flow)
                .ok_or_else(|| too_tangled(id))?;
        }
        let calls = CallGraph::new(grammar, sets, purposes.len(), &mut flows);
        if let Some(id) = calls.oversized_function(&flows) {
            let help = "write repetition with `{ }`, and count the items after parsing";
            return Err(refusal(id, "has no tree of less than a million parts", help));
        }
        calls.annotate(&mut flows);
        let tables =
            tables::build(grammar, sets, &purposes, &mut flows, mistakes, calls.nesting.limit);
        let function = |(id, flow): (FunctionId, Flow)| {
            (id, Function { purpose: purposes[id.index()], takes_level: flow.tests_level(), flow })
        };
        let functions = flows.into_iter().map(function).collect();
        let tight = grammar.rule_ids().filter(|&rule| grammar[rule].is_tight);
        let tight_rules = tight.map(|rule| rule.0).collect();
        let conditions = sets.refined.as_ref().and_then(|it| ConditionTables::new(&it.situations));
        Ok(Plan {
            functions,
            tables,
            tight_rules,
            conditions,
            safe_levels: calls.nesting.safe_levels,
        })
    }

    pub fn extensions(&self) -> Extensions<'_> {
        let extensions = Extensions::NONE.with_tight_rules(&self.tight_rules).with_own_limit();
        self.conditions
            .iter()
            .fold(extensions, |it, tables| it.with_conditions(&tables.for_runtime))
    }

    /// Whether any choice asks the recogniser.
    pub fn has_choices(&self) -> bool {
        self.functions.values().any(|function| function.flow.choices().next().is_some())
    }
}
