//! Stable sorting through one sort of indices. The standard sort is compiled anew for each use, and
//! a dozen copies of it are felt in every user's build.

use alloc::vec::Vec;
use core::cmp::Ordering;

pub trait Order<T> {
    fn order(&mut self)
    where
        T: Ord;

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K);
}

impl<T> Order<T> for [T] {
    fn order(&mut self)
    where
        T: Ord,
    {
        sort(self.len(), &mut Items(self, |a: &T, b: &T| a.cmp(b)));
    }

    fn order_by_key<K: Ord>(&mut self, key: impl Fn(&T) -> K) {
        sort(self.len(), &mut Items(self, |a: &T, b: &T| key(a).cmp(&key(b))));
    }
}

trait Sortable {
    fn compare(&self, a: usize, b: usize) -> Ordering;
    fn swap(&mut self, a: usize, b: usize);
}

struct Items<'a, T, F>(&'a mut [T], F);

impl<T, F: Fn(&T, &T) -> Ordering> Sortable for Items<'_, T, F> {
    fn compare(&self, a: usize, b: usize) -> Ordering {
        self.1(&self.0[a], &self.0[b])
    }

    fn swap(&mut self, a: usize, b: usize) {
        self.0.swap(a, b);
    }
}

fn sort(len: usize, items: &mut dyn Sortable) {
    let mut sources: Vec<usize> = (0..len).collect();
    sources.sort_by(|&a, &b| items.compare(a, b));
    // Brings the item at `sources[n]` to the place `n`, a cycle at a time.
    for start in 0..len {
        let mut place = start;
        loop {
            let source = core::mem::replace(&mut sources[place], place);
            if source == start || source == place {
                break;
            }
            items.swap(place, source);
            place = source;
        }
    }
}
