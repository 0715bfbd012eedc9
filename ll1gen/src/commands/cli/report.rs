//! `ll1gen report`

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::load::{self, GrammarFile};
use super::{Outcome, check, files};
use crate::analysis::Sets;
use crate::commands::print::Original;
use crate::commands::transform::transform;
use crate::commands::workbench::report::{self, Rewriting};
use crate::commands::workbench::{Foresight, Workbench, diagram};
use crate::diagnostic::Level;
use crate::diagnostic::wording::counted;
use crate::grammar::Grammar;
use crate::notation::{Reading, Written};
use crate::pipeline::Compiled;

const EXAMPLES: &str = "\
Examples:
  ll1gen report pascal.ebnf -o pascal.html
  ll1gen report pascal.ebnf --diagram if_statement -o if.svg";

/// Write one HTML page with railroad diagrams, sets, table, conflicts and what is rewritten
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Report {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Write to this file and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write only the diagram of this rule, as an SVG file
    #[arg(long, value_name = "RULE")]
    diagram: Option<String>,
}

impl Report {
    pub fn run(self, console: &Console) -> Outcome {
        let (reading, grammar, written) = self.grammar.read_written(console, None)?;
        load::protect(console, &reading, self.output.as_deref())?;
        let text = match &self.diagram {
            Some(name) => {
                diagram::standalone(&grammar, self.grammar.rule(console, &grammar, name)?)
            }
            None => page(console, reading, &written, &grammar),
        };
        files::write(console, self.output.as_deref(), &text)
    }
}

fn page(console: &Console, mut reading: Reading, written: &Written, grammar: &Grammar) -> String {
    let sets = Sets::new(grammar);
    let compiled = Compiled::new(grammar.clone(), &mut reading.diagnostics);
    if compiled.is_none() {
        let errors = counted(reading.at_level(Level::Error).count(), "error");
        let message = format!("the grammar has {errors}; see the report");
        console.about_file(Level::Warning, reading.path(), &message);
    }
    let foresight = compiled.as_ref().map(Foresight::of).unwrap_or_default();
    let rewriting = compiled.and_then(|_| {
        let mut conflicts = check::as_written(grammar, &sets);
        conflicts.retain(|diagnostic| diagnostic.level == Level::Error);
        let original = Original { grammar, written, sources: &reading.sources };
        (!conflicts.is_empty())
            .then(|| Rewriting { conflicts, transformed: transform(original, &sets).ok() })
    });
    report::page(&Workbench::new(grammar, &sets).with(foresight), &reading, rewriting.as_ref())
}
