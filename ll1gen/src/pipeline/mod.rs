//! The stages between a grammar and its parser.

use ll1gen_runtime::for_generator::interpreter;
use ll1gen_runtime::{Dynamic, Parser};

use crate::analysis::{self, Sets};
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::plan::Plan;
use crate::rewrite::Methods;
use crate::{conflict, emit, rewrite};

/// A grammar that has a parser.
pub(crate) struct Compiled {
    pub grammar: Grammar,
    pub sets: Sets,
    pub lexer: Lexer,
    pub plan: Plan,
    pub methods: Methods,
}

impl Compiled {
    /// `None` if an error was added to `diagnostics`.
    pub fn new(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
        for diagnostic in diagnostics.iter_mut().filter(|diagnostic| diagnostic.blocks_parser) {
            diagnostic.level = Level::Error;
        }
        let sets = Sets::new(&grammar);
        analysis::lint(&grammar, &sets, diagnostics);
        let lexer = Lexer::new(&grammar, diagnostics).filter(|_| !has_errors(diagnostics))?;
        let networks =
            rewrite::settle(&grammar, &sets).map_err(|errors| diagnostics.extend(errors)).ok()?;
        let Some(accepted) = rewrite::accept(networks) else {
            diagnostics.extend(conflict::explain(&grammar, &sets, &lexer));
            return None;
        };
        let mut functions = rewrite::shape(accepted);
        diagnostics.append(&mut functions.notes);
        let methods = std::mem::take(&mut functions.methods);
        let plan = Plan::new(&grammar, &sets, functions).map_err(|error| diagnostics.push(*error));
        let compiled = Compiled { plan: plan.ok()?, grammar, sets, lexer, methods };
        let Compiled { grammar, sets, lexer, .. } = &compiled;
        diagnostics.extend(conflict::greedy_loss(grammar, sets, lexer, compiled.parser()));
        Some(compiled)
    }

    /// Runs the plan without generating code.
    pub fn parser(&self) -> Parser<'_, Dynamic> {
        interpreter(&self.plan.tables, self.plan.extensions(), &self.lexer)
    }

    pub fn generate(&self, options: &emit::Options) -> String {
        let Compiled { grammar, sets, lexer, plan, .. } = self;
        emit::file(emit::Stages { grammar, sets, lexer, plan }, options)
    }
}
