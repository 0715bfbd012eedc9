//! Finding the errors of an input, and their repairs. This runs only when there is an error.
//!
//! A [`Scout`] runs ahead to the next error. A [`Walker`] follows and stops a few tokens short of
//! it, so that repairs can be tried from there. Where none fits, the walker goes through the error
//! in panic mode, exactly as the rule functions will.

mod brackets;
mod candidates;
mod edit;
mod expected;
mod input;
mod likelihood;
mod message;
mod precedents;
mod repair;
mod scout;
mod site;
mod spelling;

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;

pub(crate) use edit::{Edit, apply};
pub(crate) use input::Input;

use crate::engine::{Engine, OnError, Walker};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::Lexeme;
use brackets::Brackets;
use candidates::{REACH_BACK, Repair};
use input::Layout;
use repair::Repairer;
use scout::{Scout, Stack};
use site::Site;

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

/// After panic mode, an error is reported only once this many tokens have been taken.
const QUIET_TOKENS: usize = 3;

/// The rule functions are much quicker than a scout, but must start from the beginning each time.
/// So they find only this many errors.
const QUICK_ERRORS: usize = 4;

/// Parses the input with these edits, and tells how many tokens are left at the first syntax error,
/// trivia aside: none if there is no error. `None` if it cannot tell.
pub(crate) type QuickPass<'a> = &'a dyn Fn(&[Edit]) -> Option<usize>;

pub(crate) struct Diagnosis {
    pub reports: Vec<Report>,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
}

struct Diagnoser<'a> {
    input: Input<'a>,
    layout: Layout,
    /// It has no trivia, and the `start` of each of its tokens is an index into `input.tokens`.
    walker: Walker<'a>,
    brackets: Brackets,
    /// How many tokens past the current one a guard looks at.
    lookahead: usize,
    repairer: Option<Repairer>,
    diagnosis: Diagnosis,
}

pub(crate) fn diagnose(
    input: Input,
    function: u16,
    recovery: Recovery,
    limit: u32,
    quick: QuickPass,
) -> Diagnosis {
    let indexed = (0..).zip(input.tokens).map(|(start, token)| Lexeme { start, kind: token.kind });
    let tokens: Vec<_> = indexed.filter(|token| token.kind < input.tables.first_trivia).collect();
    let repairer = (recovery == Recovery::Repair).then(|| Repairer::new(&tokens));
    let engine = Engine::new(input.tables, tokens, None, OnError::Panic, limit);
    let mut diagnoser = Diagnoser {
        input,
        layout: Layout::new(input),
        walker: Walker::new(engine, function),
        brackets: Brackets::default(),
        lookahead: input.tables.lookahead(),
        repairer,
        diagnosis: Diagnosis { reports: Vec::new(), edits: Vec::new() },
    };
    diagnoser.run(recovery, quick);
    diagnoser.diagnosis
}

/// What a pass finds by itself, in source order: error productions, and nesting beyond `limit`.
pub(crate) fn found_by_pass(engine: &Engine, limit: u32) -> Vec<Report> {
    let offset = |token: u32| engine.tokens[token as usize].start as usize;
    let reports = engine.mistakes.iter().map(|mistake| {
        let span = offset(mistake.first_token)..offset(mistake.end_token.max(mistake.first_token));
        let message = engine.tables.mistakes[usize::from(mistake.message)].to_string();
        Report::new(ErrorKind::Mistake, span, message)
    });
    let too_deep = engine.too_deep.map(|at| {
        let span = offset(at as u32)..offset((at + 1).min(engine.tokens.len() - 1) as u32);
        Report::new(
            ErrorKind::TooDeep,
            span,
            format!("this is nested more than {limit} levels deep"),
        )
    });
    let mut reports: Vec<_> = reports.chain(too_deep).collect();
    reports.sort_by_key(|report| report.span.start);
    reports
}

impl Diagnoser<'_> {
    fn run(&mut self, recovery: Recovery, quick: QuickPass) {
        let (mut quiet, mut quick) = (0, Some(quick));
        while let Some(distance) = self.distance_to_error(quick) {
            self.repairer.iter_mut().for_each(|repairer| repairer.earn(distance));
            // A guard may have looked at the token that a repair changes.
            let near = distance.min(REACH_BACK + self.lookahead);
            if !self.advance(distance - near) {
                return;
            }
            if distance >= quiet
                && let Some(repair) = self.report(near)
            {
                self.make(repair);
                quiet = 0;
                quick = quick.filter(|_| self.diagnosis.edits.len() < QUICK_ERRORS);
            } else if recovery != Recovery::None && self.panic_past(near) {
                (quiet, quick) = (QUIET_TOKENS - 1, None);
            } else {
                return;
            }
        }
    }

    fn distance_to_error(&self, quick: Option<QuickPass>) -> Option<usize> {
        // Without frames the walker has finished, as it does where the input nests too deeply.
        self.walker.frames.last()?;
        let stack = Stack { tables: self.input.tables, frames: &self.walker.frames };
        let tokens = &self.walker.engine.tokens[self.walker.engine.pos..];
        let left = quick.and_then(|pass| pass(&self.diagnosis.edits));
        if let Some(distance) = left.and_then(|left| tokens.len().checked_sub(left)) {
            return (distance < tokens.len()).then_some(distance);
        }
        let mut scout = Scout::new(stack);
        (0..tokens.len()).find(|&at| !scout.take_from(stack, &tokens[at..]))
    }

    /// Reports the error that lies `distance` tokens ahead, and returns its repair.
    fn report(&mut self, distance: usize) -> Option<Repair> {
        let (taken, tokens) = self.walker.engine.tokens.split_at(self.walker.engine.pos);
        let site = Site {
            input: self.input,
            layout: &self.layout,
            stack: Stack { tables: self.input.tables, frames: &self.walker.frames },
            brackets: &self.brackets,
            lookahead: self.lookahead,
            taken,
            tokens,
            error: distance,
        };
        let repairs = self.repairer.as_mut().map_or(Vec::new(), |repairer| repairer.search(&site));
        self.diagnosis.reports.push(message::report(&site, &repairs));
        repairs.into_iter().next()
    }

    /// Edits the walker's tokens, and takes it past the edit so that no later one overlaps it.
    fn make(&mut self, repair: Repair) {
        let engine = &mut self.walker.engine;
        let Repair { at, removed, inserted, .. } = repair;
        if engine.pos < inserted.len() {
            let room = inserted.len() + engine.tokens.len() / 4;
            engine.tokens.splice(0..0, core::iter::repeat_n(engine.tokens[0], room));
            engine.pos += room;
        }
        // The tokens that are already taken serve as the gap of a gap buffer.
        let (index, resumes) = (engine.tokens[engine.pos + at].start, engine.pos + at + removed);
        let first = resumes - inserted.len();
        engine.tokens.copy_within(engine.pos..engine.pos + at, first - at);
        for (token, &kind) in engine.tokens[first..resumes].iter_mut().zip(&inserted) {
            *token = Lexeme { start: index, kind };
        }
        engine.seek(first - at);
        let edited = at + inserted.len();
        self.diagnosis.edits.push(Edit { index, removed, inserted });
        self.advance(edited);
    }

    /// Takes the walker through the error that lies `distance` tokens ahead, unless it finishes.
    fn panic_past(&mut self, distance: usize) -> bool {
        let error = self.walker.engine.pos + distance;
        while self.walker.engine.pos <= error {
            if !self.advance(1) {
                return false;
            }
        }
        true
    }

    /// Takes `count` tokens, unless the walker finishes first.
    fn advance(&mut self, count: usize) -> bool {
        for _ in 0..count {
            if !self.walker.take_token() {
                return false;
            }
            let token = self.walker.engine.tokens[self.walker.last_taken()];
            self.brackets.take(token, self.walker.frames.len() - 1, self.input, &self.layout);
        }
        !self.walker.frames.is_empty()
    }
}
