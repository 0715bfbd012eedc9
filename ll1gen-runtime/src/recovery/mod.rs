//! Finding the errors of an input, and their repairs. This runs only when there is an error.
//!
//! The `trail` reads the input up to an error. The `search` draws `candidates` from the `site`
//! round it, weighs them by their `likelihood` and by a `race` through the rest of the input, and
//! the trail goes on with the best. Where there is none it must `resume` further on.

mod candidates;
mod customs;
mod doubt;
mod expected;
mod habits;
mod lexing;
mod likelihood;
mod message;
mod nesting;
mod panic;
mod precedents;
mod race;
mod reader;
mod repair;
mod repairing;
mod resume;
mod search;
mod site;
mod spelling;
mod trail;
mod tuning;
mod word;

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::cell::RefCell;

use crate::engine::{Chooser, Engine, Setup};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::{Lexeme, Tokens};
use crate::recogniser::{Limit, Recogniser};
use crate::tree::Change;
use lexing::{Lex, TokenList};
pub(crate) use lexing::{ScannedText, TokenSource};
use reader::Reader;
use word::Word;

/// What a parser does at a syntax error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// Makes the small edit after which the input parses best, and panics only where none fits.
    #[default]
    Repair,
    /// Skips to a token that one of the enclosing rules can use.
    Panic,
    /// Reports the first error, and marks the rest of the input as skipped.
    None,
}

/// A mode of recovery, with its code.
#[derive(Clone, Copy)]
pub(crate) struct Strategy {
    pub mode: Recovery,
    diagnose: for<'t> fn(&Input<'_, 't>, &Reader<'_, 't>) -> Diagnosis,
}

impl Strategy {
    /// Where `mode` is a constant, the code of the other modes is not linked.
    #[inline]
    pub const fn of(mode: Recovery) -> Strategy {
        let diagnose = match mode {
            Recovery::Repair => repairing::diagnose,
            Recovery::Panic => panic::all_errors,
            Recovery::None => panic::first_error,
        };
        Strategy { mode, diagnose }
    }

    /// Finds the errors of `input`, whose tokens come from `lexing`.
    pub fn diagnose<'t>(
        self,
        input: &Input<'_, 't>,
        lexing: &dyn TokenSource,
        recogniser: &mut Recogniser<'t>,
    ) -> Diagnosis {
        let Setup { tables, extensions, .. } = input.setup;
        let shared =
            RefCell::new(core::mem::replace(recogniser, Recogniser::new(tables, extensions)));
        let diagnosis = (self.diagnose)(input, &Reader::new(tables, input.source, lexing, &shared));
        *recogniser = shared.into_inner();
        diagnosis
    }
}

/// An input that has an error, and the parser that found it.
pub(crate) struct Input<'a, 't> {
    pub source: &'a str,
    /// The tokens of the first pass.
    pub tokens: &'a Tokens,
    /// The offset at which a pass exceeded a limit. Nothing is reported or changed from there on.
    pub end: Option<usize>,
    pub setup: Setup<'t>,
    /// There is one if the tables have an `Op::Choose`.
    pub chooser: Option<Chooser>,
}

impl<'a> Input<'a, '_> {
    /// The tokens of the first pass. With `lex`, edited text can be lexed too.
    pub fn token_list(&self, lex: Option<Lex<'a>>) -> TokenList<'a> {
        let (&Input { source, tokens, .. }, first_trivia) = (self, self.setup.tables.first_trivia);
        TokenList { source, tokens, first_trivia, lex }
    }

    /// Whether recovery must stop before an error at this token. If the reason is that the
    /// recogniser is full, it adds an error that says so.
    fn ends_at(&self, word: Word, reader: &Reader, reports: &mut Vec<Report>) -> bool {
        if self.end.is_some_and(|end| word.start() >= end) {
            return true;
        }
        let (is_full, found) =
            (reader.recogniser.borrow().is_full(), Some((word.kind, word.span())));
        reports.extend(is_full.then(|| Report { found, ..too_costly(word.span()) }));
        is_full
    }
}

pub(crate) struct Diagnosis {
    pub reports: Vec<Report>,
    /// As repaired, with those that were removed marked as skipped.
    pub tokens: Vec<Lexeme>,
    pub changes: Vec<Change>,
}

/// Adds what a pass finds by itself, error productions and limits that were passed, and puts all in
/// source order.
pub(crate) fn add_found_by_pass(reports: &mut Vec<Report>, engine: &Engine, nesting_limit: u32) {
    let offset = |token: u32| engine.tokens[token as usize].start as usize;
    let mistakes = engine.mistakes.iter().map(|mistake| {
        let span = offset(mistake.first_token)..offset(mistake.end_token.max(mistake.first_token));
        let message = engine.tables.mistakes[usize::from(mistake.message)].to_string();
        Report::new(ErrorKind::Mistake, span, message)
    });
    let exceeded = engine.exceeded.map(|(limit, at)| {
        let span = offset(at as u32)..offset((at + 1).min(engine.tokens.len() - 1) as u32);
        match limit {
            Limit::TooDeep => {
                let message = format!("this is nested more than {nesting_limit} levels deep");
                Report::new(ErrorKind::TooDeep, span, message)
            }
            Limit::TooCostly => too_costly(span),
        }
    });
    reports.extend(mistakes.chain(exceeded));
    reports.sort_by_key(|report| report.span.start);
}

fn too_costly(span: core::ops::Range<usize>) -> Report {
    let message = "the grammar gives the text from here on too many readings to choose between";
    Report::new(ErrorKind::TooCostly, span, message.to_string())
}
