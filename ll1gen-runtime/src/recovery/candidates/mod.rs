//! Finds the edits that are worth a parse check: those after which the parser gets past the error.

mod gaps;
mod indentation;
mod large;
mod quotes;
mod stray;
mod tokens;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::history::History;
use super::likelihood;
use super::ngrams::{HeldOut, NgramModel};
use super::reader::ParseState;
use super::repair::{Repair, Slip};
use super::token::Token;
use super::tuning::odds::{LEAST_STRAY, REPEAT};
use super::tuning::{HABIT, LEAST_PROGRESS, MOST_REPEATS, power};
use super::window::Window;
use crate::error::TextEdit;
use crate::lex::tokens::END;

/// A repair is large to move, so there is room for this many from the start.
const USUAL_COUNT: usize = 64;

pub(super) struct Candidates<'a, 't> {
    window: &'a Window<'a, 't>,
    model: &'a NgramModel,
    history: &'a History,
    /// An edit of tokens is dropped at once unless it gets this far past the error and itself.
    least_progress: usize,
    pub found: Vec<Repair>,
    _held_out: HeldOut<'a>,
}

/// Adds the edits that only some grammars need, at the error and so many tokens before it.
pub(super) type MoreCandidates = fn(&mut Candidates<'_, '_>, usize);

/// An edit in the making.
#[derive(Clone)]
struct Draft {
    /// The index of the window's token at which it starts.
    at: usize,
    meant: Vec<Token>,
    state: ParseState,
}

impl<'a, 't> Candidates<'a, 't> {
    pub fn new(window: &'a Window<'a, 't>, model: &'a NgramModel, history: &'a History) -> Self {
        let doubtful = window.error.saturating_sub(2)..window.steps.len().min(window.error + 3);
        let _held_out = model.without(window.before(doubtful.start).last, window.tokens(doubtful));
        let least_progress = if history.has_habit() { 1 } else { LEAST_PROGRESS };
        Candidates {
            window,
            model,
            history,
            least_progress,
            found: Vec::with_capacity(USUAL_COUNT),
            _held_out,
        }
    }

    #[inline(never)]
    fn draft(&self, at: usize) -> Draft {
        Draft { at, meant: Vec::new(), state: *self.window.before(at) }
    }

    #[inline(never)]
    fn assume(&self, draft: &mut Draft, token: Token) -> Option<()> {
        self.window.reader.assume(&mut draft.state, token).then(|| draft.meant.push(token))
    }

    #[inline(never)]
    fn skip_to(&self, draft: &mut Draft, offset: usize) {
        draft.state.position = self.window.reader.lexing.moved(draft.state.position, offset);
    }

    /// Takes the tokens of the input that lie before `offset`.
    fn read_to(&self, draft: &mut Draft, offset: usize) -> Option<()> {
        loop {
            let mut state = draft.state;
            let (token, is_taken) = self.window.reader.advance(&mut state);
            if token.start() >= offset || token.kind == END {
                return Some(());
            }
            (is_taken && token.end() <= offset).then_some(())?;
            draft.meant.push(token);
            draft.state = state;
        }
    }

    /// Whether it takes a token, and all up to and including the error.
    fn gets_past_error(&self, mut state: ParseState) -> bool {
        let error = self.window.token(self.window.error);
        loop {
            let (token, is_taken) = self.window.reader.advance(&mut state);
            let is_past = token.end() >= error.end() && token.start() >= error.start();
            if !is_taken
                || token.kind == END
                || is_past && (token.kind == error.kind || token.end() > token.start())
            {
                return is_taken;
            }
        }
    }

    /// Adds an edit of the text `span`, if it gets past the error.
    #[inline(never)]
    fn offer(
        &mut self,
        slip: Slip,
        draft: Draft,
        span: Range<usize>,
        edit: (Range<usize>, String),
    ) {
        if self.gets_past_error(draft.state) {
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
        let (window, Draft { at, meant, state: resume }) = (self.window, draft);
        let (from, removed) = (window.steps[at], window.tokens(at..at + count).collect());
        let back = window.error.checked_sub(at).filter(|_| !window.is_suspect);
        let mut repair = Repair { slip, from, span, removed, meant, resume, edit, back, odds: 0.0 };
        let repeats = self.history.times(&repair).min(MOST_REPEATS);
        let once = likelihood::odds(self.model, window, at, &repair, repeats >= HABIT);
        repair.odds = once * power(REPEAT, repeats);
        window.reader.charge(16);
        // Lines that look like the rest of the input are not removed, as their own errors would be
        // lost.
        let removes_lines =
            slip == Slip::StrayText || (at + 1..at + count).any(|at| window.starts_line(at));
        if !removes_lines || repair.odds >= LEAST_STRAY {
            self.found.push(repair);
        }
    }
}
