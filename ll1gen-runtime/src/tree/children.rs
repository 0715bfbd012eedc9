//! The children of a node, from either end.

use core::iter::FusedIterator;
use core::ops::Range;

use super::{Buffer, Element, Missing, Node, Token, Tree};
use crate::language::Language;

/// The indices of a node's child nodes, last first.
type ChildNodes = Buffer<u32, 16>;

impl<'a, L: Language> Node<'a, L> {
    /// What it holds directly, in order, without trivia.
    #[inline]
    pub fn children(self) -> Children<'a, L> {
        Children::new(self, false)
    }

    /// What it holds directly, in order, with the trivia between.
    pub fn children_with_trivia(self) -> Children<'a, L> {
        Children::new(self, true)
    }

    /// Whether one of its own children is missing or was skipped.
    pub fn is_damaged(self) -> bool {
        self.children().any(Element::is_damage)
    }
}

/// The children of a node, from [`Node::children`].
#[derive(Clone)]
pub struct Children<'a, L> {
    tree: &'a Tree<'a>,
    nodes: ChildNodes,
    /// The places in `nodes` that are still to come.
    rest: Range<usize>,
    /// The parent's tokens that are still to come.
    tokens: Range<u32>,
    /// A replaced token is two children. This is the hole that is left of one at the front,
    hole: Option<Missing<'a, L>>,
    /// and this the token that is left of one at the back.
    replaced: Option<Token<'a, L>>,
    with_trivia: bool,
}

impl<'a, L: Language> Children<'a, L> {
    #[inline]
    fn new(parent: Node<'a, L>, with_trivia: bool) -> Self {
        let (tree, tokens) = (parent.tree.0, parent.token_range());
        let mut nodes = ChildNodes::filled(0, 0);
        tree.child_nodes(parent.index).for_each(|(index, _)| nodes.push(index));
        let rest = 0..nodes.len();
        Children { tree, nodes, rest, tokens, hole: None, replaced: None, with_trivia }
    }

    #[inline]
    fn shown_token(&self, index: u32) -> Option<Token<'a, L>> {
        Some(Token::new(self.tree, index)).filter(|token| self.with_trivia || !token.is_trivia())
    }
}

impl<'a, L: Language> Iterator for Children<'a, L> {
    type Item = Element<'a, L>;

    #[inline]
    fn next(&mut self) -> Option<Element<'a, L>> {
        if self.hole.is_some() {
            return self.hole.take().map(Element::Missing);
        }
        let node = self.rest.clone().next_back().map(|at| self.nodes[at]);
        let node = node.map(|index| (index, self.tree.nodes[index as usize]));
        let limit = node.map_or(u32::MAX, |(_, raw)| raw.place()).min(self.tokens.end);
        while self.tokens.start < limit {
            self.tokens.start += 1;
            if let Some(token) = self.shown_token(self.tokens.start - 1) {
                self.hole = token.stand_in();
                return Some(token.element());
            }
        }
        let Some((index, raw)) = node else { return self.replaced.take().map(Element::Token) };
        let child = Element::of_node(self.tree, index, self.tokens.start);
        self.rest.end -= 1;
        self.tokens.start += raw.token_count();
        Some(child)
    }
}

impl<'a, L: Language> DoubleEndedIterator for Children<'a, L> {
    fn next_back(&mut self) -> Option<Element<'a, L>> {
        if self.replaced.is_some() {
            return self.replaced.take().map(Element::Token);
        }
        let node = self.rest.clone().next().map(|at| self.nodes[at]);
        let node = node.map(|index| (index, self.tree.nodes[index as usize]));
        let limit = node.map_or(0, |(_, raw)| raw.end_token).max(self.tokens.start);
        while self.tokens.end > limit {
            self.tokens.end -= 1;
            if let Some(token) = self.shown_token(self.tokens.end) {
                self.replaced = token.is_replaced().then_some(token);
                return Some(token.stand_in().map_or(token.element(), Element::Missing));
            }
        }
        let Some((index, raw)) = node else { return self.hole.take().map(Element::Missing) };
        self.rest.start += 1;
        self.tokens.end -= raw.token_count();
        Some(Element::of_node(self.tree, index, self.tokens.end))
    }
}

impl<L: Language> FusedIterator for Children<'_, L> {}
