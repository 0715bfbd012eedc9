//! Asks the recogniser for the choices that a few tokens cannot decide.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::{Engine, Guesses, Setup};
use crate::lex::tokens::Situated;
use crate::recogniser::{Choice, Limit, Prediction, Recogniser};
use crate::tables::{Extensions, Place, Tables};

/// All choices of a pass together may look at this many tokens, and `PER_TOKEN` more for each of
/// the input. That keeps the time linear, whatever the grammar.
const ALLOWANCE: usize = 1 << 22;
const PER_TOKEN: usize = 512;

/// Each time that the recogniser is full and starts afresh, this is taken off the budget.
const COST_OF_STARTING_AFRESH: usize = 1 << 21;

/// One use of a choice that looked ahead.
#[derive(Clone, Copy, Debug)]
pub struct Look {
    /// The index of its operation.
    pub choice: u32,
    /// The offsets of the first and the last token that it looked at.
    pub from: usize,
    pub until: usize,
    /// How many tokens that is, trivia aside.
    pub tokens: usize,
    /// The first side won although the second could read as far, so both may fit the input.
    pub is_tie: bool,
}

/// Watches and steers the choices of a pass, for a tool that explains them.
#[derive(Clone, Debug, Default)]
pub struct Probe {
    pub looks: Vec<Look>,
    /// The choice with this index in `looks` takes its second side, whatever the lookahead finds.
    pub overruled: Option<usize>,
    /// The work that repair has done, in the steps of its budget.
    pub repair_steps: usize,
}

/// What a parser lends to each pass.
#[derive(Clone, Debug, Default)]
pub(crate) struct Session<'t> {
    /// The parser's one recogniser, which is made when it is first needed.
    pub recogniser: Option<Box<Recogniser<'t>>>,
    /// Where to find one that has learnt something already.
    pub earlier: Option<fn() -> Option<Box<Recogniser<'static>>>>,
    /// The recogniser knew something before the current input.
    had_learnt: bool,
    /// Set once it has then filled up. A pointer, so that a parser without one does not link it.
    start_afresh: Option<fn(&mut Session<'_>)>,
    pub probe: Option<Box<Probe>>,
    pub guesses: Guesses,
    /// One for each token of the pass. It is empty where no condition needs it.
    pub situations: Vec<Situated>,
    /// How many more tokens the choices of this pass may look at.
    pub(super) budget: usize,
    /// The index of the last token that the current choice has looked at. If it depends on more than
    /// tokens, that is `usize::MAX`.
    pub(super) furthest: usize,
}

impl<'t> Session<'t> {
    /// Runs `task` with the recogniser, and then trims that: no configuration may outlive the task.
    pub fn with_recogniser<T>(
        &mut self,
        Setup { tables, extensions, .. }: Setup<'t>,
        task: impl FnOnce(&mut Recogniser<'t>) -> T,
    ) -> T {
        let mut recogniser = self.lend(tables, extensions);
        let outcome = task(&mut recogniser);
        self.take_back(recogniser);
        outcome
    }

    #[inline]
    fn lend(&mut self, tables: &'t Tables, extensions: Extensions<'t>) -> Box<Recogniser<'t>> {
        self.recogniser.take().unwrap_or_else(|| self.first_recogniser(tables, extensions))
    }

    #[cold]
    fn first_recogniser(
        &mut self,
        tables: &'t Tables,
        extensions: Extensions<'t>,
    ) -> Box<Recogniser<'t>> {
        let earlier = self.earlier.take().and_then(|take| take());
        self.had_learnt = earlier.is_some();
        earlier.unwrap_or_else(|| Box::new(Recogniser::new(tables, extensions)))
    }

    #[inline]
    fn take_back(&mut self, mut recogniser: Box<Recogniser<'t>>) {
        if recogniser.trim() {
            self.start_afresh = self.had_learnt.then_some(|session| session.recogniser = None);
            self.budget = self.budget.saturating_sub(COST_OF_STARTING_AFRESH);
        }
        self.recogniser = Some(recogniser);
    }

    pub fn begin_input(&mut self) {
        (self.start_afresh, self.had_learnt) = (None, self.recogniser.is_some());
    }

    /// Whether the recogniser has filled up, and earlier inputs had a share in that. Only then can
    /// they have had a bearing on the limits, so this input must be parsed again without them.
    pub fn must_start_afresh(&mut self) -> bool {
        let Some(start_afresh) = self.start_afresh else { return false };
        start_afresh(self);
        self.begin_input();
        true
    }

    /// Like `with_recogniser`, for a task in which several parts take turns with the recogniser.
    pub fn share_recogniser<T>(
        &mut self,
        setup: Setup<'t>,
        task: impl FnOnce(&RefCell<Recogniser<'t>>) -> T,
    ) -> T {
        self.with_recogniser(setup, |recogniser| {
            let empty = Recogniser::new(setup.tables, setup.extensions);
            let shared = RefCell::new(core::mem::replace(recogniser, empty));
            let outcome = task(&shared);
            *recogniser = shared.into_inner();
            outcome
        })
    }

    pub(super) fn begin_pass(&mut self, tokens: usize) {
        self.budget = ALLOWANCE.saturating_add(tokens.saturating_mul(PER_TOKEN));
        self.recogniser.iter_mut().for_each(|recogniser| recogniser.forget_tokens());
    }
}

/// The type of [`Engine::chooses_with`].
pub(crate) type Chooser = fn(&mut Engine<'_>, &mut Recogniser<'_>, Place, &[Place]) -> bool;

impl Engine<'_> {
    /// Whether the first side of the choice at `place` is taken. `callers` are the places at which
    /// the callers of the choosing function go on, the outermost first.
    pub(crate) fn chooses(&mut self, place: Place, callers: &[Place]) -> bool {
        let decide = |engine: &mut Self| match engine.ask_recogniser(place, callers) {
            true => engine.tables.op(place.at).1,
            false => place.at + 1,
        };
        self.remembered(place, decide) != place.at + 1
    }

    /// Like `chooses`, for one of several tests whose outcome is remembered as a whole.
    pub(super) fn ask_recogniser(&mut self, place: Place, callers: &[Place]) -> bool {
        let mut recogniser = self.session.lend(self.tables, self.extensions);
        let known = recogniser.size();
        let is_first = self.chooses_with(&mut recogniser, place, callers);
        // Most choices learn nothing, and then there is nothing to trim.
        match recogniser.size() == known {
            true => self.session.recogniser = Some(recogniser),
            false => self.session.take_back(recogniser),
        }
        is_first
    }

    /// Like `chooses`, with a recogniser that is in use elsewhere and so must not be trimmed.
    #[inline]
    pub(crate) fn chooses_with(
        &mut self,
        recogniser: &mut Recogniser<'_>,
        place: Place,
        callers: &[Place],
    ) -> bool {
        let most_frames = self.lookahead_depth as usize;
        let (tokens, from, start) = (&self.tokens[..], self.pos, self.start);
        let (horizon, full_size) = self.session.guesses.patience(recogniser.size());
        let situations = &self.session.situations[..];
        let choice = Choice {
            place,
            callers,
            start,
            tokens,
            situations,
            from,
            most_frames,
            horizon,
            full_size,
        };
        let prediction = recogniser.choose(choice, &mut self.session.budget);
        let furthest = prediction.ok().filter(|it| !it.is_undecided && !it.needed_callers);
        self.session.furthest =
            self.session.furthest.max(furthest.map_or(usize::MAX, |it| it.until));
        match prediction {
            Ok(Prediction { is_first, until, .. }) if self.session.probe.is_some() => {
                let is_tie = is_first && recogniser.second_side_reaches(choice, until);
                self.watch(place, until, is_tie) && is_first
            }
            Ok(Prediction { is_undecided: true, .. }) => self.guess(),
            Ok(prediction) => prediction.is_first,
            Err((limit, at)) => {
                self.give_up(limit, at);
                false
            }
        }
    }

    /// Takes the first side of a choice that was left undecided, or else ends the pass.
    #[cold]
    fn guess(&mut self) -> bool {
        let may_guess = matches!(self.session.guesses, Guesses::Made(_));
        if !may_guess {
            self.give_up(Limit::TooCostly, self.pos);
        }
        may_guess
    }

    /// Records a choice in the probe. `false` if the probe overrules it.
    #[cold]
    fn watch(&mut self, place: Place, until: usize, is_tie: bool) -> bool {
        let seen = &self.tokens[self.pos..=until];
        let tokens = seen.iter().filter(|token| token.kind < self.first_trivia).count();
        let (from, until) = (seen[0].start as usize, self.tokens[until].start as usize);
        self.session.probe.as_mut().is_none_or(|probe| {
            probe.looks.push(Look { choice: place.at, from, until, tokens, is_tie });
            probe.overruled != Some(probe.looks.len() - 1)
        })
    }
}
