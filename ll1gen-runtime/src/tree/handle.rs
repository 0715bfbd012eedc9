//! An element in two words, which are passed in registers.

use core::marker::PhantomData;

use super::element::TreeRef;
use super::{Element, Missing, Node, Token, Tree};
use crate::language::Language;

/// What a typed node holds: an [`Element`], packed.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Handle<'a, L> {
    pub(super) tree: TreeRef<'a>,
    pub(super) place: Place,
    language: PhantomData<L>,
}

/// The low half is the index of a node or of a token. The high half is a node's first token, which
/// is below `HOLE`; or it is `TOKEN`; or for a hole it is `HOLE` and the token that is missing.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Place(u64);

impl Place {
    const TOKEN: u32 = u32::MAX;
    const HOLE: u32 = Place::TOKEN - (1 << 16);

    #[inline]
    pub fn node(index: u32, first_token: u32) -> Place {
        Place(u64::from(first_token) << 32 | u64::from(index))
    }

    #[inline]
    pub fn token(index: u32) -> Place {
        Place::node(index, Place::TOKEN)
    }
}

impl<'a, L: Language> Handle<'a, L> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'a>, place: Place) -> Self {
        Handle { tree: TreeRef(tree), place, language: PhantomData }
    }

    /// A node, packed.
    #[inline]
    pub fn of(node: Node<'a, L>) -> Self {
        Handle::new(node.tree.0, Place::node(node.index, node.first_token))
    }

    #[inline]
    fn halves(self) -> (u32, u32) {
        (self.place.0 as u32, (self.place.0 >> 32) as u32)
    }

    #[inline]
    pub(crate) fn as_node(self) -> Option<Node<'a, L>> {
        let (index, first_token) = self.halves();
        (first_token < Place::HOLE).then(|| Node::new(self.tree.0, index, first_token))
    }

    /// The first token of what must be a node.
    #[inline]
    pub(super) fn first_token(self) -> u32 {
        self.halves().1
    }

    /// The node, if it is one of this rule.
    #[inline]
    pub(crate) fn node_of(self, rule: u16) -> Option<Node<'a, L>> {
        self.as_node().filter(|node| node.raw().rule == rule)
    }

    #[inline]
    pub(crate) fn as_token(self) -> Option<Token<'a, L>> {
        let (index, mark) = self.halves();
        (mark == Place::TOKEN).then(|| Token::new(self.tree.0, index))
    }

    /// It, unpacked.
    #[inline]
    pub fn element(self) -> Element<'a, L> {
        let (before, mark) = self.halves();
        let hole = || Missing::new(self.tree.0, before, mark.wrapping_sub(Place::HOLE) as u16);
        let sound = self.as_node().map(Element::Node).or(self.as_token().map(Element::Token));
        sound.unwrap_or_else(|| Element::Missing(hole()))
    }
}

impl<'a, L: Language> From<Element<'a, L>> for Handle<'a, L> {
    #[inline]
    fn from(element: Element<'a, L>) -> Self {
        match element {
            Element::Node(node) => Handle::of(node),
            Element::Token(it) => Handle::new(it.tree.0, Place::token(it.index)),
            Element::Missing(it) => {
                Handle::new(it.tree.0, Place::node(it.before, Place::HOLE + u32::from(it.token)))
            }
        }
    }
}

impl<'a, L: Language> From<Handle<'a, L>> for Element<'a, L> {
    #[inline]
    fn from(handle: Handle<'a, L>) -> Self {
        handle.element()
    }
}
