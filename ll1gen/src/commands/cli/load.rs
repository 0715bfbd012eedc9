//! The grammar argument of every command, and the stages that it goes through.

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::{Failure, Outcome, files};
use crate::diagnostic::Level;
use crate::grammar::{Grammar, RuleId};
use crate::notation::{Notation, Options, Reading, Written};
use crate::pipeline::Compiled;

#[derive(Args)]
pub(super) struct GrammarFile {
    /// The grammar file; `-` is standard input
    #[arg(value_name = "GRAMMAR")]
    pub path: PathBuf,

    /// Do not detect the notation: ll1gen, arrow, w3c, iso, wirth, bracket, pgen, angle, antlr or abnf
    #[arg(long, value_name = "NAME", display_order = 800)]
    notation: Option<Notation>,

    #[command(flatten)]
    search: SearchPath,
}

#[derive(Args)]
pub(super) struct SearchPath {
    /// Also look here for the files of %include, import and tokenVocab; may be repeated
    #[arg(long = "include-dir", value_name = "DIR", display_order = 801)]
    pub include_dirs: Vec<PathBuf>,
}

impl GrammarFile {
    /// Reads the grammar. Unless that fails, its diagnostics are left for a later stage to print.
    pub fn read(&self, console: &Console) -> Outcome<(Reading, Grammar)> {
        self.read_written(console, None).map(|(reading, grammar, _)| (reading, grammar))
    }

    pub fn read_written(
        &self,
        console: &Console,
        start: Option<&str>,
    ) -> Outcome<(Reading, Grammar, Written)> {
        let bytes = files::read(console, &self.path)?;
        let options = Options {
            notation: self.notation,
            start: start.map(without_brackets),
            include_dirs: &self.search.include_dirs,
        };
        let (reading, loaded) =
            Reading::with(&self.path, &bytes, options, &mut |path| fs::read(path));
        let (grammar, written) = loaded.ok_or_else(|| rejected(console, &reading))?;
        Ok((reading, grammar, written))
    }

    /// The rule that an argument names.
    pub fn rule(&self, console: &Console, grammar: &Grammar, name: &str) -> Outcome<RuleId> {
        let bare = without_brackets(name);
        grammar.rule_ids().find(|&rule| grammar[rule].name == bare).ok_or_else(|| {
            let message = format!("the grammar has no syntax rule `{name}`");
            Failure::Unusable.because(console, &self.path, &message)
        })
    }
}

fn without_brackets(name: &str) -> &str {
    name.strip_prefix('<').and_then(|rest| rest.strip_suffix('>')).unwrap_or(name)
}

#[derive(Args)]
pub(super) struct StartRule {
    /// Start at this rule, which need not be named in %start
    #[arg(long, value_name = "RULE")]
    start: Option<String>,
}

impl StartRule {
    /// Reads the grammar, and gives an index into its start rules. A rule that is not one becomes
    /// the only one, since the end of input after it might conflict with its use in the others.
    pub fn read(
        &self,
        console: &Console,
        file: &GrammarFile,
    ) -> Outcome<(Reading, Grammar, Written, usize)> {
        let (reading, grammar, written) = file.read_written(console, self.start.as_deref())?;
        let name = self.start.as_deref().map(|name| written.definitions.start_name(name));
        let rule = name.map(|name| file.rule(console, &grammar, name)).transpose()?;
        let index = grammar.starts.iter().position(|&start| Some(start) == rule);
        Ok((reading, grammar, written, index.unwrap_or(0)))
    }
}

pub(super) fn compile(
    console: &Console,
    reading: &mut Reading,
    grammar: Grammar,
) -> Outcome<Compiled> {
    let doing = format!("making a parser of {} rules", grammar.rules.len());
    let compiled =
        console.with_progress(&doing, || Compiled::new(grammar, &mut reading.diagnostics));
    compiled.ok_or_else(|| rejected(console, reading))
}

/// Prints all that is known about a grammar with errors: a warning or a note may explain them.
pub(super) fn rejected(console: &Console, reading: &Reading) -> Failure {
    console.report(reading, Level::Note);
    Failure::Rejected
}

/// Refuses an output file that is one of the grammar's own.
pub(super) fn protect(console: &Console, reading: &Reading, output: Option<&Path>) -> Outcome {
    let Some(output) = output.filter(|path| !files::is_stream(path)) else { return Ok(()) };
    let Ok(target) = fs::canonicalize(output) else { return Ok(()) };
    let sources = reading.sources.files().iter();
    if sources.flat_map(|file| fs::canonicalize(&file.path)).any(|source| source == target) {
        let message = "this file holds the grammar, and the output would overwrite it";
        return Err(Failure::Unusable.because(console, output, message));
    }
    Ok(())
}
