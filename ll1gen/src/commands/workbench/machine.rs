//! The textbook's table-driven parser, one move at a time.

use std::collections::BTreeMap;

use crate::analysis::{Element, RowId, Sets};
use crate::grammar::{Guard, RuleId, TokenId};
use crate::source::Span;

/// A token of the input.
#[derive(Clone, Debug)]
pub(crate) struct Word<'t> {
    pub token: TokenId,
    pub text: &'t str,
    pub repair: Option<Repair>,
    /// The choices that the recogniser made here: the ways of each, and how many tokens it saw.
    pub looks: Vec<([Span; 2], usize)>,
}

/// What the repair of an error does with a word.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Repair {
    Delete,
    Insert,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    Predict(RowId, usize),
    Match(TokenId),
    Accept,
    /// Drops the next word.
    Skip,
    /// Gives up a row, at one of its sync cells.
    Pop(RowId),
    /// Goes on as if this token had been there.
    Insert(TokenId),
    /// Stops at an error.
    Reject,
}

pub(super) type Cells = BTreeMap<TokenId, Vec<usize>>;

/// Where the predictions come from.
#[derive(Clone, Copy)]
pub(super) enum Predictor<'p> {
    /// An LL(1) table without conflicts, indexed by `RowId`.
    Table(&'p [Cells]),
    /// The productions that the real parser took and that are still to come.
    Script(&'p [usize]),
}

#[derive(Clone)]
pub(super) struct Machine<'m> {
    sets: &'m Sets,
    predictor: Predictor<'m>,
    recovers: bool,
    /// The top is last. The end of the input is implied below it.
    pub stack: Vec<Element>,
    /// Ends with `TokenId::END`.
    pub input: &'m [Word<'m>],
    /// Whether the first word of `input` is an insertion that has been made.
    pub inserted: bool,
    /// How high the stack was at the last error, if no word has been read since.
    stuck_at: Option<usize>,
}

impl<'m> Machine<'m> {
    pub fn new(
        sets: &'m Sets,
        predictor: Predictor<'m>,
        start: RuleId,
        input: &'m [Word<'m>],
        recovers: bool,
    ) -> Machine<'m> {
        let stack = vec![Element::Row(start.into())];
        Machine { sets, predictor, recovers, stack, input, inserted: false, stuck_at: None }
    }

    /// The next move; `None` after `Accept` or `Reject`.
    pub fn decide(&self) -> Option<Move> {
        let word = self.input.first()?;
        let regular = match (word.repair, self.stack.last()) {
            (Some(Repair::Delete), _) => Some(Move::Skip),
            (Some(Repair::Insert), _) if !self.inserted => Some(Move::Insert(word.token)),
            (_, None) => (word.token == TokenId::END).then_some(Move::Accept),
            (_, Some(&top @ Element::Token(token))) => {
                self.sets.begins_with(top, word.token).then_some(Move::Match(token))
            }
            (_, Some(&Element::Row(row))) => self.predict(row).map(|p| Move::Predict(row, p)),
        };
        Some(regular.unwrap_or_else(|| self.recover(word.token)))
    }

    pub fn make(&mut self, next: Move) {
        match next {
            Move::Predict(row, production) => {
                self.stack.pop();
                self.stack.extend(self.sets.bnf[row].productions[production].elements.iter().rev());
                if let Predictor::Script(script) = &mut self.predictor {
                    *script = &script[1..];
                }
            }
            Move::Match(TokenId::END) => _ = self.stack.pop(),
            Move::Match(_) => {
                self.stack.pop();
                self.advance();
            }
            Move::Skip => self.advance(),
            Move::Insert(_) if self.input[0].repair.is_some() && !self.inserted => {
                self.inserted = true;
            }
            Move::Insert(_) | Move::Pop(_) => {
                self.stuck_at = Some(self.stack.len());
                self.stack.pop();
            }
            Move::Accept | Move::Reject => self.input = &[],
        }
    }

    fn advance(&mut self) {
        (self.input, self.inserted, self.stuck_at) = (&self.input[1..], false, None);
    }

    /// The production to expand. Guarded ones are tried first. Then one that begins with the token
    /// is preferred to one that can be empty; a cell holds both only under `%greedy`.
    fn predict(&self, row: RowId) -> Option<usize> {
        let table = match self.predictor {
            Predictor::Table(table) => table,
            Predictor::Script(script) => return script.first().copied(),
        };
        let token = self.input[0].token;
        let productions = &self.sets.bnf[row].productions;
        let rank = |index: usize| match &productions[index].guard {
            Some(guard) => self.passes(guard).then_some(0),
            None => {
                let (first, _) = self.sets.first_of_elements(&productions[index].elements);
                Some(if first.contains(token) { 1 } else { 2 })
            }
        };
        let cell = table[row.0].get(&token)?;
        cell.iter().filter_map(|&index| Some((rank(index)?, index))).min().map(|(_, index)| index)
    }

    fn passes(&self, guard: &Guard) -> bool {
        guard.sequences.iter().any(|sequence| {
            let mut ahead = self.input.iter().filter(|word| word.repair != Some(Repair::Delete));
            sequence.iter().all(|set| ahead.next().is_some_and(|word| set.contains(word.token)))
        })
    }

    /// Panic mode. It skips where popping would leave input with no stack, or go round in circles.
    fn recover(&self, token: TokenId) -> Move {
        let may_pop = token == TokenId::END
            || token != TokenId::INVALID && self.stuck_at.is_none_or(|was| self.stack.len() < was);
        let is_sync = |row| self.sets.follow(row).contains(token) && self.stack.len() > 1;
        match self.stack.last() {
            _ if !self.recovers => Move::Reject,
            Some(&Element::Token(missing)) if may_pop => Move::Insert(missing),
            Some(&Element::Row(row)) if may_pop && (token == TokenId::END || is_sync(row)) => {
                Move::Pop(row)
            }
            _ => Move::Skip,
        }
    }
}
