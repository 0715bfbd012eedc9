//! The `ll1gen` command: its arguments, and what becomes of success and failure.

mod check;
mod console;
mod convert;
mod files;
mod fmt;
mod generate;
mod input;
mod load;
mod lsp;
mod parse;
mod progress;
mod report;
mod sample;
mod test;
mod tidy;
mod trace;
mod transform;
mod tree;
mod views;

use std::io;
use std::path::Path;
use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::diagnostic::Level;
use console::{Console, MessageFormat};

const EXAMPLES: &str = "\
Examples:
  ll1gen check calc.ebnf                     Can a parser be generated?
  ll1gen parse calc.ebnf input.txt           Try the grammar, with no compile step
  ll1gen generate calc.ebnf -o src/calc.rs   Write the parser

Exit status:
  0  all is well
  1  errors in the grammar or an input, a failed test, or a stale file
  2  wrong usage, or a file that cannot be read or written";

/// A parser generator: from an EBNF grammar to readable recursive descent in Rust
#[derive(Parser)]
#[command(name = "ll1gen", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,

    /// How to print errors and warnings
    #[arg(
        long,
        global = true,
        value_name = "FORMAT",
        default_value = "human",
        display_order = 900
    )]
    message_format: MessageFormat,
}

#[derive(Subcommand)]
enum Command {
    Generate(generate::Generate),
    Check(check::Check),
    Parse(parse::Parse),
    Test(test::Test),
    Sets(views::ShowSets),
    Table(views::ShowTable),
    Trace(trace::ShowTrace),
    Transform(transform::Transform),
    Convert(convert::Convert),
    Sample(sample::Sample),
    Report(report::Report),
    Fmt(fmt::Fmt),
    Lsp(lsp::Lsp),
}

/// Why a command did not succeed. The user has already been told.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Failure {
    /// Errors in the grammar or an input, a failed test, or a stale file.
    Rejected = 1,
    /// Wrong usage, or a file that cannot be read or written.
    Unusable = 2,
}

impl Failure {
    /// Prints the error about `file` that is the reason for this failure.
    fn because(self, console: &Console, file: &Path, message: &str) -> Failure {
        console.about_file(Level::Error, file, message);
        self
    }

    fn io(console: &Console, verb: &str, file: &Path, cause: &io::Error) -> Failure {
        Failure::Unusable.because(console, file, &format!("cannot {verb} the file: {cause}"))
    }
}

type Outcome<T = ()> = Result<T, Failure>;

/// The whole of the `ll1gen` command. Not part of the library's API.
pub fn run_cli() -> ExitCode {
    let Arguments { command, message_format } = Arguments::parse();
    let console = &Console::new(message_format);
    let outcome = match command {
        Command::Generate(command) => command.run(console),
        Command::Check(command) => command.run(console),
        Command::Parse(command) => command.run(console),
        Command::Test(command) => command.run(console),
        Command::Sets(command) => command.run(console),
        Command::Table(command) => command.run(console),
        Command::Trace(command) => command.run(console),
        Command::Transform(command) => command.run(console),
        Command::Convert(command) => command.run(console),
        Command::Sample(command) => command.run(console),
        Command::Report(command) => command.run(console),
        Command::Fmt(command) => command.run(console),
        Command::Lsp(command) => command.run(console),
    };
    outcome.map_or_else(|failure| ExitCode::from(failure as u8), |()| ExitCode::SUCCESS)
}
