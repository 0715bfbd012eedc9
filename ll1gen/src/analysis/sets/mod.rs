//! Nullable, First and Follow, for every rule and group.
//!
//! Each set is found in one pass over the strongly connected components of a graph, as in DeRemer
//! and Pennello's digraph algorithm.

mod refined;

pub(crate) use refined::{Outlook, Refined};

use super::graph::{self, Components};
use super::{Bnf, Element, Position, RowId, Shortest};
use crate::grammar::{Grammar, Item, ItemKind, RuleId, TokenId, TokenSet};

/// The sets of every rule and group. Wherever a name can stand, so can its contextual keywords.
#[derive(Clone, Debug)]
pub(crate) struct Sets {
    pub bnf: Bnf,
    pub shortest: Shortest,
    /// There is one if the grammar has conditions.
    pub refined: Option<Refined>,
    contextual_words: Vec<Vec<TokenId>>,
    reachable: Vec<bool>,
    first: Vec<TokenSet>,
    follow: Vec<TokenSet>,
    ranks: Vec<usize>,
}

impl Sets {
    pub fn new(grammar: &Grammar) -> Sets {
        let bnf = Bnf::new(grammar);
        let starts = grammar.starts.iter().map(|start| start.index());
        let mut sets = Sets {
            shortest: Shortest::new(&bnf),
            contextual_words: grammar.tokens.iter().map(|t| t.contextual_words.clone()).collect(),
            reachable: graph::reachable(&bnf.edges(|_| true), &starts.collect::<Vec<_>>()),
            first: Vec::new(),
            follow: Vec::new(),
            ranks: Vec::new(),
            refined: None,
            bnf,
        };
        sets.find_first();
        sets.find_follow(&grammar.starts);
        sets.refined = Refined::new(grammar, &sets);
        sets
    }

    pub fn nullable(&self, row: impl Into<RowId>) -> bool {
        self.shortest.cost(Element::Row(row.into())) == Some(0)
    }

    pub fn first(&self, row: impl Into<RowId>) -> &TokenSet {
        &self.first[row.into().0]
    }

    /// The Follow set. A use in an unreachable rule adds nothing to the set of a reachable one.
    pub fn follow(&self, row: impl Into<RowId>) -> &TokenSet {
        &self.follow[row.into().0]
    }

    pub fn reachable(&self, row: impl Into<RowId>) -> bool {
        self.reachable[row.into().0]
    }

    /// The First set of a sequence, and whether it can be empty.
    pub fn first_of(&self, items: &[Item]) -> (TokenSet, bool) {
        let mut first = TokenSet::default();
        let nullable = items.iter().all(|item| match &item.kind {
            ItemKind::Token(token) => self.add_first(&mut first, Element::Token(*token)),
            ItemKind::Rule(rule) => self.add_first(&mut first, Element::Row((*rule).into())),
            ItemKind::Condition(_) => true,
            ItemKind::Group(repetition, alternatives) => {
                alternatives.iter().fold(repetition.may_skip(), |nullable, alternative| {
                    let (inner, inner_nullable) = self.first_of(&alternative.items);
                    first.add(&inner);
                    nullable || inner_nullable
                })
            }
        });
        (first, nullable)
    }

    /// Like `first_of`, for the elements of a production.
    pub fn first_of_elements(&self, elements: &[Element]) -> (TokenSet, bool) {
        let mut first = TokenSet::default();
        let nullable = elements.iter().all(|&element| self.add_first(&mut first, element));
        (first, nullable)
    }

    pub fn all_nullable(&self, elements: &[Element]) -> bool {
        elements.iter().all(|&element| self.shortest.cost(element) == Some(0))
    }

    pub fn begins_with(&self, element: Element, token: TokenId) -> bool {
        match element {
            Element::Token(own) => {
                own == token || self.contextual_words[own.index()].contains(&token)
            }
            Element::Row(row) => self.first(row).contains(token),
        }
    }

    /// The positions from `from` on, in its production, that only nullable elements precede.
    pub fn leading(&self, from: Position) -> impl Iterator<Item = Position> + use<> {
        let elements = &self.bnf.production(from).elements;
        let solid = (from.index..elements.len()).find(|&at| !self.all_nullable(&elements[at..=at]));
        let end = solid.map_or(elements.len(), |at| at + 1);
        (from.index..end).map(move |index| Position { index, ..from })
    }

    /// The left corners of a row: the positions of the elements that can come first in it.
    pub fn corners(&self, row: RowId) -> impl Iterator<Item = Position> + '_ {
        (0..self.bnf[row].productions.len())
            .flat_map(move |production| self.leading(Position { row, production, index: 0 }))
    }

    /// The place of a row in a topological order of left corners. A row can begin only with rows of
    /// a lower rank, or of its own rank if it is left-recursive.
    pub fn rank(&self, row: RowId) -> usize {
        self.ranks[row.0]
    }

    /// Whether the element at one of the `corners` can begin with the row that it stands in.
    pub fn is_left_recursive(&self, corner: Position) -> bool {
        self.bnf[corner].row().is_some_and(|row| self.rank(row) == self.rank(corner.row))
    }

    /// Adds the First set of an element to `set`, and returns whether the element can be empty.
    pub fn add_first(&self, set: &mut TokenSet, element: Element) -> bool {
        match element {
            Element::Token(token) => {
                set.insert(token);
                for &word in &self.contextual_words[token.index()] {
                    set.insert(word);
                }
                false
            }
            Element::Row(row) => {
                set.add(self.first(row));
                self.nullable(row)
            }
        }
    }

    fn find_first(&mut self) {
        let mut first = vec![TokenSet::default(); self.bnf.rows.len()];
        let mut edges = vec![Vec::new(); first.len()];
        for corner in self.bnf.row_ids().flat_map(|row| self.corners(row)) {
            match self.bnf[corner] {
                Element::Row(inner) => edges[corner.row.0].push(inner.0),
                token => _ = self.add_first(&mut first[corner.row.0], token),
            }
        }
        let components = Components::new(&edges);
        components.propagate(&edges, &mut first);
        self.first = first;
        self.ranks = components.of;
    }

    fn find_follow(&mut self, starts: &[RuleId]) {
        let mut follow = vec![TokenSet::default(); self.bnf.rows.len()];
        let mut edges = vec![Vec::new(); follow.len()];
        for start in starts {
            follow[start.index()].insert(TokenId::END);
        }
        for row in self.bnf.row_ids() {
            for production in &self.bnf[row].productions {
                let (mut next, mut at_end) = (TokenSet::default(), true);
                for &element in production.elements.iter().rev() {
                    if let Some(inner) = element.row().filter(|&inner| self.affects(row, inner)) {
                        follow[inner.0].add(&next);
                        edges[inner.0].extend(at_end.then_some(row.0));
                    }
                    if !self.all_nullable(&[element]) {
                        (next, at_end) = (TokenSet::default(), false);
                    }
                    self.add_first(&mut next, element);
                }
            }
        }
        Components::new(&edges).propagate(&edges, &mut follow);
        self.follow = follow;
    }

    /// Whether a use of `inner` in `outer` counts towards its Follow set.
    pub(super) fn affects(&self, outer: RowId, inner: RowId) -> bool {
        self.reachable(outer) || !self.reachable(inner)
    }
}
