//! Reading the children of a sound node one by one, as generated code does.

use alloc::vec::Vec;
use core::ops::Range;

use super::handle::Place;
use super::{Handle, MADE_UP, Token, Tree};
use crate::language::Language;
use crate::lex::tokens::Lexeme;

/// What a child is: twice a token's number, or twice a rule's and one. A damaged child has a
/// number that no grammar uses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Symbol(pub(crate) u32);

impl Symbol {
    /// After the last child. No child is the end of the input.
    const END: Symbol = Symbol::token(0);

    /// A token of this kind.
    #[inline]
    pub const fn token(id: u16) -> Symbol {
        Symbol(2 * id as u32)
    }

    /// A node of this rule.
    #[inline]
    pub const fn rule(id: u16) -> Symbol {
        Symbol(2 * id as u32 + 1)
    }

    /// Whether the bit set has it.
    #[inline]
    pub fn is_in(self, set: &[u64]) -> bool {
        set.get(self.0 as usize / 64).is_some_and(|word| word >> (self.0 % 64) & 1 == 1)
    }

    #[inline]
    pub(crate) fn as_rule(self) -> Option<u16> {
        (self.0 % 2 == 1).then_some((self.0 / 2) as u16)
    }
}

/// What a rule asks for in one place: a token, a rule, any of several, or [`End`].
pub trait Wanted: Copy {
    /// Whether this child can stand there.
    fn admits(self, child: Symbol) -> bool;
}

/// There is no further child.
#[derive(Clone, Copy, Debug)]
pub struct End;

impl Wanted for End {
    #[inline]
    fn admits(self, child: Symbol) -> bool {
        child == Symbol::END
    }
}

impl<W: Wanted, const N: usize> Wanted for [W; N] {
    #[inline]
    fn admits(self, child: Symbol) -> bool {
        self.iter().any(|wanted| wanted.admits(child))
    }
}

/// When a use of a rule makes a node. Where it makes none, its only child stands for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Made {
    /// At each use.
    Always,
    /// It is collapsed, or is an inlined start rule.
    Sometimes,
    /// It is inlined.
    Never,
}

/// A place among the children of a node. Nothing that is wanted admits a damaged child.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 'b, L> {
    pub(crate) parent: Handle<'a, L>,
    /// The current child.
    symbol: Symbol,
    place: Place,
    /// How many children came before it.
    pub(crate) passed: usize,
    /// The parent's tokens after it.
    next_token: usize,
    end_token: u32,
    /// All tokens up to the next node, or else up to the parent's end.
    run: &'a [Lexeme],
    /// The parent's nodes after it, last first.
    nodes: &'b [u32],
    first_trivia: u16,
}

/// The indices of so many child nodes are kept on the stack.
const FEW_NODES: usize = 16;

// Each step is a few instructions if the cursor stays in registers, so all are inlined, except in
// an unoptimised build, where that would only take stack.
impl<'a, 'b, L: Language> Cursor<'a, 'b, L> {
    /// Reads the children that `parent` has as a use of `rule`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<T>(
        parent: Handle<'a, L>,
        rule: u16,
        made: Made,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        let symbol = match parent.as_node() {
            Some(node) if made != Made::Never && node.raw().rule == rule => {
                let (tree, inside) = (parent.tree.0, node.raw().descendants);
                let (last, mut few, mut many);
                let nodes: &[u32] = if inside == 0 {
                    &[]
                } else if tree.nodes[node.index as usize - 1].descendants + 1 == inside {
                    last = [node.index - 1];
                    &last
                } else {
                    (few, many) = ([0; FEW_NODES], Vec::new());
                    child_nodes(tree, node.index, &mut few, &mut many)
                };
                return read(&mut Cursor::first_in(parent, node.token_range(), nodes));
            }
            _ if made == Made::Always => return None,
            Some(node) => Symbol::rule(node.raw().rule),
            None => Symbol::token(parent.as_token()?.marked()),
        };
        read(&mut Cursor::alone(parent, symbol))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn alone(parent: Handle<'a, L>, symbol: Symbol) -> Self {
        Cursor {
            parent,
            symbol,
            place: parent.place,
            passed: 0,
            next_token: 0,
            end_token: 0,
            run: &[],
            nodes: &[],
            first_trivia: parent.tree.0.tables.first_trivia,
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_in(parent: Handle<'a, L>, tokens: Range<u32>, nodes: &'b [u32]) -> Self {
        let mut cursor = Cursor::alone(parent, Symbol::END);
        (cursor.next_token, cursor.end_token) = (tokens.start as usize, tokens.end);
        cursor.run_up_to(nodes);
        cursor.advance();
        cursor
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn run_up_to(&mut self, nodes: &'b [u32]) {
        let tree = self.parent.tree.0;
        let next = nodes.last().map_or(self.end_token, |&next| tree.nodes[next as usize].place());
        (self.run, self.nodes) = (&tree.tokens[..next as usize], nodes);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) {
        while let Some(&Lexeme { kind, .. }) = self.run.get(self.next_token) {
            self.next_token += 1;
            if kind < self.first_trivia || kind >= MADE_UP {
                self.symbol = Symbol::token(kind);
                self.place = Place::token(self.next_token as u32 - 1);
                return;
            }
        }
        self.symbol = Symbol::END;
        if let Some((&index, rest)) = self.nodes.split_last() {
            let raw = self.parent.tree.0.nodes[index as usize];
            self.symbol = Symbol::rule(raw.rule);
            self.place = Place::node(index, self.next_token as u32);
            self.next_token = self.next_token.max(raw.end_token as usize);
            self.run_up_to(rest);
        }
    }

    /// Goes to the next child.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) {
        self.passed += 1;
        self.advance();
    }

    /// The place that is `children` further on.
    #[inline]
    pub fn ahead(mut self, children: usize) -> Self {
        (0..children).for_each(|_| self.bump());
        self
    }

    /// How many of the children from here on are wanted.
    #[inline]
    pub fn count(mut self, wanted: impl Wanted) -> usize {
        let mut count = 0;
        while self.symbol != Symbol::END {
            count += usize::from(self.at(wanted));
            self.advance();
        }
        count
    }

    /// The same for nodes only, which is quicker.
    #[inline]
    pub fn count_nodes(&self, wanted: impl Wanted) -> usize {
        let symbol = |&node: &u32| Symbol::rule(self.parent.tree.0.nodes[node as usize].rule);
        let later = self.nodes.iter().map(symbol).filter(|&child| wanted.admits(child));
        usize::from(self.at(wanted)) + later.count()
    }

    /// Whether the current child is wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, wanted: impl Wanted) -> bool {
        wanted.admits(self.symbol)
    }

    /// The kind of the current child, if it is a sound token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&self) -> Option<L::Token> {
        let id = self.symbol.0 / 2;
        (self.symbol.as_rule().is_none() && id < self.first_trivia.into())
            .then(|| L::token(id as u16))
    }

    /// Passes over the current child if it is wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, wanted: impl Wanted) -> bool {
        let found = self.at(wanted);
        if found {
            self.bump();
        }
        found
    }

    /// Passes over the current child, which must be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, wanted: impl Wanted) -> Option<()> {
        self.eat(wanted).then_some(())
    }

    /// Takes the current child, which must be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take(&mut self, wanted: impl Wanted) -> Option<Handle<'a, L>> {
        let child = Handle::new(self.parent.tree.0, self.place);
        self.eat(wanted).then_some(child)
    }

    /// Requires that no child is left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self) -> Option<()> {
        self.at(End).then_some(())
    }

    /// The bytes of all children.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self) -> Range<usize> {
        match self.parent.as_node() {
            Some(node) => node.span(),
            None => self.parent.as_token().map_or(0..0, Token::span),
        }
    }
}

/// The indices of the nodes right inside `parent`, last first.
#[inline]
fn child_nodes<'b>(
    tree: &Tree<'_>,
    parent: u32,
    few: &'b mut [u32; FEW_NODES],
    many: &'b mut Vec<u32>,
) -> &'b [u32] {
    let mut count = 0;
    for (index, _) in tree.child_nodes(parent) {
        let Some(slot) = few.get_mut(count) else { return many_child_nodes(tree, parent, many) };
        *slot = index;
        count += 1;
    }
    &few[..count]
}

#[inline(never)]
fn many_child_nodes<'b>(tree: &Tree<'_>, parent: u32, many: &'b mut Vec<u32>) -> &'b [u32] {
    many.reserve(8 * FEW_NODES);
    many.extend(tree.child_nodes(parent).map(|(index, _)| index));
    many
}
