//! Upper bounds on the odds of large edits, so that those which cannot win are never made.
//!
//! This is branch and bound. The odds that `likelihood` gives an edit are a product, of a part for
//! the tokens that it inserts and a part for its place and the tokens that it removes. Each part is
//! bounded here by its best case. The first shrinks with every further token, so it also bounds all
//! longer insertions.

use alloc::vec::Vec;

use super::ngrams::NgramModel;
use super::token::Token;
use super::tuning::odds::*;
use super::tuning::{LOST_LINE, MOST_REMOVED, REACH_BACK, power};
use super::window::Window;
use crate::tables::Tables;

/// Some tokens to insert, with the bound on their part of the odds.
#[derive(Clone, Copy)]
pub(super) struct Insertion {
    /// The two kinds before the insertion, and then its own.
    run: [u16; 2 + LOST_LINE],
    len: usize,
    pub weight: f64,
}

impl Insertion {
    /// The empty insertion after these two kinds.
    pub fn after(context: [u16; 2]) -> Insertion {
        let mut run = [0; 2 + LOST_LINE];
        run[..2].copy_from_slice(&context);
        Insertion { run, len: 0, weight: 1.0 / FURTHER_TOKEN }
    }

    pub fn kinds(&self) -> &[u16] {
        &self.run[2..2 + self.len]
    }

    pub fn then(mut self, kind: u16, model: &NgramModel, tables: &Tables) -> Insertion {
        self.run[2 + self.len] = kind;
        let run = [self.run[self.len], self.run[self.len + 1], kind];
        self.weight *= FURTHER_TOKEN * model.kind_chance(run);
        if self.len == 0 && tables.is_closer(kind) {
            self.weight *= (CLOSER_IS_NEXT / model.frequency(kind)).max(1.0);
        }
        Insertion { len: self.len + 1, ..self }
    }

    /// The most that the weight can be with further tokens.
    pub fn longer_weight(&self, model: &NgramModel) -> f64 {
        self.weight * FURTHER_TOKEN * model.most_chance_after(self.run[self.len + 1])
    }
}

/// The bounds on the other part of the odds, for the edits round the error of a window.
pub(super) struct Ceiling<'a, 't> {
    window: &'a Window<'a, 't>,
    /// The index of the token that `tokens` begins with.
    first: usize,
    tokens: Vec<Factors>,
}

/// By how much a token of the input can raise the odds of an edit.
struct Factors {
    if_removed: f64,
    /// It is one of the two tokens after the edit, which get another context.
    if_following: f64,
}

impl<'a, 't> Ceiling<'a, 't> {
    pub fn new(window: &'a Window<'a, 't>, model: &NgramModel) -> Self {
        let first = window.error.saturating_sub(REACH_BACK);
        let mut context = window.before(first).last;
        let mut tokens = Vec::with_capacity(window.steps.len() - first);
        for token @ Token { kind, .. } in window.tokens(first..window.steps.len()) {
            let as_written = model.chance(context, [token].into_iter());
            tokens.push(Factors {
                if_removed: model.frequency(kind) / as_written,
                if_following: model.most_chance_of(kind) / as_written,
            });
            context = [context[1], kind];
        }
        Ceiling { window, first, tokens }
    }

    /// For each number of tokens that are removed from `at` on, the bound without the odds of the
    /// kind of slip.
    pub fn at(&self, at: usize) -> Vec<f64> {
        let tokens = &self.tokens[at - self.first..];
        let mut odds = power(UNNOTICED, self.window.error - at).max(FAR_BACK);
        let mut bounds = Vec::with_capacity(tokens.len());
        for (removed, token) in tokens.iter().enumerate().take(MOST_REMOVED[0] + 1) {
            let second = tokens.get(removed + 1).map_or(1.0, |next| next.if_following);
            bounds.push(odds * token.if_following * second);
            odds *= token.if_removed * if removed == 0 { 1.0 } else { FURTHER_STRAY };
        }
        bounds
    }

    /// The most that the odds of the kind of slip can be.
    #[inline(never)]
    pub fn slip(&self, at: usize, removed: usize, inserted: &[u16]) -> f64 {
        let place = if self.window.is_after_line(at) { AT_LINE_END } else { 1.0 };
        match (removed, inserted) {
            (_, []) => STRAY_TOKEN,
            (0, &[first, ..]) if self.window.reader.tables.is_closer(first) => LOST_CLOSER * place,
            (0, _) => LOST_WORD * place,
            (_, [_]) => WRONG_TOKEN * CONSISTENT,
            _ => WRONG_TOKEN,
        }
    }
}
