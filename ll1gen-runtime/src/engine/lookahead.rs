//! The choices that the recogniser makes for a pass.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Engine;
use crate::recogniser::{Callers, Question, Recogniser};
use crate::tables::Place;

/// All choices of a pass together may look at this many tokens, and `PER_TOKEN` more for each of
/// the input. That keeps the time linear, whatever the grammar.
const ALLOWANCE: usize = 1 << 22;
const PER_TOKEN: usize = 512;

/// A reading with more frames than this, and than `FRAMES_PER_LEVEL` for each level of the nesting
/// limit, has passed that limit.
const MOST_FRAMES: usize = 1 << 14;
const FRAMES_PER_LEVEL: usize = 32;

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
    /// The look with this index takes its second side, whatever it finds.
    pub overruled: Option<usize>,
}

/// What is kept from one pass to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Chooser<'t> {
    /// Made at the first choice.
    recogniser: Option<Box<Recogniser<'t>>>,
    pub probe: Option<Box<Probe>>,
    budget: usize,
}

impl Chooser<'_> {
    pub(super) fn begin_pass(&mut self, tokens: usize) {
        self.budget = ALLOWANCE.saturating_add(tokens.saturating_mul(PER_TOKEN));
        self.recogniser.iter_mut().for_each(|recogniser| recogniser.forget_tokens());
    }
}

impl Callers for [Place] {
    fn count(&self) -> usize {
        self.len()
    }

    #[inline]
    fn place(&self, index: usize) -> Place {
        self[index]
    }
}

impl Engine<'_> {
    /// Not generic, so that it is compiled with the runtime and not with each parser.
    pub(super) fn chooses_in(&mut self, place: Place, callers: &[Place]) -> bool {
        self.chooses(place, callers)
    }

    /// Whether the first side of the choice at `place` is taken.
    pub(super) fn chooses<C: Callers + ?Sized>(&mut self, place: Place, callers: &C) -> bool {
        let Chooser { recogniser, budget, probe } = &mut self.chooser;
        let new = || Box::new(Recogniser::new(self.tables, self.extensions));
        let most_frames =
            MOST_FRAMES.max((self.nesting_limit as usize).saturating_mul(FRAMES_PER_LEVEL));
        let (tokens, from, start) = (&self.tokens[..], self.pos, self.start);
        let question = Question { place, callers, start, tokens, from, most_frames, budget };
        let recogniser = recogniser.get_or_insert_with(new);
        match recogniser.choose(question) {
            Ok(answer) if probe.is_some() => {
                let again = Question { place, callers, start, tokens, from, most_frames, budget };
                let is_tie = answer.is_first && recogniser.second_side_reaches(again, answer.until);
                self.watch(place, answer.until, is_tie) && answer.is_first
            }
            Ok(answer) => answer.is_first,
            Err((refusal, at)) => {
                self.give_up(refusal, at);
                false
            }
        }
    }

    /// Whether the choice stands.
    #[cold]
    fn watch(&mut self, place: Place, until: usize, is_tie: bool) -> bool {
        let seen = &self.tokens[self.pos..=until];
        let tokens = seen.iter().filter(|token| token.kind < self.first_trivia).count();
        let (from, until) = (seen[0].start as usize, self.tokens[until].start as usize);
        self.chooser.probe.as_mut().is_none_or(|probe| {
            probe.looks.push(Look { choice: place.at, from, until, tokens, is_tie });
            probe.overruled != Some(probe.looks.len() - 1)
        })
    }
}
