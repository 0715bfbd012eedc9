//! `ll1gen parse`

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console::Console;
use super::input::{self, ParseOptions, Runner};
use super::load::{self, GrammarFile, StartRule};
use super::tree::Tree;
use super::{Failure, Outcome, files, views};
use crate::commands::labels::Labeller;
use crate::commands::sexpr::Sexpr;
use crate::commands::workbench::choices::Census;
use crate::diagnostic::Level;
use crate::diagnostic::render::Renderer;
use crate::notation::Reading;

const EXAMPLES: &str = "\
Examples:
  ll1gen parse calc.ebnf input.txt
  echo '1 + 2' | ll1gen parse calc.ebnf - --start expr --format sexpr
  ll1gen parse pascal.ebnf *.pas --format none          Only the errors
  ll1gen parse java.ebnf *.java --choices               What looked ahead, and what is ambiguous
  ll1gen parse calc.ebnf input.txt --format dot | dot -Tsvg > tree.svg";

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// An outline, with a line for each node and token
    Tree,
    /// One line for each file: (rule child ...)
    Sexpr,
    /// Nested objects, with byte offsets
    Json,
    /// A graph for Graphviz
    Dot,
    /// Only the errors
    None,
}

/// Parse files with a grammar, with no compile step, and print their trees
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Parse {
    #[command(flatten)]
    grammar: GrammarFile,

    /// The files to parse; `-` is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,

    #[command(flatten)]
    start: StartRule,

    /// How to print a tree
    #[arg(long, default_value = "tree")]
    format: Format,

    /// Show white space and comments too, in the formats tree, json and dot
    #[arg(long)]
    trivia: bool,

    /// Show the grammar's labels too, as in lhs:(expr#Sum ...)
    #[arg(long)]
    labels: bool,

    /// Print no trees, but how often and how far each choice looked ahead, and where two readings fit
    #[arg(long, conflicts_with_all = ["trivia", "labels"])]
    choices: bool,

    #[command(flatten)]
    options: ParseOptions,
}

impl Parse {
    pub fn run(self, console: &Console) -> Outcome {
        let paths: Vec<&Path> = self.files.iter().map(PathBuf::as_path).collect();
        input::check_streams(console, &self.grammar, &paths)?;
        let (mut reading, grammar, _, start) = self.start.read(console, &self.grammar)?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        input::warn_of_external_tokens(console, &reading, &compiled);
        let mut runner = Runner::new(console, &compiled, start, &self.options);
        if self.choices {
            let census = Census::new(&compiled, self.options.parser(&compiled, start));
            return self.list_choices(console, &reading, runner, census);
        }
        let labeller = self.labels.then(|| Labeller::new(&compiled.grammar));
        let outcomes = paths.iter().map(|path| {
            runner.run(path, |parsed| {
                let labels =
                    labeller.as_ref().map(|it| it.labels(parsed.parse.root())).unwrap_or_default();
                let tree = Tree { grammar: &compiled.grammar, parsed, labels, trivia: self.trivia };
                files::print(console, |out| self.write(out, path, &tree))
            })
        });
        outcomes.filter_map(Result::err).max().map_or(Ok(()), Err)
    }

    fn list_choices(
        &self,
        console: &Console,
        reading: &Reading,
        mut runner: Runner<'_>,
        mut census: Census<'_>,
    ) -> Outcome {
        let format = match self.format {
            Format::Tree => views::Format::Text,
            Format::Json => views::Format::Json,
            Format::Sexpr | Format::Dot | Format::None => {
                let message = "`--choices` prints a table, or with `--format json` objects";
                return Err(Failure::Unusable.because(console, reading.path(), message));
            }
        };
        let outcomes = self.files.iter().map(|path| {
            runner.run(path, |parsed| {
                match parsed.parse.errors() {
                    [] => census.add(&path.display().to_string(), parsed.parse.source()),
                    _ => console.about_file(
                        Level::Note,
                        path,
                        "it has errors, so its choices are not counted",
                    ),
                }
                Ok(())
            })
        });
        let failure = outcomes.filter_map(Result::err).max();
        let renderer = Renderer::new(&reading.sources);
        files::print(console, |out| match format.layout() {
            Some(layout) => census.write(out, layout, &renderer),
            None => census.write_json(out, &renderer),
        })?;
        failure.map_or(Ok(()), Err)
    }

    fn write(&self, out: &mut dyn Write, path: &Path, tree: &Tree<'_>) -> io::Result<()> {
        match self.format {
            Format::Tree if self.files.len() > 1 => {
                writeln!(out, "{}:", path.display())?;
                tree.write_outline(out)
            }
            Format::Tree => tree.write_outline(out),
            Format::Sexpr if self.labels => {
                writeln!(out, "{}", Sexpr::of(tree.grammar, tree.parsed.parse.root(), &tree.labels))
            }
            Format::Sexpr => writeln!(out, "{}", tree.parsed.parse.sexpr()),
            Format::Json => tree.write_json(out),
            Format::Dot => tree.write_dot(out),
            Format::None => Ok(()),
        }
    }
}
