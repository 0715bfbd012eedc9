//! `ll1gen transform`

use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::load::{self, GrammarFile};
use super::{Failure, Outcome, files};
use crate::analysis;
use crate::commands::print::Original;
use crate::commands::transform::transform;
use crate::diagnostic::Level;
use crate::diagnostic::render::Renderer;
use crate::grammar::Grammar;
use crate::notation::{Notation, Reading, Written};
use crate::pipeline::Compiled;

const EXAMPLES: &str = "\
Examples:
  ll1gen transform expr.bnf
  ll1gen transform cminus.ebnf | ll1gen table -";

/// Print an LL(1) grammar with the same language, in ll1gen's notation
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Transform {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
}

impl Transform {
    pub fn run(self, console: &Console) -> Outcome {
        let (mut reading, grammar, written) = self.grammar.read_written(console, None)?;
        load::protect(console, &reading, self.output.as_deref())?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        files::write(
            console,
            self.output.as_deref(),
            &text(console, &reading, &written, &compiled)?,
        )
    }
}

/// What `transform` prints; `None` if the grammar is LL(1) as written.
pub(super) fn rewritten(
    console: &Console,
    reading: &Reading,
    written: &Written,
    compiled: &Compiled,
) -> Outcome<Option<(Reading, Grammar)>> {
    if analysis::is_ll1(&compiled.grammar, &compiled.sets) {
        return Ok(None);
    }
    read_back(console, reading, &text(console, reading, written, compiled)?).map(Some)
}

pub(super) fn read_back(
    console: &Console,
    reading: &Reading,
    text: &str,
) -> Outcome<(Reading, Grammar)> {
    let path = format!("{} (transformed)", reading.path().display());
    let (reading, grammar) =
        Reading::new(Path::new(&path), text.as_bytes(), Some(Notation::Ll1gen));
    let grammar = grammar.ok_or_else(|| load::rejected(console, &reading))?;
    Ok((reading, grammar))
}

fn text(
    console: &Console,
    reading: &Reading,
    written: &Written,
    compiled: &Compiled,
) -> Outcome<String> {
    let original = Original { grammar: &compiled.grammar, written, sources: &reading.sources };
    let transformed = transform(original, &compiled.sets).map_err(|error| {
        console.diagnostic(&Renderer::new(&reading.sources), &error, []);
        Failure::Rejected
    })?;
    if let Some(caveat) = transformed.caveat() {
        console.about_file(Level::Warning, reading.path(), &caveat);
    }
    Ok(transformed.printed.text)
}
