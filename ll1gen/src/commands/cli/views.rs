//! `ll1gen sets` and `ll1gen table`

use std::io::{self, Write};

use clap::{Args, ValueEnum};
use serde_json::Value;

use super::console::{Console, wants_colour};
use super::load::{self, GrammarFile};
use super::{Failure, Outcome, files, transform};
use crate::analysis::{self, RowId, Sets};
use crate::commands::workbench::{Foresight, Layout, Table, Workbench};
use crate::diagnostic::Level;
use crate::diagnostic::render::Renderer;
use crate::grammar::{Grammar, TokenId};
use crate::notation::Reading;

#[derive(Clone, Copy, ValueEnum)]
pub(super) enum Format {
    Text,
    Markdown,
    Json,
}

impl Format {
    /// `None` for JSON.
    pub fn layout(self) -> Option<Layout> {
        match self {
            Format::Text => Some(Layout::Text { colour: wants_colour(&io::stdout()) }),
            Format::Markdown => Some(Layout::Markdown),
            Format::Json => None,
        }
    }
}

#[derive(Args)]
struct View {
    #[command(flatten)]
    grammar: GrammarFile,

    /// How to print it
    #[arg(long, default_value = "text")]
    format: Format,

    /// Show the rewritten grammar, which `transform` prints, and not the one as written
    #[arg(long)]
    rewritten: bool,
}

impl View {
    /// The views are there to help with a faulty grammar, so its faults are only warnings here.
    fn analyse(&self, console: &Console) -> Outcome<(Reading, Grammar, Sets)> {
        let (mut reading, mut grammar, written) = self.grammar.read_written(console, None)?;
        if self.rewritten {
            let compiled = load::compile(console, &mut reading, grammar)?;
            let rewritten = transform::rewritten(console, &reading, &written, &compiled)?;
            (reading, grammar) = rewritten.unwrap_or((reading, compiled.grammar));
        }
        let sets = Sets::new(&grammar);
        if !self.rewritten {
            analysis::lint(&grammar, &sets, &mut reading.diagnostics);
            for diagnostic in &mut reading.diagnostics {
                diagnostic.level = diagnostic.level.max(Level::Warning);
            }
            console.report(&reading, Level::Warning);
        }
        Ok((reading, grammar, sets))
    }
}

const SETS_EXAMPLES: &str = "\
Examples:
  ll1gen sets expr.bnf
  ll1gen sets expr.bnf --format json
  ll1gen sets expr.bnf --why F ')'     Why is `)` in the First or Follow set of F?";

/// Show each rule's First and Follow sets, and whether it can be empty
#[derive(Args)]
#[command(after_help = SETS_EXAMPLES)]
pub(super) struct ShowSets {
    #[command(flatten)]
    view: View,

    /// Add a row for each group, option and loop, named as in `table`
    #[arg(long)]
    groups: bool,

    /// Show the chain of rules that puts a token in a rule's sets; `$` is the end of the input
    #[arg(long, num_args = 2, value_names = ["RULE", "TOKEN"], allow_hyphen_values = true)]
    #[arg(action = clap::ArgAction::Set)]
    why: Vec<String>,
}

impl ShowSets {
    pub fn run(self, console: &Console) -> Outcome {
        let (reading, grammar, sets) = self.view.analyse(console)?;
        let bench = Workbench::new(&grammar, &sets);
        let renderer = Renderer::new(&reading.sources);
        let question = self.question(console, &bench)?;
        files::print(console, |out| match (question, self.view.format.layout()) {
            (None, Some(layout)) => bench.write_sets(out, layout, self.groups),
            (None, None) => write_json(out, &bench.sets_json(self.groups)),
            (Some(question), Some(layout)) => bench.write_why(out, layout, &renderer, question),
            (Some(question), None) => write_json(out, &bench.why_json(&renderer, question)),
        })
    }

    fn question(
        &self,
        console: &Console,
        bench: &Workbench<'_>,
    ) -> Outcome<Option<(RowId, TokenId)>> {
        let [rule, token] = &self.why[..] else { return Ok(None) };
        let unknown = |kind, name| {
            let message = format!("the grammar has no {kind} `{name}`");
            Failure::Unusable.because(console, &self.view.grammar.path, &message)
        };
        let row = bench.row_named(rule).ok_or_else(|| unknown("syntax rule", rule))?;
        Ok(Some((row, bench.token_named(token).ok_or_else(|| unknown("token", token))?)))
    }
}

const TABLE_EXAMPLES: &str = "\
Examples:
  ll1gen table expr.bnf --sync              With the cells for panic mode
  ll1gen table expr.bnf --rewritten         After left recursion and shared prefixes are gone
  ll1gen table expr.bnf --format markdown";

/// Show the LL(1) table, with its conflicts marked
#[derive(Args)]
#[command(after_help = TABLE_EXAMPLES)]
pub(super) struct ShowTable {
    #[command(flatten)]
    view: View,

    /// Mark the empty cells at which panic mode gives up a rule
    #[arg(long)]
    sync: bool,

    /// Print the matrix of rules and tokens even if it is wider than 120 columns
    #[arg(long)]
    matrix: bool,
}

impl ShowTable {
    pub fn run(self, console: &Console) -> Outcome {
        let (_, grammar, sets) = self.view.analyse(console)?;
        let bench = Workbench::new(&grammar, &sets).with(Foresight::new(&grammar, &sets));
        let table = Table::new(&bench, self.sync);
        files::print(console, |out| match self.view.format.layout() {
            Some(layout) => table.write(out, layout, self.matrix),
            None => write_json(out, &table.to_json()),
        })
    }
}

/// An object with a line for each key, which is easier to read and to compare than full indentation.
fn write_json(out: &mut dyn Write, object: &Value) -> io::Result<()> {
    let entries = object.as_object().into_iter().flatten();
    let lines: Vec<_> =
        entries.map(|(key, value)| format!("  {}: {value}", Value::from(&**key))).collect();
    writeln!(out, "{{\n{}\n}}", lines.join(",\n"))
}
