//! The closing brackets that must still come, from which recovery knows what is open.

use alloc::vec::Vec;

use super::stacks::{Entry, Stacks};
use super::{Recogniser, Scout};
use crate::tables::{Control, Tables, contains};

/// The closers on the way to the end that has the fewest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Debt {
    pub count: u32,
    pub first: Option<u16>,
}

impl Debt {
    /// There is no way to the end.
    const ENDLESS: Debt = Debt { count: u32::MAX, first: None };

    fn then(self, rest: Debt) -> Debt {
        Debt { count: self.count.saturating_add(rest.count), first: self.first.or(rest.first) }
    }
}

/// By index, as far as they have been asked for. Each is made of earlier ones.
#[derive(Clone, Debug, Default)]
pub(super) struct Debts {
    of_operations: Vec<Debt>,
    of_stacks: Vec<Debt>,
    of_piles: Vec<Debt>,
}

impl Recogniser<'_> {
    #[inline]
    pub fn debt(&mut self, Scout { top, pile }: Scout) -> Debt {
        while self.debts.of_piles.len() <= pile.index() {
            let debt = match self.piles.nth(self.debts.of_piles.len()) {
                Some((layer, rest)) => self.debt_of(layer).then(self.debts.of_piles[rest.index()]),
                None => Debt::default(),
            };
            self.debts.of_piles.push(debt);
        }
        self.debt_of(top).then(self.debts.of_piles[pile.index()])
    }

    #[inline]
    fn debt_of(&mut self, stacks: Stacks) -> Debt {
        while self.debts.of_stacks.len() <= stacks.0 as usize {
            self.learn_debt();
        }
        self.debts.of_stacks[stacks.0 as usize]
    }

    #[inline(never)]
    fn learn_debt(&mut self) {
        let (Debts { of_operations, of_stacks, .. }, graph) =
            (&mut self.debts, &self.algebra.graph);
        if of_operations.is_empty() {
            *of_operations = until_return(self.algebra.tables);
        }
        let stacks = Stacks(of_stacks.len() as u32);
        let debts = graph.edges(stacks).iter().map(|&(entry, below)| match entry {
            Entry::Resume(place) => {
                of_operations[place.at as usize].then(of_stacks[below.0 as usize])
            }
            _ => of_stacks[below.0 as usize],
        });
        let least = debts.min().filter(|_| graph[stacks].empty == Stacks::NONE);
        of_stacks.push(least.unwrap_or_default());
    }
}

/// For each operation, the debt from there to the end of its function.
fn until_return(tables: &Tables) -> Vec<Debt> {
    let mut debts = alloc::vec![Debt::ENDLESS; tables.op_count()];
    let mut has_changed = true;
    while core::mem::take(&mut has_changed) {
        for at in (0..debts.len()).rev() {
            let (op, next) = tables.op(at as u32);
            let from = |at: u32| debts[at as usize];
            let debt = match op.control() {
                Control::Return => Debt::default(),
                Control::Fail | Control::Mistaken => Debt::ENDLESS,
                Control::Pass | Control::Require(_) | Control::WithLevel(_) => from(next),
                Control::Test(_) | Control::Choose => from(next).min(from(at as u32 + 1)),
                Control::Call(function) => from(tables.function(function).entry).then(from(next)),
                Control::Take { accepts } => {
                    let first = only_closer(tables, tables.set(accepts));
                    Debt { count: first.is_some().into(), first }.then(from(next))
                }
            };
            if debt.count < debts[at].count {
                (debts[at], has_changed) = (debt, true);
            }
        }
    }
    debts
}

fn only_closer(tables: &Tables, set: &[u64]) -> Option<u16> {
    let is_single = set.iter().map(|word| word.count_ones()).sum::<u32>() == 1;
    tables.brackets.iter().map(|pair| pair.1).find(|&closer| is_single && contains(set, closer))
}
