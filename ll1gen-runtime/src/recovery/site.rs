//! The tokens round an error, or round a place that may be its cause. A token is known by its index.

use alloc::vec::Vec;
use core::ops::Range;

use super::reader::{Reader, Reading, Step};
use super::spelling::{Kind, is_word};
use super::trail::{Suspect, Trail};
use super::tuning::RECENT_STEPS;
use super::word::{Gap, Word};
use crate::lex::tokens::{END, INVALID};

pub(super) struct Site<'a, 't> {
    pub reader: &'a Reader<'a, 't>,
    /// After the error, the readings have only moved, and have taken nothing.
    pub steps: Vec<Step>,
    /// The token that cannot be taken, or that is suspect.
    pub error: usize,
    pub is_suspect: bool,
}

impl<'a, 't> Site<'a, 't> {
    /// At the end of the trail, with up to `ahead` tokens from there on.
    pub fn at_error(trail: &Trail<'a, 't>, ahead: usize) -> Self {
        let (reader, steps) = (trail.reader, Vec::from_iter(trail.recent.iter().copied()));
        Site { reader, error: steps.len(), steps, is_suspect: false }.read(trail.reading, ahead)
    }

    pub fn at_suspect(reader: &'a Reader<'a, 't>, suspect: &Suspect, ahead: usize) -> Self {
        let site = Site { reader, steps: Vec::new(), error: suspect.tokens_back, is_suspect: true };
        site.read(suspect.from, suspect.tokens_back + ahead)
    }

    /// At the first error within `most` tokens from `reading` on.
    pub fn at_next_error(
        reader: &'a Reader<'a, 't>,
        mut reading: Reading,
        most: usize,
    ) -> Option<Self> {
        let mut steps = Vec::new();
        while steps.len() < most {
            let before = reading;
            let (word, is_taken) = reader.advance(&mut reading);
            if !is_taken {
                let site = Site { reader, error: steps.len(), steps, is_suspect: false };
                return Some(site.read(before, RECENT_STEPS / 2));
            }
            steps.push(Step { before, word });
        }
        None
    }

    fn read(mut self, mut reading: Reading, count: usize) -> Self {
        // Past the error, this scout takes what it can, to give the lexer a likely context.
        let mut line_start = self
            .steps
            .iter()
            .rfind(|step| step.word.margin.is_some())
            .map(|step| step.before.config);
        for _ in 0..count {
            let before = reading;
            let (word, is_taken) = self.reader.advance(&mut reading);
            self.steps.push(Step { before, word });
            if word.kind == END {
                break;
            } else if !is_taken && Some(word.kind) == self.reader.layout.line_end {
                reading.config = *line_start.get_or_insert(reading.config);
            }
        }
        self
    }

    /// The last token that is known, which an edit must leave.
    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn error_step(&self) -> &Step {
        &self.steps[self.error]
    }

    pub fn before(&self, at: usize) -> &Reading {
        &self.steps[at].before
    }

    pub fn word(&self, at: usize) -> Word {
        self.steps[at].word
    }

    pub fn words(&self, range: Range<usize>) -> impl Iterator<Item = Word> + Clone {
        self.steps[range].iter().map(|step| step.word)
    }

    pub fn kind(&self, at: usize) -> u16 {
        self.word(at).kind
    }

    pub fn name(&self, kind: u16) -> Kind<'a> {
        Kind::of(self.reader.tables, kind)
    }

    pub fn text(&self, at: usize) -> &'a str {
        self.reader.text(self.word(at))
    }

    /// Whether the token opens a bracket.
    pub fn opens(&self, at: usize) -> bool {
        self.before(at + 1).bracket.depth > self.before(at).bracket.depth
    }

    /// Whether the token is the one before over again, in the same line or right below it.
    pub fn repeats(&self, at: usize) -> bool {
        at > 0
            && self.text(at) == self.text(at - 1)
            && (!self.starts_line(at) || self.word(at).margin == self.word(at - 1).margin)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.word(at).margin.is_some()
    }

    /// Whether a line or the input ends before this token, or with it.
    pub fn is_after_line(&self, at: usize) -> bool {
        self.word(at).gap == Gap::Break
    }

    /// Whether an insertion before `at` that ends with this kind is a line of its own.
    pub fn is_lost_line(&self, at: usize, last: u16) -> bool {
        let before = self.before(at);
        Some(last) == self.reader.layout.line_end
            && self.reader.source[..before.spot.offset()].ends_with(['\n', '\r'])
    }

    /// The first token of the line that `at` stands in, if that is known.
    pub fn line_start(&self, at: usize) -> Option<usize> {
        (0..=at).rfind(|&at| self.starts_line(at))
    }

    /// The first of the indentation tokens before `at`, or else `at`.
    pub fn before_indentation(&self, at: usize) -> usize {
        (0..at).rfind(|&at| !self.is_indentation(at)).map_or(0, |at| at + 1)
    }

    /// Whether the token only stands for the margin of a line, right or wrong.
    pub fn is_indentation(&self, at: usize) -> bool {
        let is_misfit = self.kind(at) == INVALID && self.text(at).is_empty();
        self.reader.is_indentation(self.kind(at))
            || is_misfit && self.reader.layout.indentation.is_some()
    }

    /// Whether it would separate at the token `at`, an item earlier, or where it last stood.
    pub fn is_separator(&self, at: usize, kind: u16) -> bool {
        let separates = |at: usize| self.reader.expected(self.before(at).config).is_separator(kind);
        let last = (0..self.error).rfind(|&other| other != at && self.kind(other) == kind);
        let name = self.name(kind);
        name.is_literal
            && !is_word(name.text)
            && [at, at.saturating_sub(2)].into_iter().chain(last).any(separates)
    }
}
