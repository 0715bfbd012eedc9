//! A stable sort that takes little code.
//!
//! Each use of a sort from `core` adds five to eight kilobytes to a program. Here all uses share one
//! heapsort of their keys.

use alloc::collections::BinaryHeap;
use alloc::vec::Vec;

/// Like the method of slices with this name.
pub(crate) fn sort_by_key<T>(items: &mut [T], key: impl Fn(&T) -> u64) {
    let mut order = sorted(items.len(), &|index| key(&items[index]));
    for to in 0..items.len() {
        // An item from before `to` has been swapped away, and `order` tells where it went.
        let mut from = order[to].1;
        while from < to {
            from = order[from].1;
        }
        order[to].1 = from;
        items.swap(to, from);
    }
}

/// Each key with its index, in order.
#[inline(never)]
fn sorted(len: usize, key: &dyn Fn(usize) -> u64) -> Vec<(u64, usize)> {
    let mut heap = BinaryHeap::with_capacity(len);
    (0..len).for_each(|index| heap.push((key(index), index)));
    heap.into_sorted_vec()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_agrees_with_the_stable_sort_of_slices() {
        for len in 0..100 {
            let mut ours = Vec::from_iter((0..len).map(|index| (index * index * 31 % 17, index)));
            let mut expected = ours.clone();
            sort_by_key(&mut ours, |item| item.0);
            expected.sort_by_key(|item| item.0);
            assert_eq!(ours, expected);
        }
    }
}
