//! The set of tokens that can come next in a configuration.

use alloc::vec::Vec;

use super::stacks::StackSet;
use super::{Configuration, Lookahead, Recogniser};
use crate::collections::{Interner, ListMemo, Memo, Stack, pair};
use crate::lex::context::NextTokens;
use crate::tables::situation::{GAP, NEW_LINE, SPACED};
use crate::tables::{Conditions, contains};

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
    /// For what a configuration knows of the next token, and then by the number of a stack of
    /// layers, up to the highest that has been asked for.
    of_stacks: Vec<Vec<NextSet>>,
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
    pub fn next_set(&mut self, config: Configuration) -> NextSet {
        let known = usize::from(config.situation() >> 8);
        self.next.of_stacks.resize(self.next.of_stacks.len().max(known + 1), Vec::new());
        let mut of_stacks = core::mem::take(&mut self.next.of_stacks[known]);
        while of_stacks.len() <= config.lower.0 as usize {
            of_stacks.push(match self.layer_stacks.pop(Stack(of_stacks.len() as u32)) {
                Some((layer, rest)) => self.next_set_on(config, layer, of_stacks[rest.0 as usize]),
                None => NextSet::default(),
            });
        }
        let below = of_stacks[config.lower.0 as usize];
        self.next.of_stacks[known] = of_stacks;
        self.next_set_on(config, config.top, below)
    }

    pub(super) fn next_tokens(&self, set: NextSet) -> &NextTokens {
        static NONE: NextTokens = NextTokens::NONE;
        self.next.sets.get((set.0 as usize).wrapping_sub(1)).unwrap_or(&NONE)
    }

    /// The set for `layer`, on top of layers whose own set is `below`.
    fn next_set_on(&mut self, config: Configuration, layer: StackSet, below: NextSet) -> NextSet {
        let key = pair(layer.0, below.0) | config.known_key();
        if let Some(known) = self.next.of_layers.get(key) {
            return known;
        }
        let (passed, mask) = (self.next_tokens(below).clone(), self.extensions.mask());
        let touching = self.admitted(config, layer, &passed.touching);
        let after_trivia = match mask & SPACED {
            0 => touching.clone(),
            _ => self.admitted(config.before(SPACED), layer, &passed.after_trivia),
        };
        let after_break = match mask & NEW_LINE {
            0 => after_trivia.clone(),
            _ => self.admitted(config.before(GAP), layer, &passed.after_break),
        };
        let tokens = NextTokens { touching, after_trivia, after_break };
        let set = NextSet(self.next.sets.intern(tokens) + 1);
        self.next.of_layers.insert(key, set);
        set
    }

    /// The tokens that `layer` takes with some text, and those of `below` before which it can end.
    fn admitted(&mut self, config: Configuration, layer: StackSet, below: &[u64]) -> Vec<u64> {
        let mut set = alloc::vec![0; self.sets.tables.set_words()];
        for text in self.extensions.conditions.unwrap_or(Conditions::TIGHT).texts() {
            for kind in 0..self.sets.tables.first_trivia {
                let takes =
                    self.takes(layer, self.seen_from(config, Lookahead::of(kind).with(text)));
                let is_admitted = takes.unwrap_or_else(|| contains(below, kind));
                set[usize::from(kind / 64)] |= u64::from(is_admitted) << (kind % 64);
            }
        }
        set
    }
}
