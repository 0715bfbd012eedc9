//! Choices that the next token does not decide, and how to tell the author.

mod case;
mod diagnose;
mod example;
mod fix;
mod lookahead;
mod losses;
mod message;
mod operators;
mod search;
mod settled;
mod tree;
mod wording;

pub(crate) use losses::greedy_loss;
pub(crate) use message::explain;
#[cfg(feature = "cli")]
pub(crate) use message::explain_strict;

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
    /// Two alternatives go on with the token.
    Alternatives,
    /// The first place takes the token, or a part of this rule ends and the second place takes it.
    /// `%greedy` would settle that.
    TakeOrEnd(RuleId),
}
