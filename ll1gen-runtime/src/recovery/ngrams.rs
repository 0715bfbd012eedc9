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

/// How often something occurs with each kind of gap before its last token. A count can be negative,
/// as what is left out may lie beyond the tokens that were counted.
type ByGap = [i32; 3];

#[derive(Default)]
struct Counts {
    all: ByGap,
    /// For each kind, its tokens.
    kinds: Vec<ByGap>,
    /// For each kind, the tokens that follow one of its own.
    followers: Vec<ByGap>,
    /// The runs of two and of three kinds, by their `key`.
    runs: Memo<ByGap>,
}

impl Counts {
    #[inline(never)]
    fn add(&mut self, Trigram(run, gap): Trigram, times: i32) {
        self.all[gap as usize] += times;
        self.kinds[usize::from(run[2])][gap as usize] += times;
        self.followers[usize::from(run[1])][gap as usize] += times;
        for key in [key(&run), key(&run[1..])] {
            self.runs.get_or_insert_with(key, ByGap::default)[gap as usize] += times;
        }
    }

    fn of_kind(&self, kind: u16) -> f64 {
        sum(self.kinds[usize::from(kind)])
    }

    #[inline(never)]
    fn of_run(&self, run: &[u16]) -> ByGap {
        self.runs.get(key(run)).unwrap_or_default()
    }
}

fn key(run: &[u16]) -> u64 {
    run.iter().fold(1, |key, &kind| key << 16 | u64::from(kind))
}

fn sum(counts: ByGap) -> f64 {
    counts.iter().sum::<i32>().max(0).into()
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
        key(&self.0) << 2 | self.1 as u64
    }
}

pub(super) struct NgramModel {
    counts: RefCell<Counts>,
    total: usize,
    /// How often the commonest kind occurs.
    commonest: f64,
}

/// Some tokens that are left out of the counts until this is dropped.
pub(super) struct HeldOut<'a>(&'a NgramModel, Vec<Trigram>);

impl Drop for HeldOut<'_> {
    fn drop(&mut self) {
        self.1.iter().for_each(|&trigram| self.0.counts.borrow_mut().add(trigram, 1));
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
                distinct.len() as u32 - 1
            });
            distinct[index as usize].1 += 1;
            total += 1;
        }
        let kinds = alloc::vec![ByGap::default(); first_trivia.into()];
        let mut counts = Counts { followers: kinds.clone(), kinds, ..Counts::default() };
        distinct.into_iter().for_each(|(trigram, times)| counts.add(trigram, times));
        let commonest = counts.kinds.iter().copied().map(sum).fold(0.0, f64::max);
        NgramModel { counts: counts.into(), total, commonest }
    }

    /// Leaves out `tokens`, which follow `context`, so that a slip is not evidence for itself.
    pub fn without(
        &self,
        mut context: [u16; 2],
        tokens: impl Iterator<Item = Token>,
    ) -> HeldOut<'_> {
        let trigrams = Vec::from_iter(tokens.map(|token| Trigram::new(&mut context, token)));
        trigrams.iter().for_each(|&trigram| self.counts.borrow_mut().add(trigram, -1));
        HeldOut(self, trigrams)
    }

    /// The chance that `tokens` follow `context`, with their gaps.
    pub fn chance(&self, context: [u16; 2], tokens: impl Iterator<Item = Token>) -> f64 {
        let mut run = [END, context[0], context[1]];
        let chances = tokens.map(|token| {
            run = [run[1], run[2], token.kind];
            self.kind_chance(run) * self.gap(run[1], token.gap, token.kind)
        });
        chances.product()
    }

    /// The chance that the last of three kinds follows the other two.
    #[inline(never)]
    pub fn kind_chance(&self, run: [u16; 3]) -> f64 {
        let counts = self.counts.borrow();
        let interpolated = |shorter: f64, context: f64, run: &[u16]| {
            if context == 0.0 {
                return shorter;
            }
            (sum(counts.of_run(run)).min(context) + SMOOTHING * shorter) / (context + SMOOTHING)
        };
        let bigram = interpolated(self.frequency(run[2]), counts.of_kind(run[1]), &run[1..]);
        interpolated(bigram, sum(counts.of_run(&run[..2])), &run)
    }

    /// The most that the chance of this kind can be, in any context.
    pub fn most_chance_of(&self, kind: u16) -> f64 {
        self.most_chance(kind, self.frequency(kind))
    }

    /// The most that the chance of any kind can be after this one.
    pub fn most_chance_after(&self, kind: u16) -> f64 {
        self.most_chance(kind, (self.commonest + 1.0) / (self.total as f64 + UNSEEN))
    }

    /// No run with `kind` in it occurs more often than that does. At best, its context never occurs
    /// without it.
    #[inline(never)]
    fn most_chance(&self, kind: u16, frequency: f64) -> f64 {
        let count = self.counts.borrow().of_kind(kind);
        let longer = |shorter| (count + SMOOTHING * shorter) / (count + SMOOTHING);
        longer(longer(frequency))
    }

    /// How many tokens were counted.
    pub fn total(&self) -> usize {
        self.total
    }

    #[inline(never)]
    pub fn frequency(&self, kind: u16) -> f64 {
        let count = if kind == INVALID { 0.0 } else { self.counts.borrow().of_kind(kind) };
        (count + 1.0) / (self.total as f64 + UNSEEN)
    }

    /// The chance that tokens of these kinds have this gap between them.
    #[inline(never)]
    pub fn gap(&self, left: u16, gap: Gap, right: u16) -> f64 {
        let smoothed = |counts: ByGap, prior: [f64; 3]| {
            shares([0, 1, 2].map(|each| f64::from(counts[each].max(0)) + SMOOTHING * prior[each]))
        };
        let counts = self.counts.borrow();
        let any = smoothed(counts.all, [1.0; 3]);
        let after = smoothed(counts.followers[usize::from(left)], any);
        let before = smoothed(counts.kinds[usize::from(right)], any);
        let apart = shares([0, 1, 2].map(|each| after[each] * before[each] / any[each]));
        smoothed(counts.of_run(&[left, right]), apart)[gap as usize].max(GAP_FLOOR)
    }
}

fn shares(weights: [f64; 3]) -> [f64; 3] {
    let total: f64 = weights.iter().sum();
    weights.map(|weight| weight / total)
}
