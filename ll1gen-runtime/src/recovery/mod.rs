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

use crate::engine::{Engine, Setup};
use crate::error::{ErrorKind, Report};
use crate::lex::scanner::Scanner;
use crate::lex::tokens::{END, Lexeme, Tokens};
use crate::recogniser::{Recogniser, Refusal};
use crate::tree::Change;
use doubt::Doubt;
use habits::Habits;
use lexing::{Lex, Lexing, Listed, Scanned};
use panic::Panic;
use reader::Reader;
use search::{Effort, Search};
use site::Site;
use trail::Trail;
use tuning::{CLOSE, LEAST_PROGRESS, RECENT_STEPS};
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

/// How text can be lexed again after an edit.
pub(crate) enum Relexer<'a, 'l> {
    /// The tokens are from the user's own lexer.
    None,
    Plain(Lex<'a>),
    Stateful(&'a mut Scanner<'l>),
}

/// An input that has an error.
pub(crate) struct Input<'a> {
    pub source: &'a str,
    /// As first lexed.
    pub tokens: &'a Tokens,
    /// The offset from which nothing is parsed, and so nothing is said or changed.
    pub limit: Option<usize>,
}

pub(crate) struct Diagnosis {
    pub reports: Vec<Report>,
    /// As repaired, with those that were removed marked as skipped.
    pub tokens: Vec<Lexeme>,
    pub changes: Vec<Change>,
}

pub(crate) fn diagnose<'t>(
    input: &Input,
    relexer: &mut Relexer,
    setup: Setup<'t>,
    recogniser: &RefCell<Recogniser<'t>>,
    recovery: Recovery,
) -> Diagnosis {
    let (&Input { source, tokens, .. }, tables) = (input, setup.tables);
    let mut listed = Listed { source, tokens, first_trivia: tables.first_trivia, lex: None };
    let scanned;
    let lexing: &dyn Lexing = match relexer {
        Relexer::Stateful(scanner) if recovery == Recovery::Repair => {
            scanned = Scanned::new(scanner, source);
            &scanned
        }
        Relexer::Plain(lex) => {
            listed.lex = Some(*lex);
            &listed
        }
        _ => &listed,
    };
    let reader = Reader::new(tables, source, lexing, recogniser);
    let trail = Trail::new(&reader, setup.start, &tokens.list);
    let mut diagnoser = Diagnoser { input, trail, reports: Vec::new() };
    if recovery == Recovery::Repair {
        diagnoser.repair();
        let Diagnoser { reports, trail: Trail { tokens, changes, .. }, .. } = diagnoser;
        return Diagnosis { reports, tokens: tokens.list, changes };
    }
    diagnoser.panic((recovery == Recovery::Panic).then(|| Panic::new(setup, &listed)), &listed);
    Diagnosis { reports: diagnoser.reports, tokens: tokens.list.clone(), changes: Vec::new() }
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
    let refused = engine.refused.map(|(refusal, at)| {
        let span = offset(at as u32)..offset((at + 1).min(engine.tokens.len() - 1) as u32);
        match refusal {
            Refusal::TooDeep => {
                let message = format!("this is nested more than {nesting_limit} levels deep");
                Report::new(ErrorKind::TooDeep, span, message)
            }
            Refusal::TooCostly => too_costly(span),
        }
    });
    reports.extend(mistakes.chain(refused));
    reports.sort_by_key(|report| report.span.start);
}

fn too_costly(span: core::ops::Range<usize>) -> Report {
    let message = "the grammar gives the text from here on too many readings to choose between";
    Report::new(ErrorKind::TooCostly, span, message.to_string())
}

struct Diagnoser<'a, 't> {
    input: &'a Input<'a>,
    trail: Trail<'a, 't>,
    reports: Vec<Report>,
}

impl Diagnoser<'_, '_> {
    /// Whether an error at this token is not to be dealt with.
    fn is_beyond_limits(&mut self, word: Word) -> bool {
        if self.input.limit.is_some_and(|limit| word.start() >= limit) {
            return true;
        }
        let is_overwhelmed = self.trail.reader.recogniser.borrow().is_overwhelmed();
        let found = Some((word.kind, word.span()));
        self.reports.extend(is_overwhelmed.then(|| Report { found, ..too_costly(word.span()) }));
        is_overwhelmed
    }

    fn panic(&mut self, mut panic: Option<Panic>, listed: &Listed) {
        let mut quiet = 0;
        while let Some((taken, word)) = self.trail.next_error()
            && !self.is_beyond_limits(word)
        {
            if taken >= quiet {
                self.reports.push(message::report(&Site::at_error(&self.trail, 1), &[]));
            }
            match panic.as_mut().and_then(|panic| panic.past_error(&self.trail, listed)) {
                Some(reading) => self.trail.jump(reading),
                None => return,
            }
            quiet = LEAST_PROGRESS - 1;
        }
    }

    fn repair(&mut self) {
        let (reader, mut search, mut doubt) = (self.trail.reader, None, Doubt::default());
        while let Some((taken, word)) = self.trail.next_error() {
            if self.is_beyond_limits(word) {
                return self.trail.give_up();
            }
            let search = search.get_or_insert_with(|| {
                let (tokens, first_trivia) = (&self.input.tokens.list, reader.tables.first_trivia);
                Search::new(Habits::new(reader.source, tokens, first_trivia, word.start()))
            });
            search.earn(taken);
            let (effort, brackets) = (search.effort(&self.trail), reader.outer.borrow().len());
            let ahead = if effort >= Effort::Some { RECENT_STEPS } else { CLOSE };
            let site = Site::at_error(&self.trail, ahead);
            let is_cut_off = word.kind == END && doubt.is_too_near(&site, taken);
            let repairs = if is_cut_off { Vec::new() } else { search.run(&self.trail, &site) };
            if !doubt.explains(&site, taken, repairs.first()) {
                self.reports.push(message::report(&site, &repairs));
            }
            let needed = repairs.first().map_or(0, |it| it.from.before.bracket.outer_count());
            reader.outer.borrow_mut().truncate(brackets.max(needed));
            doubt.note(&site, taken, repairs.first());
            if let Some(repair) = repairs.first() {
                self.trail.make(repair);
            } else if let Some(reading) =
                resume::resumption(&self.trail, search.effort(&self.trail))
            {
                self.trail.jump(reading);
            } else {
                return self.trail.give_up();
            }
        }
    }
}
