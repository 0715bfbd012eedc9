//! The set of tokens that can come next in a configuration.

use alloc::vec::Vec;

use super::stacks::StackSet;
use super::{Configuration, Lookahead, Recogniser};
use crate::collections::{Interner, ListMemo, Memo, Stack, pair};
use crate::lex::context::NextTokens;
use crate::tables::contains;

/// Stands for the tokens that can come next, which many configurations have in common. The default
/// stands for none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct NextSet(u32);

#[derive(Clone, Debug, Default)]
pub(super) struct NextSets {
    /// A [`NextSet`] is one more than an index into this.
    sets: Interner<NextTokens>,
    /// The key is a layer and the set of the layers below it.
    of_layers: Memo<NextSet>,
    /// By the number of a stack of layers, up to the highest that has been asked for.
    of_stacks: Vec<NextSet>,
}

/// What recovery has found out about the tokens that can come next. The keys are configurations.
#[derive(Clone, Debug, Default)]
pub(crate) struct Followers {
    /// The tokens that an edit may insert, each with the configuration after it.
    pub insertable: ListMemo<(u16, Configuration)>,
    /// The separators, each with whether it is a main one.
    pub separators: ListMemo<(u16, bool)>,
    /// How many kinds of token can come.
    pub counts: Memo<u32>,
}

impl Followers {
    /// In entries of the size that the recogniser's other tables have.
    pub fn size(&self) -> usize {
        (self.insertable.size() + self.separators.size()) / 4 + self.counts.len()
    }
}

impl Recogniser<'_> {
    /// Which tokens can come next.
    pub fn next_set(&mut self, Configuration { top, lower }: Configuration) -> NextSet {
        while self.next.of_stacks.len() <= lower.0 as usize {
            let set = match self.layer_stacks.pop(Stack(self.next.of_stacks.len() as u32)) {
                Some((layer, rest)) => self.next_set_on(layer, rest),
                None => NextSet::default(),
            };
            self.next.of_stacks.push(set);
        }
        self.next_set_on(top, lower)
    }

    pub(super) fn next_tokens(&self, set: NextSet) -> &NextTokens {
        static NONE: NextTokens = NextTokens { touching: Vec::new(), after_trivia: Vec::new() };
        self.next.sets.get((set.0 as usize).wrapping_sub(1)).unwrap_or(&NONE)
    }

    /// The set for `layer` on top of `lower`, whose own set is known.
    fn next_set_on(&mut self, layer: StackSet, lower: Stack) -> NextSet {
        let below = self.next.of_stacks[lower.0 as usize];
        if let Some(known) = self.next.of_layers.get(pair(layer.0, below.0)) {
            return known;
        }
        let passed = self.next_tokens(below).clone();
        let touching = self.admitted(layer, false, &passed.touching);
        let after_trivia = match self.lookahead_mask & Lookahead::SPACED {
            0 => touching.clone(),
            _ => self.admitted(layer, true, &passed.after_trivia),
        };
        let set = NextSet(self.next.sets.intern(NextTokens { touching, after_trivia }) + 1);
        self.next.of_layers.insert(pair(layer.0, below.0), set);
        set
    }

    /// The tokens that `layer` takes, and those of `below` before which it can end.
    fn admitted(&mut self, layer: StackSet, is_spaced: bool, below: &[u64]) -> Vec<u64> {
        let mut set = alloc::vec![0; self.sets.tables.set_words()];
        for kind in 0..self.sets.tables.first_trivia {
            let takes = self.takes(layer, Lookahead::of(kind).spaced(is_spaced));
            let is_admitted = takes.unwrap_or_else(|| contains(below, kind));
            set[usize::from(kind / 64)] |= u64::from(is_admitted) << (kind % 64);
        }
        set
    }
}
