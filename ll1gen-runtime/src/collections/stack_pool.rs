//! StackPool that are values: cheap to copy, and equal exactly when they hold the same.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

/// One of the stacks of a [`StackPool`]. The default is the empty one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stack(u32);

impl Stack {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

#[derive(Clone, Debug)]
pub(crate) struct StackPool<T> {
    tops: Vec<(T, Stack)>,
    known: BTreeMap<(T, Stack), Stack>,
}

impl<T> Default for StackPool<T> {
    fn default() -> Self {
        StackPool { tops: Vec::new(), known: BTreeMap::new() }
    }
}

impl<T: Copy + Ord> StackPool<T> {
    pub fn push(&mut self, below: Stack, top: T) -> Stack {
        *self.known.entry((top, below)).or_insert_with(|| {
            self.tops.push((top, below));
            Stack(self.tops.len() as u32)
        })
    }

    /// The top, and the stack below it.
    #[inline]
    pub fn pop(&self, stack: Stack) -> Option<(T, Stack)> {
        self.tops.get((stack.0 as usize).wrapping_sub(1)).copied()
    }
}
