//! A choice that the next token does not decide.

use crate::grammar::{RuleId, Symbol, TokenId};
use crate::source::Span;

/// Two places in the grammar that can both take the next token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Conflict {
    pub rule: RuleId,
    /// What `rule` has read when it comes to the choice.
    pub prefix: Vec<Symbol>,
    /// `None` if `rule` can end here in two ways, whatever follows.
    pub token: Option<TokenId>,
    /// Items or alternatives, in `rule` or in rules that it uses.
    pub places: [Span; 2],
    pub kind: ConflictKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConflictKind {
    /// Two alternatives can both go on with the token: a First/First conflict.
    Alternatives,
    /// A First/Follow conflict: the first place takes the token, or a part of this rule ends and
    /// the second place takes it. `%greedy` would settle it.
    TakeOrEnd(RuleId),
}
