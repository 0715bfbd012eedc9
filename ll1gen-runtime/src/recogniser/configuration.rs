//! All readings of some input, as a value that is free to copy and to compare.

use alloc::vec::Vec;

use super::memo::{Memo, pair};
use super::stacks::{Entry, Stacks};
use super::{Beneath, Cut, Recogniser, Sight};
use crate::tables::Place;

/// Two scouts that are equal accept the same rest of the input.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Scout {
    pub(super) top: Stacks,
    pub(super) pile: Pile,
}

impl Scout {
    /// For a `Memo`.
    pub fn key(self) -> u64 {
        pair(self.top.0, self.pile.0)
    }
}

/// A list of layers: one more than an index into `Piles`, or 0 for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Pile(u32);

impl Pile {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Piles {
    /// The upper layer of each, the rest, and the depth of both.
    cells: Vec<(Stacks, Pile, u32)>,
    by_content: Memo<Pile>,
}

impl Piles {
    pub fn len(&self) -> usize {
        self.cells.len()
    }

    #[inline]
    pub fn split(&self, pile: Pile) -> Option<(Stacks, Pile)> {
        self.cells.get((pile.0 as usize).wrapping_sub(1)).map(|&(layer, rest, _)| (layer, rest))
    }

    /// Splits the pile with this index.
    pub fn nth(&self, index: usize) -> Option<(Stacks, Pile)> {
        self.split(Pile(index as u32))
    }

    pub fn depth(&self, pile: Pile) -> u32 {
        self.cells.get((pile.0 as usize).wrapping_sub(1)).map_or(0, |cell| cell.2)
    }

    #[inline]
    fn push(&mut self, layer: Stacks, depth: u32, rest: Pile) -> Pile {
        self.by_content.get(pair(layer.0, rest.0)).unwrap_or_else(|| {
            self.cells.push((layer, rest, depth + self.depth(rest)));
            let pile = Pile(self.cells.len() as u32);
            self.by_content.insert(pair(layer.0, rest.0), pile);
            pile
        })
    }
}

impl Beneath for Pile {
    #[inline]
    fn find(&mut self, recogniser: &mut Recogniser, sight: Sight) -> Option<usize> {
        let (mut pile, mut passed) = (*self, 0);
        loop {
            let (layer, rest) = recogniser.piles.split(pile)?;
            if let Some(takes) = recogniser.takes(layer, sight) {
                return takes.then_some(passed);
            }
            (pile, passed) = (rest, passed + 1);
        }
    }

    #[inline]
    fn pop(&mut self, recogniser: &mut Recogniser) -> Stacks {
        let layer;
        (layer, *self) = recogniser.piles.split(*self).unwrap_or_default();
        layer
    }
}

impl Recogniser<'_> {
    /// Before any input, for the start rule with this function.
    pub fn start(&mut self, function: u16) -> Scout {
        let entry = Place { at: self.algebra.tables.function(function).entry, level: 0 };
        let finish = self.finish(function);
        let mut scout = self.called(finish, entry);
        if self.is_tight(function) {
            scout.top = self.algebra.graph.push(Entry::Touch, scout.top);
        }
        scout
    }

    /// After the start rule with this function.
    pub fn finish(&mut self, function: u16) -> Scout {
        Scout { top: self.after_start_rule(function), pile: Pile::default() }
    }

    /// A function stands at `place`, and `caller` goes on when it returns.
    pub fn called(&mut self, caller: Scout, place: Place) -> Scout {
        let callee = self.algebra.at(place);
        let whole = self.algebra.graft(callee, caller.top);
        let cut = self.cut(whole);
        let scout = self.heaped(cut, caller.pile);
        self.layers.truncate(cut.layers().start);
        scout
    }

    /// `None` if the token cannot come next. The end of the input is taken where it may come.
    #[inline]
    pub fn take(&mut self, Scout { top, mut pile }: Scout, sight: Sight) -> Option<Scout> {
        let cut = self.advance(top, &mut pile, sight);
        (cut.top != Stacks::NONE).then(|| self.heaped(cut, pile))
    }

    /// How many functions are waiting for more input, in the reading that has the fewest.
    pub fn depth(&self, scout: Scout) -> usize {
        (self.algebra.graph[scout.top].depth + self.piles.depth(scout.pile)) as usize
    }

    /// Trivia at both ends of the input belongs to the root, so a tight one allows none.
    pub(super) fn after_start_rule(&mut self, function: u16) -> Stacks {
        let finish = self.algebra.graph.push(Entry::Finish, Stacks::EMPTY);
        if self.is_tight(function) { self.algebra.graph.push(Entry::Touch, finish) } else { finish }
    }

    pub(super) fn is_tight(&self, function: u16) -> bool {
        self.extensions.is_tight(self.algebra.tables.function(function).rule)
    }

    #[inline]
    fn heaped(&mut self, cut: Cut, mut pile: Pile) -> Scout {
        for &layer in &self.layers[cut.layers()] {
            pile = self.piles.push(layer, self.algebra.graph[layer].depth, pile);
        }
        let top = if cut.top == Stacks::EMPTY { pile.pop(self) } else { cut.top };
        Scout { top, pile }
    }
}
