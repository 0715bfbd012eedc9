//! `ll1gen generate`

use std::path::{Path, PathBuf};
use std::{fs, io};

use clap::Args;

use super::console::Console;
use super::input::RecoveryMode;
use super::load::{self, GrammarFile};
use super::{Failure, Outcome, files};
use crate::api::output;
use crate::diagnostic::Level;
use crate::emit;

const EXAMPLES: &str = "\
Examples:
  ll1gen generate json.ebnf -o src/json.rs           Write a parser to check in
  ll1gen generate json.ebnf -o src/json.rs --check   In CI: fail if it is stale";

/// Write the parser for a grammar, as a Rust module
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Generate {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Write to this file and not to standard output
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// Write nothing, and fail if the file is not what would be written
    #[arg(long, requires = "output")]
    check: bool,

    /// Generate only the untyped tree
    #[arg(long)]
    no_typed_nodes: bool,

    /// Add the module `owned`: the tree as plain structs and enums
    #[arg(long, conflicts_with = "no_typed_nodes")]
    owned: bool,

    /// A further trait for those to derive, such as serde::Serialize
    #[arg(long, value_name = "PATH", requires = "owned", value_delimiter = ',')]
    derive: Vec<emit::Derive>,

    /// How deeply rules may nest in an input, unless the parser's caller sets another limit
    #[arg(long, value_name = "DEPTH", value_parser = clap::value_parser!(u32).range(1..))]
    nesting_limit: Option<u32>,

    /// What the parser does at a syntax error; without repair a program is much smaller
    #[arg(long, value_name = "MODE", default_value = "repair")]
    recovery: RecoveryMode,
}

impl Generate {
    pub fn run(self, console: &Console) -> Outcome {
        let output = self.output.as_deref();
        let (mut reading, grammar) = self.grammar.read(console)?;
        load::protect(console, &reading, output)?;
        if !self.no_typed_nodes {
            crate::typed::check(&grammar, &mut reading.diagnostics);
        }
        let compiled = load::compile(console, &mut reading, grammar)?;
        console.report(&reading, Level::Warning);
        let options = emit::Options {
            typed_nodes: !self.no_typed_nodes,
            owned: self.owned.then_some(self.derive),
            nesting_limit: self.nesting_limit,
            recovery: self.recovery.into(),
        };
        let code = console.with_progress("writing it as Rust", || compiled.generate(&options));
        match output {
            Some(file) if self.check => check(console, file, &code),
            _ => files::write(console, output, &code),
        }
    }
}

fn check(console: &Console, file: &Path, code: &str) -> Outcome {
    let problem = match fs::read(file) {
        Ok(content) if output::is_current(&content, code) => return Ok(()),
        Ok(content) => {
            let content = String::from_utf8_lossy(&content);
            let same = content.lines().zip(code.lines()).take_while(|(old, new)| old == new);
            format!("the file is stale from line {}", same.count() + 1)
        }
        Err(cause) if cause.kind() == io::ErrorKind::NotFound => "the file is missing".to_owned(),
        Err(cause) => return Err(Failure::io(console, "read", file, &cause)),
    };
    let message = format!("{problem}; run the same command without `--check` to regenerate it");
    Err(Failure::Rejected.because(console, file, &message))
}
