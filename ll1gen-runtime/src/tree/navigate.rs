//! From a part of a tree to what is around it, and from offsets to parts.
//!
//! A node holds no link to its parent. That is the first later node that reaches back to it.

use alloc::vec::Vec;
use core::iter::successors;
use core::ops::Range;
use core::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::{MADE_UP, Node, Parse, RawNode, Token, Tree};
use crate::language::Language;

/// Lets the search for a parent leap over whole blocks of nodes. Their length is about the square
/// root of the number of nodes, and so is the cost of a search.
pub(super) struct Blocks {
    len: u32,
    /// For each whole block: one more than the first node that any of its nodes holds, or zero
    /// until that is first asked for.
    reach: Vec<AtomicU32>,
}

impl Blocks {
    #[inline]
    pub fn new(nodes: usize) -> Blocks {
        let len = (1 << (nodes.max(1).ilog2() / 2)).max(256);
        Blocks { len, reach: (0..nodes / len as usize).map(|_| AtomicU32::new(0)).collect() }
    }
}

impl Clone for Blocks {
    fn clone(&self) -> Blocks {
        let reach = self.reach.iter().map(|reach| reach.load(Relaxed).into());
        Blocks { len: self.len, reach: reach.collect() }
    }
}

impl Tree<'_> {
    fn parent(&self, node: u32) -> Option<u32> {
        let mut later = node + 1;
        while (later as usize) < self.nodes.len() {
            if self.reach_of_block_at(later).is_some_and(|reach| reach > node) {
                later += self.blocks.len;
            } else if self.first_inside(later) <= node {
                return Some(later);
            } else {
                later += 1;
            }
        }
        None
    }

    /// If a whole block starts at this node: the first node that any of its nodes holds.
    fn reach_of_block_at(&self, start: u32) -> Option<u32> {
        let len = self.blocks.len;
        let block = (start & (len - 1) == 0).then(|| start / len)?;
        let reach = self.blocks.reach.get(block as usize)?;
        if reach.load(Relaxed) == 0 {
            let first = (start..start + len).map(|node| self.first_inside(node)).min()?;
            reach.store(first + 1, Relaxed);
        }
        Some(reach.load(Relaxed) - 1)
    }

    fn ancestors(&self, node: u32) -> impl Iterator<Item = u32> {
        successors(Some(node), |&node| self.parent(node))
    }

    /// The handle of a node. An empty one is kept inside the nearest node that has tokens.
    fn node<L: Language>(&self, index: u32) -> Node<'_, L> {
        let mut ancestors = self.ancestors(index).map(|index| (index, self.nodes[index as usize]));
        let root = self.nodes.len() as u32 - 1;
        let holder = ancestors.find(|&(at, raw)| raw.token_count() > 0 || at == root);
        let place = self.nodes[index as usize].place();
        let place = holder.map_or(place, |(_, raw)| place.clamp(raw.place(), raw.end_token));
        Node::new(self, index, place)
    }

    /// The smallest node that holds these tokens, of which there is at least one.
    fn node_over<L: Language>(&self, tokens: Range<u32>) -> Node<'_, L> {
        let root = self.nodes.len() as u32 - 1;
        let first_to_end = self.nodes.partition_point(|raw| raw.end_token < tokens.end) as u32;
        let holds = |&node: &u32| self.nodes[node as usize].first_token <= tokens.start;
        self.node(self.ancestors(first_to_end.min(root)).find(holds).unwrap_or(root))
    }

    /// The token that holds this byte.
    fn token_at(&self, offset: usize) -> Option<u32> {
        let tokens = &self.tokens[..self.tokens.len() - 1];
        let after = tokens.partition_point(|token| token.start as usize <= offset);
        (after as u32).checked_sub(1).filter(|_| offset < self.source.len())
    }
}

impl<'a, L: Language> Node<'a, L> {
    /// The node that it is a child of. Only the root has none.
    pub fn parent(self) -> Option<Self> {
        let tree = self.tree.0;
        let index = tree.parent(self.index)?;
        let raw = tree.nodes[index as usize];
        let first_token = if raw.token_count() > 0 { raw.first_token } else { self.first_token };
        Some(Node::new(tree, index, first_token))
    }

    /// This node, its parent, and so on up to the root.
    pub fn ancestors(self) -> impl Iterator<Item = Self> {
        successors(Some(self), |node| node.parent())
    }

    /// The next node in its parent. Tokens between the two are passed over.
    pub fn next_sibling(self) -> Option<Self> {
        let tree = self.tree.0;
        let parent = tree.parent(self.index)?;
        // What follows a node is the first of all that its next sibling holds.
        let next = |&node: &u32| tree.ancestors(node + 1).take_while(|&at| at < parent).last();
        self.first_sound(successors(Some(self.index), next).skip(1))
    }

    /// The previous node in its parent. Tokens between the two are passed over.
    pub fn previous_sibling(self) -> Option<Self> {
        let tree = self.tree.0;
        let first = tree.first_inside(tree.parent(self.index)?);
        let previous =
            |&node: &u32| tree.first_inside(node).checked_sub(1).filter(|&at| at >= first);
        self.first_sound(successors(Some(self.index), previous).skip(1))
    }

    /// The first of these nodes that is not a hole.
    fn first_sound(self, mut nodes: impl Iterator<Item = u32>) -> Option<Self> {
        let tree = self.tree.0;
        Some(tree.node(nodes.find(|&node| tree.nodes[node as usize].rule != RawNode::MISSING)?))
    }
}

impl<'a, L: Language> Token<'a, L> {
    /// The node that it is a child of.
    pub fn parent(self) -> Node<'a, L> {
        self.tree.0.node_over(self.index..self.index + 1)
    }

    /// The next token of the source, which may be trivia.
    pub fn next_token(self) -> Option<Self> {
        self.first_real(self.index + 1..self.tree.0.tokens.len() as u32 - 1)
    }

    /// The previous token of the source, which may be trivia.
    pub fn previous_token(self) -> Option<Self> {
        self.first_real((0..self.index).rev())
    }

    /// The first of these tokens that repair did not make up.
    fn first_real(self, tokens: impl Iterator<Item = u32>) -> Option<Self> {
        tokens.map(|index| Token::new(self.tree.0, index)).find(|token| token.flags() != MADE_UP)
    }
}

impl<L: Language, Source> Parse<'_, L, Source> {
    /// The token, trivia or skipped text that holds the byte at `offset`; `None` past the last.
    pub fn token_at(&self, offset: usize) -> Option<Token<'_, L>> {
        Some(Token::new(&self.tree, self.tree.token_at(offset)?))
    }

    /// The smallest node that holds all these bytes. An empty range stands for the byte at its
    /// start, and a range that goes past the source gives the root.
    pub fn covering_node(&self, range: Range<usize>) -> Node<'_, L> {
        let last = range.end.saturating_sub(1).max(range.start);
        match (self.tree.token_at(range.start), self.tree.token_at(last)) {
            (Some(first), Some(last)) => self.tree.node_over(first..last + 1),
            _ => self.root(),
        }
    }
}
