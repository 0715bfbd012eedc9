//! Reading the children of a sound node one by one, as generated code does.

use core::ops::Range;

use super::children::ChildNodes;
use super::{Element, Node, Token, Tree};
use crate::language::Language;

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

/// A place among the children of a node. Nothing that is wanted admits a damaged child.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 'b, L> {
    tree: &'a Tree<'a>,
    pub(crate) parent: Element<'a, L>,
    /// The current child: what it is, its first token, and its index if it is a node.
    symbol: Symbol,
    first_token: u32,
    node: u32,
    /// The parent's tokens after the current child.
    next_token: u32,
    end_token: u32,
    /// The parent's nodes after the current child, last first.
    nodes: &'b [u32],
    /// How many children came before the current one.
    pub(crate) passed: usize,
}

impl<'a, L: Language> Cursor<'a, '_, L> {
    /// Reads the children that `element` has as a use of `rule`: where that made no node, it is
    /// the only child itself.
    #[inline(always)]
    pub(crate) fn read<T>(
        element: Element<'a, L>,
        rule: u16,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        let at = |tree, symbol, first_token, node| Cursor {
            tree,
            parent: element,
            symbol,
            first_token,
            node,
            next_token: 0,
            end_token: 0,
            nodes: &[],
            passed: 0,
        };
        let mut nodes;
        let mut cursor = match element {
            Element::Node(node) if node.raw().rule == rule => {
                let (tree, tokens) = (node.tree.0, node.token_range());
                nodes = ChildNodes::filled(0, 0);
                for (index, _) in tree.child_nodes(node.index) {
                    nodes.push(index);
                }
                let mut cursor = at(tree, Symbol::END, 0, 0);
                (cursor.next_token, cursor.end_token) = (tokens.start, tokens.end);
                cursor.nodes = &nodes;
                cursor.advance();
                cursor
            }
            Element::Node(node) => {
                at(node.tree.0, Symbol::rule(node.raw().rule), node.first_token, node.index)
            }
            Element::Token(token) => {
                at(token.tree.0, Symbol::token(token.marked()), token.index, 0)
            }
            Element::Missing(_) => return None,
        };
        read(&mut cursor)
    }

    /// Goes to the next child.
    #[inline]
    pub fn bump(&mut self) {
        self.passed += 1;
        self.advance();
    }

    #[inline]
    fn advance(&mut self) {
        let tree = self.tree;
        let node = self.nodes.split_last().map(|(&at, rest)| (at, tree.nodes[at as usize], rest));
        let limit = node.map_or(u32::MAX, |(_, raw, _)| raw.place()).min(self.end_token);
        while self.next_token < limit {
            let kind = tree.tokens[self.next_token as usize].kind;
            self.next_token += 1;
            if !tree.is_plain_trivia(kind) {
                (self.symbol, self.first_token) = (Symbol::token(kind), self.next_token - 1);
                return;
            }
        }
        self.symbol = Symbol::END;
        if let Some((index, raw, rest)) = node {
            (self.symbol, self.first_token) = (Symbol::rule(raw.rule), self.next_token);
            (self.node, self.nodes) = (index, rest);
            self.next_token += raw.token_count();
        }
    }

    /// The place that is `children` further on.
    #[inline]
    pub fn ahead(&self, children: usize) -> Self {
        let mut cursor = *self;
        (0..children).for_each(|_| cursor.bump());
        cursor
    }

    /// Whether the current child is wanted.
    #[inline]
    pub fn at(&self, wanted: impl Wanted) -> bool {
        wanted.admits(self.symbol)
    }

    /// The kind of the current child, if it is a sound token.
    #[inline]
    pub fn token(&self) -> Option<L::Token> {
        let id = self.symbol.0 / 2;
        let is_token = self.symbol.as_rule().is_none() && id < self.tree.tables.first_trivia.into();
        is_token.then(|| L::token(id as u16))
    }

    /// Passes over the current child if it is wanted.
    #[inline]
    pub fn eat(&mut self, wanted: impl Wanted) -> bool {
        let found = self.at(wanted);
        if found {
            self.bump();
        }
        found
    }

    /// Passes over the current child, which must be wanted.
    #[inline]
    pub fn skip(&mut self, wanted: impl Wanted) -> Option<()> {
        self.eat(wanted).then_some(())
    }

    /// Takes the current child, which must be wanted.
    #[inline]
    pub fn take(&mut self, wanted: impl Wanted) -> Option<Element<'a, L>> {
        let child = match self.symbol.as_rule() {
            Some(_) => Element::Node(Node::new(self.tree, self.node, self.first_token)),
            None => Element::Token(Token::new(self.tree, self.first_token)),
        };
        self.eat(wanted).then_some(child)
    }

    /// The bytes of all children.
    #[inline]
    pub fn span(&self) -> Range<usize> {
        self.parent.span()
    }
}
