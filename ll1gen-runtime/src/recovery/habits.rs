//! How the author writes: which tokens follow each other in this input, and what stands between.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::tuning::SAMPLE;
use super::tuning::odds::{DOUBT, GAP_FLOOR, UNSEEN};
use super::word::{Gap, Word};
use crate::collections::Memo;
use crate::lex::tokens::{END, INVALID, Lexeme};

/// What is counted.
#[derive(Clone, Copy)]
enum Event<'a> {
    /// Up to three kinds of token in a row.
    Run(&'a [u16]),
    /// A gap between two kinds, of which either may be left open.
    Between(Option<u16>, Gap, Option<u16>),
}

impl Event<'_> {
    fn key(self) -> u64 {
        let side = |kind: Option<u16>| kind.map_or(0, |kind| u64::from(kind) + 1);
        match self {
            Event::Run(run) => run.iter().fold(1, |key: u64, &kind| key << 16 | u64::from(kind)),
            Event::Between(left, gap, right) => {
                (gap as u64 + 1) << 56 | side(left) << 20 | side(right)
            }
        }
    }
}

/// A token with the two before it, and its gap.
#[derive(Clone, Copy)]
struct Sighting([u16; 3], Gap);

impl Sighting {
    /// The word then becomes part of the context.
    fn new(context: &mut [u16; 2], Word { kind, gap, .. }: Word) -> Sighting {
        let run = [context[0], context[1], kind];
        *context = [context[1], kind];
        Sighting(run, gap)
    }

    fn key(self) -> u64 {
        Event::Run(&self.0).key() << 2 | self.1 as u64
    }

    fn events(&self) -> [Event<'_>; 7] {
        let (Sighting(run, gap), left, right) = (self, Some(self.0[1]), Some(self.0[2]));
        let between = |left, right| Event::Between(left, *gap, right);
        [
            Event::Run(run),
            Event::Run(&run[1..]),
            Event::Run(&run[2..]),
            between(left, right),
            between(left, None),
            between(None, right),
            between(None, None),
        ]
    }
}

pub(super) struct Habits {
    counts: RefCell<Memo<i32>>,
    total: usize,
}

/// While it lives, some tokens are not counted.
pub(super) struct Omission<'a>(&'a Habits, Vec<Sighting>);

impl Drop for Omission<'_> {
    fn drop(&mut self) {
        self.1.iter().for_each(|&sighting| self.0.add(sighting, 1));
    }
}

impl Habits {
    /// From the tokens round the offset `near`.
    pub fn new(source: &str, tokens: &[Lexeme], first_trivia: u16, near: usize) -> Habits {
        let middle = tokens.partition_point(|token| (token.start as usize) < near);
        let tokens = &tokens[middle.saturating_sub(SAMPLE)..tokens.len().min(middle + SAMPLE)];
        // Few sightings differ, so they are counted before their events are.
        let (mut distinct, mut indices) = (Vec::<(Sighting, i32)>::new(), Memo::default());
        let (mut context, mut trivia, mut total) = ([END; 2], 0, 0);
        for (index, &Lexeme { start, kind }) in tokens.iter().enumerate() {
            if kind >= first_trivia {
                trivia += 1;
                continue;
            }
            let span =
                start as usize..tokens.get(index + 1).map_or(start, |next| next.start) as usize;
            let word = Word::written(source, kind, span, core::mem::take(&mut trivia));
            let sighting = Sighting::new(&mut context, word);
            let index = *indices.get_or_insert_with(sighting.key(), || {
                distinct.push((sighting, 0));
                distinct.len() - 1
            });
            distinct[index].1 += 1;
            total += 1;
        }
        let habits = Habits { counts: RefCell::default(), total };
        distinct.into_iter().for_each(|(sighting, times)| habits.add(sighting, times));
        habits
    }

    /// Leaves out `words`, which follow `context`, so that a slip does not vouch for itself.
    pub fn without(
        &self,
        mut context: [u16; 2],
        words: impl Iterator<Item = Word>,
    ) -> Omission<'_> {
        let sightings = Vec::from_iter(words.map(|word| Sighting::new(&mut context, word)));
        sightings.iter().for_each(|&sighting| self.add(sighting, -1));
        Omission(self, sightings)
    }

    fn add(&self, sighting: Sighting, times: i32) {
        let mut counts = self.counts.borrow_mut();
        for key in sighting.events().map(Event::key) {
            *counts.get_or_insert_with(key, || 0) += times;
        }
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

    /// What is left out may lie beyond the tokens that were counted.
    fn count(&self, event: Event) -> f64 {
        self.counts.borrow().get(event.key()).unwrap_or(0).max(0).into()
    }
}

fn shares(weights: [f64; 3]) -> [f64; 3] {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
