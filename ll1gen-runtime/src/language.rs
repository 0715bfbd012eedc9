//! What ties the runtime's types to one grammar.

use core::fmt::Debug;
use core::hash::Hash;

/// The kinds of token and node of one grammar. Generated code implements it.
pub trait Language: Copy + Debug + Eq + Hash + Send + Sync + 'static {
    /// The kind of a token.
    type Token: Copy + Debug + Eq + Hash + Send + Sync;
    /// The kind of a node.
    type Rule: Copy + Debug + Eq + Hash + Send + Sync;
    /// One of the start rules.
    type Start: Copy;

    #[doc(hidden)]
    fn token(id: u16) -> Self::Token;
    #[doc(hidden)]
    fn token_id(token: Self::Token) -> u16;
    #[doc(hidden)]
    fn rule(id: u16) -> Self::Rule;
    #[doc(hidden)]
    fn rule_id(rule: Self::Rule) -> u16;
    #[doc(hidden)]
    fn start_index(start: Self::Start) -> usize;
}

/// The language of a grammar that is loaded at run time. Tokens, rules and start rules are numbers;
/// [`Parse::token_name`](crate::Parse::token_name) and [`Node::name`](crate::Node::name) name them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Dynamic {}

impl Language for Dynamic {
    type Token = u16;
    type Rule = u16;
    type Start = usize;

    fn token(id: u16) -> u16 {
        id
    }

    fn token_id(token: u16) -> u16 {
        token
    }

    fn rule(id: u16) -> u16 {
        id
    }

    fn rule_id(rule: u16) -> u16 {
        rule
    }

    fn start_index(start: usize) -> usize {
        start
    }
}
