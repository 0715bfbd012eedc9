//! A stack that allocates only when it grows large.

use alloc::vec::Vec;
use core::ops::{Deref, DerefMut};

#[derive(Clone)]
pub(crate) enum Buffer<T, const N: usize> {
    Inline([T; N], usize),
    Spilled(Vec<T>),
}

impl<T: Copy, const N: usize> Buffer<T, N> {
    #[inline]
    pub fn filled(value: T, len: usize) -> Self {
        if len <= N {
            Buffer::Inline([value; N], len)
        } else {
            Buffer::Spilled(alloc::vec![value; len])
        }
    }

    #[inline]
    pub fn push(&mut self, value: T) {
        match self {
            Buffer::Inline(items, len) if *len < N => {
                items[*len] = value;
                *len += 1;
            }
            Buffer::Inline(..) => self.spill(value),
            Buffer::Spilled(items) => items.push(value),
        }
    }

    #[inline(never)]
    fn spill(&mut self, value: T) {
        let mut items = Vec::with_capacity(4 * N);
        items.extend_from_slice(self);
        items.push(value);
        *self = Buffer::Spilled(items);
    }

    pub fn remove_last(&mut self) {
        match self {
            Buffer::Inline(_, len) => *len = len.saturating_sub(1),
            Buffer::Spilled(items) => _ = items.pop(),
        }
    }
}

impl<T, const N: usize> Deref for Buffer<T, N> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match self {
            Buffer::Inline(items, len) => &items[..*len],
            Buffer::Spilled(items) => items,
        }
    }
}

impl<T, const N: usize> DerefMut for Buffer<T, N> {
    fn deref_mut(&mut self) -> &mut [T] {
        match self {
            Buffer::Inline(items, len) => &mut items[..*len],
            Buffer::Spilled(items) => items,
        }
    }
}
