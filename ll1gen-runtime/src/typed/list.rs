//! The children in a repeated field.

use alloc::vec::{self, Vec};
use core::iter::FusedIterator;
use core::mem::ManuallyDrop;
use core::{array, fmt};

use crate::tree::Buffer;

/// So many children need no allocation.
const FEW: usize = 4;

/// The children in a repeated field of a typed node, in source order.
#[derive(Clone)]
pub struct List<T> {
    // `as_slice` needs them all in memory, and making them on demand would take a cell, with which
    // a list would be neither `Sync` nor covariant.
    rest: Rest<T>,
}

#[derive(Clone)]
enum Rest<T> {
    /// Children are `Copy`. A destructor would keep the tree borrowed until the list's scope ends.
    Few(ManuallyDrop<array::IntoIter<T, FEW>>),
    Many(vec::IntoIter<T>),
}

impl<T: Copy> List<T> {
    pub(super) fn new(children: impl Iterator<Item = T>) -> Self {
        let mut list = Gathering::default();
        children.for_each(|child| list.push(child));
        list.finish()
    }
}

impl<T> List<T> {
    /// The children that are still to come.
    #[inline]
    pub fn as_slice(&self) -> &[T] {
        match &self.rest {
            Rest::Few(rest) => rest.as_slice(),
            Rest::Many(rest) => rest.as_slice(),
        }
    }
}

impl<T> Iterator for List<T> {
    type Item = T;

    #[inline]
    fn next(&mut self) -> Option<T> {
        match &mut self.rest {
            Rest::Few(rest) => rest.next(),
            Rest::Many(rest) => rest.next(),
        }
    }

    #[inline]
    fn size_hint(&self) -> (usize, Option<usize>) {
        let len = self.as_slice().len();
        (len, Some(len))
    }
}

impl<T> DoubleEndedIterator for List<T> {
    #[inline]
    fn next_back(&mut self) -> Option<T> {
        match &mut self.rest {
            Rest::Few(rest) => rest.next_back(),
            Rest::Many(rest) => rest.next_back(),
        }
    }
}

impl<T> ExactSizeIterator for List<T> {}

impl<T> FusedIterator for List<T> {}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

/// A list that is being read.
pub struct Gathering<T>(Option<Buffer<T, FEW>>);

impl<T> Default for Gathering<T> {
    #[inline]
    fn default() -> Self {
        Gathering(None)
    }
}

impl<T: Copy> Gathering<T> {
    /// Adds the next child.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, child: T) {
        match &mut self.0 {
            Some(children) => children.push(child),
            None => self.0 = Some(Buffer::filled(child, 1)),
        }
    }

    /// The list of all children.
    #[inline]
    pub fn finish(self) -> List<T> {
        let rest = match self.0 {
            None => Rest::Many(Vec::new().into_iter()),
            Some(Buffer::Spilled(children)) => Rest::Many(children.into_iter()),
            Some(Buffer::Inline(children, len)) => {
                let mut children = children.into_iter();
                if len < FEW {
                    children.nth_back(FEW - len - 1);
                }
                Rest::Few(ManuallyDrop::new(children))
            }
        };
        List { rest }
    }
}
