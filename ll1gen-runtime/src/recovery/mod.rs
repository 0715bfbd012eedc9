//! Finding the errors of an input, and their repairs. This runs only when there is an error.
//!
//! A [`Scout`] stops a few tokens short of each error, so that repairs can be tried from there.
//! Where none fits, a [`Walker`] catches up and goes through the error in panic mode, exactly as the
//! rule functions will, and the scout goes on from where that ends.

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
use core::cell::RefCell;

pub(crate) use edit::{Edit, apply};
pub(crate) use input::Input;

use crate::engine::{Chooser, Engine, OnError, Setup, Walker};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::Lexeme;
use crate::recogniser::{Recogniser, Refusal, Scout, Sight};
use crate::tables::Place;
use brackets::Brackets;
use candidates::{REACH_BACK, Repair};
use input::Layout;
use repair::Repairer;
use scout::Scouts;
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

#[derive(Default)]
pub(crate) struct Diagnosis {
    pub reports: Vec<Report>,
    /// In order, and without overlap.
    pub edits: Vec<Edit>,
}

impl Diagnosis {
    /// Drops what was found from this offset on, and says whether any edit was.
    pub fn truncate(&mut self, tokens: &[Lexeme], offset: usize) -> bool {
        self.reports
            .retain(|report| report.found.as_ref().is_none_or(|(_, span)| span.start < offset));
        let count = self.edits.len();
        self.edits.retain(|edit| (tokens[edit.index as usize].start as usize) < offset);
        self.edits.len() < count
    }
}

struct Diagnoser<'a, 't> {
    scouts: Scouts<'a, 't>,
    layout: Layout,
    start: u16,
    /// All readings of `taken`.
    scout: Scout,
    /// The tokens so far, as repaired. The `start` of each is an index into the input's tokens.
    taken: Vec<Lexeme>,
    /// It holds the tokens that are not trivia, of which `taken` has those before `next`.
    walker: Walker<'t>,
    next: usize,
    /// How many of `taken` the walker has passed.
    walked: usize,
    /// The walker's frames after its last panic, each with the scout that it makes.
    frames: Vec<(Place, Scout)>,
    brackets: Brackets,
    repairer: Option<Repairer>,
    diagnosis: Diagnosis,
}

pub(crate) fn diagnose<'t>(
    input: Input,
    setup: Setup<'t>,
    recogniser: &RefCell<Recogniser<'t>>,
    recovery: Recovery,
) -> Diagnosis {
    let indexed = (0..).zip(input.tokens).map(|(start, token)| Lexeme { start, kind: token.kind });
    let tokens: Vec<_> = indexed.filter(|token| token.kind < input.tables.first_trivia).collect();
    let repairer = (recovery == Recovery::Repair).then(|| Repairer::new(&tokens));
    let engine = Engine::new(setup, Chooser::default(), tokens, None, OnError::Panic);
    let scout = recogniser.borrow_mut().start(setup.start);
    let mut diagnoser = Diagnoser {
        scouts: Scouts { input, recogniser },
        layout: Layout::new(input),
        start: setup.start,
        scout,
        taken: Vec::new(),
        walker: Walker::new(engine),
        next: 0,
        walked: 0,
        frames: Vec::new(),
        brackets: Brackets::default(),
        repairer,
        diagnosis: Diagnosis::default(),
    };
    diagnoser.run(recovery);
    diagnoser.diagnosis
}

/// What a pass finds by itself, in source order: error productions, and limits that were passed.
pub(crate) fn found_by_pass(engine: &Engine, nesting_limit: u32) -> Vec<Report> {
    let offset = |token: u32| engine.tokens[token as usize].start as usize;
    let reports = engine.mistakes.iter().map(|mistake| {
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
    let mut reports: Vec<_> = reports.chain(refused).collect();
    reports.sort_by_key(|report| report.span.start);
    reports
}

fn too_costly(span: core::ops::Range<usize>) -> Report {
    let message = "the grammar gives the text from here on too many readings to choose between";
    Report::new(ErrorKind::TooCostly, span, message.to_string())
}

impl Diagnoser<'_, '_> {
    fn run(&mut self, recovery: Recovery) {
        let mut quiet = 0;
        while let Some(distance) = self.distance_to_error() {
            if self.scouts.recogniser.borrow().is_overwhelmed() {
                let span = self.scouts.input.span(self.rest()[distance].start);
                let found = Some((self.rest()[distance].kind, span.clone()));
                return self.diagnosis.reports.push(Report { found, ..too_costly(span) });
            }
            self.repairer.iter_mut().for_each(|repairer| repairer.earn(distance));
            let near = distance.min(REACH_BACK);
            self.advance(distance - near);
            if distance >= quiet
                && let Some(repair) = self.report(near)
            {
                self.make(repair);
                quiet = 0;
            } else if recovery != Recovery::None && self.panic_past(near) {
                quiet = QUIET_TOKENS - 1;
            } else {
                return;
            }
        }
    }

    fn rest(&self) -> &[Lexeme] {
        &self.walker.engine.tokens[self.next..]
    }

    fn distance_to_error(&self) -> Option<usize> {
        let mut scout = self.scout;
        self.rest()
            .iter()
            .position(|&token| self.scouts.read(scout, token).map(|next| scout = next).is_none())
    }

    /// Reports the error that lies `distance` tokens ahead, and returns its repair.
    fn report(&mut self, distance: usize) -> Option<Repair> {
        let site = Site {
            input: self.scouts.input,
            layout: &self.layout,
            scouts: self.scouts,
            scout: self.scout,
            brackets: &self.brackets,
            taken: &self.taken,
            tokens: &self.walker.engine.tokens[self.next..],
            error: distance,
        };
        let repairs = self.repairer.as_mut().map_or(Vec::new(), |repairer| repairer.search(&site));
        self.diagnosis.reports.push(message::report(&site, &repairs));
        repairs.into_iter().next()
    }

    /// Takes the scout past the edit, so that no later one overlaps it.
    fn make(&mut self, Repair { at, removed, inserted, .. }: Repair) {
        self.advance(at);
        let index = self.rest()[0].start;
        self.next += removed;
        for &kind in &inserted {
            self.take(Lexeme { start: index, kind }, Sight::of(kind));
        }
        self.diagnosis.edits.push(Edit { index, removed, inserted });
    }

    /// Takes `count` tokens, which are known to fit.
    fn advance(&mut self, count: usize) {
        for _ in 0..count {
            let token = self.rest()[0];
            self.next += 1;
            self.take(token, self.scouts.sight(token));
        }
    }

    fn take(&mut self, token: Lexeme, sight: Sight) {
        self.scout = self.scouts.take(self.scout, sight).unwrap_or(self.scout);
        self.note(token);
    }

    fn note(&mut self, token: Lexeme) {
        self.taken.push(token);
        self.brackets.take(token, self.scouts.depth(self.scout), self.scouts.input, &self.layout);
    }

    /// Takes the walker through the error that lies `distance` tokens ahead, unless it finishes.
    fn panic_past(&mut self, distance: usize) -> bool {
        self.advance(distance);
        // What the walker has yet to pass, repairs included, is put right before the error.
        let (engine, behind) = (&mut self.walker.engine, &self.taken[self.walked..]);
        if self.next < behind.len() {
            let room = behind.len() + engine.tokens.len() / 4;
            engine.tokens.splice(0..0, core::iter::repeat_n(engine.tokens[0], room));
            self.next += room;
        }
        engine.tokens[self.next - behind.len()..self.next].copy_from_slice(behind);
        engine.jump_to(self.next - behind.len());
        while self.walker.engine.pos <= self.next {
            if !self.walker.take_token() {
                return false;
            }
        }
        self.adopt_frames();
        self.note(self.walker.engine.tokens[self.walker.last_taken()]);
        (self.next, self.walked) = (self.walker.engine.pos, self.taken.len());
        true
    }

    fn adopt_frames(&mut self) {
        let recogniser = &mut *self.scouts.recogniser.borrow_mut();
        let same =
            self.walker.places().zip(&self.frames).take_while(|(new, old)| *new == old.0).count();
        self.frames.truncate(same);
        self.scout =
            self.frames.last().map_or_else(|| recogniser.finish(self.start), |frame| frame.1);
        for place in self.walker.places().skip(same) {
            self.scout = recogniser.called(self.scout, place);
            self.frames.push((place, self.scout));
        }
    }
}
