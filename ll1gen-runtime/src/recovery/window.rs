//! The tokens round an error, or round a place that may be its cause. A token is known by its index.

use alloc::vec::Vec;
use core::ops::Range;

use super::main_parse::{MainParse, Suspect};
use super::reader::{ParseState, Reader, Step};
use super::repair::Repair;
use super::spelling::{Kind, is_word};
use super::token::{Gap, Token};
use super::tuning::odds::BAD_INDENT;
use super::tuning::{REACH_BACK, RECENT_STEPS, power};
use crate::lex::tokens::{END, INVALID};

pub(super) struct Window<'a, 't> {
    pub reader: &'a Reader<'a, 't>,
    /// After the error, a state skips each token that it cannot take.
    pub steps: Vec<Step>,
    /// The token that cannot be taken, or that is suspect.
    pub error: usize,
    pub is_suspect: bool,
}

impl<'a, 't> Window<'a, 't> {
    /// The window at the error that the main parse has reached, with up to `ahead` tokens from
    /// there on.
    pub fn at_error(main: &MainParse<'a, 't>, ahead: usize) -> Self {
        let (reader, steps) = (main.reader, Vec::from_iter(main.recent.iter().copied()));
        Window { reader, error: steps.len(), steps, is_suspect: false }.read(main.state, ahead)
    }

    pub fn at_suspect(reader: &'a Reader<'a, 't>, suspect: &Suspect, ahead: usize) -> Self {
        let window =
            Window { reader, steps: Vec::new(), error: suspect.tokens_back, is_suspect: true };
        window.read(suspect.from, suspect.tokens_back + ahead)
    }

    /// The window at the first error within `most` tokens from `state` on.
    pub fn at_next_error(
        reader: &'a Reader<'a, 't>,
        mut state: ParseState,
        most: usize,
    ) -> Option<Self> {
        let mut steps = Vec::new();
        while steps.len() < most {
            let before = state;
            let (token, is_taken) = reader.advance(&mut state);
            if !is_taken {
                let window = Window { reader, error: steps.len(), steps, is_suspect: false };
                return Some(window.read(before, RECENT_STEPS / 2));
            }
            steps.push(Step { before, token });
        }
        None
    }

    #[inline(never)]
    fn read(mut self, mut state: ParseState, count: usize) -> Self {
        // Past the error the state takes what it can, to give the lexer a likely context. After a
        // line end that it cannot take, it is that of the last line's start.
        let mut line_start = self
            .steps
            .iter()
            .rfind(|step| step.token.margin.is_some())
            .map(|step| step.before.config);
        self.steps.reserve(count);
        for _ in 0..count {
            let before = state;
            let (token, is_taken) = self.reader.advance(&mut state);
            self.steps.push(Step { before, token });
            if token.kind == END {
                break;
            } else if !is_taken && Some(token.kind) == self.reader.layout.line_end {
                state.config = *line_start.get_or_insert(state.config);
            }
        }
        self
    }

    /// The index of the last token, which no edit may touch.
    pub fn last(&self) -> usize {
        self.steps.len() - 1
    }

    pub fn error_step(&self) -> &Step {
        &self.steps[self.error]
    }

    pub fn before(&self, at: usize) -> &ParseState {
        &self.steps[at].before
    }

    /// The odds of a repair at worst, if the parse after it ends with this penalty for indentation:
    /// a rival may have had no penalty since the first token that it can change.
    #[inline(never)]
    pub fn least_odds(&self, repair: &Repair, penalty: u32) -> f64 {
        let shared = self.before(self.error.saturating_sub(REACH_BACK)).indent_penalty;
        let own = penalty.saturating_sub(shared) as usize;
        repair.odds * power(BAD_INDENT, own.min(repair.slip.most_indent_penalty()))
    }

    pub fn token(&self, at: usize) -> Token {
        self.steps[at].token
    }

    pub fn tokens(&self, range: Range<usize>) -> impl Iterator<Item = Token> + Clone {
        self.steps[range].iter().map(|step| step.token)
    }

    pub fn kind(&self, at: usize) -> u16 {
        self.steps[at].token.kind
    }

    pub fn name(&self, kind: u16) -> Kind<'a> {
        Kind::of(self.reader.tables, kind)
    }

    #[inline(never)]
    pub fn text(&self, at: usize) -> &'a str {
        self.reader.text(self.token(at))
    }

    /// Whether the token opens a bracket.
    #[inline(never)]
    pub fn opens(&self, at: usize) -> bool {
        self.before(at + 1).bracket.depth > self.before(at).bracket.depth
    }

    /// Whether the token is the one before over again, in the same line or right below it.
    #[inline(never)]
    pub fn repeats(&self, at: usize) -> bool {
        at > 0
            && self.text(at) == self.text(at - 1)
            && (!self.starts_line(at) || self.token(at).margin == self.token(at - 1).margin)
    }

    pub fn starts_line(&self, at: usize) -> bool {
        self.steps[at].token.margin.is_some()
    }

    /// Whether a line or the input ends before this token, or with it.
    #[inline(never)]
    pub fn is_after_line(&self, at: usize) -> bool {
        self.steps[at].token.gap == Gap::Break
    }

    /// Whether an insertion before `at` that ends with this kind is a line of its own.
    #[inline(never)]
    pub fn is_lost_line(&self, at: usize, last: u16) -> bool {
        let before = self.before(at);
        Some(last) == self.reader.layout.line_end
            && self.reader.source[..before.position.offset()].ends_with(['\n', '\r'])
    }

    /// The first token of the line that `at` stands in, if that is known.
    #[inline(never)]
    pub fn line_start(&self, at: usize) -> Option<usize> {
        (0..=at).rfind(|&at| self.starts_line(at))
    }

    /// The first of the indentation tokens before `at`, or else `at`.
    #[inline(never)]
    pub fn before_indentation(&self, at: usize) -> usize {
        (0..at).rfind(|&at| !self.is_indentation(at)).map_or(0, |at| at + 1)
    }

    /// Whether the token only stands for the margin of a line, right or wrong.
    #[inline(never)]
    pub fn is_indentation(&self, at: usize) -> bool {
        let is_misfit = self.kind(at) == INVALID && self.text(at).is_empty();
        self.reader.is_indentation(self.kind(at))
            || is_misfit && self.reader.layout.indentation.is_some()
    }

    /// Whether this kind would be a separator at the token `at`, two tokens earlier, or where it
    /// last stood.
    pub fn is_separator(&self, at: usize, kind: u16) -> bool {
        let separates = |at: usize| self.reader.is_separator(self.before(at).config, kind);
        let last = (0..self.error).rfind(|&other| other != at && self.kind(other) == kind);
        let name = self.name(kind);
        name.is_literal
            && !is_word(name.text)
            && [at, at.saturating_sub(2)].into_iter().chain(last).any(separates)
    }
}
