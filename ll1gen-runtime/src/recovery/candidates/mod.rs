//! The edits that are worth a trial: those after which the parser gets past the error.

mod indentation;
mod quotes;
mod stray;
mod tokens;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::habits::{Habits, Omission};
use super::likelihood;
use super::precedents::Precedents;
use super::reader::Reading;
use super::repair::{Repair, Slip};
use super::site::Site;
use super::tuning::odds::{LEAST_STRAY, REPEAT};
use super::tuning::{HABIT, MOST_REPEATS, power};
use super::word::Word;
use crate::error::TextEdit;
use crate::lex::tokens::END;

pub(super) struct Candidates<'a, 't> {
    site: &'a Site<'a, 't>,
    habits: &'a Habits,
    precedents: &'a Precedents,
    pub found: Vec<Repair>,
    _omission: Omission<'a>,
}

/// An edit in the making.
#[derive(Clone)]
struct Draft {
    /// The site's token at which it starts.
    at: usize,
    meant: Vec<Word>,
    reading: Reading,
}

impl<'a, 't> Candidates<'a, 't> {
    pub fn new(site: &'a Site<'a, 't>, habits: &'a Habits, precedents: &'a Precedents) -> Self {
        let doubtful = site.error.saturating_sub(2)..site.steps.len().min(site.error + 3);
        let _omission = habits.without(site.before(doubtful.start).last, site.words(doubtful));
        Candidates { site, habits, precedents, found: Vec::new(), _omission }
    }

    fn draft(&self, at: usize) -> Draft {
        Draft { at, meant: Vec::new(), reading: *self.site.before(at) }
    }

    fn assume(&self, draft: &mut Draft, word: Word) -> Option<()> {
        self.site.reader.assume(&mut draft.reading, word).then(|| draft.meant.push(word))
    }

    fn skip_to(&self, draft: &mut Draft, offset: usize) {
        draft.reading.spot = self.site.reader.lexing.moved(draft.reading.spot, offset);
    }

    /// Takes the tokens of the input that lie before `offset`.
    fn read_to(&self, draft: &mut Draft, offset: usize) -> Option<()> {
        loop {
            let mut reading = draft.reading;
            let (word, is_taken) = self.site.reader.advance(&mut reading);
            if word.start() >= offset || word.kind == END {
                return Some(());
            }
            (is_taken && word.end() <= offset).then_some(())?;
            draft.meant.push(word);
            draft.reading = reading;
        }
    }

    /// Whether it takes a token, and all up to and including the error.
    fn gets_past_error(&self, mut reading: Reading) -> bool {
        let error = self.site.word(self.site.error);
        loop {
            let (word, is_taken) = self.site.reader.advance(&mut reading);
            let is_past = word.end() >= error.end() && word.start() >= error.start();
            if !is_taken
                || word.kind == END
                || is_past && (word.kind == error.kind || word.end() > word.start())
            {
                return is_taken;
            }
        }
    }

    /// Adds an edit of the text `span`, if it gets past the error.
    fn offer(
        &mut self,
        slip: Slip,
        draft: Draft,
        span: Range<usize>,
        edit: (Range<usize>, String),
    ) {
        if self.gets_past_error(draft.reading) {
            let edit = TextEdit { span: edit.0, text: edit.1 };
            self.add(slip, draft, 0, span, Some(edit));
        }
    }

    fn add(
        &mut self,
        slip: Slip,
        draft: Draft,
        count: usize,
        span: Range<usize>,
        edit: Option<TextEdit>,
    ) {
        let (site, Draft { at, meant, reading: resume }) = (self.site, draft);
        let (from, removed) = (site.steps[at], site.words(at..at + count).collect());
        let back = site.error.checked_sub(at).filter(|_| !site.is_suspect);
        let mut repair = Repair { slip, from, span, removed, meant, resume, edit, back, odds: 0.0 };
        let repeats = self.precedents.times(&repair).min(MOST_REPEATS);
        let once = likelihood::odds(self.habits, site, at, &repair, repeats >= HABIT);
        repair.odds = once * power(REPEAT, repeats);
        site.reader.charge(16);
        // Lines that read like the rest of the input are not worth the check that they would lose.
        let removes_lines =
            slip == Slip::StrayText || (at + 1..at + count).any(|at| site.starts_line(at));
        if !removes_lines || repair.odds >= LEAST_STRAY {
            self.found.push(repair);
        }
    }
}
