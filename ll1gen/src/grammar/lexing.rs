//! How tokens depend on their place: context, modes, line ends and indentation.

use std::sync::Arc;

use super::{Pattern, TokenId, TokenSet};

#[derive(Clone, Debug, Default)]
pub(crate) struct Lexing {
    /// `%contextual`: only the tokens that can come next are considered.
    pub is_contextual: bool,
    /// `%reserved`: the tokens that cannot have the text of a literal.
    pub reserved: TokenSet,
    /// `%lenient_tokens`: tokens are as ANTLR has them.
    pub is_lenient: bool,
    /// Empty if none is declared, and otherwise the first is `default`.
    pub modes: Vec<Mode>,
    /// `%on`, sorted by token.
    pub commands: Vec<(TokenId, Command)>,
    pub newline: Option<Newline>,
    /// What [`Pattern::Recursion`] refers to.
    pub recursive: Vec<Arc<Pattern>>,
    /// What [`Pattern::After`] refers to.
    pub after: Vec<TokenSet>,
}

#[derive(Clone, Debug)]
pub(crate) struct Mode {
    pub name: String,
    /// Those that a `%mode` line names. A token on no such line is in the first mode.
    pub tokens: TokenSet,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct ModeId(pub u16);

impl ModeId {
    pub const DEFAULT: ModeId = ModeId(0);
    pub const DEFAULT_NAME: &str = "default";

    pub fn index(self) -> usize {
        self.0.into()
    }
}

/// What the lexer does when it has matched a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Command {
    Push(ModeId),
    Pop,
    Enter(ModeId),
    As(TokenId),
    More,
}

/// `%newline`, and `%indent` with it.
#[derive(Clone, Debug)]
pub(crate) struct Newline {
    /// The token that the lexer matches at a line break.
    pub token: TokenId,
    /// The token that rules see where that break ends a line.
    pub seen_as: TokenId,
    /// The skipped token that it becomes where it ends no line, as inside brackets.
    pub skipped_as: TokenId,
    /// `outside`: no line ends in these pairs.
    pub brackets: Vec<(TokenId, TokenId)>,
    /// `inside`: lines end again in these. The innermost open pair of either list decides.
    pub blocks: Vec<(TokenId, TokenId)>,
    /// If there are any, a line ends only after one of these.
    pub after: Vec<TokenId>,
    /// No line ends before one of these.
    pub not_before: Vec<TokenId>,
    /// Trivia that counts as a line break if it holds one.
    pub also: Vec<TokenId>,
    /// The tokens that open and close a block.
    pub indentation: Option<(TokenId, TokenId)>,
}

impl Lexing {
    pub fn mode_ids(&self) -> impl Iterator<Item = ModeId> + use<> {
        (0..self.modes.len().max(1) as u16).map(ModeId)
    }

    pub fn is_in_mode(&self, token: TokenId, mode: ModeId) -> bool {
        let is_listed = |mode: &Mode| mode.tokens.contains(token);
        self.modes.get(mode.index()).is_some_and(is_listed)
            || mode == ModeId::DEFAULT && !self.modes.iter().any(is_listed)
    }

    pub fn commands_of(&self, token: TokenId) -> impl Iterator<Item = Command> {
        self.commands.iter().filter(move |entry| entry.0 == token).map(|entry| entry.1)
    }

    pub fn switches_mode(&self, token: TokenId) -> bool {
        self.commands_of(token).any(|it| !matches!(it, Command::As(_) | Command::More))
    }

    /// The other tokens that reach the rules as `token`, through `%on … as` or `%newline … as`.
    pub fn makers(&self, token: TokenId) -> impl Iterator<Item = TokenId> {
        let renamed = self.commands.iter().filter(move |entry| entry.1 == Command::As(token));
        let ending = self.newline.iter().filter(move |it| it.seen_as == token && it.token != token);
        renamed.map(|entry| entry.0).chain(ending.map(|newline| newline.token))
    }
}
