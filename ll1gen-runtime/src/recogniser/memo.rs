//! A hash table from words to small values. `alloc` has none, and a tree is too slow for a look-up
//! at every token.

use alloc::vec::Vec;

const FREE: u64 = u64::MAX;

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
            let slots = alloc::vec![(FREE, V::default()); (2 * self.slots.len()).max(64)];
            let old = core::mem::replace(self, Memo { slots, len: 0 }).slots;
            old.into_iter()
                .filter(|slot| slot.0 != FREE)
                .for_each(|slot| self.insert(slot.0, slot.1));
        }
        let (mut at, mask) = ((scramble(key) >> 32) as usize, self.slots.len() - 1);
        while ![FREE, key].contains(&self.slots[at & mask].0) {
            at += 1;
        }
        self.len += usize::from(self.slots[at & mask].0 == FREE);
        self.slots[at & mask] = (key, value);
    }
}
