//! The latest repairs of an input. An author who has made a slip once may well make it again.

use alloc::vec::Vec;

use super::repair::Repair;
use super::token::Token;
use super::tuning::HABIT;

const MOST_KEPT: usize = 8;

/// The latest repair is first.
#[derive(Default)]
pub(super) struct History(Vec<PastRepair>);

pub(super) struct PastRepair {
    /// How many tokens before the error it started, the last time.
    pub back: usize,
    pub removed: Vec<Token>,
    pub inserted: Vec<u16>,
    times: usize,
}

impl History {
    pub fn iter(&self) -> impl Iterator<Item = &PastRepair> {
        self.0.iter()
    }

    /// Whether some repair has been made so often that it is a habit.
    pub fn has_habit(&self) -> bool {
        self.0.iter().any(|earlier| earlier.times >= HABIT)
    }

    /// How often the same tokens have been removed and inserted.
    pub fn times(&self, repair: &Repair) -> usize {
        self.find(repair).map_or(0, |index| self.0[index].times)
    }

    pub fn add(&mut self, repair: &Repair) {
        let Some(back) = repair.back.filter(|_| repair.edits_tokens()) else { return };
        let times = self.find(repair).map_or(0, |index| self.0.remove(index).times) + 1;
        let (removed, inserted) = (repair.removed.clone(), repair.inserted().collect());
        self.0.truncate(MOST_KEPT - 1);
        self.0.insert(0, PastRepair { back, removed, inserted, times });
    }

    #[inline(never)]
    fn find(&self, repair: &Repair) -> Option<usize> {
        self.0.iter().position(|earlier| {
            repair.edits_tokens()
                && repair.inserted().eq(earlier.inserted.iter().copied())
                && repair.removed_kinds().eq(earlier.removed.iter().map(|token| token.kind))
        })
    }
}
