//! The lossless syntax tree: an array of tokens, and an array of nodes in the order they closed.

mod children;
mod element;
mod print;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

pub use children::{Children, Event, Walk};
pub use element::{Element, Missing, Node, Token};

use crate::error::Error;
use crate::language::Language;
use crate::lex::tokens::Lexeme;
pub(crate) use crate::lex::tokens::SKIPPED;
use crate::tables::Tables;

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
}

/// A token that repair made up.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Change {
    pub index: u32,
    /// The kind of the token that it replaced, if it was not inserted.
    pub replaced: Option<u16>,
}

pub(crate) struct Tree<'a> {
    source: &'a str,
    tables: &'a Tables,
    /// The last one is the end of input, which is in no node.
    pub tokens: Vec<Lexeme>,
    /// The last one is the root.
    nodes: Vec<RawNode>,
    /// For each replaced token, in order: its index, and the kind that the parser saw.
    stand_ins: Vec<(u32, u16)>,
}

impl<'a> Tree<'a> {
    pub fn new(
        source: &'a str,
        tables: &'a Tables,
        tokens: Vec<Lexeme>,
        nodes: Vec<RawNode>,
    ) -> Self {
        Tree { source, tables, tokens, nodes, stand_ins: Vec::new() }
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

    /// Where the token with this index starts.
    fn offset(&self, token: u32) -> usize {
        match self.tokens[token as usize..] {
            // An input that is too large has no other offset that overflows.
            [_end] => self.source.len(),
            ref rest => rest[0].start as usize,
        }
    }

    fn span(&self, tokens: Range<u32>) -> Range<usize> {
        self.offset(tokens.start)..self.offset(tokens.end)
    }
}

/// The result of parsing: a tree that holds every byte of the source, and the errors.
pub struct Parse<'a, L: Language> {
    tree: Tree<'a>,
    errors: Vec<Error<L>>,
}

impl<'a, L: Language> Parse<'a, L> {
    pub(crate) fn new(tree: Tree<'a>, errors: Vec<Error<L>>) -> Self {
        Parse { tree, errors }
    }

    pub(crate) fn into_buffers(self) -> (Vec<Lexeme>, Vec<RawNode>) {
        (self.tree.tokens, self.tree.nodes)
    }

    /// The errors, in source order. There are none exactly if the input is correct.
    pub fn errors(&self) -> &[Error<L>] {
        &self.errors
    }

    /// The text that was parsed.
    pub fn source(&self) -> &'a str {
        self.tree.source
    }

    /// The node of the start rule. It spans the whole source, with the trivia at both ends.
    pub fn root(&self) -> Node<'_, L> {
        Node::new(&self.tree, self.tree.nodes.len() as u32 - 1, 0)
    }

    /// The tree on one line, as `(rule child ...)`, with tokens quoted and trivia left out.
    pub fn sexpr(&self) -> String {
        self.root().sexpr()
    }

    /// The name of a kind of token in the grammar; for a literal, its text.
    pub fn token_name(&self, token: L::Token) -> &'a str {
        &self.tree.tables.token(L::token_id(token)).text
    }
}

impl<L: Language> core::fmt::Debug for Parse<'_, L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Parse").field("root", &self.root()).field("errors", &self.errors).finish()
    }
}
