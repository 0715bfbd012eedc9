//! Sets of call stacks, as a graph-structured stack.
//!
//! A set is a vertex, with one edge for each entry that its stacks have on top. That edge leads to
//! the set of what they have below it. Vertices are hash-consed, so equal sets are one vertex.

use alloc::vec::Vec;

use super::Lookahead;
use crate::collections::{Memo, mix, pair};
use crate::tables::{Control, Place, Tables, Test, contains};

/// One element of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Entry {
    /// A function goes on here.
    Resume(Place),
    /// A guard or a condition was passed before its token was read. The token `ahead` must pass the
    /// test if `holds`, and otherwise must not.
    Require { test: TokenTest, ahead: u16, holds: bool },
    /// No trivia may come before the next token.
    Touch,
    /// The start rule has ended, and so must the input.
    Finish,
}

/// A question about one token. It is the index of a set, or with its highest bit set, the index of
/// an operation that tests a situation.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct TokenTest(u32);

impl TokenTest {
    const OF_SITUATION: u32 = 1 << 31;

    pub fn in_set(set: u32) -> TokenTest {
        TokenTest(set)
    }

    pub fn of_situation(op: u32) -> TokenTest {
        TokenTest(op | TokenTest::OF_SITUATION)
    }

    pub fn admits(self, tables: &Tables, lookahead: Lookahead) -> bool {
        let Some(op) = self.0.checked_sub(TokenTest::OF_SITUATION) else {
            return contains(tables.set(self.0), lookahead.kind());
        };
        matches!(tables.control(op).0, Control::Test(Test::Situation { test, .. })
            if test.admits(lookahead.situation()))
    }
}

/// A set of stacks. During a choice, each stack is labelled with its first or its second side. A
/// stack that both sides lead to has the first label, which is how the earlier alternative wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct StackSet(pub u32);

impl StackSet {
    pub const NONE: StackSet = StackSet(0);
    /// The set of only the empty stack.
    pub const EMPTY: StackSet = StackSet(1);
    /// Like `EMPTY`, but labelled with the second side.
    pub const SECOND: StackSet = StackSet(2);

    /// Whether it has no stack with an entry.
    pub fn is_bare(self) -> bool {
        self <= StackSet::SECOND
    }
}

/// The labels that the stacks of a set have, as the bits of `EMPTY` and `SECOND`.
pub(super) type Sides = u8;
pub(super) const FIRST_SIDE: Sides = StackSet::EMPTY.0 as Sides;
pub(super) const BOTH_SIDES: Sides = FIRST_SIDE | StackSet::SECOND.0 as Sides;

/// An entry, and the set of what lies below it in the stacks that have it on top.
pub(super) type Edge = (Entry, StackSet);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Vertex {
    first_edge: u32,
    pub edge_count: u32,
    /// `EMPTY` or `SECOND` if the set has the empty stack, and otherwise `NONE`.
    pub empty: StackSet,
    /// The nearest vertex that all of its stacks go through, or `NONE`.
    pub dominator: StackSet,
    /// How many entries its longest stack has.
    pub height: u32,
    /// The least number of calls that one of its stacks has.
    pub depth: u32,
    pub sides: Sides,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    by_content: Memo<StackSet>,
}

impl Graph {
    pub fn new() -> Graph {
        let bare = |empty: StackSet| Vertex { empty, sides: empty.0 as Sides, ..Vertex::default() };
        let vertices = [StackSet::NONE, StackSet::EMPTY, StackSet::SECOND].map(bare).into();
        Graph { vertices, edges: Vec::new(), by_content: Memo::default() }
    }

    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// The edges of a set, in the order of their entries.
    pub fn edges(&self, stacks: StackSet) -> &[Edge] {
        &self.edges[self[stacks].first_edge as usize..][..self[stacks].edge_count as usize]
    }

    pub fn push(&mut self, entry: Entry, below: StackSet) -> StackSet {
        if below == StackSet::NONE { below } else { self.make(StackSet::NONE, &[(entry, below)]) }
    }

    /// The vertex with these edges, which must be in order. None of them may lead to `NONE`.
    pub fn make(&mut self, empty: StackSet, edges: &[Edge]) -> StackSet {
        if edges.is_empty() {
            return empty;
        }
        let add_edge =
            |hash: u64, (entry, below): &Edge| mix(mix(hash ^ entry.bits()) ^ u64::from(below.0));
        let mut key = edges.iter().fold(empty.0.into(), add_edge) >> 1;
        while let Some(known) = self.by_content.get(key) {
            if self[known].empty == empty && self.edges(known) == edges {
                return known;
            }
            key += 1;
        }
        let mut vertex = Vertex {
            first_edge: self.edges.len() as u32,
            edge_count: edges.len() as u32,
            dominator: if empty == StackSet::NONE { edges[0].1 } else { StackSet::NONE },
            depth: if empty == StackSet::NONE { u32::MAX } else { 0 },
            ..self[empty]
        };
        for &(entry, below) in edges {
            let is_function = matches!(entry, Entry::Resume(_));
            vertex.dominator = self.meet(vertex.dominator, below);
            vertex.height = vertex.height.max(self[below].height + 1);
            vertex.depth = vertex.depth.min(self[below].depth + u32::from(is_function));
            vertex.sides |= self[below].sides;
        }
        let stacks = StackSet(self.vertices.len() as u32);
        self.vertices.push(vertex);
        self.edges.extend_from_slice(edges);
        self.by_content.insert(key, stacks);
        stacks
    }

    /// The nearest common dominator of two sets. It is `NONE` if there is none within a fixed
    /// distance.
    fn meet(&self, mut one: StackSet, mut other: StackSet) -> StackSet {
        const FURTHEST: usize = 128;
        for _ in 0..FURTHEST {
            if one.is_bare() || other.is_bare() {
                break;
            } else if one == other {
                return one;
            }
            let higher = if self[one].height > self[other].height { &mut one } else { &mut other };
            *higher = self[*higher].dominator;
        }
        StackSet::NONE
    }
}

impl core::ops::Index<StackSet> for Graph {
    type Output = Vertex;

    #[inline]
    fn index(&self, stacks: StackSet) -> &Vertex {
        &self.vertices[stacks.0 as usize]
    }
}

impl Entry {
    fn bits(self) -> u64 {
        match self {
            Entry::Resume(Place { at, level }) => pair(at, level.into()),
            Entry::Require { test, ahead, holds } => {
                pair(test.0, u32::from(ahead) | (1 + u32::from(holds)) << 16)
            }
            Entry::Touch => 3 << 16,
            Entry::Finish => 4 << 16,
        }
    }
}
