//! Tokens and the patterns that define them.

use std::sync::Arc;

use regex_syntax::hir::Hir;

use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct TokenId(pub u16);

impl TokenId {
    pub const END: TokenId = TokenId(0);
    pub const INVALID: TokenId = TokenId(1);

    pub fn index(self) -> usize {
        self.0.into()
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Token {
    /// The name as written; for a literal, its text.
    pub name: String,
    pub kind: TokenKind,
    /// Where it is defined; for a literal, its first use.
    pub span: Span,
    /// Of two named tokens that match the same text, the lower rank wins.
    pub rank: usize,
    /// From `%name`: what error messages call it.
    pub display: Option<String>,
    /// The `%contextual` literals that are this token wherever they are not keywords.
    pub contextual_words: Vec<TokenId>,
    /// Only published rules that nothing leads to use it, so the lexer never makes it.
    pub is_dormant: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum TokenKind {
    /// The end of the input.
    End,
    /// Text that is no token.
    Invalid,
    /// Trivia that no rule defines: a byte-order mark, or what a user's lexer left out.
    Gap,
    /// Matches `name`, or one of the spellings from `%alias`.
    Literal {
        aliases: Vec<String>,
        ignore_case: bool,
        /// A blank in the text stands for any white space, as in `'INSERT DATA'`.
        loose_blanks: bool,
    },
    Pattern(Arc<Pattern>),
    /// `%nested`: from `open` to the `close` that balances it.
    Nested {
        open: String,
        close: String,
    },
    /// Declared without a pattern: only a user's lexer makes it.
    External,
}

impl Token {
    pub fn is_literal(&self) -> bool {
        matches!(self.kind, TokenKind::Literal { .. })
    }
}

/// A regular language. Fragments are shared, so a walk must not expand them without a bound.
#[derive(Debug)]
pub(crate) enum Pattern {
    /// Literals and classes too. Matches only UTF-8, and has no look-around.
    Regex(Hir),
    Sequence(Vec<Arc<Pattern>>),
    Choice(Vec<Arc<Pattern>>),
    Repeat {
        pattern: Arc<Pattern>,
        min: u32,
        max: Option<u32>,
    },
    /// `A - B`: what the first matches and the second does not.
    Except(Arc<Pattern>, Arc<Pattern>),
}
