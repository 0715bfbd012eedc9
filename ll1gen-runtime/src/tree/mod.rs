//! The lossless syntax tree: an array of tokens, and an array of nodes in the order they closed.

mod buffer;
mod children;
mod cursor;
mod element;
mod handle;
mod navigate;
mod parse;
mod print;
mod walk;

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

pub(crate) use buffer::Buffer;
pub use children::Children;
pub(crate) use cursor::Mode;
pub use cursor::{Cursor, End, Holds, Made, Symbol, Wanted};
pub use element::{Element, Missing, Node, Token};
pub use handle::Handle;
pub use parse::{Errors, OwnedParse, Parse};
pub use walk::{Event, Walk};

use crate::lex::tokens::Lexeme;
pub(crate) use crate::lex::tokens::SKIPPED;
use crate::tables::Tables;
use navigate::Blocks;

/// In a token's kind: repair put a token here, in place of this one if that is `SKIPPED` too.
const MADE_UP: u16 = 1 << 14;

#[derive(Clone, Copy, Debug)]
pub(crate) struct RawNode {
    /// A node without tokens has `first_token >= end_token`: any trivia lies between the two.
    pub first_token: u32,
    pub end_token: u32,
    /// How many of the nodes right before this one are inside it.
    pub descendants: u32,
    pub rule: u16,
    /// If `rule` is `MISSING`: the token that is, or `END` for none in particular.
    pub missing: u16,
}

const _: () = assert!(size_of::<RawNode>() == 16);

impl RawNode {
    pub const MISSING: u16 = u16::MAX;

    /// The token that it stands before, as far as its parent's tokens allow. An empty node stands
    /// right after the token before it.
    #[inline]
    fn place(self) -> u32 {
        self.first_token.min(self.end_token)
    }

    #[inline]
    fn token_count(self) -> u32 {
        self.end_token - self.place()
    }
}

/// A token that repair made up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub index: u32,
    /// The kind of the token that it replaced, if it was not inserted.
    pub replaced: Option<u16>,
}

#[derive(Clone)]
pub(crate) struct Tree<'a> {
    source: Cow<'a, str>,
    tables: &'a Tables,
    /// That of the tables, for the loops that pass over trivia.
    first_trivia: u16,
    /// The input has no errors, so the children of each node fit its rule.
    is_correct: bool,
    /// The last one is the end of input, which is in no node.
    pub tokens: Vec<Lexeme>,
    /// The last one is the root.
    nodes: Vec<RawNode>,
    /// For each replaced token, in order: its index, and the kind that the parser saw.
    stand_ins: Vec<(u32, u16)>,
    blocks: Blocks,
}

impl<'a> Tree<'a> {
    pub fn new(
        source: &'a str,
        tables: &'a Tables,
        mut tokens: Vec<Lexeme>,
        nodes: Vec<RawNode>,
    ) -> Self {
        if let Some(end) = tokens.last_mut() {
            end.start = source.len().try_into().unwrap_or(u32::MAX);
        }
        let blocks = Blocks::new(nodes.len());
        let (source, first_trivia) = (source.into(), tables.first_trivia);
        let stand_ins = Vec::new();
        Tree { source, tables, first_trivia, is_correct: false, tokens, nodes, stand_ins, blocks }
    }

    pub fn with_changes(mut self, changes: &[Change]) -> Self {
        for &Change { index, replaced } in changes {
            let token = &mut self.tokens[index as usize];
            let seen = token.kind & !SKIPPED;
            token.kind = replaced.map_or(seen, |kind| kind | SKIPPED) | MADE_UP;
            self.stand_ins.extend(replaced.map(|_| (index, seen)));
        }
        self
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span(&self, tokens: Range<u32>) -> Range<usize> {
        self.span_between(tokens.start as usize, tokens.end as usize)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span_between(&self, first: usize, end: usize) -> Range<usize> {
        let (end, start) = (self.tokens[end].start, self.tokens[first].start);
        if end == u32::MAX { self.span_to_far_end(start) } else { start as usize..end as usize }
    }

    #[cold]
    fn span_to_far_end(&self, start: u32) -> Range<usize> {
        self.widen(start)..self.source.len()
    }

    /// An input that is too large has no other offset that overflows than its end.
    #[inline]
    fn widen(&self, offset: u32) -> usize {
        if offset == u32::MAX { self.source.len() } else { offset as usize }
    }

    /// The first node that is inside this one, or else itself.
    #[inline]
    fn first_inside(&self, node: u32) -> u32 {
        node - self.nodes[node as usize].descendants
    }

    /// The nodes right inside a node, last first: each leads only to the one before it.
    #[inline]
    fn child_nodes(&self, parent: u32) -> impl Iterator<Item = (u32, RawNode)> {
        let (first, mut end) = (self.first_inside(parent), parent);
        core::iter::from_fn(move || {
            let index = (end > first).then(|| end - 1)?;
            let raw = self.nodes[index as usize];
            end = index - raw.descendants;
            Some((index, raw))
        })
    }
}
