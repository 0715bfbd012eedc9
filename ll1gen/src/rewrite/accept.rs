//! Whether every choice of a grammar can be decided.
//!
//! Each function gets the first method that works: factoring, then a test of the next few tokens
//! or, in a `%lookahead` rule, the recogniser. The function that comes of it is the proof that the
//! rule has no conflict, and it defines the rule's trees. It may be long; [`shape`](super::shape)
//! sees to that.

use super::fixpoint::{Solution, solve};
use crate::determinize::{Attempt, Context, Method, Request, determinize};
use crate::flow::FunctionId;
use crate::grammar::{RuleId, TokenSet};
use crate::network::Networks;

/// After this many functions have failed, the others are not tried.
const MOST_FAILURES: usize = 20;
/// With the recogniser at hand, factoring gives up at twice the size of the rule, and this many more.
const SPARE_STATES: usize = 120;

/// A grammar that has a parser.
pub(crate) struct Accepted<'g> {
    pub(super) networks: Networks<'g>,
    pub(super) policy: Policy,
    pub(super) solution: Solution,
}

/// `None` if the grammar has conflicts. A [`survey`](super::survey) tells which.
pub(crate) fn accept(networks: Networks<'_>) -> Option<Accepted<'_>> {
    let (policy, solution) = prove(&networks, Policy::default());
    solution.is_complete().then_some(Accepted { networks, policy, solution })
}

/// Who decides between taking a token and ending a rule, as after the `x` of `x { "," x }` where a
/// caller can go on with `","`. By default it is the caller, which inlines the rule to do so.
#[derive(Clone, Default)]
pub(super) struct Policy {
    /// At these tokens the rule itself decides, if the next few tokens allow that.
    pub tested_early: TokenSet,
    /// These rules always decide by themselves, as if `%lookahead` named them.
    pub looking_ahead: Vec<RuleId>,
    /// Whether to list the choices that need the recogniser.
    pub lists_conflicts: bool,
}

/// Inlining fails where the callee is recursive. The tokens at which that happened are then tested
/// in the callees, and the policy that is returned says so.
pub(super) fn prove(networks: &Networks, mut policy: Policy) -> (Policy, Solution) {
    let solve_with = |policy: &Policy| {
        solve(networks, MOST_FAILURES, &|context, function| {
            Maker::new(context, function, policy).proof()
        })
    };
    let inlined = solve_with(&policy);
    inlined.failures().for_each(|(_, attempt)| policy.test_early(attempt, networks));
    let tested = (!policy.tested_early.is_empty()).then(|| solve_with(&policy));
    let is_better = |tested: &Solution| tested.failures().count() < inlined.failures().count();
    (policy, tested.filter(is_better).unwrap_or(inlined))
}

impl Policy {
    /// Spares `caller` the inlining of its callees. A greedy token must still reach the callers, since
    /// `%greedy` may name one of them.
    pub fn test_early(&mut self, caller: &Attempt, networks: &Networks) {
        self.tested_early.add(&caller.findings.clashes.difference(&networks.greedy_tokens));
    }
}

/// Makes one function, by any of the methods.
pub(super) struct Maker<'a, 'n> {
    pub context: &'a mut Context<'n>,
    pub looks_ahead: bool,
    function: FunctionId,
    /// Those of `Policy::tested_early` that can follow the function.
    tested_early: TokenSet,
    lists_conflicts: bool,
}

impl<'a, 'n> Maker<'a, 'n> {
    pub fn new(context: &'a mut Context<'n>, function: FunctionId, policy: &Policy) -> Self {
        let networks = context.networks;
        let looks_ahead = networks.looks_ahead(function)
            || policy.looking_ahead.contains(&networks.rule(function));
        let tested_early = networks.uses.follow(function).intersection(&policy.tested_early);
        let lists_conflicts = policy.lists_conflicts;
        Maker { context, looks_ahead, function, tested_early, lists_conflicts }
    }

    /// The function by the first method that works.
    pub fn proof(&mut self) -> Attempt {
        // Factoring cannot rank two operators that begin with the same token.
        let can_factor = self.context.networks[self.function].shared_operators.is_empty();
        let factored = match can_factor.then(|| self.attempt(Method::Factor)) {
            Some(factored) if self.is_final(&factored) => return factored,
            factored => factored,
        };
        let or_factored = |other| factored.into_iter().fold(other, Attempt::or);
        if self.looks_ahead {
            return or_factored(
                self.by_recogniser(!self.context.networks.greedy_tokens.is_empty()),
            );
        }
        let proof = or_factored(self.attempt(Method::Test));
        let findings = &proof.findings;
        // The rule has no ambiguity of its own, but only the recogniser finds the preferred tree.
        if proof.flow.is_some()
            && findings.shares_ambiguous_call
            && !findings.is_greedy_between_alternatives
        {
            return self.by_recogniser(false).in_place_of(&proof).or(proof);
        }
        proof
    }

    /// Whether factoring has left nothing for another method to do.
    fn is_final(&self, Attempt { flow, findings }: &Attempt) -> bool {
        let is_needed_for_greedy = self.looks_ahead && findings.is_greedy_between_alternatives;
        let leaves_work = findings.shares_ambiguous_call
            || findings.open_end.undecided.intersects(&self.tested_early);
        flow.is_some() && (is_needed_for_greedy || !leaves_work)
    }

    fn by_recogniser(&mut self, inlines_greedy_rules: bool) -> Attempt {
        let request = Request { inlines_greedy_rules, ..self.request(Method::ShareThenChoose) };
        let shared = determinize(self.context, request);
        match shared.flow {
            Some(_) => shared,
            None if inlines_greedy_rules => self.by_recogniser(false),
            None => self.attempt(Method::Choose).or(shared),
        }
    }

    pub fn attempt(&mut self, method: Method) -> Attempt {
        determinize(self.context, self.request(method))
    }

    fn request(&self, method: Method) -> Request {
        let (networks, function) = (self.context.networks, self.function);
        let mut request = Request::new(function, method);
        request.lists_conflicts = self.lists_conflicts;
        if self.looks_ahead {
            request.leaves_no_open_end = true;
            request.contested =
                networks.uses.follow(function).union(&networks[function].shared_operators);
            if method == Method::Factor {
                request.most_states = 2 * networks[function].weight + SPARE_STATES;
            }
        } else if method == Method::Test {
            request.contested = self.tested_early.clone();
        }
        request
    }
}
