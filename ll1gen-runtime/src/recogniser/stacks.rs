//! Sets of call stacks, as a graph in which equal sets are one node.

use alloc::vec::Vec;

use super::memo::{Memo, pair, scramble};
use crate::tables::Place;

/// One element of a stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Entry {
    /// A function goes on here.
    Resume(Place),
    /// A guard has been passed on trust: the token `ahead` must be in the set, or must not be.
    Require { set: u32, ahead: u16, holds: bool },
    /// No trivia may come before the next token.
    Touch,
    /// The start rule has ended, and so must the input.
    Finish,
}

/// A set of stacks. While a choice is open, each stack belongs to its first or its second side; one
/// that would belong to both belongs to the first, which is how the earlier alternative wins.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Stacks(pub u32);

impl Stacks {
    pub const NONE: Stacks = Stacks(0);
    /// Only the empty stack.
    pub const EMPTY: Stacks = Stacks(1);
    /// The same, on the second side.
    pub const SECOND: Stacks = Stacks(2);

    pub fn is_bare(self) -> bool {
        self <= Stacks::SECOND
    }
}

/// The sides of a choice that a set has stacks of: the bits of `EMPTY` and `SECOND`.
pub(super) type Sides = u8;
pub(super) const FIRST_SIDE: Sides = Stacks::EMPTY.0 as Sides;
pub(super) const BOTH_SIDES: Sides = FIRST_SIDE | Stacks::SECOND.0 as Sides;

/// The stacks that have one entry on top, and what they have below it.
pub(super) type Edge = (Entry, Stacks);

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Vertex {
    first_edge: u32,
    pub edge_count: u32,
    /// The empty stack, if it is a member.
    pub empty: Stacks,
    /// The nearest set that all of its stacks go through, if there is one.
    pub floor: Stacks,
    /// The entries of its longest stack.
    pub height: u32,
    /// The functions of its shortest.
    pub depth: u32,
    pub sides: Sides,
}

#[derive(Clone, Debug)]
pub(super) struct Graph {
    vertices: Vec<Vertex>,
    edges: Vec<Edge>,
    by_content: Memo<Stacks>,
}

impl Graph {
    pub fn new() -> Graph {
        let bare = |empty: Stacks| Vertex { empty, sides: empty.0 as Sides, ..Vertex::default() };
        let vertices = [Stacks::NONE, Stacks::EMPTY, Stacks::SECOND].map(bare).into();
        Graph { vertices, edges: Vec::new(), by_content: Memo::default() }
    }

    pub fn size(&self) -> usize {
        self.edges.len()
    }

    /// In the order of their entries.
    pub fn edges(&self, stacks: Stacks) -> &[Edge] {
        &self.edges[self[stacks].first_edge as usize..][..self[stacks].edge_count as usize]
    }

    pub fn push(&mut self, entry: Entry, below: Stacks) -> Stacks {
        if below == Stacks::NONE { below } else { self.make(Stacks::NONE, &[(entry, below)]) }
    }

    /// The edges are in order, and none leads to `NONE`.
    pub fn make(&mut self, empty: Stacks, edges: &[Edge]) -> Stacks {
        if edges.is_empty() {
            return empty;
        }
        let mix = |hash: u64, (entry, below): &Edge| {
            scramble(scramble(hash ^ entry.bits()) ^ u64::from(below.0))
        };
        let mut key = edges.iter().fold(empty.0.into(), mix) >> 1;
        while let Some(known) = self.by_content.get(key) {
            if self[known].empty == empty && self.edges(known) == edges {
                return known;
            }
            key += 1;
        }
        let mut vertex = Vertex {
            first_edge: self.edges.len() as u32,
            edge_count: edges.len() as u32,
            floor: if empty == Stacks::NONE { edges[0].1 } else { Stacks::NONE },
            depth: if empty == Stacks::NONE { u32::MAX } else { 0 },
            ..self[empty]
        };
        for &(entry, below) in edges {
            let is_function = matches!(entry, Entry::Resume(_));
            vertex.floor = self.meet(vertex.floor, below);
            vertex.height = vertex.height.max(self[below].height + 1);
            vertex.depth = vertex.depth.min(self[below].depth + u32::from(is_function));
            vertex.sides |= self[below].sides;
        }
        let stacks = Stacks(self.vertices.len() as u32);
        self.vertices.push(vertex);
        self.edges.extend_from_slice(edges);
        self.by_content.insert(key, stacks);
        stacks
    }

    /// The nearest set that all stacks of both go through, unless that is far down.
    fn meet(&self, mut one: Stacks, mut other: Stacks) -> Stacks {
        const FURTHEST: usize = 128;
        for _ in 0..FURTHEST {
            if one.is_bare() || other.is_bare() {
                break;
            } else if one == other {
                return one;
            }
            let higher = if self[one].height > self[other].height { &mut one } else { &mut other };
            *higher = self[*higher].floor;
        }
        Stacks::NONE
    }
}

impl core::ops::Index<Stacks> for Graph {
    type Output = Vertex;

    #[inline]
    fn index(&self, stacks: Stacks) -> &Vertex {
        &self.vertices[stacks.0 as usize]
    }
}

impl Entry {
    fn bits(self) -> u64 {
        match self {
            Entry::Resume(Place { at, level }) => pair(at, level.into()),
            Entry::Require { set, ahead, holds } => {
                pair(set, u32::from(ahead) | (1 + u32::from(holds)) << 16)
            }
            Entry::Touch => 3 << 16,
            Entry::Finish => 4 << 16,
        }
    }
}
