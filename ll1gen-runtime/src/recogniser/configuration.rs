//! The state of the recogniser after some tokens, and how a token moves it on.

use super::stacks::{Entry, StackSet};
use super::{Lookahead, LowerLayers, Recogniser, Split};
use crate::collections::{Stack, pair};
use crate::lex::tokens::END;
use crate::tables::Place;
use crate::tables::situation::NEW_LINE;

/// A configuration of the pushdown automaton: it stands for every call stack that the input so far
/// allows. It is cheap to copy, and two that are equal accept the same rest of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Configuration {
    pub(super) top: StackSet,
    /// The layers below the top, in `Recogniser::layer_stacks`.
    pub(super) lower: Stack,
    /// What is known already of the next token's situation. All of that lies in its upper byte.
    known: u8,
}

impl Configuration {
    /// Its key in a `Memo`.
    pub(crate) fn key(self) -> u64 {
        pair(self.top.0, self.lower.0) | self.known_key()
    }

    /// The bits of a key that the number of a set of stacks never reaches.
    pub(super) fn known_key(self) -> u64 {
        u64::from(self.known) << 56
    }

    pub(super) fn with_stacks(self, top: StackSet, lower: Stack) -> Configuration {
        Configuration { top, lower, ..self }
    }

    /// The same, before a token whose situation has these flags. Its text is not kept.
    #[inline]
    pub(crate) fn before(self, situation: u16) -> Configuration {
        Configuration { known: self.known | (situation >> 8) as u8, ..self }
    }

    /// The flags that the next token has, whichever it is.
    #[inline]
    pub(crate) fn situation(self) -> u16 {
        u16::from(self.known) << 8
    }
}

impl LowerLayers for Stack {
    #[inline]
    fn find(&mut self, recogniser: &mut Recogniser, lookahead: Lookahead) -> Option<usize> {
        let (mut stack, mut passed) = (*self, 0);
        loop {
            let (layer, rest) = recogniser.layer_stacks.pop(stack)?;
            if let Some(takes) = recogniser.takes(layer, lookahead) {
                return takes.then_some(passed);
            }
            (stack, passed) = (rest, passed + 1);
        }
    }

    #[inline]
    fn pop(&mut self, recogniser: &mut Recogniser) -> StackSet {
        let layer;
        (layer, *self) = recogniser.layer_stacks.pop(*self).unwrap_or_default();
        layer
    }
}

impl Recogniser<'_> {
    /// The configuration before any input, for the start rule with this function.
    pub fn start(&mut self, function: u16) -> Configuration {
        let entry = Place { at: self.sets.tables.function(function).entry, level: 0 };
        let finish = self.finish(function);
        let mut config = self.called(finish, entry);
        if self.is_tight(function) {
            config.top = self.sets.graph.push(Entry::Touch, config.top);
        }
        config.before(NEW_LINE & self.extensions.mask())
    }

    /// The configuration after the start rule with this function has returned.
    pub(crate) fn finish(&mut self, function: u16) -> Configuration {
        Configuration { top: self.after_start_rule(function), lower: Stack::default(), known: 0 }
    }

    /// The configuration in which a function stands at `place`, and returns to `caller`.
    pub(crate) fn called(&mut self, caller: Configuration, place: Place) -> Configuration {
        let callee = self.sets.at(place);
        let whole = self.sets.concat(callee, caller.top);
        let split = self.split(whole);
        let config = self.push_layers(split, caller.lower);
        self.layers.truncate(split.layers().start);
        config
    }

    /// The configuration after one more token, or `None` if that cannot come next. The end of the
    /// input is a token like any other.
    #[inline]
    pub fn take(&mut self, config: Configuration, lookahead: Lookahead) -> Option<Configuration> {
        let (lookahead, mut lower) = (self.seen_from(config, lookahead), config.lower);
        let split = self.advance(config.top, &mut lower, lookahead);
        let next = (split.top != StackSet::NONE).then(|| self.push_layers(split, lower))?;
        Some(self.past(next, lookahead))
    }

    /// Tells a configuration which token it has taken last.
    #[inline]
    pub(crate) fn past(&self, config: Configuration, last: Lookahead) -> Configuration {
        let conditions = self.extensions.conditions;
        conditions.map_or(config, |it| config.before(it.after(last.kind(), last.situation())))
    }

    /// The token with all of its situation that matters, and with no more.
    #[inline]
    pub(super) fn seen_from(&self, config: Configuration, lookahead: Lookahead) -> Lookahead {
        let line = if lookahead.kind() == END { NEW_LINE } else { 0 };
        Lookahead(lookahead.with(config.situation() | line).0 & self.lookahead_mask)
    }

    /// How many functions wait for more input, in the call stack that has the fewest.
    pub(crate) fn depth(&self, Configuration { top, lower, .. }: Configuration) -> usize {
        (self.sets.graph[top].depth + self.stack_depths[lower.0 as usize]) as usize
    }

    /// Trivia at both ends of the input belongs to the root, so a tight start rule allows none.
    pub(super) fn after_start_rule(&mut self, function: u16) -> StackSet {
        let finish = self.sets.graph.push(Entry::Finish, StackSet::EMPTY);
        if self.is_tight(function) { self.sets.graph.push(Entry::Touch, finish) } else { finish }
    }

    pub(super) fn is_tight(&self, function: u16) -> bool {
        self.extensions.is_tight(self.sets.tables.function(function).rule)
    }

    /// The configuration with the top of `split`, and its layers on `lower`.
    #[inline]
    fn push_layers(&mut self, split: Split, mut lower: Stack) -> Configuration {
        for &layer in &self.layers[split.layers()] {
            let below = lower;
            lower = self.layer_stacks.push(below, layer);
            if lower.0 as usize == self.stack_depths.len() {
                let depth = self.sets.graph[layer].depth + self.stack_depths[below.0 as usize];
                self.stack_depths.push(depth);
            }
        }
        let top = if split.top == StackSet::EMPTY { lower.pop(self) } else { split.top };
        Configuration { top, lower, known: 0 }
    }
}
