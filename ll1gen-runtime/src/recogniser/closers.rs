//! The closing brackets that must still come in a configuration.
//!
//! After `[{"a": 1` in JSON there are two, and the first is `}`. Recovery follows the brackets of
//! the input by this count, so it needs no list of the tokens that open one.

use alloc::vec::Vec;

use super::stacks::{Entry, StackSet};
use super::{Configuration, Recogniser};
use crate::collections::Stack;
use crate::tables::{Control, Tables, only_member};

/// The closers of the rest of the input, if that has as few as possible.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct PendingClosers {
    pub count: u32,
    pub first: Option<u16>,
}

impl PendingClosers {
    /// No input leads to the end.
    const ENDLESS: PendingClosers = PendingClosers { count: u32::MAX, first: None };

    fn then(self, rest: PendingClosers) -> PendingClosers {
        let count = self.count.saturating_add(rest.count);
        PendingClosers { count, first: self.first.or(rest.first) }
    }
}

/// Each list is filled up to the highest index that has been asked for. That works because a set
/// or a stack is made only of those with lower indices.
#[derive(Clone, Debug, Default)]
pub(super) struct CloserCache {
    of_operations: Vec<PendingClosers>,
    of_sets: Vec<PendingClosers>,
    of_stacks: Vec<PendingClosers>,
}

impl Recogniser<'_> {
    #[inline(never)]
    pub(crate) fn pending_closers(&mut self, config: Configuration) -> PendingClosers {
        while self.closers.of_stacks.len() <= config.lower.0 as usize {
            let closers = match self.layer_stacks.pop(Stack(self.closers.of_stacks.len() as u32)) {
                Some((layer, rest)) => self.closers_on(layer, rest),
                None => PendingClosers::default(),
            };
            self.closers.of_stacks.push(closers);
        }
        self.closers_on(config.top, config.lower)
    }

    /// The closers of `stacks` on top of `lower`, whose own are known.
    #[inline]
    fn closers_on(&mut self, stacks: StackSet, lower: Stack) -> PendingClosers {
        while self.closers.of_sets.len() <= stacks.0 as usize {
            self.learn_closers_of_next_set();
        }
        self.closers.of_sets[stacks.0 as usize].then(self.closers.of_stacks[lower.0 as usize])
    }

    #[inline(never)]
    fn learn_closers_of_next_set(&mut self) {
        let CloserCache { of_operations, of_sets, .. } = &mut self.closers;
        if of_operations.is_empty() {
            *of_operations = until_return(self.sets.tables);
        }
        let (stacks, graph) = (StackSet(of_sets.len() as u32), &self.sets.graph);
        let closers = graph.edges(stacks).iter().map(|&(entry, below)| match entry {
            Entry::Resume(place) => {
                of_operations[place.at as usize].then(of_sets[below.0 as usize])
            }
            _ => of_sets[below.0 as usize],
        });
        let least = closers.min().filter(|_| graph[stacks].empty == StackSet::NONE);
        of_sets.push(least.unwrap_or_default());
    }
}

/// For each operation, the closers from there to the end of its function. This is a least fixed
/// point, like the textbook's First sets.
fn until_return(tables: &Tables) -> Vec<PendingClosers> {
    let mut all = alloc::vec![PendingClosers::ENDLESS; tables.op_count()];
    let mut has_changed = true;
    while core::mem::take(&mut has_changed) {
        for at in (0..all.len()).rev() {
            let (control, next) = tables.control(at as u32);
            let from = |at: u32| all[at as usize];
            let closers = match control {
                Control::Return => PendingClosers::default(),
                Control::Fail | Control::Mistaken => PendingClosers::ENDLESS,
                Control::Pass | Control::Require(_) | Control::WithLevel(_) => from(next),
                Control::Test(_) | Control::Choose => from(next).min(from(at as u32 + 1)),
                Control::Call(function) => from(tables.function(function).entry).then(from(next)),
                Control::Take { accepts } => {
                    let first =
                        only_member(tables.set(accepts)).filter(|&kind| tables.is_closer(kind));
                    PendingClosers { count: first.is_some().into(), first }.then(from(next))
                }
            };
            if closers.count < all[at].count {
                (all[at], has_changed) = (closers, true);
            }
        }
    }
    all
}
