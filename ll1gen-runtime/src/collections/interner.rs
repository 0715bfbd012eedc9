//! Numbers values in the order in which they first appear, so that equal values have equal indices.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};

use super::memo::{Memo, mix};

#[derive(Clone, Debug)]
pub(crate) struct Interner<T> {
    values: Vec<T>,
    /// The key is the hash of a value, or the next free number if another value has that hash.
    indices: Memo<u32>,
}

impl<T> Default for Interner<T> {
    fn default() -> Self {
        Interner { values: Vec::new(), indices: Memo::default() }
    }
}

impl<T: Hash + Eq> Interner<T> {
    /// The index of the value. A new value gets the index after the last.
    #[inline]
    pub fn intern(&mut self, value: T) -> u32 {
        let mut hasher = WordHasher(0);
        value.hash(&mut hasher);
        let mut key = hasher.finish() >> 1;
        loop {
            let index = *self.indices.get_or_insert_with(key, || self.values.len() as u32);
            match self.values.get(index as usize) {
                Some(known) if *known == value => return index,
                Some(_) => key += 1,
                None => {
                    self.values.push(value);
                    return index;
                }
            }
        }
    }
}

impl<T> core::ops::Deref for Interner<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        &self.values
    }
}

struct WordHasher(u64);

impl Hasher for WordHasher {
    #[inline]
    fn write(&mut self, bytes: &[u8]) {
        for chunk in bytes.chunks(8) {
            let mut word = [0; 8];
            word[..chunk.len()].copy_from_slice(chunk);
            self.0 = mix(self.0 ^ u64::from_le_bytes(word));
        }
    }

    #[inline]
    fn finish(&self) -> u64 {
        self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(PartialEq, Eq)]
    struct Colliding(u32);

    impl Hash for Colliding {
        fn hash<H: Hasher>(&self, hasher: &mut H) {
            (self.0 % 3).hash(hasher);
        }
    }

    #[test]
    fn values_with_the_same_hash_keep_their_own_indices() {
        let mut interner = Interner::default();
        for value in (0..200).chain(0..200) {
            assert_eq!(interner.intern(Colliding(value)), value);
        }
        assert_eq!(interner.len(), 200);
    }
}
