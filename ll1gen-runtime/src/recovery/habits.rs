//! How the author writes: which tokens follow each other in this input, and what stands between.

use alloc::vec::Vec;
use core::cell::Cell;

use super::tuning::SAMPLE;
use super::tuning::odds::{DOUBT, GAP_FLOOR, UNSEEN};
use super::word::{Gap, Word};
use crate::lex::tokens::{END, INVALID, Lexeme};
use crate::recogniser::memo::scramble;

const SLOT_BITS: u32 = 14;

/// What is counted.
#[derive(Clone, Copy)]
enum Event<'a> {
    /// Up to three kinds of token in a row.
    Run(&'a [u16]),
    /// A gap between two kinds, of which either may be left open.
    Between(Option<u16>, Gap, Option<u16>),
}

pub(super) struct Habits {
    /// Indexed by a hash of the event. A collision only makes one seem commoner.
    counts: Vec<Cell<u32>>,
    total: usize,
}

/// While it lives, some tokens are not counted.
pub(super) struct Omission<'a>(Vec<&'a Cell<u32>>);

impl Drop for Omission<'_> {
    fn drop(&mut self) {
        self.0.iter().for_each(|count| count.set(count.get() + 1));
    }
}

impl Habits {
    /// From the tokens round the offset `near`.
    pub fn new(source: &str, tokens: &[Lexeme], first_trivia: u16, near: usize) -> Habits {
        let middle = tokens.partition_point(|token| (token.start as usize) < near);
        let tokens = &tokens[middle.saturating_sub(SAMPLE)..tokens.len().min(middle + SAMPLE)];
        let mut habits = Habits { counts: alloc::vec![Cell::new(0); 1 << SLOT_BITS], total: 0 };
        let (mut context, mut trivia) = ([END; 2], 0);
        for (index, &Lexeme { start, kind }) in tokens.iter().enumerate() {
            if kind >= first_trivia {
                trivia += 1;
                continue;
            }
            let span =
                start as usize..tokens.get(index + 1).map_or(start, |next| next.start) as usize;
            let word = Word::written(source, kind, span, core::mem::take(&mut trivia));
            habits
                .counts_of(&mut context, word)
                .iter()
                .for_each(|count| count.set(count.get() + 1));
            habits.total += 1;
        }
        habits
    }

    /// Leaves out `words`, which follow `context`, so that a slip does not vouch for itself.
    pub fn without(
        &self,
        mut context: [u16; 2],
        words: impl Iterator<Item = Word>,
    ) -> Omission<'_> {
        let counts = words.flat_map(|word| self.counts_of(&mut context, word));
        let is_lowered = |count: &&Cell<u32>| count.replace(count.get().saturating_sub(1)) > 0;
        Omission(counts.filter(is_lowered).collect())
    }

    /// Those of all events that end with `word`, which then becomes part of the context.
    #[inline]
    fn counts_of(&self, context: &mut [u16; 2], Word { kind, gap, .. }: Word) -> [&Cell<u32>; 7] {
        let (run, left, right) = ([context[0], context[1], kind], Some(context[1]), Some(kind));
        *context = [context[1], kind];
        let [one, two, three] = [0, 1, 2].map(|from| self.cell(Event::Run(&run[from..])));
        let between = |left, right| self.cell(Event::Between(left, gap, right));
        [
            one,
            two,
            three,
            between(left, right),
            between(left, None),
            between(None, right),
            between(None, None),
        ]
    }

    /// The chance that `words` follow `context`. Each comes with whether its gap is known.
    pub fn chance(&self, context: [u16; 2], words: impl Iterator<Item = (Word, bool)>) -> f64 {
        let mut run = [END, context[0], context[1]];
        let chances = words.map(|(word, has_gap)| {
            run = [run[1], run[2], word.kind];
            let kind = [&run[1..], &run].iter().fold(self.frequency(word.kind), |shorter, run| {
                let context = self.count(Event::Run(&run[..run.len() - 1]));
                (self.count(Event::Run(run)).min(context) + DOUBT * shorter) / (context + DOUBT)
            });
            kind * if has_gap { self.gap(run[1], word.gap, word.kind) } else { 1.0 }
        });
        chances.product()
    }

    pub fn frequency(&self, kind: u16) -> f64 {
        let count = if kind == INVALID { 0.0 } else { self.count(Event::Run(&[kind])) };
        (count + 1.0) / (self.total as f64 + UNSEEN)
    }

    /// The chance that tokens of these kinds have this gap between them.
    pub fn gap(&self, left: u16, gap: Gap, right: u16) -> f64 {
        let smoothed = |left, right, prior: [f64; 3]| {
            let weight =
                |each| self.count(Event::Between(left, each, right)) + DOUBT * prior[each as usize];
            shares([Gap::Nothing, Gap::Blank, Gap::Break].map(weight))
        };
        let any = smoothed(None, None, [1.0; 3]);
        let (after, before) = (smoothed(Some(left), None, any), smoothed(None, Some(right), any));
        let apart = shares([0, 1, 2].map(|each| after[each] * before[each] / any[each]));
        smoothed(Some(left), Some(right), apart)[gap as usize].max(GAP_FLOOR)
    }

    fn count(&self, event: Event) -> f64 {
        self.cell(event).get().into()
    }

    #[inline]
    fn cell(&self, event: Event) -> &Cell<u32> {
        let side = |kind: Option<u16>| kind.map_or(0, |kind| u64::from(kind) + 1);
        let key = match event {
            Event::Run(run) => run.iter().fold(1, |key: u64, &kind| key << 16 | u64::from(kind)),
            Event::Between(left, gap, right) => {
                (gap as u64 + 1) << 56 | side(left) << 20 | side(right)
            }
        };
        &self.counts[(scramble(scramble(key)) >> (u64::BITS - SLOT_BITS)) as usize]
    }
}

fn shares(weights: [f64; 3]) -> [f64; 3] {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
