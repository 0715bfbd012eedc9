//! The stages between a grammar and its parser.

use ll1gen_runtime::for_generator::interpreter;
use ll1gen_runtime::{Dynamic, Parser};

use crate::analysis::{self, Sets};
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::grammar::Grammar;
use crate::lexer::Lexer;
use crate::plan::{self, Plan};
use crate::rewrite::{Failure, Methods};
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
        let errors = |failure| match failure {
            Failure::Endless(errors) => errors,
            Failure::Conflicts => conflict::explain(&grammar, &sets, &lexer),
        };
        let rewritten =
            rewrite::rewrite(&grammar, &sets, &|id, flow| plan::lines(&grammar, &sets, id, flow));
        let mut rewritten =
            rewritten.map_err(|failure| diagnostics.extend(errors(failure))).ok()?;
        diagnostics.append(&mut rewritten.notes);
        let methods = std::mem::take(&mut rewritten.methods);
        let plan = Plan::new(&grammar, &sets, rewritten).map_err(|error| diagnostics.push(*error));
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
