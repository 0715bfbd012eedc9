//! A hash table from words to small values. `alloc` has none, and a tree is too slow for a look-up
//! at every token.

use alloc::vec::Vec;

const FREE: u64 = u64::MAX;
/// Below this many slots, moving the entries costs more than the memory does.
const SMALL: usize = 1 << 14;

#[derive(Clone, Debug, Default)]
pub(crate) struct Memo<V> {
    /// None, or a power of two of them, of which at most half are used.
    slots: Vec<(u64, V)>,
    len: usize,
}

/// Two numbers as one key.
#[inline]
pub(crate) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

#[inline]
pub(crate) fn scramble(key: u64) -> u64 {
    (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl<V: Copy + Default> Memo<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<V> {
        let mut at = (scramble(key) >> 32) as usize;
        loop {
            match self.slots.get(at & self.slots.len().wrapping_sub(1))? {
                (found, value) if *found == key => return Some(*value),
                (FREE, _) => return None,
                _ => at += 1,
            }
        }
    }

    /// The key must not be `u64::MAX`.
    pub fn insert(&mut self, key: u64, value: V) {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
        let old = core::mem::replace(self.slot(key), (key, value));
        self.len += usize::from(old.0 == FREE);
    }

    /// The slot that has the key, or would get it.
    #[inline]
    fn slot(&mut self, key: u64) -> &mut (u64, V) {
        let (mut at, mask) = ((scramble(key) >> 32) as usize, self.slots.len() - 1);
        while ![FREE, key].contains(&self.slots[at & mask].0) {
            at += 1;
        }
        &mut self.slots[at & mask]
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < SMALL { 4 } else { 2 };
        let slots = alloc::vec![(FREE, V::default()); (factor * self.slots.len()).max(64)];
        for old in core::mem::replace(&mut self.slots, slots) {
            if old.0 != FREE {
                *self.slot(old.0) = old;
            }
        }
    }
}
