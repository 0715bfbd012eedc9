//! The types that a field can have.

use alloc::vec::{IntoIter, Vec};
use core::fmt;
use core::iter::FusedIterator;

use crate::language::Language;
use crate::tree::{Element, Node, Token};

/// The type of one child: a handle, a token or an element.
pub trait Child<'a>: Copy {
    /// The language of its tree.
    type Language: Language;

    /// Takes a child that was matched as this type.
    fn wrap(element: Element<'a, Self::Language>) -> Option<Self>;
}

impl<'a, L: Language> Child<'a> for Element<'a, L> {
    type Language = L;

    fn wrap(element: Self) -> Option<Self> {
        Some(element)
    }
}

impl<'a, L: Language> Child<'a> for Token<'a, L> {
    type Language = L;

    fn wrap(element: Element<'a, L>) -> Option<Self> {
        element.as_token()
    }
}

/// The type of a field: a child, an optional one, or a list.
pub trait Field<'a, L>: Sized {
    /// Makes it from the children that belong to it.
    fn read(children: impl Iterator<Item = Element<'a, L>>) -> Option<Self>;
}

impl<'a, T: Child<'a>> Field<'a, T::Language> for T {
    fn read(mut children: impl Iterator<Item = Element<'a, T::Language>>) -> Option<T> {
        children.next().and_then(T::wrap)
    }
}

impl<'a, T: Child<'a>> Field<'a, T::Language> for Option<T> {
    fn read(children: impl Iterator<Item = Element<'a, T::Language>>) -> Option<Self> {
        Some(T::read(children))
    }
}

impl<'a, T: Child<'a>> Field<'a, T::Language> for List<T> {
    fn read(children: impl Iterator<Item = Element<'a, T::Language>>) -> Option<Self> {
        Some(List::new(children.filter_map(T::wrap).collect()))
    }
}

/// The children in a repeated field of a typed node, in source order.
#[derive(Clone)]
pub struct List<T> {
    rest: IntoIter<T>,
}

impl<T> List<T> {
    pub(super) fn new(children: Vec<T>) -> Self {
        List { rest: children.into_iter() }
    }

    /// The children that are still to come.
    pub fn as_slice(&self) -> &[T] {
        self.rest.as_slice()
    }
}

impl<T> Iterator for List<T> {
    type Item = T;

    fn next(&mut self) -> Option<T> {
        self.rest.next()
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.rest.size_hint()
    }
}

impl<T> DoubleEndedIterator for List<T> {
    fn next_back(&mut self) -> Option<T> {
        self.rest.next_back()
    }
}

impl<T> ExactSizeIterator for List<T> {}

impl<T> FusedIterator for List<T> {}

impl<T: fmt::Debug> fmt::Debug for List<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_slice().fmt(f)
    }
}

impl<'a, L> From<Node<'a, L>> for Element<'a, L> {
    fn from(node: Node<'a, L>) -> Self {
        Element::Node(node)
    }
}

impl<'a, L> From<Token<'a, L>> for Element<'a, L> {
    fn from(token: Token<'a, L>) -> Self {
        Element::Token(token)
    }
}
