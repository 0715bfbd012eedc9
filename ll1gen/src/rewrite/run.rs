//! One try at making all functions of a grammar, and the method that is best for each.

use std::collections::{BTreeMap, BTreeSet};

use super::context::Context;
use super::determinize::{Attempt, Method, Sharing, determinize};
use super::flow::{Condition, Flow, FunctionId, Op, Step};
use crate::analysis::Conflict;
use crate::grammar::TokenSet;

/// After this many functions have failed, the others are not tried.
const MOST_FAILURES: usize = 20;
/// Factoring may add this many statements to a function, and a quarter of its own, unquestioned.
const SPARE_WEIGHT: usize = 30;
/// How many copied statements a look at the next tokens is worth, and one by the recogniser.
const WEIGHT_OF_TEST: usize = 2;
const WEIGHT_OF_CHOICE: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Aim {
    /// To find whether factoring alone is enough.
    Factoring,
    /// To use the recogniser only where the grammar asks for it.
    Determinism,
    Brevity,
}

pub(super) struct Run<'g> {
    pub context: Context<'g>,
    pub attempts: BTreeMap<FunctionId, Attempt>,
    aim: Aim,
}

impl<'g> Run<'g> {
    /// Makes each function, callees first, and again whenever the open end of a callee has grown.
    pub fn new(context: Context<'g>, aim: Aim) -> Run<'g> {
        let functions = context.uses.callees_first.clone();
        let order: BTreeMap<_, _> = functions.iter().copied().zip(0..).collect();
        let key = |function: FunctionId| (order[&function], function);
        // The member of a family holds all the others, so it is made only if it is really called.
        let networks = &context.networks;
        let is_wanted = |function: &FunctionId| {
            let rule = networks.rule(*function);
            networks.family(rule).is_none_or(|it| it.members.len() == 1)
                || networks.grammar.starts.contains(&rule)
        };
        let mut next_round: BTreeSet<_> =
            functions.into_iter().filter(is_wanted).map(key).collect();
        let mut callers: BTreeMap<FunctionId, BTreeSet<FunctionId>> = BTreeMap::new();
        let (mut run, mut round) =
            (Run { context, attempts: BTreeMap::new(), aim }, BTreeSet::new());
        let mut failures = 0;
        while failures < if aim == Aim::Factoring { 1 } else { MOST_FAILURES } {
            if round.is_empty() {
                round = std::mem::take(&mut next_round);
            }
            let Some(current @ (_, function)) = round.pop_first() else { break };
            if run.attempts.get(&function).is_some_and(|attempt| attempt.flow.is_err()) {
                continue;
            }
            let (attempt, mut stale) = (run.best(function), Vec::new());
            for &callee in &attempt.findings.consulted {
                callers.entry(callee).or_default().insert(function);
                stale.extend(
                    (callee != function && !run.attempts.contains_key(&callee)).then_some(callee),
                );
            }
            // What a failed rule leaves open would only make its callers fail for the same reason.
            if attempt.flow.is_ok()
                && run
                    .context
                    .open_ends
                    .entry(function)
                    .or_default()
                    .add(&attempt.findings.open_end)
            {
                stale.extend(callers.get(&function).into_iter().flatten());
            }
            for key in stale.into_iter().map(key) {
                if key > current { &mut round } else { &mut next_round }.insert(key);
            }
            failures += usize::from(attempt.flow.is_err());
            run.attempts.insert(function, attempt);
        }
        run
    }

    pub fn conflicts(&self) -> impl Iterator<Item = &Conflict> {
        self.attempts.values().filter_map(|attempt| attempt.flow.as_ref().err())
    }

    /// The functions that have failed or have grown long.
    pub fn poor_attempts(&self) -> impl Iterator<Item = &Attempt> {
        self.attempts
            .iter()
            .filter(|(function, attempt)| !self.is_short(**function, attempt))
            .map(|it| it.1)
    }

    /// The tokens for which those had to inline their callees.
    pub fn troublesome_tokens(&self) -> TokenSet {
        self.poor_attempts().fold(TokenSet::default(), |all, it| all.union(&it.findings.clashes))
    }

    /// Lower is better.
    pub fn score(&self) -> (usize, usize) {
        (
            self.conflicts().count(),
            self.attempts.values().filter_map(|it| it.flow.as_ref().ok()).map(cost).sum(),
        )
    }

    fn most_weight(&self, function: FunctionId) -> usize {
        let own = self.context.networks.built(function).weight;
        own + own / 4 + SPARE_WEIGHT
    }

    fn is_short(&self, function: FunctionId, attempt: &Attempt) -> bool {
        attempt.flow.as_ref().is_ok_and(|flow| weight(flow) <= self.most_weight(function))
    }

    fn best(&mut self, function: FunctionId) -> Attempt {
        let looks_ahead = self.context.networks.looks_ahead(function);
        let most_steps = if looks_ahead { 2 * self.most_weight(function) } else { usize::MAX };
        let can_factor = self.context.networks.built(function).shared_operators.is_empty();
        let first = can_factor
            .then(|| determinize(&mut self.context, function, Method::Factor { most_steps }));
        let troublesome =
            self.context.uses.follow(function).intersection(&self.context.troublesome);
        let is_open =
            |attempt: &Attempt| attempt.findings.open_end.undecided.intersects(&troublesome);
        let first = match first {
            Some(first)
                if self.aim == Aim::Factoring
                    || self.is_short(function, &first) && !is_open(&first) =>
            {
                return first;
            }
            Some(first)
                if self.aim == Aim::Determinism && first.flow.is_ok() && !is_open(&first) =>
            {
                return first;
            }
            first => first,
        };
        if looks_ahead {
            let chosen = self.choosing(function);
            return match first {
                Some(first) if first.flow.is_ok() && first.findings.is_greedy_across => first,
                Some(first) => cheaper(first, chosen),
                None => chosen,
            };
        }
        let tested = determinize(&mut self.context, function, Method::Test);
        let best = match first {
            Some(first) if tested.flow.is_err() || !is_open(&first) => cheaper(first, tested),
            _ => tested,
        };
        self.shortened(function, best)
    }

    fn choosing(&mut self, function: FunctionId) -> Attempt {
        let for_greedy = (!self.context.greedy_tokens.is_empty()).then_some(Sharing::ForGreedy);
        let mut attempt =
            |sharing| determinize(&mut self.context, function, Method::Choose(sharing));
        let shared = for_greedy
            .into_iter()
            .chain([Sharing::Plain])
            .map(&mut attempt)
            .find(|it| it.flow.is_ok());
        shared.unwrap_or_else(|| attempt(Sharing::Nothing))
    }

    /// Factoring has proved that the rule has one reading, so the recogniser would find the same.
    fn shortened(&mut self, function: FunctionId, factored: Attempt) -> Attempt {
        let findings = &factored.findings;
        if self.aim != Aim::Brevity
            || factored.flow.is_err()
            || self.is_short(function, &factored)
            || findings.is_greedy_across
            || findings.open_end.undecided.intersects(&self.context.greedy_tokens)
        {
            return factored;
        }
        let mut chosen = determinize(&mut self.context, function, Method::Choose(Sharing::Plain));
        // The callers must go on with the proof.
        chosen.findings.open_end.add(&findings.open_end);
        chosen.findings.consulted.extend(&findings.consulted);
        cheaper(factored, chosen)
    }
}

fn cheaper(one: Attempt, other: Attempt) -> Attempt {
    let cost = |attempt: &Attempt| attempt.flow.as_ref().map_or(usize::MAX, cost);
    if cost(&other) < cost(&one) { other } else { one }
}

/// About how many statements it has.
fn weight(flow: &Flow) -> usize {
    let of_step = |step: &Step| match step {
        Step::Do(Op::Jump, _) | Step::Return => 0,
        Step::Do(..) => 1,
        Step::Switch(_) => step.successors().collect::<BTreeSet<_>>().len(),
    };
    flow.steps.iter().map(of_step).sum()
}

fn cost(flow: &Flow) -> usize {
    let of_condition = |condition: &Condition| match condition {
        Condition::Ahead(sequences) => WEIGHT_OF_TEST * sequences.len(),
        Condition::Chosen(_) => WEIGHT_OF_CHOICE,
        Condition::LevelAtMost(_) | Condition::LevelIs(_) | Condition::Touching => 0,
    };
    weight(flow) + flow.conditions().map(of_condition).sum::<usize>()
}
