//! Going through all that a node holds, in source order and without recursion.

use alloc::vec::Vec;
use core::iter::FusedIterator;

use super::{Element, MADE_UP, Missing, Node, RawNode, Token, Tree};
use crate::language::Language;

impl<'a, L: Language> Node<'a, L> {
    /// Visits it and all inside it, trivia too, in source order and without recursion.
    pub fn walk(self) -> Walk<'a, L> {
        Walk::new(self)
    }

    /// This node and all nodes inside it, parents first.
    pub fn descendants(self) -> impl Iterator<Item = Node<'a, L>> {
        descendants(self)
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
    tree: &'a Tree<'a>,
    /// The next token.
    here: u32,
    /// The next is last.
    stops: Vec<Stop>,
    /// What repair put in the place of the token that came last.
    hole: Option<Missing<'a, L>>,
}

/// A node that is entered or left before the token `before`.
#[derive(Clone, Copy)]
struct Stop {
    before: u32,
    node: u32,
    /// If it is to be left: the token before which it was entered.
    entered: Option<u32>,
}

impl<'a, L: Language> Walk<'a, L> {
    fn new(root: Node<'a, L>) -> Self {
        let here = root.token_range().start;
        let stops = alloc::vec![Stop { before: here, node: root.index, entered: None }];
        Walk { tree: root.tree.0, here, stops, hole: None }
    }

    /// Passes over what is left of the innermost open node, so that leaving it comes next.
    pub fn skip_children(&mut self) {
        if let Some(open) = self.stops.iter().rposition(|stop| stop.entered.is_some()) {
            self.stops.truncate(open + 1);
            (self.here, self.hole) = (self.stops[open].before, None);
        }
    }

    #[inline]
    fn enter(&mut self, node: Node<'a, L>) {
        let tokens = node.token_range();
        self.stops.push(Stop { before: tokens.end, node: node.index, entered: Some(tokens.start) });
        for (node, raw) in self.tree.child_nodes(node.index) {
            self.stops.push(Stop { before: raw.place().min(tokens.end), node, entered: None });
        }
    }
}

impl<'a, L: Language> Iterator for Walk<'a, L> {
    type Item = Event<'a, L>;

    #[inline]
    fn next(&mut self) -> Option<Event<'a, L>> {
        if self.hole.is_some() {
            return self.hole.take().map(Event::Missing);
        }
        let stop = *self.stops.last()?;
        let next = if self.here < stop.before {
            let token = Token::new(self.tree, self.here);
            self.here += 1;
            if token.flags() & MADE_UP == 0 {
                return Some(Event::Token(token));
            }
            self.hole = token.stand_in();
            token.element()
        } else {
            self.stops.pop();
            if let Some(first_token) = stop.entered {
                return Some(Event::Leave(Node::new(self.tree, stop.node, first_token)));
            }
            Element::of_node(self.tree, stop.node, self.here)
        };
        Some(match next {
            Element::Node(node) => {
                self.enter(node);
                Event::Enter(node)
            }
            Element::Token(token) => Event::Token(token),
            Element::Missing(missing) => Event::Missing(missing),
        })
    }
}

impl<L: Language> FusedIterator for Walk<'_, L> {}

/// Parents first. It looks at no token.
fn descendants<L: Language>(root: Node<'_, L>) -> impl Iterator<Item = Node<'_, L>> {
    let tree = root.tree.0;
    let mut pending = alloc::vec![(root.index, root.token_range().start)];
    core::iter::from_fn(move || {
        let (index, first_token) = pending.pop()?;
        let node = Node::new(tree, index, first_token);
        let tokens = node.token_range();
        for (index, raw) in tree.child_nodes(index).filter(|(_, raw)| raw.rule != RawNode::MISSING)
        {
            pending.push((index, raw.place().min(tokens.end).max(tokens.start)));
        }
        Some(node)
    })
}
