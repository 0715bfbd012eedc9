//! An n-gram model of the input itself: how often kinds of token follow each other, and what space
//! stands between them. The estimates for longer contexts are interpolated with those for shorter
//! ones.

use alloc::vec::Vec;
use core::cell::RefCell;

use super::token::{Gap, Token};
use super::tuning::SAMPLE;
use super::tuning::odds::{GAP_FLOOR, SMOOTHING, UNSEEN};
use crate::collections::Memo;
use crate::lex::tokens::{END, INVALID, Lexeme};

/// What is counted.
#[derive(Clone, Copy)]
enum Event<'a> {
    /// Up to three kinds of token in a row.
    Run(&'a [u16]),
    /// Two kinds with a gap between them. Either may be left open.
    Between(Option<u16>, Option<u16>),
}

impl Event<'_> {
    fn key(self) -> u64 {
        let side = |kind: Option<u16>| kind.map_or(0, |kind| u64::from(kind) + 1);
        match self {
            Event::Run(run) => run.iter().fold(1, |key: u64, &kind| key << 16 | u64::from(kind)),
            Event::Between(left, right) => 1 << 56 | side(left) << 20 | side(right),
        }
    }
}

/// A token with the two before it, and its gap.
#[derive(Clone, Copy)]
struct Trigram([u16; 3], Gap);

impl Trigram {
    /// Also shifts the token into `context`.
    fn new(context: &mut [u16; 2], Token { kind, gap, .. }: Token) -> Trigram {
        let run = [context[0], context[1], kind];
        *context = [context[1], kind];
        Trigram(run, gap)
    }

    fn key(self) -> u64 {
        Event::Run(&self.0).key() << 2 | self.1 as u64
    }

    fn events(&self) -> [Event<'_>; 7] {
        let (run, left, right) = (&self.0, Some(self.0[1]), Some(self.0[2]));
        [
            Event::Run(run),
            Event::Run(&run[1..]),
            Event::Run(&run[2..]),
            Event::Between(left, right),
            Event::Between(left, None),
            Event::Between(None, right),
            Event::Between(None, None),
        ]
    }
}

pub(super) struct NgramModel {
    /// How often each event occurs with each kind of gap before its last token.
    counts: RefCell<Memo<[i32; 3]>>,
    total: usize,
}

/// Some tokens that are left out of the counts until this is dropped.
pub(super) struct HeldOut<'a>(&'a NgramModel, Vec<Trigram>);

impl Drop for HeldOut<'_> {
    fn drop(&mut self) {
        self.1.iter().for_each(|&trigram| self.0.add(trigram, 1));
    }
}

impl NgramModel {
    /// Counts the tokens round the offset `near`.
    pub fn new(source: &str, tokens: &[Lexeme], first_trivia: u16, near: usize) -> NgramModel {
        let middle = tokens.partition_point(|token| (token.start as usize) < near);
        let tokens = &tokens[middle.saturating_sub(SAMPLE)..tokens.len().min(middle + SAMPLE)];
        // Few trigrams differ, so they are counted first, and their events are added once for each.
        let (mut distinct, mut indices) = (Vec::<(Trigram, i32)>::new(), Memo::default());
        let (mut context, mut trivia, mut total) = ([END; 2], 0, 0);
        for (index, &Lexeme { start, kind }) in tokens.iter().enumerate() {
            if kind >= first_trivia {
                trivia += 1;
                continue;
            }
            let span =
                start as usize..tokens.get(index + 1).map_or(start, |next| next.start) as usize;
            let token = Token::written(source, kind, span, core::mem::take(&mut trivia));
            let trigram = Trigram::new(&mut context, token);
            let index = *indices.get_or_insert_with(trigram.key(), || {
                distinct.push((trigram, 0));
                distinct.len() - 1
            });
            distinct[index].1 += 1;
            total += 1;
        }
        let model = NgramModel { counts: RefCell::default(), total };
        distinct.into_iter().for_each(|(trigram, times)| model.add(trigram, times));
        model
    }

    /// Leaves out `tokens`, which follow `context`, so that a slip is not evidence for itself.
    pub fn without(
        &self,
        mut context: [u16; 2],
        tokens: impl Iterator<Item = Token>,
    ) -> HeldOut<'_> {
        let trigrams = Vec::from_iter(tokens.map(|token| Trigram::new(&mut context, token)));
        trigrams.iter().for_each(|&trigram| self.add(trigram, -1));
        HeldOut(self, trigrams)
    }

    #[inline(never)]
    fn add(&self, trigram: Trigram, times: i32) {
        let mut counts = self.counts.borrow_mut();
        for event in &trigram.events() {
            counts.get_or_insert_with(event.key(), || [0; 3])[trigram.1 as usize] += times;
        }
    }

    /// The chance that `tokens` follow `context`. Each comes with whether its gap is known.
    pub fn chance(&self, context: [u16; 2], tokens: impl Iterator<Item = (Token, bool)>) -> f64 {
        let mut run = [END, context[0], context[1]];
        let chances = tokens.map(|(token, has_gap)| {
            run = [run[1], run[2], token.kind];
            let kind = [&run[1..], &run].iter().fold(self.frequency(token.kind), |shorter, run| {
                let context = self.count(Event::Run(&run[..run.len() - 1]));
                (self.count(Event::Run(run)).min(context) + SMOOTHING * shorter)
                    / (context + SMOOTHING)
            });
            kind * if has_gap { self.gap(run[1], token.gap, token.kind) } else { 1.0 }
        });
        chances.product()
    }

    #[inline(never)]
    pub fn frequency(&self, kind: u16) -> f64 {
        let count = if kind == INVALID { 0.0 } else { self.count(Event::Run(&[kind])) };
        (count + 1.0) / (self.total as f64 + UNSEEN)
    }

    /// The chance that tokens of these kinds have this gap between them.
    #[inline(never)]
    pub fn gap(&self, left: u16, gap: Gap, right: u16) -> f64 {
        let smoothed = |left, right, prior: [f64; 3]| {
            let counts = self.counts_of(Event::Between(left, right).key());
            shares([0, 1, 2].map(|each| f64::from(counts[each].max(0)) + SMOOTHING * prior[each]))
        };
        let any = smoothed(None, None, [1.0; 3]);
        let (after, before) = (smoothed(Some(left), None, any), smoothed(None, Some(right), any));
        let apart = shares([0, 1, 2].map(|each| after[each] * before[each] / any[each]));
        smoothed(Some(left), Some(right), apart)[gap as usize].max(GAP_FLOOR)
    }

    /// A count can be negative, as what is left out may lie beyond the tokens that were counted.
    #[inline]
    fn count(&self, event: Event) -> f64 {
        self.counts_of(event.key()).iter().sum::<i32>().max(0).into()
    }

    #[inline(never)]
    fn counts_of(&self, key: u64) -> [i32; 3] {
        self.counts.borrow().get(key).unwrap_or_default()
    }
}

fn shares(weights: [f64; 3]) -> [f64; 3] {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
