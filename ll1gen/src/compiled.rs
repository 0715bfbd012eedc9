//! The stages between a grammar and its parser. The back end is not here yet.

use crate::diagnostic::Diagnostic;
use crate::emit;
use crate::grammar::Grammar;

pub(crate) struct Compiled {
    pub grammar: Grammar,
}

impl Compiled {
    pub fn new(grammar: Grammar, diagnostics: &mut Vec<Diagnostic>) -> Option<Compiled> {
        diagnostics.push(Diagnostic::error(grammar.rules[0].span, "there is no back end yet"));
        None
    }

    pub fn parser(&self) -> ll1gen_runtime::Parser<'_, ll1gen_runtime::Dynamic> {
        unreachable!("`new` makes none")
    }

    pub fn generate(&self, _: &emit::Options) -> String {
        unreachable!("`new` makes none")
    }
}
