//! A table of lists with 64-bit keys. All lists lie in one vector.

use alloc::vec::Vec;

use super::Memo;

#[derive(Clone, Debug)]
pub(crate) struct ListMemo<T> {
    /// For each key, an index into `bounds`.
    indices: Memo<u32>,
    /// The start and the end of each list in `items`.
    bounds: Vec<(usize, usize)>,
    items: Vec<T>,
}

impl<T> Default for ListMemo<T> {
    fn default() -> Self {
        ListMemo { indices: Memo::default(), bounds: Vec::new(), items: Vec::new() }
    }
}

impl<T: Copy> ListMemo<T> {
    /// How many lists and items it holds.
    pub fn size(&self) -> usize {
        self.bounds.len() + self.items.len()
    }

    #[inline]
    pub fn get(&self, key: u64) -> Option<&[T]> {
        let (start, end) = self.bounds[self.indices.get(key)? as usize];
        Some(&self.items[start..end])
    }

    pub fn insert(&mut self, key: u64, list: &[T]) {
        self.indices.insert(key, self.bounds.len() as u32);
        self.bounds.push((self.items.len(), self.items.len() + list.len()));
        self.items.extend_from_slice(list);
    }
}
