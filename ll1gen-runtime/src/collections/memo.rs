//! A hash table with 64-bit keys and linear probing. Nothing is ever removed from it.

use alloc::vec::Vec;

/// The key of an empty slot, which no entry may have.
const FREE: u64 = u64::MAX;
/// A table with fewer slots grows fourfold, as moving its entries costs more than the memory does.
const SMALL: usize = 1 << 14;

#[derive(Clone, Debug, Default)]
pub(crate) struct Memo<V> {
    /// The length is zero or a power of two, and at most half of the slots are used.
    slots: Vec<(u64, V)>,
    len: usize,
}

/// Packs two numbers into one key.
#[inline]
pub(crate) fn pair(high: u32, low: u32) -> u64 {
    u64::from(high) << 32 | u64::from(low)
}

/// The hash function. The upper half of the result depends on every bit of the key.
#[inline]
pub(crate) fn mix(key: u64) -> u64 {
    (key ^ key >> 29).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

impl<V: Clone + Default> Memo<V> {
    pub fn len(&self) -> usize {
        self.len
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<V> {
        let mut at = (mix(key) >> 32) as usize;
        loop {
            match self.slots.get(at & self.slots.len().wrapping_sub(1))? {
                (found, value) if *found == key => return Some(value.clone()),
                (FREE, _) => return None,
                _ => at += 1,
            }
        }
    }

    #[inline(never)]
    pub fn insert(&mut self, key: u64, value: V) {
        self.make_room();
        let old = core::mem::replace(Memo::slot(&mut self.slots, key), (key, value));
        self.len += usize::from(old.0 == FREE);
    }

    #[inline]
    pub fn get_or_insert_with(&mut self, key: u64, make: impl FnOnce() -> V) -> &mut V {
        self.make_room();
        let slot = Memo::slot(&mut self.slots, key);
        if slot.0 == FREE {
            *slot = (key, make());
            self.len += 1;
        }
        &mut slot.1
    }

    #[inline]
    fn make_room(&mut self) {
        if 2 * self.len >= self.slots.len() {
            self.grow();
        }
    }

    /// The slot that has the key, or would get it.
    #[inline]
    fn slot(slots: &mut [(u64, V)], key: u64) -> &mut (u64, V) {
        let (mut at, mask) = ((mix(key) >> 32) as usize, slots.len() - 1);
        while ![FREE, key].contains(&slots[at & mask].0) {
            at += 1;
        }
        &mut slots[at & mask]
    }

    #[cold]
    fn grow(&mut self) {
        let factor = if self.slots.len() < SMALL { 4 } else { 2 };
        let slots = alloc::vec![(FREE, V::default()); (factor * self.slots.len()).max(64)];
        for old in core::mem::replace(&mut self.slots, slots) {
            if old.0 != FREE {
                let slot = Memo::slot(&mut self.slots, old.0);
                *slot = old;
            }
        }
    }
}
