//! Reading the children of a sound node one by one, as generated code does.

use alloc::vec::Vec;
use core::ops::Range;

use super::handle::Place;
use super::{Handle, MADE_UP, Node, Tree};
use crate::language::Language;
use crate::lex::tokens::{END, Lexeme};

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

    /// `false` if it admits no token.
    #[inline]
    fn admits_tokens(self) -> bool {
        true
    }

    /// `false` if it admits only tokens.
    #[inline]
    fn admits_nodes(self) -> bool {
        true
    }
}

#[derive(Clone, Copy)]
struct Any;

impl Wanted for Any {
    #[inline]
    fn admits(self, _: Symbol) -> bool {
        true
    }
}

/// There is no further child.
#[derive(Clone, Copy, Debug)]
pub struct End;

impl Wanted for End {
    #[inline]
    fn admits(self, child: Symbol) -> bool {
        child == Symbol::END
    }

    #[inline]
    fn admits_tokens(self) -> bool {
        false
    }
}

impl<W: Wanted, const N: usize> Wanted for [W; N] {
    #[inline]
    fn admits(self, child: Symbol) -> bool {
        self.iter().any(|wanted| wanted.admits(child))
    }

    #[inline]
    fn admits_tokens(self) -> bool {
        self.iter().any(|wanted| wanted.admits_tokens())
    }

    #[inline]
    fn admits_nodes(self) -> bool {
        self.iter().any(|wanted| wanted.admits_nodes())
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
///
/// It is at a token or at a node, whichever of the two comes first.
#[derive(Clone, Copy)]
pub struct Cursor<'a, 'b, L> {
    pub(crate) parent: Handle<'a, L>,
    mode: Mode,
    /// The parent's bytes.
    span: (usize, usize),
    /// How many children came before the current one.
    pub(crate) passed: usize,
    /// All tokens up to the parent's end.
    tokens: &'a [Lexeme],
    /// The index of the next token that is not trivia, and its kind.
    token: (usize, u16),
    /// The parent's nodes that have not been passed, last first.
    nodes: &'b [u32],
    node: NextNode,
}

/// It is known wherever a cursor is made, so an optimised build has no test of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mode {
    /// Each child is compared with what is wanted.
    Checking,
    /// The children are known to fit, so only those that decide a choice are looked at.
    Trusting(Holds),
    /// The parent stands for a rule that has made no node, and is itself the only child.
    Alone,
}

impl Mode {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn trusts(self) -> bool {
        matches!(self, Mode::Trusting(_))
    }
}

/// How many of the children of a correct node can be nodes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Holds {
    /// None.
    Tokens,
    /// At most one.
    OneNode,
    /// Any number.
    Nodes,
}

/// The next child that is a node, or else the end of the children.
#[derive(Clone, Copy)]
struct NextNode {
    symbol: Symbol,
    /// The token that it stands before, and the token after its last.
    tokens: (u32, u32),
}

/// The indices of so many child nodes are kept on the stack.
const FEW_NODES: usize = 16;

// Each step is a few instructions if the cursor stays in registers, so all are inlined, except in
// an unoptimised build, where that would only take stack. Steps cannot panic, so that the compiler
// can drop those whose outcome is not used.
impl<'a, 'b, L: Language> Cursor<'a, 'b, L> {
    /// Reads the children that `parent` has as a use of `rule`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read<T>(
        parent: Handle<'a, L>,
        rule: u16,
        made: Made,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        Cursor::read_use(parent, rule, made, Mode::Checking, read)
    }

    /// The same for a reader that never takes a wrong turn, and so need not check what it takes.
    /// It gives up at any node of an input with errors.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn read_correct<T>(
        parent: Handle<'a, L>,
        rule: u16,
        made: Made,
        holds: Holds,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        Cursor::read_use(parent, rule, made, Mode::Trusting(holds), read)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn read_use<T>(
        parent: Handle<'a, L>,
        rule: u16,
        made: Made,
        mode: Mode,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        match parent.node_of(rule).filter(|_| made != Made::Never) {
            Some(node) => Cursor::read_node(node, mode, read),
            None if made == Made::Always => None,
            None => read(&mut Cursor::alone(parent)?),
        }
    }

    /// Reads the children of a node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn read_node<T>(
        parent: Node<'a, L>,
        mode: Mode,
        read: impl FnOnce(&mut Cursor<'a, '_, L>) -> Option<T>,
    ) -> Option<T> {
        let (tree, inside) = (parent.tree.0, parent.raw().descendants);
        if mode.trusts() && !tree.is_correct {
            return None;
        }
        let (last, mut few, mut many);
        let nodes: &[u32] = if mode == Mode::Trusting(Holds::Tokens) || inside == 0 {
            &[]
        } else if mode == Mode::Trusting(Holds::OneNode)
            || tree.nodes[parent.index as usize - 1].descendants + 1 == inside
        {
            last = [parent.index - 1];
            &last
        } else {
            (few, many) = ([0; FEW_NODES], Vec::new());
            child_nodes(tree, parent.index, &mut few, &mut many)
        };
        read(&mut Cursor::first_in(parent, mode, nodes))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn first_in(parent: Node<'a, L>, mode: Mode, nodes: &'b [u32]) -> Self {
        let tokens = parent.token_range();
        let mut cursor = Cursor::new(Handle::of(parent), mode, tokens.clone());
        cursor.tokens = parent.tree.0.tokens.get(..tokens.end as usize).unwrap_or_default();
        cursor.seek_token(tokens.start as usize);
        cursor.seek_node(nodes);
        cursor
    }

    /// A cursor at the only child of a rule that has made no node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn alone(child: Handle<'a, L>) -> Option<Self> {
        let (tokens, symbol) = match child.as_node() {
            Some(node) => (node.token_range(), Symbol::rule(node.raw().rule)),
            None => {
                let token = child.as_token()?;
                (token.index..token.index + 1, Symbol::token(token.marked()))
            }
        };
        let mut cursor = Cursor::new(child, Mode::Alone, tokens);
        cursor.node.symbol = symbol;
        Some(cursor)
    }

    /// A cursor at the end.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn new(parent: Handle<'a, L>, mode: Mode, tokens: Range<u32>) -> Self {
        let tree = parent.tree.0;
        let offset = |token: u32| {
            let start = tree.tokens.get(token as usize).map_or(0, |token| token.start);
            if mode.trusts() { start as usize } else { tree.widen(start) }
        };
        Cursor {
            parent,
            mode,
            span: (offset(tokens.start), offset(tokens.end)),
            passed: 0,
            tokens: &[],
            token: (tokens.end as usize, END),
            nodes: &[],
            node: NextNode { symbol: Symbol::END, tokens: (tokens.end, tokens.end) },
        }
    }

    /// Finds the first token from this index on that is not trivia.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seek_token(&mut self, index: usize) {
        let (first_trivia, mode) = (self.parent.tree.0.first_trivia, self.mode);
        let is_trivia = |kind| kind >= first_trivia && (mode.trusts() || kind < MADE_UP);
        let token = |index: usize| (index, self.tokens.get(index).map_or(END, |token| token.kind));
        // There is seldom more than one piece of trivia, and a loop takes longer to begin than this.
        let mut found = token(index);
        if is_trivia(found.1) {
            found = token(index + 1);
            if is_trivia(found.1) {
                found = token(after_trivia(self.tokens, index + 2, first_trivia));
            }
        }
        self.token = found;
    }

    /// Makes the last of `nodes` the next node.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn seek_node(&mut self, nodes: &'b [u32]) {
        let end = self.tokens.len() as u32;
        self.nodes = nodes;
        self.node = match nodes.last().and_then(|&at| self.parent.tree.0.nodes.get(at as usize)) {
            Some(raw) => {
                NextNode { symbol: Symbol::rule(raw.rule), tokens: (raw.place(), raw.end_token) }
            }
            None => NextNode { symbol: Symbol::END, tokens: (end, end) },
        };
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_at_token(&self) -> bool {
        self.mode != Mode::Alone && self.token.0 < self.node.tokens.0 as usize
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn symbol(&self) -> Symbol {
        if self.is_at_token() { Symbol::token(self.token.1) } else { self.node.symbol }
    }

    /// Takes the current child, which is known to be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self, wanted: impl Wanted) -> Option<Handle<'a, L>> {
        let tree = self.parent.tree.0;
        self.passed += 1;
        if self.mode == Mode::Alone {
            self.node.symbol = Symbol::END;
            return Some(self.parent);
        }
        let token = self.token.0;
        if !wanted.admits_nodes() || wanted.admits_tokens() && self.is_at_token() {
            self.seek_token(token + 1);
            return Some(Handle::new(tree, Place::token(token as u32)));
        }
        let ((&index, rest), (first, end)) = (self.nodes.split_last()?, self.node.tokens);
        self.seek_token(token.max(end as usize));
        self.seek_node(rest);
        // An empty node may have closed before the trivia that its parent begins after.
        let first = first.max(self.parent.first_token());
        Some(Handle::new(tree, Place::node(index, first)))
    }

    /// Goes to the next child.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn bump(&mut self) {
        self.pass(Any);
    }

    /// The place that is `children` further on.
    #[inline]
    pub fn ahead(mut self, children: usize) -> Self {
        (0..children).for_each(|_| self.bump());
        self
    }

    /// How many of the children from here on are wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count(mut self, wanted: impl Wanted) -> usize {
        if self.mode == Mode::Alone || !wanted.admits_tokens() {
            return self.count_nodes(wanted);
        }
        let mut count = 0;
        while !self.at(End) {
            count += usize::from(self.at(wanted));
            self.bump();
        }
        count
    }

    /// The same for nodes only, which is quicker.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn count_nodes(&self, wanted: impl Wanted) -> usize {
        if self.mode == Mode::Alone {
            return self.at(wanted).into();
        }
        let nodes = self.nodes.iter().filter_map(|&at| self.parent.tree.0.nodes.get(at as usize));
        nodes.filter(|raw| wanted.admits(Symbol::rule(raw.rule))).count()
    }

    /// Whether the current child is wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn at(&self, wanted: impl Wanted) -> bool {
        if self.is_at_token() {
            wanted.admits_tokens() && wanted.admits(Symbol::token(self.token.1))
        } else {
            (self.mode == Mode::Alone || wanted.admits_nodes()) && wanted.admits(self.node.symbol)
        }
    }

    /// The kind of the current child, if it is a sound token.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn token(&self) -> Option<L::Token> {
        let (symbol, first_trivia) = (self.symbol(), self.parent.tree.0.first_trivia);
        let id = symbol.0 / 2;
        (symbol.as_rule().is_none() && id < first_trivia.into()).then(|| L::token(id as u16))
    }

    /// Passes over the current child if it is wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn eat(&mut self, wanted: impl Wanted) -> bool {
        self.at(wanted) && self.pass(wanted).is_some()
    }

    /// Passes over the current child, which must be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn skip(&mut self, wanted: impl Wanted) -> Option<()> {
        self.take(wanted).map(drop)
    }

    /// Takes the current child, which must be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn take(&mut self, wanted: impl Wanted) -> Option<Handle<'a, L>> {
        if self.mode.trusts() || self.at(wanted) { self.pass(wanted) } else { None }
    }

    /// Requires that no child is left.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn end(&self) -> Option<()> {
        (self.mode.trusts() || self.at(End)).then_some(())
    }

    /// The bytes of all children.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn span(&self) -> Range<usize> {
        self.span.0..self.span.1
    }
}

#[cold]
#[inline]
fn after_trivia(tokens: &[Lexeme], mut index: usize, first_trivia: u16) -> usize {
    while tokens.get(index).is_some_and(|token| (first_trivia..MADE_UP).contains(&{ token.kind })) {
        index += 1;
    }
    index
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
