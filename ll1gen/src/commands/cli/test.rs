//! `ll1gen test`

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use clap::Args;

use super::console::Console;
use super::input::{self, ParseOptions, Runner};
use super::load::{self, GrammarFile, StartRule};
use super::{Failure, Outcome, files, trace};
use crate::commands::corpus::coverage::Coverage;
use crate::commands::corpus::difference::difference;
use crate::commands::corpus::{self, Case};
use crate::commands::labels::Labeller;
use crate::commands::sexpr::{Malformed, Sexpr};
use crate::diagnostic::render::Renderer;
use crate::diagnostic::wording::counted;
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::Grammar;
use crate::notation::add_decoded;
use crate::source::{FileId, Sources, Span};

const EXAMPLES: &str = r#"Examples:
  ll1gen test calc.ebnf corpus              Run every file in the folder
  ll1gen test calc.ebnf corpus --update     Write the trees that are missing or differ
  ll1gen test calc.ebnf corpus --coverage   What has no test yet?

A corpus file holds tests like this one:
  ===
  A sum
  ===
  1 + 2
  ---
  (expr (expr "1") "+" (expr "2"))"#;

/// Check that the inputs in corpus files give the trees that stand beside them
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Test {
    #[command(flatten)]
    grammar: GrammarFile,

    /// Corpus files, or folders of them; `-` is standard input
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    start: StartRule,

    /// Rewrite the expected trees that are missing or differ
    #[arg(long)]
    update: bool,

    /// Expect every label, and not only those that a tree has; with --update, write them
    #[arg(long)]
    labels: bool,

    /// List the rules, alternatives, options and loops that no test reached
    #[arg(long)]
    coverage: bool,

    #[command(flatten)]
    options: ParseOptions,
}

impl Test {
    pub fn run(self, console: &Console) -> Outcome {
        let paths: Vec<&Path> = self.paths.iter().map(PathBuf::as_path).collect();
        input::check_streams(console, &self.grammar, &paths)?;
        if let Some(path) = paths.iter().find(|path| self.update && files::is_stream(path)) {
            return Err(Failure::Unusable.because(console, path, "`--update` needs a file"));
        }
        let (mut reading, grammar, _, start) = self.start.read(console, &self.grammar)?;
        let compiled = load::compile(console, &mut reading, grammar)?;
        input::warn_of_external_tokens(console, &reading, &compiled);
        let explicit = self.coverage.then(|| trace::with_all_nodes(&compiled.grammar)).flatten();
        let explicit = explicit.map(|it| load::compile(console, &mut reading, it)).transpose()?;
        let explicit = explicit.as_ref().unwrap_or(&compiled);
        let mut tester = Tester {
            command: &self,
            console,
            grammar: &compiled.grammar,
            runner: Runner::new(console, &compiled, start, &self.options),
            labeller: Labeller::new(&compiled.grammar),
            coverage: (self.coverage)
                .then(|| Coverage::new(explicit, self.options.parser(explicit, start))),
            counts: Counts::default(),
        };
        let failure = paths.iter().filter_map(|path| tester.path(path).err()).max();
        files::print(console, |out| tester.write_summary(out, &Renderer::new(&reading.sources)))?;
        failure.map_or(Ok(()), Err)
    }
}

#[derive(Default)]
struct Counts {
    passed: usize,
    failed: usize,
    updated: usize,
    skipped: usize,
}

struct Tester<'t> {
    command: &'t Test,
    console: &'t Console,
    grammar: &'t Grammar,
    runner: Runner<'t>,
    labeller: Labeller<'t>,
    coverage: Option<Coverage<'t>>,
    counts: Counts,
}

impl Tester<'_> {
    /// Runs a file, or all that a folder holds but for hidden files.
    fn path(&mut self, path: &Path) -> Outcome {
        if files::is_stream(path) || !path.is_dir() {
            return self.file(path);
        }
        let entries =
            fs::read_dir(path).and_then(|entries| entries.collect::<io::Result<Vec<_>>>());
        let mut entries =
            entries.map_err(|cause| Failure::io(self.console, "read", path, &cause))?;
        entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
        entries.sort_by_key(fs::DirEntry::file_name);
        if entries.is_empty() {
            return Err(Failure::Rejected.because(self.console, path, "the folder has no tests"));
        }
        // A link to a folder is not followed, since it might lead in a circle.
        let outcomes = entries.iter().map(|entry| match entry.file_type() {
            Ok(kind) if kind.is_dir() => self.path(&entry.path()),
            _ => self.file(&entry.path()),
        });
        outcomes.filter_map(Result::err).max().map_or(Ok(()), Err)
    }

    fn file(&mut self, path: &Path) -> Outcome {
        let (bytes, mut sources) = (files::read(self.console, path)?, Sources::default());
        let decoded = add_decoded(&mut sources, path, &bytes);
        let renderer = Renderer::new(&sources);
        let text = &sources[decoded.map_err(|error| self.fail(&renderer, &error))?].text;
        let cases = corpus::read(text).map_err(|fault| self.fail(&renderer, &located(fault)))?;
        let (mut outcome, mut updates) = (Ok(()), Vec::new());
        for case in &cases {
            if case.is_skipped {
                self.counts.skipped += 1;
                continue;
            }
            match self.case(&renderer, text, case) {
                Ok(None) => self.counts.passed += 1,
                Ok(Some(tree)) => updates.push((case, tree.lines())),
                Err(failure) => {
                    (self.counts.failed, outcome) = (self.counts.failed + 1, Err(failure))
                }
            }
        }
        if !updates.is_empty() {
            if text.as_bytes() != bytes {
                let message = "it was UTF-16, and is written as UTF-8";
                self.console.about_file(Level::Warning, path, message);
            }
            files::write(self.console, Some(path), &corpus::with_trees(text, &updates))?;
            self.counts.updated += updates.len();
        }
        outcome
    }

    /// Gives the tree that `--update` is to write, unless the test passes as it is.
    fn case(&mut self, renderer: &Renderer<'_>, text: &str, case: &Case) -> Outcome<Option<Sexpr>> {
        let about_test = |what: &str| {
            let message = format!("the test `{}` {what}", &text[case.name.clone()]);
            Diagnostic::error(Span::new(FileId::default(), case.name.clone()), message)
        };
        if let Some(coverage) = &mut self.coverage {
            coverage.add(&text[case.input.clone()]);
        }
        let parsed = self.runner.parse_part(text, case.input.clone());
        match (parsed.parse.errors().len(), case.expects_error) {
            (0, true) => {
                return Err(self.fail(renderer, &about_test("expects an error, and has none")));
            }
            (errors @ 1.., false) => {
                let error = about_test(&format!("has {}", counted(errors, "syntax error")))
                    .help("if that is meant, put the line `:error` under its name");
                self.fail(renderer, &error);
                self.runner.report(renderer.sources, &parsed)?;
            }
            _ => {}
        }
        let expected = Sexpr::read(text, case.tree.clone());
        let expected = expected.map_err(|fault| self.fail(renderer, &located(fault)))?;
        if case.expects_error && expected.is_empty() {
            return Ok(None);
        }
        let root = parsed.parse.root();
        let mut found = Sexpr::of(self.grammar, root, &self.labeller.labels(root));
        if !self.command.labels && !expected.has_labels() {
            found = found.without_labels();
        }
        let shown =
            if self.command.labels { found.clone() } else { found.labelled_like(&expected) };
        let error = match expected.first_difference(&shown) {
            None if !expected.is_empty() => return Ok(None),
            _ if self.command.update => return Ok(Some(found)),
            None => about_test("has no tree"),
            Some(place) => Diagnostic {
                span: Span::new(FileId::default(), place),
                ..about_test("gives another tree").label("the first difference")
            },
        };
        let lines = difference(&expected.lines(), &shown.lines());
        let error = error.note(format!("expected (-) and found (+):\n{lines}"));
        Err(self.fail(renderer, &error.help("if the tree that was found is right, run `--update`")))
    }

    fn fail(&self, renderer: &Renderer<'_>, error: &Diagnostic) -> Failure {
        self.console.diagnostic(renderer, error, []);
        Failure::Rejected
    }

    /// `renderer` is that of the grammar.
    fn write_summary(&self, out: &mut dyn Write, renderer: &Renderer<'_>) -> io::Result<()> {
        let unreached = self.coverage.as_ref().map(Coverage::unreached);
        for (span, part) in unreached.iter().flatten() {
            writeln!(out, "{}: no test reaches {part}", renderer.place(*span))?;
        }
        if unreached.is_some_and(|parts| parts.is_empty()) {
            writeln!(out, "the tests reach every part of the grammar")?;
        }
        let Counts { passed, failed, updated, skipped } = self.counts;
        write!(out, "{passed} passed")?;
        for (count, what) in [(failed, "failed"), (updated, "updated"), (skipped, "skipped")] {
            if count > 0 {
                write!(out, ", {count} {what}")?;
            }
        }
        writeln!(out)
    }
}

fn located((place, message): Malformed) -> Diagnostic {
    Diagnostic::error(Span::new(FileId::default(), place), message)
}
