//! `ll1gen check`

use clap::Args;

use super::console::Console;
use super::load::{self, GrammarFile};
use super::{Outcome, files};
use crate::analysis::{self, Sets};
use crate::commands::sample::{line_ends, rivals};
use crate::commands::workbench::{self, Foresight};
use crate::conflict;
use crate::diagnostic::{Diagnostic, Level, has_errors};
use crate::grammar::Grammar;
use crate::lexer::Lexer;

const EXAMPLES: &str = "\
Examples:
  ll1gen check pascal.ebnf             Can a parser be generated, and what is rewritten for it?
  ll1gen check expr.bnf --strict       The textbook's verdict";

/// Check that a parser can be generated, and say what is assumed and rewritten
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Check {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Require that the grammar is LL(1) as written, with no rewriting
    #[arg(long)]
    strict: bool,
}

impl Check {
    pub fn run(self, console: &Console) -> Outcome {
        let (mut reading, grammar) = self.grammar.read(console)?;
        let sets = Sets::new(&grammar);
        let size = workbench::size_text(&grammar);
        let is_ll1 = analysis::is_ll1(&grammar, &sets);
        reading.diagnostics.extend(line_ends::advice(&grammar, &sets));
        let foresight = if self.strict {
            reading.diagnostics.extend(as_written(&grammar, &sets));
            if has_errors(&reading.diagnostics) {
                return Err(load::rejected(console, &reading));
            }
            Foresight::default()
        } else {
            crate::typed::check(&grammar, &mut reading.diagnostics);
            let compiled = load::compile(console, &mut reading, grammar)?;
            reading.diagnostics.extend(
                console.with_progress("comparing its tokens", || rivals::warnings(&compiled)),
            );
            reading.diagnostics.extend(line_ends::losses(&compiled));
            Foresight::of(&compiled)
        };
        console.report(&reading, Level::Note);
        let verdict = foresight.verdict(is_ll1);
        let path = reading.path().display();
        files::print(console, |out| writeln!(out, "{path}: {verdict}; {size}"))
    }
}

/// The diagnostics of `--strict`, for which a grammar must be LL(1) as written.
pub(super) fn as_written(grammar: &Grammar, sets: &Sets) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    analysis::lint(grammar, sets, &mut diagnostics);
    let lexer = Lexer::new(grammar, &mut diagnostics);
    if let Some(lexer) = lexer.filter(|_| !has_errors(&diagnostics)) {
        let conflicts = analysis::conflicts(grammar, sets);
        diagnostics.extend(conflict::explain_strict(grammar, sets, &lexer, &conflicts));
    }
    diagnostics
}
