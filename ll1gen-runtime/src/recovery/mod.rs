//! Finding the errors of an input, and their repairs. This runs only when there is an error.
//!
//! A [`Scout`] runs ahead to the next error. A [`Walker`] follows and stops a few tokens short of
//! it, so that repairs can be tried from there. Where none fits, the walker goes through the error
//! in panic mode, exactly as the rule functions will.

mod edit;
mod expected;
mod message;
mod repair;
mod scout;

use alloc::format;
use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use edit::{Edit, apply};

use crate::engine::{Engine, OnError, Walker};
use crate::error::{ErrorKind, Report};
use crate::parser::Recovery;
use crate::tables::Tables;
use crate::tokens::{Broken, Lexeme};
use expected::Expected;
use repair::{Budget, Repair};
use scout::{Scout, Stack};

/// After panic mode, an error is reported only once this many tokens have been taken.
const QUIET_TOKENS: usize = 3;

/// The tokens as the lexer made them.
#[derive(Clone, Copy)]
pub(crate) struct Input<'a> {
    pub tables: &'a Tables,
    pub source: &'a str,
    pub tokens: &'a [Lexeme],
    pub broken: &'a [Broken],
}

impl<'a> Input<'a> {
    fn span(&self, index: u32) -> Range<usize> {
        let start = self.tokens[index as usize].start;
        let end = self.tokens.get(index as usize + 1).map_or(start, |next| next.start);
        start as usize..end as usize
    }

    fn text(&self, index: u32) -> &'a str {
        &self.source[self.span(index)]
    }

    /// Where the last token before this one ends, trivia aside.
    fn previous_end(&self, index: u32) -> Option<usize> {
        let before = &self.tokens[..index as usize];
        let previous = before.iter().rposition(|token| token.kind < self.tables.first_trivia)?;
        Some(self.span(previous as u32).end)
    }
}

pub(crate) struct Diagnosis {
    pub reports: Vec<Report>,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
}

/// A token that opens a bracket which is not closed yet.
#[derive(Clone, Copy)]
struct Opener {
    token: Lexeme,
    /// How many frames the walker had when it took the token.
    frames: usize,
}

struct Diagnoser<'a> {
    input: Input<'a>,
    /// It has no trivia, and the `start` of each of its tokens is an index into `input.tokens`.
    walker: Walker<'a>,
    openers: Vec<Opener>,
    budget: Budget,
    diagnosis: Diagnosis,
}

pub(crate) fn diagnose(input: Input, function: u16, recovery: Recovery, limit: u32) -> Diagnosis {
    let indexed = (0..).zip(input.tokens).map(|(start, token)| Lexeme { start, kind: token.kind });
    let tokens = indexed.filter(|token| token.kind < input.tables.first_trivia).collect();
    let engine = Engine::new(input.tables, tokens, None, OnError::Panic, limit);
    let mut diagnoser = Diagnoser {
        input,
        walker: Walker::new(engine, function),
        openers: Vec::new(),
        budget: Budget::new(),
        diagnosis: Diagnosis { reports: Vec::new(), edits: Vec::new() },
    };
    diagnoser.run(recovery);
    if let Some(at) = diagnoser.walker.engine.too_deep {
        let span = input.span(diagnoser.walker.engine.tokens[at].start);
        let message = format!("this is nested more than {limit} levels deep");
        diagnoser.diagnosis.reports.push(Report::new(ErrorKind::TooDeep, span, message));
    }
    diagnoser.diagnosis
}

/// The error productions that a pass has taken, in source order.
pub(crate) fn mistakes(engine: &Engine) -> Vec<Report> {
    let offset = |token: u32| engine.tokens[token as usize].start as usize;
    let reports = engine.mistakes.iter().map(|mistake| {
        let span = offset(mistake.first_token)..offset(mistake.end_token.max(mistake.first_token));
        let message = engine.tables.mistakes[usize::from(mistake.message)].to_string();
        Report::new(ErrorKind::Mistake, span, message)
    });
    let mut reports: Vec<_> = reports.collect();
    reports.sort_by_key(|report| report.span.start);
    reports
}

impl Diagnoser<'_> {
    fn run(&mut self, recovery: Recovery) {
        // A guard may have looked at the token that a repair changes.
        let guarded = self.input.tables.lookahead();
        let mut quiet = 0;
        while let Some(distance) = self.distance_to_error() {
            self.budget.earn(distance);
            let reported = distance >= quiet;
            let near = distance.min(repair::REACH_BACK + guarded);
            if !self.advance(distance - near) {
                return;
            }
            quiet = 0;
            if reported && self.report(near, recovery) {
                continue;
            }
            let error = self.walker.engine.pos + near;
            if recovery == Recovery::None {
                return;
            }
            while self.walker.engine.pos <= error {
                if !self.advance(1) {
                    return;
                }
            }
            quiet = QUIET_TOKENS - 1;
        }
        // The input may still be nested too deeply.
        while self.walker.take_token() {}
    }

    fn stack(&self) -> Stack<'_> {
        Stack { tables: self.input.tables, frames: &self.walker.frames }
    }

    /// The tokens that the walker has yet to take.
    fn upcoming(&self) -> &[Lexeme] {
        &self.walker.engine.tokens[self.walker.engine.pos..]
    }

    fn distance_to_error(&self) -> Option<usize> {
        let (stack, tokens) = (self.stack(), self.upcoming());
        let mut scout = Scout::new(stack);
        (0..tokens.len()).find(|&at| !scout.take_from(stack, &tokens[at..]))
    }

    /// Reports the error that lies `distance` tokens ahead, and says whether it was repaired.
    fn report(&mut self, distance: usize, recovery: Recovery) -> bool {
        let stack = Stack { tables: self.input.tables, frames: &self.walker.frames };
        let tokens = &self.walker.engine.tokens[self.walker.engine.pos..];
        let site = Site { input: self.input, stack, tokens, error: distance };
        let expected = Expected::at(&site, distance);
        let repair = match recovery {
            Recovery::Repair => repair::search(&site, &mut self.budget),
            _ => None,
        };
        let report = message::report(&site, &expected, repair.as_ref(), &self.openers);
        self.diagnosis.reports.push(report);
        repair.is_some_and(|repair| self.make(repair))
    }

    /// Edits the walker's tokens, and takes it past the edit so that no later one overlaps it.
    fn make(&mut self, repair: Repair) -> bool {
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
        true
    }

    /// Takes `count` tokens, unless the walker finishes first.
    fn advance(&mut self, count: usize) -> bool {
        (0..count).all(|_| {
            let taken = self.walker.take_token();
            if taken {
                self.track_brackets();
            }
            taken
        }) && !self.walker.frames.is_empty()
    }

    fn track_brackets(&mut self) {
        let token = self.walker.engine.tokens[self.walker.last_taken()];
        let (frames, brackets) = (self.walker.frames.len(), &self.input.tables.brackets);
        while self.openers.pop_if(|opener| opener.frames > frames).is_some() {}
        let closes = |opener: &mut Opener| brackets.contains(&(opener.token.kind, token.kind));
        if self.openers.pop_if(closes).is_none() && brackets.iter().any(|b| b.0 == { token.kind }) {
            self.openers.push(Opener { token, frames });
        }
    }
}

/// An error, seen from where the walker stands.
struct Site<'a> {
    input: Input<'a>,
    stack: Stack<'a>,
    /// From the walker's current token to the end.
    tokens: &'a [Lexeme],
    /// The index in `tokens` of the one that cannot be taken.
    error: usize,
}

impl Site<'_> {
    /// A scout that has taken the first `count` tokens.
    fn scout_after(&self, count: usize) -> Scout {
        let mut scout = Scout::new(self.stack);
        (0..count).for_each(|at| _ = scout.take_from(self.stack, &self.tokens[at..]));
        scout
    }

    fn span(&self, at: usize) -> Range<usize> {
        self.input.span(self.tokens[at].start)
    }

    fn text(&self, at: usize) -> &str {
        self.input.text(self.tokens[at].start)
    }
}
