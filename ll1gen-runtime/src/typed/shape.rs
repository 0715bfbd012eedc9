//! The children that the nodes of a rule can have, as data.

use core::ops::Range;

use crate::language::Language;
use crate::tree::{Element, Symbol};

/// An automaton over the children of a node, and the names of what it finds.
#[derive(Clone, Copy, Debug)]
pub struct Shape<'t> {
    /// As in `Stmt: If condition then else?, Block statements*`.
    names: &'t str,
    /// Where the steps of each state begin and where the last end, and then the encoded steps.
    automaton: &'t [u32],
    /// The bit set of the symbols that stand for the rule where it makes no node.
    stand_ins: &'t [u64],
}

/// A way to leave a state. A state's steps are tried in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Goes on without taking a child.
    Jump { to: u32 },
    /// If no child is left, the node is this variant.
    Accept { variant: u32 },
    /// Takes a child. A symbol is twice a token's number, or twice a rule's and one. Fields are
    /// numbered from one; zero is none.
    Take { symbol: u32, field: u32, to: u32 },
}

impl Step {
    /// The length of an encoded step.
    pub const WORDS: usize = 3;

    /// The step as a [`Shape`] holds it.
    pub fn encode(self) -> [u32; Step::WORDS] {
        match self {
            Step::Jump { to } => [0, 0, to],
            Step::Accept { variant } => [1, 0, variant],
            Step::Take { symbol, field, to } => [symbol + 2, field, to],
        }
    }
}

impl<'t> Shape<'t> {
    /// All three are empty for a rule that has no handle.
    pub const fn new(names: &'t str, automaton: &'t [u32], stand_ins: &'t [u64]) -> Self {
        Shape { names, automaton, stand_ins }
    }

    pub(super) fn states(&self) -> usize {
        self.automaton.first().map_or(0, |&first| first as usize - 1)
    }

    #[inline]
    pub(super) fn steps(&self, state: u32) -> Range<u32> {
        self.automaton[state as usize]..self.automaton[state as usize + 1]
    }

    #[inline]
    pub(super) fn step(&self, at: u32) -> Step {
        let words = &self.automaton[at as usize..][..Step::WORDS];
        match words[0] {
            0 => Step::Jump { to: words[2] },
            1 => Step::Accept { variant: words[2] },
            test => Step::Take { symbol: test - 2, field: words[1], to: words[2] },
        }
    }

    pub(super) fn name(&self) -> &'t str {
        self.names.split(':').next().unwrap_or_default()
    }

    /// The name of a variant, and then those of its fields, with their `?` or `*`.
    pub(super) fn variant(&self, variant: u32) -> impl Iterator<Item = &'t str> {
        self.names
            .split([':', ','])
            .nth(variant as usize + 1)
            .unwrap_or_default()
            .split_whitespace()
    }
}

/// What a child is, or what is missing there; `None` for a hole where there was a choice.
pub(super) fn symbol_of<L: Language>(element: Element<'_, L>) -> Option<Symbol> {
    let token_symbol = |token| Symbol::token(L::token_id(token));
    match element {
        Element::Node(node) => Some(Symbol::rule(L::rule_id(node.rule()))),
        Element::Token(token) => Some(token_symbol(token.kind())),
        Element::Missing(missing) => missing.kind().map(token_symbol),
    }
}

/// Whether a child that is `found` can stand where a rule says `wanted`.
#[inline]
pub(super) fn stands_for(shapes: &[Shape<'_>], wanted: Symbol, found: Option<Symbol>) -> bool {
    let stand_ins = wanted.as_rule().map_or(&[][..], |rule| shapes[usize::from(rule)].stand_ins);
    found.map_or(!stand_ins.is_empty(), |found| found == wanted || found.is_in(stand_ins))
}
