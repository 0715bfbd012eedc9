//! The repairs that have been made so far. Whoever made a mistake once may well make it again.

use alloc::vec::Vec;

use super::candidates::{Move, Repair};
use super::site::Site;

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
    pub fn times(&self, site: &Site, repair: &Repair) -> usize {
        self.find(site, repair).map_or(0, |index| self.0[index].times)
    }

    pub fn add(&mut self, site: &Site, repair: &Repair) {
        if repair.kind != Move::Splice {
            return;
        }
        let times = self.find(site, repair).map_or(0, |index| self.0.remove(index).times) + 1;
        let (removed, inserted) = (removed(site, repair).collect(), repair.inserted.clone());
        self.0.truncate(MOST_KEPT - 1);
        self.0.insert(0, Precedent { back: site.error - repair.at, removed, inserted, times });
    }

    fn find(&self, site: &Site, repair: &Repair) -> Option<usize> {
        self.0.iter().position(|earlier| {
            earlier.inserted == repair.inserted
                && earlier.removed.iter().copied().eq(removed(site, repair))
        })
    }
}

fn removed(site: &Site, repair: &Repair) -> impl Iterator<Item = u16> {
    site.kinds(repair.at..repair.resumes())
}
