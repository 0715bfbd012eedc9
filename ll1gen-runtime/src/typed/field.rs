//! The types that a field can have.

use super::List;
use crate::language::Language;
use crate::tree::{Cursor, Element, Handle, Node, Token, Wanted};

/// The type of one child: a handle, a token or an element.
pub trait Child<'a>: Copy {
    /// The language of its tree.
    type Language: Language;

    /// Takes a child that was matched as this type.
    fn wrap(element: Element<'a, Self::Language>) -> Option<Self>;

    /// The same, for a packed child.
    #[inline]
    fn from_handle(handle: Handle<'a, Self::Language>) -> Option<Self> {
        Self::wrap(handle.element())
    }
}

impl<'a, L: Language> Child<'a> for Element<'a, L> {
    type Language = L;

    #[inline]
    fn wrap(element: Self) -> Option<Self> {
        Some(element)
    }
}

impl<'a, L: Language> Child<'a> for Token<'a, L> {
    type Language = L;

    #[inline]
    fn wrap(element: Element<'a, L>) -> Option<Self> {
        element.as_token()
    }
}

impl<'a, L: Language> Cursor<'a, '_, L> {
    /// Takes the current child, which must be wanted, for a field.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child<T: Child<'a, Language = L>>(&mut self, wanted: impl Wanted) -> Option<T> {
        T::from_handle(self.take(wanted)?)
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
        Some(List::new(children.filter_map(T::wrap)))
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
