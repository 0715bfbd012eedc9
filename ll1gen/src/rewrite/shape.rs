//! Choosing the code for a grammar that has been accepted.
//!
//! Factoring copies code. In Lua, to tell `a.b = 1` from `a.b()`, it would copy all of `var` and
//! `functioncall` into `stat`. Once factoring has proved that there is only one reading, a test of
//! the next tokens or the recogniser will find that same reading. So a function that has grown long
//! is made again with those, and the shortest one stays. The language and the trees do not change.
//!
//! There are two exceptions, which released grammars may rely on. Where the recogniser takes the place
//! of factoring in a `%lookahead` rule, it may apply a `%greedy` of a callee differently. And where a
//! rule with operators is inlined, its operands take a token that begins an operator, although a test
//! in the rule itself would have left it to the caller.

use std::collections::BTreeSet;

use super::accept::{Accepted, Maker, Policy};
use super::fixpoint::solve;
use super::functions::Functions;
use crate::determinize::{Attempt, Method, OpenEnd};
use crate::flow::{Condition, Flow, FunctionId};
use crate::layout;
use crate::network::Networks;

/// A factored function of up to this many lines is left as it is.
const SHORT: usize = 60;
/// Looking ahead takes time, so it must save this many lines: for each test of the next tokens, for
/// the first choice by the recogniser, and for each further one.
const PRICE_OF_TEST: usize = 4;
const PRICE_OF_FIRST_CHOICE: usize = 30;
const PRICE_OF_FURTHER_CHOICE: usize = 8;

pub(crate) fn shape(accepted: Accepted) -> Functions {
    let shaped = policy(&accepted).map(|policy| {
        solve(&accepted.networks, 1, &|context, function| {
            shortest(Maker::new(context, function, &policy), function)
        })
    });
    // A member of a family may have no function of its own although its callers could inline it.
    Functions::new(accepted, shaped.filter(|solution| solution.is_complete()))
}

/// Has the callees of each long function decide where they end, so that it need not inline them.
/// `None` if no function is long.
fn policy(Accepted { networks, policy, solution }: &Accepted) -> Option<Policy> {
    let (mut policy, mut is_any_long) = (policy.clone(), false);
    for (&caller, attempt) in
        solution.attempts.iter().filter(|(id, it)| is_long(networks, **id, it))
    {
        let findings = &attempt.findings;
        let inlined = findings.inlined.iter().filter_map(|&callee| {
            Some((networks.rule(callee), &solution.attempts.get(&callee)?.findings.open_end))
        });
        is_any_long = true;
        // A callee obeys `%greedy` in its own function, but not where the recogniser reads its text.
        if networks.looks_ahead(caller)
            && inlined.clone().any(|(_, open)| open.is_greedy(&networks.greedy_tokens))
        {
            continue;
        }
        policy.test_early(attempt, networks);
        // Only a rule that pays for the recogniser anyway passes it on to its callees.
        if networks.looks_ahead(caller) && !findings.is_greedy_between_alternatives {
            let can_look_ahead = |&(rule, open): &(_, &OpenEnd)| {
                open.undecided.intersects(&findings.clashes) && networks.family(rule).is_none()
            };
            policy.looking_ahead.extend(inlined.filter(can_look_ahead).map(|(rule, _)| rule));
        }
    }
    is_any_long.then_some(policy)
}

/// Tries the methods that copy less and less, until the function is short.
fn shortest(mut maker: Maker, function: FunctionId) -> Attempt {
    let (networks, proof) = (maker.context.networks, maker.proof());
    let mut methods = Vec::new();
    if !maker.looks_ahead && !proof.findings.shares_ambiguous_call {
        methods.push(Method::Test);
    }
    // The recogniser knows nothing of `%greedy`, and would find the readings that it rules out.
    let may_be_greedy_in_callers =
        proof.findings.open_end.undecided.intersects(&networks.greedy_tokens);
    if !proof.findings.is_greedy_between_alternatives
        && (maker.looks_ahead || !may_be_greedy_in_callers)
    {
        methods.extend([Method::ShareThenChoose, Method::Choose]);
    }
    let mut best = None;
    for method in methods {
        let current = best.as_ref().unwrap_or(&proof);
        if !is_long(networks, function, current) {
            break;
        }
        let other = maker.attempt(method).in_place_of(&proof);
        if !other.findings.shares_ambiguous_call
            && cost(networks, function, &other) < cost(networks, function, current)
        {
            best = Some(other);
        }
    }
    best.unwrap_or(proof)
}

/// A function that only spells out its rule is never too long.
fn is_long(networks: &Networks, function: FunctionId, attempt: &Attempt) -> bool {
    let is_over = |flow| layout::lines(networks.grammar, networks.sets, function, flow) > SHORT;
    attempt.findings.is_copied() && attempt.flow.as_ref().is_some_and(is_over)
}

fn cost(networks: &Networks, function: FunctionId, attempt: &Attempt) -> usize {
    attempt.flow.as_ref().map_or(usize::MAX, |flow| {
        layout::lines(networks.grammar, networks.sets, function, flow) + price_of_looking(flow)
    })
}

fn price_of_looking(flow: &Flow) -> usize {
    let tests = |condition: &Condition| {
        if let Condition::Ahead(sequences) = condition { sequences.len() } else { 0 }
    };
    // An alternative that is tried for several tokens or levels is still one choice to the reader.
    let tried: BTreeSet<_> = flow.choices().map(|choice| choice.ways[0].span).collect();
    let further = tried.len().checked_sub(1);
    PRICE_OF_TEST * flow.conditions().map(tests).sum::<usize>()
        + further.map_or(0, |count| PRICE_OF_FIRST_CHOICE + PRICE_OF_FURTHER_CHOICE * count)
}
