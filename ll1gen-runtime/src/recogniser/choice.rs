//! Looking ahead until only one side of a choice has a reading left.

use alloc::vec::Vec;

use super::memo::{Memo, pair};
use super::stacks::{BOTH_SIDES, FIRST_SIDE, Stacks};
use super::{Beneath, Recogniser, Sight};
use crate::lex::tokens::{END, Lexeme, SKIPPED, is_spaced};
use crate::tables::Place;

/// Working something out costs as much as looking at this many tokens.
const COST_OF_LEARNING: usize = 16;
/// A phrase of fewer tokens is quicker to read again than to remember.
const SHORTEST_SHORT_CUT: u32 = 32;

/// Where the callers of the function that chooses go on.
pub(crate) trait Callers {
    fn count(&self) -> usize;
    /// The outermost is 0.
    fn place(&self, index: usize) -> Place;
}

/// Why a choice was not made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Refusal {
    TooDeep,
    TooCostly,
}

/// One choice, and what it may use.
pub(crate) struct Question<'a, C: ?Sized> {
    /// Of the operation `Choose`.
    pub place: Place,
    pub callers: &'a C,
    /// The function of the start rule.
    pub start: u16,
    pub tokens: &'a [Lexeme],
    /// The index of the current token.
    pub from: usize,
    /// How many frames a reading may add.
    pub most_frames: usize,
    /// In tokens looked at. What is used is taken off.
    pub budget: &'a mut usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Answer {
    /// Whether the first side wins. At a mistake, the side that gets further does.
    pub is_first: bool,
    /// The index of the last token that was looked at.
    pub until: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Memory {
    /// The readings with which each choice begins.
    starts: Memo<Stacks>,
    layers: Vec<Layer>,
    /// A top at a token leads to this top at this later token, whatever lies beneath. So a nested
    /// phrase is read once, and not again for each choice round it.
    short_cuts: Memo<(Stacks, u32)>,
    /// No short cut begins after this token.
    last_short_cut: usize,
}

#[derive(Clone, Copy, Debug)]
struct Layer {
    stacks: Stacks,
    /// The top that was laid on it and the token after that, until a reading first gets down to it.
    covered: Option<(Stacks, u32)>,
}

/// The layers that looking ahead has added, on the frames of the parser.
struct Context<'a, C: ?Sized> {
    layers: Vec<Layer>,
    callers: &'a C,
    /// How many callers are left, and one more for the end of the input.
    frames: usize,
    start: u16,
    /// Whether the top has drawn on the lowest layer, which is the one that knows the sides.
    has_sides: bool,
}

impl<C: Callers + ?Sized> Context<'_, C> {
    #[inline]
    fn frame(&self, recogniser: &mut Recogniser, index: usize) -> Stacks {
        match index.checked_sub(1) {
            Some(index) => recogniser.algebra.at(self.callers.place(index)),
            None => recogniser.after_start_rule(self.start),
        }
    }
}

impl<C: Callers + ?Sized> Beneath for Context<'_, C> {
    #[inline]
    fn find(&mut self, recogniser: &mut Recogniser, sight: Sight) -> Option<usize> {
        for (passed, index) in (0..self.frames + self.layers.len()).rev().enumerate() {
            let layer = match index.checked_sub(self.frames) {
                Some(index) => {
                    self.layers[index].covered = None;
                    self.layers[index].stacks
                }
                None => self.frame(recogniser, index),
            };
            if let Some(takes) = recogniser.takes(layer, sight) {
                return takes.then_some(passed);
            }
        }
        None
    }

    #[inline]
    fn pop(&mut self, recogniser: &mut Recogniser) -> Stacks {
        let layer = self.layers.pop();
        self.has_sides = self.layers.is_empty();
        layer.map(|layer| layer.stacks).unwrap_or_else(|| {
            self.frames -= 1;
            self.frame(recogniser, self.frames)
        })
    }
}

impl Recogniser<'_> {
    /// Must come before the first choice in other tokens.
    pub fn forget_tokens(&mut self) {
        if self.choices.short_cuts.len() > 0 {
            (self.choices.short_cuts, self.choices.last_short_cut) = (Memo::default(), 0);
        }
    }

    /// `Err` has the index of the token at which it gave up.
    #[inline]
    pub fn choose<C: Callers + ?Sized>(
        &mut self,
        mut question: Question<C>,
    ) -> Result<Answer, (Refusal, usize)> {
        if question.from > self.choices.last_short_cut {
            self.forget_tokens();
        }
        let (callers, known) = (question.callers, self.size());
        let layers = core::mem::take(&mut self.choices.layers);
        let frames = callers.count() + 1;
        let mut context =
            Context { layers, callers, frames, start: question.start, has_sides: true };
        let answer = self.race(&mut question, &mut context);
        context.layers.clear();
        self.choices.layers = context.layers;
        if self.size() == known {
            return answer;
        }
        *question.budget = question.budget.saturating_sub((self.size() - known) * COST_OF_LEARNING);
        let is_overwhelmed = self.is_overwhelmed();
        self.trim();
        if is_overwhelmed { Err((Refusal::TooCostly, question.from)) } else { answer }
    }

    /// Whether the second side by itself can read as far as the token `until`. If it has lost
    /// all the same, then to a reading of the first side that it had become equal to.
    pub fn second_side_reaches<C: Callers + ?Sized>(
        &mut self,
        question: Question<C>,
        until: usize,
    ) -> bool {
        let Question { place, callers, start, tokens, from, .. } = question;
        let (frames, first_trivia) = (callers.count() + 1, self.algebra.tables.first_trivia);
        let mut context = Context { layers: Vec::new(), callers, frames, start, has_sides: true };
        let mut top = self.algebra.at(place.with(place.at + 1));
        (from..=until).filter(|&at| tokens[at].kind < first_trivia).all(|at| {
            let sight = Sight::of(tokens[at].kind).spaced(is_spaced(tokens, at, first_trivia));
            let cut = self.advance(top, &mut context, sight);
            let layers = self.layers[cut.layers()].iter();
            context.layers.extend(layers.map(|&stacks| Layer { stacks, covered: None }));
            top = cut.top;
            top != Stacks::NONE || sight.kind() == END
        })
    }

    #[inline]
    fn race<C: Callers + ?Sized>(
        &mut self,
        question: &mut Question<C>,
        context: &mut Context<C>,
    ) -> Result<Answer, (Refusal, usize)> {
        let (tokens, first_trivia) = (question.tokens, self.algebra.tables.first_trivia);
        let (mut top, mut at) = (self.both_sides(question.place), question.from);
        let (relevant, most_frames) = (self.relevant, question.most_frames);
        let mut follows_trivia =
            relevant & Sight::SPACED != 0 && is_spaced(tokens, at, first_trivia);
        loop {
            while tokens[at].kind >= first_trivia {
                follows_trivia |= tokens[at].kind < SKIPPED;
                at += 1;
            }
            let answer =
                move |sides| Ok(Answer { is_first: sides != BOTH_SIDES - FIRST_SIDE, until: at });
            let too_costly = (Refusal::TooCostly, question.from);
            *question.budget = question.budget.checked_sub(1).ok_or(too_costly)?;
            let sight = Sight(Sight::of(tokens[at].kind).spaced(follows_trivia).0 & relevant);
            let transition = self.transition(top, sight);
            let mut cut = transition.taken;
            context.has_sides = context.layers.is_empty();
            if transition.ended != Stacks::NONE {
                let sides = cut.sides | self.algebra.graph[transition.ended].sides;
                match context.layers.last_mut() {
                    Some(layer) => self.choices.remember(layer.covered, top, at),
                    None if sides != BOTH_SIDES => return answer(sides),
                    None => {}
                }
                cut = self.draw(top, transition, context, sight);
            }
            if context.has_sides && cut.sides != BOTH_SIDES {
                return answer(cut.sides);
            } else if cut.top == Stacks::NONE || sight.kind() == END {
                return answer(BOTH_SIDES);
            }
            (top, at, follows_trivia) = (cut.top, at + 1, false);
            if cut.layer_count > 0 {
                let layers = self.layers[cut.layers()].iter();
                context.layers.extend(layers.map(|&stacks| Layer { stacks, covered: None }));
                let last = context.layers.len() - 1;
                context.layers[last].covered = Some((top, at as u32));
                if let Some((later, token)) = self.choices.short_cuts.get(pair(top.0, at as u32)) {
                    (top, at) = (later, token as usize);
                    follows_trivia = is_spaced(tokens, at, first_trivia);
                }
            }
            if context.layers.len() + self.algebra.graph[top].depth as usize > most_frames {
                return Err((Refusal::TooDeep, at));
            }
        }
    }

    #[inline]
    fn both_sides(&mut self, place: Place) -> Stacks {
        let known = self.choices.starts.get(pair(place.at, place.level.into()));
        known.unwrap_or_else(|| self.learn_both_sides(place))
    }

    #[cold]
    fn learn_both_sides(&mut self, place: Place) -> Stacks {
        let first = self.algebra.at(place.with(self.algebra.tables.op(place.at).1));
        let second = self.algebra.at(place.with(place.at + 1));
        let second = self.algebra.graft(second, Stacks::SECOND);
        let both = self.algebra.union(first, second);
        self.choices.starts.insert(pair(place.at, place.level.into()), both);
        both
    }
}

impl Memory {
    fn remember(&mut self, covered: Option<(Stacks, u32)>, top: Stacks, at: usize) {
        if let Some((first_top, from)) =
            covered.filter(|&(_, from)| at as u32 - from >= SHORTEST_SHORT_CUT)
        {
            self.short_cuts.insert(pair(first_top.0, from), (top, at as u32));
            self.last_short_cut = self.last_short_cut.max(from as usize);
        }
    }
}
