//! Persistent stacks with hash-consing. A stack is one number, so it is cheap to copy, and two
//! stacks are equal exactly when their contents are.

use core::hash::Hash;

use super::interner::Interner;

/// One of the stacks of a [`StackPool`]. The default is the empty stack.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Stack(pub u32);

impl Stack {
    pub fn is_empty(self) -> bool {
        self.0 == 0
    }
}

/// Stacks are numbered from one as they are made, so a stack comes after the one below its top.
#[derive(Clone, Debug)]
pub(crate) struct StackPool<T>(Interner<(T, Stack)>);

impl<T> Default for StackPool<T> {
    fn default() -> Self {
        StackPool(Interner::default())
    }
}

impl<T: Copy + Hash + Eq> StackPool<T> {
    /// How many stacks there are, besides the empty one.
    pub fn len(&self) -> usize {
        self.0.len()
    }

    #[inline]
    pub fn push(&mut self, below: Stack, top: T) -> Stack {
        Stack(self.0.intern((top, below)) + 1)
    }

    /// The top, and the stack below it.
    #[inline]
    pub fn pop(&self, stack: Stack) -> Option<(T, Stack)> {
        self.0.get((stack.0 as usize).wrapping_sub(1)).copied()
    }
}
