//! The ways of making a function, and what comes of one.

use std::collections::BTreeSet;

use crate::analysis::Conflict;
use crate::grammar::TokenSet;
use crate::rewrite::context::OpenEnd;
use crate::rewrite::flow::{Flow, FunctionId};
use crate::source::Span;

/// What is done where several threads can take a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::rewrite) enum Method {
    /// They go on together, through the rules that they call if need be, for up to this many steps.
    Factor { most_steps: usize },
    /// The same, unless the next few tokens tell them apart.
    Test,
    /// They share what costs nothing. Then the next few tokens decide, or else the recogniser.
    Choose(Sharing),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::rewrite) enum Sharing {
    /// Also what it takes for `%greedy` to settle a choice between two rules.
    ForGreedy,
    /// Tokens and calls at which all threads stand.
    Plain,
    Nothing,
}

/// A choice that looks past the current token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Farsighted {
    pub places: [Span; 2],
    pub tokens: TokenSet,
    /// How many tokens decide it at most; `None` if the recogniser does.
    pub reach: Option<usize>,
}

/// A function, and what else came of making it.
pub(in crate::rewrite) struct Attempt {
    pub flow: Option<Flow>,
    pub findings: Findings,
}

#[derive(Default)]
pub(in crate::rewrite) struct Findings {
    pub open_end: OpenEnd,
    /// The functions whose open ends it relies on.
    pub consulted: BTreeSet<FunctionId>,
    pub inlined: BTreeSet<FunctionId>,
    /// The tokens for which a callee had to be inlined.
    pub clashes: TokenSet,
    pub is_factored: bool,
    /// `%greedy` has settled something between threads that no callee would hold both of.
    pub is_greedy_across: bool,
    /// Threads share a call that may end in two places, so that the preferred tree may be missed.
    pub shares_uncertain_end: bool,
    pub farsighted: Vec<Farsighted>,
    /// The tokens that it takes itself where it could end.
    pub left_open: TokenSet,
    /// In a survey: what only `%lookahead` settles, each with its step.
    pub conflicts: Vec<(usize, Conflict)>,
}
