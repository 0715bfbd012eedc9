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
        let mut key = hasher.finish() & u64::MAX >> 1;
        while let Some(index) = self.indices.get(key) {
            if self.values[index as usize] == value {
                return index;
            }
            key += 1;
        }
        self.add(key, value)
    }

    #[inline(never)]
    fn add(&mut self, key: u64, value: T) -> u32 {
        let index = self.values.len() as u32;
        self.indices.insert(key, index);
        self.values.push(value);
        index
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
            self.0 = mix(self.0) ^ u64::from_le_bytes(word);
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
