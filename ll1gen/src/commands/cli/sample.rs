//! `ll1gen sample`

use std::fs;
use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::load::{self, GrammarFile, StartRule};
use super::{Failure, Outcome, files};
use crate::commands::sample::Samples;
use crate::diagnostic::{Diagnostic, Level};

const EXAMPLES: &str = "\
Examples:
  ll1gen sample json.ebnf --count 10 --seed 7
  ll1gen sample pascal.ebnf --start expression --shortest
  ll1gen sample pascal.ebnf --cover -o corpus       A file for each sentence";

/// Print valid sentences of a grammar, as text that it parses
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Sample {
    #[command(flatten)]
    grammar: GrammarFile,

    #[command(flatten)]
    start: StartRule,

    /// How many random sentences to print
    #[arg(short = 'n', long, default_value_t = 10, value_name = "N")]
    count: usize,

    /// The most tokens in a random sentence, unless the shortest has more
    #[arg(long, default_value_t = 60, value_name = "TOKENS")]
    size: u64,

    /// The same seed gives the same sentences
    #[arg(long, default_value_t = 0, value_name = "N")]
    seed: u64,

    /// Print short sentences that together take every alternative
    #[arg(long, conflicts_with_all = ["count", "size"])]
    cover: bool,

    /// Print a sentence with the fewest tokens
    #[arg(long, conflicts_with_all = ["count", "size", "cover"])]
    shortest: bool,

    /// Write each sentence to a file in this folder: 1.txt, 2.txt and so on
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
}

impl Sample {
    pub fn run(self, console: &Console) -> Outcome {
        let (mut reading, grammar, _, start) = self.start.read(console, &self.grammar)?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        let mut samples = Samples::new(&compiled, start, self.seed);
        let Some(shortest) = samples.shortest() else {
            let rule = &compiled.grammar[compiled.grammar.starts[start]];
            let error =
                Diagnostic::error(rule.span, format!("found no sentence of `{}`", rule.name)).note(
                    "its sentences are huge, or its declarations or tokens rule out the short ones",
                );
            reading.diagnostics.push(error);
            return Err(load::rejected(console, &reading));
        };
        if self.shortest {
            return self.write(console, [shortest].into_iter());
        } else if !self.cover {
            return self.write(console, (0..self.count).filter_map(|_| samples.random(self.size)));
        }
        let cover = samples.cover();
        let warning =
            |&span| Diagnostic::warning(span, "found no sentence that takes this alternative");
        reading.diagnostics = cover.missed.iter().map(warning).collect();
        console.report(&reading, Level::Warning);
        self.write(console, cover.sentences.into_iter())
    }

    fn write(&self, console: &Console, mut sentences: impl Iterator<Item = String>) -> Outcome {
        let Some(folder) = self.output.as_deref().filter(|path| !files::is_stream(path)) else {
            return files::print(console, |out| {
                sentences.try_for_each(|text| writeln!(out, "{text}"))
            });
        };
        let failure = |path: &Path, cause| Failure::io(console, "write", path, &cause);
        fs::create_dir_all(folder).map_err(|cause| failure(folder, cause))?;
        sentences.zip(1_usize..).try_for_each(|(text, number)| {
            let path = folder.join(format!("{number}.txt"));
            fs::write(&path, text).map_err(|cause| failure(&path, cause))
        })
    }
}
