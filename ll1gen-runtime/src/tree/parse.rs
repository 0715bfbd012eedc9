//! The result of parsing.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Formatter};
use core::ops::{Deref, Range};

use super::{Node, RawNode, Tree};
use crate::error::Error;
use crate::language::Language;
use crate::lex::tokens::Lexeme;
use crate::tables::Tables;

/// The result of parsing: a tree that holds every byte of the source, and the errors.
///
/// It borrows the source, unless it is an [`OwnedParse`].
#[derive(Clone)]
pub struct Parse<'a, L: Language, Source = &'a str> {
    pub(super) tree: Tree<'a>,
    errors: Vec<Error<L>>,
    source: Source,
}

/// A [`Parse`] that holds its own source, and so can be stored and sent.
pub type OwnedParse<L> = Parse<'static, L, InTree>;

/// Stands for the source of an [`OwnedParse`].
#[derive(Clone, Copy, Debug)]
pub struct InTree;

impl<'a, L: Language> Parse<'a, L> {
    pub(crate) fn new(mut tree: Tree<'a>, errors: Vec<Error<L>>) -> Self {
        tree.is_correct = errors.is_empty();
        let Cow::Borrowed(source) = tree.source else { unreachable!("only `detach` copies it") };
        Parse { tree, errors, source }
    }

    pub(crate) fn into_buffers(self) -> (Vec<Lexeme>, Vec<RawNode>) {
        (self.tree.tokens, self.tree.nodes)
    }

    /// `tables` are those that it was parsed with.
    pub(crate) fn detach(self, tables: &'static Tables) -> OwnedParse<L> {
        let Tree { source, first_trivia, is_correct, tokens, nodes, stand_ins, blocks, tables: _ } =
            self.tree;
        let source = source.into_owned().into();
        let tree =
            Tree { source, tables, first_trivia, is_correct, tokens, nodes, stand_ins, blocks };
        Parse { tree, errors: self.errors, source: InTree }
    }

    /// The text that was parsed.
    pub fn source(&self) -> &'a str {
        self.source
    }

    /// The text in the `span()` of a token or a node. Unlike their `text()`, it outlives the parse.
    ///
    /// # Panics
    /// If the span is not one of this source.
    pub fn text(&self, span: Range<usize>) -> &'a str {
        &self.source[span]
    }
}

impl<L: Language> OwnedParse<L> {
    /// The text that was parsed.
    pub fn source(&self) -> &str {
        &self.tree.source
    }
}

impl<'a, L: Language, Source> Parse<'a, L, Source> {
    /// The errors, in source order. There are none exactly if the input is correct.
    pub fn errors(&self) -> &[Error<L>] {
        &self.errors
    }

    /// The parse if the input is correct, and otherwise all its errors.
    pub fn into_result(self) -> Result<Self, Errors<L>> {
        if self.errors.is_empty() { Ok(self) } else { Err(Errors(self.errors)) }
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

impl<L: Language, Source> Debug for Parse<'_, L, Source> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        f.debug_struct("Parse").field("root", &self.root()).field("errors", &self.errors).finish()
    }
}

/// The errors of one input, in source order: a slice of at least one, which borrows nothing.
///
/// `Display` gives a line for each. So does `Debug`, which `unwrap` and `?` in `main` print.
#[derive(Clone, PartialEq, Eq)]
pub struct Errors<L: Language>(pub(crate) Vec<Error<L>>);

impl<L: Language> Deref for Errors<L> {
    type Target = [Error<L>];

    fn deref(&self) -> &[Error<L>] {
        &self.0
    }
}

impl<L: Language> IntoIterator for Errors<L> {
    type Item = Error<L>;
    type IntoIter = alloc::vec::IntoIter<Error<L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'e, L: Language> IntoIterator for &'e Errors<L> {
    type Item = &'e Error<L>;
    type IntoIter = core::slice::Iter<'e, Error<L>>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<L: Language> Display for Errors<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        for (index, error) in self.iter().enumerate() {
            write!(f, "{}{error}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl<L: Language> Debug for Errors<L> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl<L: Language> core::error::Error for Errors<L> {}
