//! Which tokens can come next.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::memo::{Memo, pair};
use super::stacks::Stacks;
use super::{Recogniser, Scout, Sight};
use crate::lex::context::{Coming, Context};
use crate::lex::scanner::Scanner;
use crate::tables::contains;

/// Stands for what can come next, which many scouts have in common. The default is nothing.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Outlook(u32);

#[derive(Clone, Debug, Default)]
pub(super) struct Outlooks {
    /// For each but the default.
    sets: Vec<Coming>,
    by_sets: BTreeMap<Coming, Outlook>,
    /// By a layer, and the outlook beneath it.
    of_layers: Memo<Outlook>,
    /// For each pile up to some point. A pile is made after the one beneath it.
    of_piles: Vec<Outlook>,
}

impl Recogniser<'_> {
    /// What `scanner` is to consider after the tokens that `scout` has read.
    pub fn context(&mut self, scanner: &mut Scanner<'_>, scout: Scout) -> Context {
        if !scanner.is_contextual() {
            return Context::ANY;
        }
        let words = scanner.sometimes_tight().iter().copied();
        let tight = words.filter(|&word| self.takes_tightly(scout, word)).collect();
        let outlook = self.outlook(scout);
        scanner.context(self.coming(outlook), tight)
    }

    /// Whether `word` begins a tight rule, or must touch the token before it, or one after it must.
    fn takes_tightly(&mut self, scout: Scout, word: u16) -> bool {
        let Some(after) = self.take(scout, Sight::of(word)) else { return false };
        let outlook = self.outlook(after);
        self.coming(outlook).touching != self.coming(outlook).after_trivia
            || self.take(scout, Sight::of(word).spaced(true)).is_none()
            || self.route(scout, Sight::of(word)).begins.last().is_some_and(|&it| self.is_tight(it))
    }

    pub fn outlook(&mut self, Scout { top, pile }: Scout) -> Outlook {
        while self.outlooks.of_piles.len() <= pile.index() {
            let outlook = match self.piles.nth(self.outlooks.of_piles.len()) {
                Some((layer, rest)) => self.above(layer, self.outlooks.of_piles[rest.index()]),
                None => Outlook::default(),
            };
            self.outlooks.of_piles.push(outlook);
        }
        self.above(top, self.outlooks.of_piles[pile.index()])
    }

    pub fn coming(&self, outlook: Outlook) -> &Coming {
        static NOTHING: Coming = Coming { touching: Vec::new(), after_trivia: Vec::new() };
        self.outlooks.sets.get((outlook.0 as usize).wrapping_sub(1)).unwrap_or(&NOTHING)
    }

    fn above(&mut self, layer: Stacks, beneath: Outlook) -> Outlook {
        if let Some(known) = self.outlooks.of_layers.get(pair(layer.0, beneath.0)) {
            return known;
        }
        let passed = self.coming(beneath).clone();
        let touching = self.admitted(layer, false, &passed.touching);
        let after_trivia = match self.relevant & Sight::SPACED {
            0 => touching.clone(),
            _ => self.admitted(layer, true, &passed.after_trivia),
        };
        let Outlooks { sets, by_sets, of_layers, .. } = &mut self.outlooks;
        let outlook = *by_sets.entry(Coming { touching, after_trivia }).or_insert_with_key(|new| {
            sets.push(new.clone());
            Outlook(sets.len() as u32)
        });
        of_layers.insert(pair(layer.0, beneath.0), outlook);
        outlook
    }

    /// The tokens that `layer` takes, and those of `beneath` that it lets pass.
    fn admitted(&mut self, layer: Stacks, is_spaced: bool, beneath: &[u64]) -> Vec<u64> {
        let mut set = alloc::vec![0; self.algebra.tables.set_words()];
        for kind in 0..self.algebra.tables.first_trivia {
            let takes = self.takes(layer, Sight::of(kind).spaced(is_spaced));
            let is_admitted = takes.unwrap_or_else(|| contains(beneath, kind));
            set[usize::from(kind / 64)] |= u64::from(is_admitted) << (kind % 64);
        }
        set
    }
}
