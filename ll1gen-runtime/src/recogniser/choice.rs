//! Decides an `Op::Choose` by looking ahead until only one of its two sides is left.
//!
//! Each call stack is labelled with the side that it comes from. The parser's own callers lie below
//! both sides, and are looked at only if a side returns before the choice is decided.

use alloc::vec::Vec;

use super::stacks::{BOTH_SIDES, FIRST_SIDE, Sides, StackSet};
use super::{Lookahead, LowerLayers, MAX_TOP_HEIGHT, Recogniser, Split};
use crate::collections::{Memo, pair};
use crate::lex::tokens::{END, Lexeme, SKIPPED, Situated, is_spaced};
use crate::tables::Place;
use crate::tables::situation::SPACED;

/// Ordinary tops are split before they are this high. Beyond it the readings of an ambiguous phrase
/// are piling up, and each further token costs more than the one before.
const COSTLY_HEIGHT: u32 = MAX_TOP_HEIGHT + 16;
/// A phrase of fewer tokens is quicker to read again than to summarise.
const SHORTEST_SUMMARY: u32 = 32;

/// A limit that ends a pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    TooDeep,
    TooCostly,
}

/// One choice that the parser has come to.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    /// The place of the `Op::Choose`.
    pub place: Place,
    /// Where each caller of the choosing function goes on, the outermost first.
    pub callers: &'a [Place],
    /// The function of the start rule.
    pub start: u16,
    pub tokens: &'a [Lexeme],
    /// One for each token, or none in a grammar without conditions.
    pub situations: &'a [Situated],
    /// The index of the current token.
    pub from: usize,
    /// How many calls deep the lookahead may go.
    pub most_frames: usize,
    /// The choice is left undecided after this many costly tokens. A token counts as that only once
    /// the recogniser has `full_size`.
    pub horizon: u32,
    pub full_size: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Prediction {
    /// Whether the first side wins. Before a syntax error, the side that gets further does.
    pub is_first: bool,
    pub is_undecided: bool,
    /// The callers of the choosing function had a say.
    pub needed_callers: bool,
    /// The index of the last token that was looked at.
    pub until: usize,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ChoiceCache {
    /// The stacks of both sides with which each choice begins.
    starts: Memo<StackSet>,
    /// Only kept for its capacity.
    layers: Vec<Layer>,
    /// A summary says that a top at one token becomes another top at a later token, whatever lies
    /// below it. So a phrase in brackets is read once, and not again for each choice round it.
    summaries: Memo<(StackSet, u32)>,
    /// No summary begins after this token.
    last_summary: usize,
}

#[derive(Clone, Copy, Debug)]
struct Layer {
    stacks: StackSet,
    /// Where a summary would begin: the top that was put on this layer, and the index of the token
    /// after that. It is cleared once a token has reached this layer.
    covered: Option<(StackSet, u32)>,
}

/// What lies below the top: the layers that the lookahead has pushed, and then the parser's callers.
struct Context<'a> {
    layers: Vec<Layer>,
    callers: &'a [Place],
    /// How many callers are left, and one more for the end of the input.
    frames: usize,
    start: u16,
    /// Whether the labels of the top are true. They are kept at the bottom of a stack, so they are
    /// not while a layer lies below.
    has_sides: bool,
    needed_callers: bool,
}

impl<'a> Context<'a> {
    #[inline]
    fn new(Choice { callers, start, .. }: Choice<'a>, layers: Vec<Layer>) -> Self {
        Context {
            layers,
            callers,
            frames: callers.len() + 1,
            start,
            has_sides: true,
            needed_callers: false,
        }
    }

    #[inline]
    fn frame(&mut self, recogniser: &mut Recogniser, index: usize) -> StackSet {
        self.needed_callers = true;
        match index.checked_sub(1).map(|index| self.callers[index]) {
            Some(place) if place.at != Place::HIDDEN.at => recogniser.sets.at(place),
            _ => recogniser.after_start_rule(self.start),
        }
    }

    /// The sides that leave the token to the callers, after the top has. A caller that is not shown
    /// takes no token here, and yet may take it in the parser.
    #[cold]
    fn sides_that_end(&self, recogniser: &mut Recogniser, lookahead: Lookahead) -> Sides {
        let mut ended = StackSet::NONE;
        for layer in self.layers.iter().rev() {
            ended = recogniser.sets.derive(layer.stacks, lookahead).ended;
            if ended == StackSet::NONE {
                break;
            }
        }
        recogniser.sets.graph[ended].sides
    }

    #[inline]
    fn push_layers(&mut self, recogniser: &Recogniser, split: Split) {
        let layers = recogniser.layers[split.layers()].iter();
        self.layers.extend(layers.map(|&stacks| Layer { stacks, covered: None }));
    }
}

impl LowerLayers for Context<'_> {
    #[inline]
    fn find(&mut self, recogniser: &mut Recogniser, lookahead: Lookahead) -> Option<usize> {
        for (passed, index) in (0..self.frames + self.layers.len()).rev().enumerate() {
            let layer = match index.checked_sub(self.frames) {
                Some(index) => {
                    self.layers[index].covered = None;
                    self.layers[index].stacks
                }
                None => self.frame(recogniser, index),
            };
            if let Some(takes) = recogniser.takes(layer, lookahead) {
                return takes.then_some(passed);
            }
        }
        None
    }

    #[inline]
    fn pop(&mut self, recogniser: &mut Recogniser) -> StackSet {
        let layer = self.layers.pop();
        self.has_sides = self.layers.is_empty();
        layer.map(|layer| layer.stacks).unwrap_or_else(|| {
            self.frames -= 1;
            self.frame(recogniser, self.frames)
        })
    }
}

impl Recogniser<'_> {
    /// Drops the summaries. Call it before the first choice in another array of tokens.
    pub(crate) fn forget_tokens(&mut self) {
        if self.choices.summaries.len() > 0 {
            (self.choices.summaries, self.choices.last_summary) = (Memo::default(), 0);
        }
    }

    /// Takes the work off `budget`, which counts tokens that are looked at. `Err` has the index of
    /// the token at which a limit was exceeded.
    #[inline]
    pub(crate) fn choose(
        &mut self,
        choice: Choice,
        budget: &mut usize,
    ) -> Result<Prediction, (Limit, usize)> {
        if choice.from > self.choices.last_summary {
            self.forget_tokens();
        }
        let mut context = Context::new(choice, core::mem::take(&mut self.choices.layers));
        let prediction = self.predict(choice, &mut context, budget);
        let prediction =
            prediction.map(|it| Prediction { needed_callers: context.needed_callers, ..it });
        context.layers.clear();
        self.choices.layers = context.layers;
        if self.is_full() { Err((Limit::TooCostly, choice.from)) } else { prediction }
    }

    /// Whether the second side by itself can read as far as the token `until`. If it can and has
    /// lost, then its stacks had become equal to those of the first side: the input is ambiguous.
    pub(crate) fn second_side_reaches(&mut self, choice: Choice, until: usize) -> bool {
        let Choice { place, tokens, situations, from, .. } = choice;
        let first_trivia = self.sets.tables.first_trivia;
        let mut context = Context::new(choice, Vec::new());
        let mut top = self.sets.at(place.with(place.at + 1));
        (from..=until).filter(|&at| tokens[at].kind < first_trivia).all(|at| {
            let is_spaced = is_spaced(tokens, at, first_trivia);
            let lookahead = lookahead_at(tokens, situations, at, is_spaced, self.lookahead_mask);
            let split = self.advance(top, &mut context, lookahead);
            context.push_layers(self, split);
            top = split.top;
            top != StackSet::NONE || lookahead.kind() == END
        })
    }

    #[inline]
    fn predict(
        &mut self,
        Choice { place, tokens, situations, from, most_frames, mut horizon, full_size, .. }: Choice,
        context: &mut Context,
        budget: &mut usize,
    ) -> Result<Prediction, (Limit, usize)> {
        let (mask, first_trivia) = (self.lookahead_mask, self.sets.tables.first_trivia);
        let (mut top, mut at) = (self.both_sides(place), from);
        let mut follows_trivia =
            Lookahead(mask).situation() & SPACED != 0 && is_spaced(tokens, at, first_trivia);
        loop {
            while tokens[at].kind >= first_trivia {
                follows_trivia |= tokens[at].kind < SKIPPED;
                at += 1;
            }
            let decide = move |sides| {
                Ok(Prediction {
                    is_first: sides != BOTH_SIDES - FIRST_SIDE,
                    is_undecided: false,
                    needed_callers: false,
                    until: at,
                })
            };
            *budget = budget.checked_sub(1).ok_or((Limit::TooCostly, from))?;
            let lookahead = lookahead_at(tokens, situations, at, follows_trivia, mask);
            let transition = self.transition(top, lookahead);
            let mut split = transition.taken;
            context.has_sides = context.layers.is_empty();
            if transition.ended != StackSet::NONE {
                let sides = split.sides | self.sets.graph[transition.ended].sides;
                match context.layers.last_mut() {
                    Some(layer) => self.choices.summarise(layer.covered, top, at),
                    None if sides != BOTH_SIDES => return decide(sides),
                    None => {}
                }
                split = self.pop_layers(top, transition, context, lookahead);
            }
            if context.has_sides && split.sides != BOTH_SIDES {
                return decide(split.sides);
            } else if split.top == StackSet::NONE && transition.ended != StackSet::NONE {
                return decide(context.sides_that_end(self, lookahead));
            } else if split.top == StackSet::NONE || lookahead.kind() == END {
                return decide(BOTH_SIDES);
            }
            (top, at, follows_trivia) = (split.top, at + 1, false);
            if split.layer_count > 0 {
                context.push_layers(self, split);
                let last = context.layers.len() - 1;
                context.layers[last].covered = Some((top, at as u32));
                if let Some((later, token)) = self.choices.summaries.get(pair(top.0, at as u32)) {
                    (top, at) = (later, token as usize);
                    follows_trivia = is_spaced(tokens, at, first_trivia);
                }
            }
            if context.layers.len() + self.sets.graph[top].depth as usize > most_frames {
                return Err((Limit::TooDeep, at));
            } else if self.sets.graph[top].height > COSTLY_HEIGHT && self.size() >= full_size {
                horizon -= 1;
                if horizon == 0 {
                    return Ok(Prediction {
                        is_first: true,
                        is_undecided: true,
                        needed_callers: false,
                        until: at,
                    });
                }
            }
        }
    }

    #[inline]
    fn both_sides(&mut self, place: Place) -> StackSet {
        let known = self.choices.starts.get(pair(place.at, place.level.into()));
        known.unwrap_or_else(|| self.learn_both_sides(place))
    }

    #[cold]
    fn learn_both_sides(&mut self, place: Place) -> StackSet {
        let first = self.sets.at(place.with(self.sets.tables.op(place.at).1));
        let second = self.sets.at(place.with(place.at + 1));
        let second = self.sets.concat(second, StackSet::SECOND);
        let both = self.sets.union(first, second);
        self.choices.starts.insert(pair(place.at, place.level.into()), both);
        both
    }
}

/// The token with the index `at`. Without `situations`, all that is known of it is `is_spaced`.
#[inline(always)]
fn lookahead_at(
    tokens: &[Lexeme],
    situations: &[Situated],
    at: usize,
    is_spaced: bool,
    mask: u32,
) -> Lookahead {
    let situation = situations.get(at).map_or(u16::from(is_spaced) * SPACED, |it| it.situation);
    Lookahead(Lookahead::of(tokens[at].kind).with(situation).0 & mask)
}

impl ChoiceCache {
    /// Notes that the top of `covered` has become `top` at the token `at`.
    fn summarise(&mut self, covered: Option<(StackSet, u32)>, top: StackSet, at: usize) {
        if let Some((first_top, from)) = covered
            && at as u32 - from >= SHORTEST_SUMMARY
        {
            self.summaries.insert(pair(first_top.0, from), (top, at as u32));
            self.last_summary = self.last_summary.max(from as usize);
        }
    }
}
