//! Runs a grammar on an input file, and reports the syntax errors.

use std::ops::Range;
use std::path::Path;

use clap::{Args, ValueEnum};
use ll1gen_runtime::{Dynamic, Error, ErrorKind, Parse, Parser, Recovery};
use serde_json::{Value, json};

use super::console::Console;
use super::load::GrammarFile;
use super::tidy::Tidied;
use super::{Failure, Outcome, files};
use crate::commands::workbench::json_token;
use crate::diagnostic::render::Renderer;
use crate::diagnostic::wording::counted;
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{Grammar, TokenId, TokenSet};
use crate::lexer::Lexer;
use crate::notation::{Reading, add_decoded};
use crate::pipeline::Compiled;
use crate::source::{FileId, Sources, Span};

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum RecoveryMode {
    /// Make the small edit after which the input parses best; panic where none fits
    Repair,
    /// Skip to a token that the parser can use
    Panic,
    /// Stop at the first error
    None,
}

impl From<RecoveryMode> for Recovery {
    fn from(mode: RecoveryMode) -> Recovery {
        match mode {
            RecoveryMode::Repair => Recovery::Repair,
            RecoveryMode::Panic => Recovery::Panic,
            RecoveryMode::None => Recovery::None,
        }
    }
}

#[derive(Args)]
pub(super) struct ParseOptions {
    /// What to do at a syntax error
    #[arg(long, value_name = "MODE", default_value = "repair")]
    pub recovery: RecoveryMode,

    /// How deeply rules may nest in an input
    #[arg(long, value_name = "DEPTH", value_parser = clap::value_parser!(u32).range(1..))]
    nesting_limit: Option<u32>,

    /// Print at most this many errors for each file; 0 prints all
    #[arg(long, value_name = "COUNT", default_value_t = 100)]
    max_errors: usize,
}

impl ParseOptions {
    /// `start` is an index into the grammar's start rules.
    pub fn parser<'c>(&self, compiled: &'c Compiled, start: usize) -> Parser<'c, Dynamic> {
        let parser = compiled.parser().start(start).recovery(self.recovery.into());
        self.nesting_limit.into_iter().fold(parser, Parser::nesting_limit)
    }
}

/// The parse of one file, or of a part of it.
pub(super) struct Parsed<'p> {
    pub parse: Parse<'p, Dynamic>,
    tidied: Option<&'p Tidied>,
    /// Where the input begins in the file.
    start: usize,
}

impl Parsed<'_> {
    /// Where an offset of the parse lies in the file.
    pub fn offset(&self, offset: usize) -> usize {
        self.start + self.tidied.map_or(offset, |tidied| tidied.original(offset))
    }

    fn span(&self, range: Range<usize>) -> Span {
        Span::new(FileId::default(), self.offset(range.start)..self.offset(range.end))
    }
}

pub(super) struct Runner<'r> {
    console: &'r Console,
    grammar: &'r Grammar,
    parser: Parser<'r, Dynamic>,
    max_errors: usize,
}

impl<'r> Runner<'r> {
    /// `start` is an index into the grammar's start rules.
    pub fn new(
        console: &'r Console,
        compiled: &'r Compiled,
        start: usize,
        options: &ParseOptions,
    ) -> Self {
        let parser = options.parser(compiled, start);
        let max_errors = if options.max_errors == 0 { usize::MAX } else { options.max_errors };
        Runner { console, grammar: &compiled.grammar, parser, max_errors }
    }

    /// Parses a file and gives the result to `show`. The errors come last, where they stay in view.
    pub fn run(&mut self, path: &Path, show: impl FnOnce(&Parsed<'_>) -> Outcome) -> Outcome {
        let mut sources = Sources::default();
        let decoded = add_decoded(&mut sources, path, &files::read(self.console, path)?);
        let file = decoded.map_err(|error| {
            self.console.diagnostic(&Renderer::new(&sources), &error, []);
            Failure::Rejected
        })?;
        let text = &sources[file].text;
        let mut parsed = self.parse_part(text, 0..text.len());
        let tidied = Tidied::new(&parsed.parse);
        if let Some(tidied) = &tidied {
            let parse = self.parser.parse(&tidied.text);
            if Tidied::helps(&parsed.parse, &parse) {
                self.console.diagnostic(&Renderer::new(&sources), &tidied.warning(file), []);
                parsed = Parsed { parse, tidied: Some(tidied), start: 0 };
            }
        }
        let shown = show(&parsed);
        shown.and(self.report(&sources, &parsed))
    }

    /// Parses a part of a file's text, exactly as it is.
    pub fn parse_part<'p>(&mut self, text: &'p str, part: Range<usize>) -> Parsed<'p>
    where
        'r: 'p,
    {
        Parsed { start: part.start, parse: self.parser.parse(&text[part]), tidied: None }
    }

    /// Prints the syntax errors, and fails if there are any.
    pub fn report(&self, sources: &Sources, parsed: &Parsed<'_>) -> Outcome {
        let errors = parsed.parse.errors();
        if errors.is_empty() {
            return Ok(());
        }
        let renderer = Renderer::new(sources);
        for error in errors.iter().take(self.max_errors) {
            self.console.diagnostic(
                &renderer,
                &diagnostic(parsed, error),
                self.data(parsed, error),
            );
        }
        if errors.len() > self.max_errors {
            let omitted = counted(errors.len() - self.max_errors, "more error");
            let message = format!("{omitted} not shown; `--max-errors 0` shows all");
            self.console.about_file(Level::Note, &sources.files()[0].path, &message);
        }
        Err(Failure::Rejected)
    }

    /// What a tool may want to know of an error, beyond its message.
    fn data(&self, parsed: &Parsed<'_>, error: &Error<Dynamic>) -> [(&'static str, Value); 3] {
        let name = |&token: &u16| json_token(self.grammar, TokenId(token));
        let repair = error.repair().map(|edit| {
            let Span { start, end, .. } = parsed.span(edit.span.clone());
            json!({ "start": start, "end": end, "text": edit.text })
        });
        [
            ("found", error.found().as_ref().map(name).into()),
            ("expected", error.expected().iter().map(name).collect()),
            ("repair", repair.into()),
        ]
    }
}

fn diagnostic(parsed: &Parsed<'_>, error: &Error<Dynamic>) -> Diagnostic {
    let mut diagnostic = Diagnostic::error(parsed.span(error.span()), error.message())
        .label(ll1gen_runtime::for_generator::place_label(error));
    for related in error.related() {
        diagnostic = diagnostic.related(parsed.span(related.span.clone()), &related.message);
    }
    match error.kind() {
        ErrorKind::TooDeep => diagnostic.help("`--nesting-limit` raises the limit"),
        _ => diagnostic,
    }
}

/// Warns of the tokens that only a user's lexer makes. The command has no such lexer, so it refuses
/// every input that needs one.
pub(super) fn warn_of_external_tokens(console: &Console, reading: &Reading, compiled: &Compiled) {
    let Compiled { grammar, sets, .. } = compiled;
    let rows = sets.bnf.row_ids().filter(|&row| sets.reachable(row));
    let used: TokenSet = rows
        .flat_map(|row| sets.bnf.positions(row))
        .filter_map(|at| sets.bnf[at].token())
        .collect();
    // ANTLR's grammars often name tokens that nothing makes, and mean no lexer by that.
    let is_needed = |&token: &TokenId| used.contains(token) && !grammar.lexing.is_lenient;
    let external: Vec<_> = Lexer::externals(grammar).filter(is_needed).collect();
    let Some((&first, others)) = external.split_first() else { return };
    let name = &grammar[first].name;
    let message =
        format!("only your own lexer can make `{name}`, so no input that needs it is accepted");
    let warning =
        Diagnostic::warning(grammar[first].span, message).label("this has no pattern").help(
            "give it a pattern; for line ends and indentation there are `%newline` and `%indent`",
        );
    let warning =
        others.iter().fold(warning, |it, &other| it.related(grammar[other].span, "nor has this"));
    console.diagnostic(&Renderer::new(&reading.sources), &warning, []);
}

/// Standard input can be read only once.
pub(super) fn check_streams(console: &Console, grammar: &GrammarFile, inputs: &[&Path]) -> Outcome {
    let mut streams =
        inputs.iter().copied().chain([&*grammar.path]).filter(|p| files::is_stream(p));
    streams.nth(1).map_or(Ok(()), |path| {
        Err(Failure::Unusable.because(console, path, "standard input is named more than once"))
    })
}
