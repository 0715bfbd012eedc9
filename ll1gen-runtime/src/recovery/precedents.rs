//! The repairs that have been made so far. Whoever made a slip once may well make it again.

use alloc::vec::Vec;

use super::repair::Repair;

const MOST_KEPT: usize = 8;

/// Latest first.
#[derive(Default)]
pub(super) struct Precedents(Vec<Precedent>);

pub(super) struct Precedent {
    /// How far before its error it last started.
    pub back: usize,
    pub removed: Vec<u16>,
    pub inserted: Vec<u16>,
    times: usize,
}

impl Precedents {
    pub fn iter(&self) -> impl Iterator<Item = &Precedent> {
        self.0.iter()
    }

    /// How often the same tokens have been removed and inserted.
    pub fn times(&self, repair: &Repair) -> usize {
        self.find(repair).map_or(0, |index| self.0[index].times)
    }

    pub fn add(&mut self, repair: &Repair) {
        let Some(back) = repair.back.filter(|_| repair.edits_tokens()) else { return };
        let times = self.find(repair).map_or(0, |index| self.0.remove(index).times) + 1;
        let (removed, inserted) = (repair.removed_kinds().collect(), repair.inserted().collect());
        self.0.truncate(MOST_KEPT - 1);
        self.0.insert(0, Precedent { back, removed, inserted, times });
    }

    fn find(&self, repair: &Repair) -> Option<usize> {
        self.0.iter().position(|earlier| {
            repair.edits_tokens()
                && repair.inserted().eq(earlier.inserted.iter().copied())
                && repair.removed_kinds().eq(earlier.removed.iter().copied())
        })
    }
}
