//! What is asked of the subset construction, and what comes of it.

use std::collections::BTreeSet;

use super::context::OpenEnd;
use crate::analysis::Conflict;
use crate::flow::{Flow, FunctionId};
use crate::grammar::TokenSet;
use crate::source::Span;

/// What to do where several configurations can take the current token, as in `a b | a c`.
/// Each method copies less code than the one before, and looks ahead more.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    /// Go on with all of them together, into the rules that they call if need be.
    Factor,
    /// Test the next few tokens if those tell them apart, and otherwise factor.
    Test,
    /// Read a token or call once if all of them stand at it. Where they part, do as `Choose` does.
    ShareThenChoose,
    /// Test the next few tokens, or else leave the choice to the recogniser.
    Choose,
}

impl Method {
    pub(super) fn uses_recogniser(self) -> bool {
        matches!(self, Method::ShareThenChoose | Method::Choose)
    }
}

pub(crate) struct Request {
    pub function: FunctionId,
    pub method: Method,
    /// Where the function can take one of these or end, it is to decide that by itself. For other
    /// tokens it takes the token, and reports an open end.
    pub contested: TokenSet,
    /// It must not pass on the open ends of its callees either, if they matter to any caller.
    pub leaves_no_open_end: bool,
    /// Before the recogniser is asked, inline the callees that hold a greedy token, so that `%greedy`
    /// can settle a choice between two of them.
    pub inlines_greedy_rules: bool,
    /// Fill in `Findings::conflicts`. The function itself will never run.
    pub lists_conflicts: bool,
    /// Give up beyond this many states.
    pub most_states: usize,
}

impl Request {
    pub fn new(function: FunctionId, method: Method) -> Request {
        Request {
            function,
            method,
            contested: TokenSet::default(),
            leaves_no_open_end: false,
            inlines_greedy_rules: false,
            lists_conflicts: false,
            most_states: usize::MAX,
        }
    }
}

/// A choice that looks past the current token.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Lookahead {
    pub places: [Span; 2],
    pub tokens: TokenSet,
    /// How many tokens decide it at most; `None` if the recogniser does.
    pub reach: Option<usize>,
}

/// A function, unless the method has failed, and what was found on the way.
pub(crate) struct Attempt {
    pub flow: Option<Flow>,
    pub findings: Findings,
}

#[derive(Default)]
pub(crate) struct Findings {
    pub open_end: OpenEnd,
    /// The part of the open end that comes from its own text, and not from a callee.
    pub left_open: TokenSet,
    /// The functions whose open ends it relies on.
    pub consulted: BTreeSet<FunctionId>,
    pub inlined: BTreeSet<FunctionId>,
    /// The tokens in the open end of a callee that can also come next here, so that it was inlined.
    pub clashes: TokenSet,
    /// Several alternatives have read a token or call together.
    pub is_factored: bool,
    /// `%greedy` has ruled out one alternative in favour of another, as it does with `"else"` in
    /// `"if" s | "if" s "else" s`. It can do so only while the two are read together.
    pub is_greedy_between_alternatives: bool,
    /// Alternatives share a call that can end in two places, as `e` can in `e "!" "a" | e "b"` if
    /// `%lookahead` lets it take a `"!"`. The callee then picks its end before the alternative is
    /// picked, which may give another tree than the preferred one.
    pub shares_ambiguous_call: bool,
    pub lookaheads: Vec<Lookahead>,
    /// The choices that only the recogniser decides, each with its step.
    pub conflicts: Vec<(usize, Conflict)>,
}

impl Findings {
    /// Whether the function is more than its rule spelt out.
    pub fn is_copied(&self) -> bool {
        self.is_factored || !self.inlined.is_empty()
    }
}

impl Attempt {
    /// This one, unless it has failed.
    pub fn or(self, other: Attempt) -> Attempt {
        if self.flow.is_some() { self } else { other }
    }

    /// This function as a stand-in for `proof`, which has shown what callers must watch for.
    pub fn in_place_of(mut self, proof: &Attempt) -> Attempt {
        if proof.findings.lookaheads.is_empty() && !proof.findings.shares_ambiguous_call {
            // Factoring has decided everything within the function, so the recogniser will as well.
            self.findings.open_end.chosen = TokenSet::default();
        }
        self.findings.open_end.add(&proof.findings.open_end);
        self.findings.consulted.extend(&proof.findings.consulted);
        self
    }
}
