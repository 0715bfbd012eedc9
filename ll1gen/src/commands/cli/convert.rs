//! `ll1gen convert`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::load::{self, GrammarFile};
use super::{Outcome, files};
use crate::commands::print::{self, Original};
use crate::diagnostic::Level;

const EXAMPLES: &str = "\
Examples:
  ll1gen convert SQLiteParser.g4 -o sqlite.ebnf   With the lexer that it names
  ll1gen convert sparql.ebnf                      With all that it includes";

/// Print a grammar in ll1gen's notation, with the same language, trees and comments
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Convert {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Start at this rule, which need not be named in %start
    #[arg(long, value_name = "RULE")]
    start: Option<String>,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Convert {
    pub fn run(self, console: &Console) -> Outcome {
        let (reading, grammar, written) =
            self.grammar.read_written(console, self.start.as_deref())?;
        self.start
            .iter()
            .map(|name| written.definitions.start_name(name))
            .try_for_each(|name| self.grammar.rule(console, &grammar, name).map(drop))?;
        load::protect(console, &reading, self.output.as_deref())?;
        // What was guessed is about to become fixed.
        console.report(&reading, Level::Note);
        let original = Original { grammar: &grammar, written: &written, sources: &reading.sources };
        files::write(console, self.output.as_deref(), &print::as_written(original))
    }
}
