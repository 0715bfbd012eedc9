//! Making all the functions of a grammar.
//!
//! How a function is made depends on the open ends of those that it calls, and rules are recursive.
//! So this is a worklist algorithm: a function is made again whenever the open end of a callee has
//! grown. Open ends never shrink, so that comes to an end.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use crate::determinize::{Attempt, Context, GreedyUse};
use crate::flow::FunctionId;
use crate::network::Networks;

pub(super) struct Solution {
    pub attempts: BTreeMap<FunctionId, Attempt>,
    pub greedy: GreedyUse,
}

impl Solution {
    pub fn failures(&self) -> impl Iterator<Item = (&FunctionId, &Attempt)> {
        self.attempts.iter().filter(|(_, attempt)| attempt.flow.is_none())
    }

    pub fn is_complete(&self) -> bool {
        self.failures().next().is_none()
    }
}

/// Calls `make` for each function, callees first. It stops early once `most_failures` have failed.
pub(super) fn solve(
    networks: &Networks,
    most_failures: usize,
    make: &dyn Fn(&mut Context, FunctionId) -> Attempt,
) -> Solution {
    let functions = &networks.uses.callees_first;
    let order: HashMap<_, _> = functions.iter().copied().zip(0..).collect();
    let key = |function: FunctionId| (order[&function], function);
    // The function of a family's member holds all the others, so it is made only if it is called.
    let is_wanted = |function: &FunctionId| {
        let rule = networks.rule(*function);
        networks.family(rule).is_none_or(|family| family.members.len() == 1)
            || networks.grammar.starts.contains(&rule)
    };
    let mut next_round: BTreeSet<_> =
        functions.iter().copied().filter(is_wanted).map(key).collect();
    let (mut context, mut attempts) = (Context::new(networks), BTreeMap::<_, Attempt>::new());
    let mut callers: HashMap<FunctionId, BTreeSet<FunctionId>> = HashMap::new();
    let (mut round, mut failures) = (BTreeSet::new(), 0);
    while failures < most_failures {
        if round.is_empty() {
            round = std::mem::take(&mut next_round);
        }
        let Some(current @ (_, function)) = round.pop_first() else { break };
        if attempts.get(&function).is_some_and(|attempt| attempt.flow.is_none()) {
            continue;
        }
        let (attempt, mut stale) = (make(&mut context, function), Vec::new());
        for &callee in &attempt.findings.consulted {
            callers.entry(callee).or_default().insert(function);
            stale.extend((callee != function && !attempts.contains_key(&callee)).then_some(callee));
        }
        // The open end of a rule that has failed would only make its callers fail for the same reason.
        if attempt.flow.is_none() {
            failures += 1;
        } else if context.open_ends[function.index()].add(&attempt.findings.open_end) {
            stale.extend(callers.get(&function).into_iter().flatten());
        }
        for key in stale.into_iter().map(key) {
            if key > current { &mut round } else { &mut next_round }.insert(key);
        }
        attempts.insert(function, attempt);
    }
    Solution { attempts, greedy: context.greedy }
}
