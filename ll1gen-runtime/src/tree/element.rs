//! Handles to the parts of a tree. All are `Copy`, and equal if they are the same part.

use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::ops::Range;

use super::{MADE_UP, RawNode, SKIPPED, Tree};
use crate::language::Language;
use crate::lex::tokens::END;

/// A tree that is compared by its address.
#[derive(Clone, Copy)]
pub(super) struct TreeRef<'a>(pub &'a Tree<'a>);

impl PartialEq for TreeRef<'_> {
    fn eq(&self, other: &Self) -> bool {
        core::ptr::eq(self.0, other.0)
    }
}

impl Eq for TreeRef<'_> {}

impl Hash for TreeRef<'_> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        core::ptr::hash(self.0, state);
    }
}

/// One use of a rule. `{:?}` shows it in brief, and `{:#?}` with all that it holds.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Node<'a, L> {
    pub(super) tree: TreeRef<'a>,
    pub(super) index: u32,
    /// Its first token. For an empty node only the parent knows, as the node must lie inside it.
    pub(super) first_token: u32,
    language: PhantomData<L>,
}

impl<'a, L: Language> Node<'a, L> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'a>, index: u32, first_token: u32) -> Self {
        Node { tree: TreeRef(tree), index, first_token, language: PhantomData }
    }

    #[inline]
    pub(super) fn raw(self) -> RawNode {
        self.tree.0.nodes[self.index as usize]
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn token_range(self) -> Range<u32> {
        let raw = self.raw();
        self.first_token..self.first_token + raw.token_count()
    }

    /// Whether the whole input has no errors.
    #[inline]
    pub(crate) fn is_in_correct_input(self) -> bool {
        self.tree.0.is_correct
    }

    /// Its rule.
    #[inline]
    pub fn rule(self) -> L::Rule {
        L::rule(self.raw().rule)
    }

    /// The name of its rule, as the grammar writes it.
    pub fn name(self) -> &'a str {
        &self.tree.0.tables.rule(self.raw().rule).text
    }

    /// Its bytes, from its first token to its last.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.tree.0.span(self.token_range())
    }

    /// The source in its span.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.tree.0.source[self.span()]
    }

    /// All tokens inside it, trivia and skipped ones too. Their texts add up to its own.
    pub fn tokens(self) -> impl DoubleEndedIterator<Item = Token<'a, L>> + Clone {
        let tokens = self.token_range().map(move |index| Token::new(self.tree.0, index));
        tokens.filter(|token| token.flags() != MADE_UP)
    }

    /// Whether it or any node inside it is damaged.
    pub fn has_damage(self) -> bool {
        let (tree, tokens) = (self.tree.0, self.token_range());
        let nodes =
            &tree.nodes[(self.index - self.raw().descendants) as usize..self.index as usize];
        let tokens = &tree.tokens[tokens.start as usize..tokens.end as usize];
        nodes.iter().any(|node| node.rule == RawNode::MISSING)
            || tokens.iter().any(|token| token.kind >= MADE_UP)
    }
}

/// A piece of the source: a token of a rule, trivia, or text that recovery skipped.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Token<'a, L> {
    pub(super) tree: TreeRef<'a>,
    pub(super) index: u32,
    language: PhantomData<L>,
}

impl<'a, L: Language> Token<'a, L> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'a>, index: u32) -> Self {
        Token { tree: TreeRef(tree), index, language: PhantomData }
    }

    /// Its kind with its flags.
    #[inline]
    pub(super) fn marked(self) -> u16 {
        self.tree.0.tokens[self.index as usize].kind
    }

    pub(super) fn flags(self) -> u16 {
        self.marked() & (SKIPPED | MADE_UP)
    }

    fn id(self) -> u16 {
        self.marked() & !(SKIPPED | MADE_UP)
    }

    /// It as a child: a token that repair inserted is a hole.
    #[inline]
    pub(super) fn element(self) -> Element<'a, L> {
        match self.flags() {
            MADE_UP => Element::Missing(Missing::new(self.tree.0, self.index, self.id())),
            _ => Element::Token(self),
        }
    }

    /// The hole that follows it, if repair put another token in its place.
    #[inline]
    pub(super) fn stand_in(self) -> Option<Missing<'a, L>> {
        self.is_replaced().then(|| {
            let stand_ins = &self.tree.0.stand_ins;
            let (_, kind) = stand_ins[stand_ins.partition_point(|&(at, _)| at < self.index)];
            Missing::new(self.tree.0, self.index + 1, kind)
        })
    }

    /// Its kind.
    #[inline]
    pub fn kind(self) -> L::Token {
        L::token(self.id())
    }

    /// The name of its kind in the grammar; for a literal, its text there.
    pub fn name(self) -> &'a str {
        &self.tree.0.tables.token(self.id()).text
    }

    /// Its bytes.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.tree.0.span_between(self.index as usize, self.index as usize + 1)
    }

    /// The source in its span.
    #[inline]
    pub fn text(self) -> &'a str {
        &self.tree.0.source[self.span()]
    }

    /// Whether the grammar skips it, like white space and comments.
    #[inline]
    pub fn is_trivia(self) -> bool {
        self.id() >= self.tree.0.tables.first_trivia
    }

    /// Whether error recovery passed over it.
    pub fn is_skipped(self) -> bool {
        self.flags() & SKIPPED != 0
    }

    /// Whether repair put another token in its place, which follows it as a hole.
    pub(crate) fn is_replaced(self) -> bool {
        self.flags() == SKIPPED | MADE_UP
    }
}

/// The place of something that a rule needs and the source lacks.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Missing<'a, L> {
    pub(super) tree: TreeRef<'a>,
    /// The index of the token that it stands before.
    pub(super) before: u32,
    pub(super) token: u16,
    language: PhantomData<L>,
}

impl<'a, L: Language> Missing<'a, L> {
    #[inline]
    pub(super) fn new(tree: &'a Tree<'a>, before: u32, token: u16) -> Self {
        Missing { tree: TreeRef(tree), before, token, language: PhantomData }
    }

    /// The token that is missing, or `None` where the rule had a choice.
    #[inline]
    pub fn kind(self) -> Option<L::Token> {
        (self.token != END).then(|| L::token(self.token))
    }

    /// The name of that token in the grammar; for a literal, its text.
    pub fn name(self) -> Option<&'a str> {
        (self.token != END).then(|| &*self.tree.0.tables.token(self.token).text)
    }

    pub(super) fn is_literal(self) -> bool {
        self.tree.0.tables.token(self.token).is_literal
    }

    /// An empty span, where it should have been.
    #[inline]
    pub fn span(self) -> Range<usize> {
        self.tree.0.span(self.before..self.before)
    }
}

/// A child of a node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Element<'a, L> {
    /// A use of a rule.
    Node(Node<'a, L>),
    /// A piece of the source.
    Token(Token<'a, L>),
    /// A hole. There are none in correct input.
    Missing(Missing<'a, L>),
}

impl<'a, L: Language> Element<'a, L> {
    /// The node or the hole with this index, which stands before the token `here`.
    #[inline]
    pub(super) fn of_node(tree: &'a Tree<'a>, index: u32, here: u32) -> Self {
        match tree.nodes[index as usize] {
            RawNode { rule: RawNode::MISSING, missing, .. } => {
                Element::Missing(Missing::new(tree, here, missing))
            }
            _ => Element::Node(Node::new(tree, index, here)),
        }
    }

    /// The whole source of its tree.
    pub(crate) fn source(self) -> &'a str {
        let (Element::Node(Node { tree, .. })
        | Element::Token(Token { tree, .. })
        | Element::Missing(Missing { tree, .. })) = self;
        &tree.0.source
    }

    /// Its bytes.
    #[inline]
    pub fn span(self) -> Range<usize> {
        match self {
            Element::Node(node) => node.span(),
            Element::Token(token) => token.span(),
            Element::Missing(missing) => missing.span(),
        }
    }

    /// The source in its span.
    #[inline]
    pub fn text(self) -> &'a str {
        match self {
            Element::Node(node) => node.text(),
            Element::Token(token) => token.text(),
            Element::Missing(_) => "",
        }
    }

    /// The node, if it is one.
    pub fn as_node(self) -> Option<Node<'a, L>> {
        if let Element::Node(node) = self { Some(node) } else { None }
    }

    /// The token, if it is one.
    pub fn as_token(self) -> Option<Token<'a, L>> {
        if let Element::Token(token) = self { Some(token) } else { None }
    }

    pub(crate) fn is_damage(self) -> bool {
        matches!(self, Element::Missing(_)) || self.as_token().is_some_and(Token::is_skipped)
    }
}
