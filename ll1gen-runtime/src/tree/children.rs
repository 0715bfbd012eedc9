//! Going through a tree in source order.

use alloc::vec::Vec;
use core::iter::FusedIterator;
use core::ops::Range;

use super::{Element, MADE_UP, Missing, Node, RawNode, Token, Tree};
use crate::language::Language;

/// The children of a node, from [`Node::children`].
#[derive(Clone)]
pub struct Children<'a, L> {
    tree: &'a Tree<'a>,
    /// The parent's tokens that are still to come.
    tokens: Range<u32>,
    nodes: ChildNodes,
    /// The child node that comes next.
    node: Option<u32>,
    /// What repair put in the place of the token that came last.
    stand_in: Option<Missing<'a, L>>,
    with_trivia: bool,
}

impl<'a, L: Language> Children<'a, L> {
    pub(super) fn new(parent: Node<'a, L>, with_trivia: bool) -> Self {
        let tree = parent.tree.0;
        let rest = parent.index - parent.raw().descendants..parent.index;
        let mut nodes = ChildNodes { rest, found: Vec::new() };
        let node = nodes.next(&tree.nodes);
        Children { tree, tokens: parent.token_range(), nodes, node, stand_in: None, with_trivia }
    }

    /// The next child node, if no token comes before it.
    fn next_node(&mut self) -> Option<Element<'a, L>> {
        let (index, here) = (self.node?, self.tokens.start);
        let raw = self.tree.nodes[index as usize];
        // An empty node stands right after the token before it, unless that is outside the parent.
        if raw.first_token.min(raw.end_token) > here && !self.tokens.is_empty() {
            return None;
        }
        self.node = self.nodes.next(&self.tree.nodes);
        if raw.rule == RawNode::MISSING {
            return Some(Element::Missing(Missing::new(self.tree, here, raw.missing)));
        }
        let node = Node::new(self.tree, index, here);
        self.tokens.start = node.token_range().end;
        Some(Element::Node(node))
    }

    fn token(&mut self, index: u32) -> Element<'a, L> {
        let token = Token::new(self.tree, index);
        if token.flags() == MADE_UP {
            return Element::Missing(Missing::new(self.tree, index, token.id()));
        }
        if token.flags() & MADE_UP != 0 {
            let stand_ins = &self.tree.stand_ins;
            let (_, kind) = stand_ins[stand_ins.partition_point(|&(at, _)| at < index)];
            self.stand_in = Some(Missing::new(self.tree, index + 1, kind));
        }
        Element::Token(token)
    }
}

impl<'a, L: Language> Iterator for Children<'a, L> {
    type Item = Element<'a, L>;

    fn next(&mut self) -> Option<Element<'a, L>> {
        if let Some(missing) = self.stand_in.take() {
            return Some(Element::Missing(missing));
        }
        loop {
            if let Some(node) = self.next_node() {
                return Some(node);
            }
            let index = self.tokens.next()?;
            if self.with_trivia || !Token::<L>::new(self.tree, index).is_trivia() {
                return Some(self.token(index));
            }
        }
    }
}

impl<L: Language> FusedIterator for Children<'_, L> {}

/// Finds the child nodes first to last, although each only leads to the one before it.
#[derive(Clone)]
struct ChildNodes {
    /// The nodes inside the parent that are still to come.
    rest: Range<u32>,
    /// Children that are still to come, last first.
    found: Vec<u32>,
}

impl ChildNodes {
    /// Up to this many children are found again each time, which is cheaper than allocating.
    const FEW: usize = 8;

    fn next(&mut self, nodes: &[RawNode]) -> Option<u32> {
        let rest = self.rest.clone();
        let previous = |&index: &u32| {
            let start = index - nodes[index as usize].descendants;
            (start > rest.start).then(|| start - 1)
        };
        let backwards = || core::iter::successors(rest.clone().next_back(), previous);
        if self.found.is_empty() && backwards().nth(Self::FEW).is_some() {
            self.found.extend(backwards());
        }
        let first = self.found.pop().or_else(|| backwards().last())?;
        self.rest.start = first + 1;
        Some(first)
    }
}

/// A step of a [`Walk`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Event<'a, L: Language> {
    /// Before the children of a node.
    Enter(Node<'a, L>),
    /// After the children of a node.
    Leave(Node<'a, L>),
    /// A token, trivia or skipped text.
    Token(Token<'a, L>),
    /// A hole.
    Missing(Missing<'a, L>),
}

/// A depth-first walk that keeps its stack on the heap, from [`Node::walk`].
#[derive(Clone)]
pub struct Walk<'a, L> {
    root: Option<Node<'a, L>>,
    open: Vec<(Node<'a, L>, Children<'a, L>)>,
}

impl<'a, L: Language> Walk<'a, L> {
    pub(super) fn new(root: Node<'a, L>) -> Self {
        Walk { root: Some(root), open: Vec::new() }
    }

    /// Passes over what is left of the innermost open node, so that leaving it comes next.
    pub fn skip_children(&mut self) {
        if let Some((_, children)) = self.open.last_mut() {
            (children.tokens, children.node, children.stand_in) = (0..0, None, None);
        }
    }
}

impl<'a, L: Language> Iterator for Walk<'a, L> {
    type Item = Event<'a, L>;

    fn next(&mut self) -> Option<Event<'a, L>> {
        let next = match self.root.take() {
            Some(root) => Some(Element::Node(root)),
            None => self.open.last_mut()?.1.next(),
        };
        Some(match next {
            Some(Element::Node(node)) => {
                self.open.push((node, node.children_with_trivia()));
                Event::Enter(node)
            }
            Some(Element::Token(token)) => Event::Token(token),
            Some(Element::Missing(missing)) => Event::Missing(missing),
            None => Event::Leave(self.open.pop()?.0),
        })
    }
}

impl<L: Language> FusedIterator for Walk<'_, L> {}
