//! One try at making all functions of a grammar, and the method that is best for each.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::context::Context;
use super::determinize::{Attempt, Findings, Method, Sharing, determinize};
use super::flow::{Condition, Flow, FunctionId};
use crate::grammar::{RuleId, TokenSet};

/// After this many functions have failed, the others are not tried.
const MOST_FAILURES: usize = 20;
/// A factored function of up to this many lines is taken without trying another method.
const SHORT: usize = 60;
/// How many lines it is worth to spare a look at the next tokens, the first choice by the
/// recogniser, and each further one.
const PRICE_OF_TEST: usize = 4;
const PRICE_OF_CHOICES: (usize, usize) = (30, 8);

/// The cost of a function that must not be used.
const UNFIT: usize = usize::MAX >> 20;

/// About how many lines a function takes when it is written out.
pub(crate) type Measure<'a> = &'a dyn Fn(FunctionId, &Flow) -> usize;

#[derive(Clone, Copy)]
pub(super) enum Aim<'a> {
    /// To find whether factoring alone is enough.
    Factoring(Measure<'a>),
    /// To use the recogniser only where the grammar asks for it.
    Determinism,
    /// The same, only to find the conflicts.
    Survey,
    Brevity(Measure<'a>),
}

/// A function, by one of the methods.
pub(super) struct Candidate {
    pub flow: Option<Flow>,
    pub findings: Findings,
    /// Its lines, and the price of looking ahead.
    cost: usize,
    /// No other method would make it plainer.
    is_plain: bool,
}

pub(super) struct Run<'g> {
    pub context: Context<'g>,
    pub attempts: BTreeMap<FunctionId, Candidate>,
    aim: Aim<'g>,
}

impl<'g> Run<'g> {
    /// Makes each function, callees first, and again whenever the open end of a callee has grown.
    pub fn new(mut context: Context<'g>, aim: Aim<'g>) -> Run<'g> {
        context.is_survey = matches!(aim, Aim::Survey);
        let functions = context.uses.callees_first.clone();
        let order: HashMap<_, _> = functions.iter().copied().zip(0..).collect();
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
        while failures < if let Aim::Factoring(_) = aim { 1 } else { MOST_FAILURES } {
            if round.is_empty() {
                round = std::mem::take(&mut next_round);
            }
            let Some(current @ (_, function)) = round.pop_first() else { break };
            if run.attempts.get(&function).is_some_and(|attempt| attempt.flow.is_none()) {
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
            if attempt.flow.is_some()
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
            failures += usize::from(attempt.flow.is_none());
            run.attempts.insert(function, attempt);
        }
        run
    }

    pub fn failures(&self) -> impl Iterator<Item = (&FunctionId, &Candidate)> {
        self.attempts.iter().filter(|(_, attempt)| attempt.flow.is_none())
    }

    /// The functions that have failed or have grown long.
    pub fn poor_attempts(&self) -> impl Iterator<Item = &Candidate> {
        self.attempts.values().filter(|attempt| !attempt.is_plain)
    }

    /// The tokens for which those had to inline their callees.
    pub fn troublesome_tokens(&self) -> TokenSet {
        self.poor_attempts().fold(TokenSet::default(), |all, it| all.union(&it.findings.clashes))
    }

    /// The rules whose open ends have made a `%lookahead` rule long. Since all functions could be
    /// made, those rules have one reading everywhere else, which the recogniser would find too.
    pub fn deputies(&self) -> Vec<RuleId> {
        let Context { networks, open_ends, greedy_tokens, .. } = &self.context;
        let mut rules = Vec::new();
        if !matches!(self.aim, Aim::Brevity(_)) || self.failures().next().is_some() {
            return rules;
        }
        for (&caller, Candidate { findings, is_plain, .. }) in &self.attempts {
            let is_cause = |&&callee: &&FunctionId| {
                let open = open_ends.get(&callee).map(|open| &open.undecided);
                open.is_some_and(|it| {
                    it.intersects(&findings.clashes) && !it.intersects(greedy_tokens)
                }) && networks.family(networks.rule(callee)).is_none()
                    && !networks.looks_ahead(callee)
            };
            if !is_plain && networks.looks_ahead(caller) && !findings.is_greedy_across {
                rules.extend(findings.inlined.iter().filter(is_cause).map(|&it| networks.rule(it)));
            }
        }
        rules
    }

    /// Lower is better.
    pub fn score(&self) -> (usize, usize) {
        let made = self.attempts.values().filter(|attempt| attempt.flow.is_some());
        (self.failures().count(), made.map(|attempt| attempt.cost).sum())
    }

    fn attempt(&mut self, function: FunctionId, method: Method) -> Candidate {
        let Attempt { flow, findings } = determinize(&mut self.context, function, method);
        let Some(made) = &flow else {
            return Candidate { flow, findings, cost: usize::MAX, is_plain: false };
        };
        let is_copied = findings.is_factored || !findings.inlined.is_empty();
        let lines = match self.aim {
            Aim::Factoring(measure) | Aim::Brevity(measure)
                if is_copied || !findings.farsighted.is_empty() =>
            {
                measure(function, made)
            }
            _ => made.steps.len(),
        };
        let is_plain =
            !is_copied || lines <= SHORT || matches!(self.aim, Aim::Determinism | Aim::Survey);
        if findings.shares_uncertain_end {
            // It proves that the rule adds no ambiguity of its own, but any other is better to run.
            return Candidate { cost: UNFIT, flow, findings, is_plain: false };
        }
        Candidate { cost: lines + price_of_looking(made), flow, findings, is_plain }
    }

    fn best(&mut self, function: FunctionId) -> Candidate {
        let (networks, uses) = (&self.context.networks, &self.context.uses);
        let (network, looks_ahead) = (networks.built(function), networks.looks_ahead(function));
        let troublesome = uses.follow(function).intersection(&self.context.troublesome);
        let is_open =
            |attempt: &Candidate| attempt.findings.open_end.undecided.intersects(&troublesome);
        // With the recogniser at hand, factoring is not worth a long try.
        let most_steps = if looks_ahead { 2 * (network.weight + SHORT) } else { usize::MAX };
        let can_factor = network.shared_operators.is_empty();
        let factored = match can_factor
            .then(|| self.attempt(function, Method::Factor { most_steps }))
        {
            Some(it) if matches!(self.aim, Aim::Factoring(_)) || it.is_plain && !is_open(&it) => {
                return it;
            }
            Some(it) if looks_ahead && it.flow.is_some() && it.findings.is_greedy_across => {
                return it;
            }
            factored => factored,
        };
        if looks_ahead {
            let chosen = self.choosing(function, !self.context.greedy_tokens.is_empty());
            return factored.into_iter().fold(chosen, |chosen, factored| cheaper(factored, chosen));
        }
        let tested = self.attempt(function, Method::Test);
        let best = match factored {
            Some(factored) if tested.flow.is_none() || !is_open(&factored) => {
                cheaper(factored, tested)
            }
            _ => tested,
        };
        self.shortened(function, best)
    }

    fn choosing(&mut self, function: FunctionId, for_greedy: bool) -> Candidate {
        let sharing = if for_greedy { Sharing::ForGreedy } else { Sharing::Plain };
        let shared = self.attempt(function, Method::Choose(sharing));
        match shared.flow {
            Some(_) if shared.is_plain || shared.findings.is_greedy_across => shared,
            None if for_greedy => self.choosing(function, false),
            _ => cheaper(shared, self.attempt(function, Method::Choose(Sharing::Nothing))),
        }
    }

    /// Factoring has proved that the rule has one reading, so the recogniser would find the same.
    fn shortened(&mut self, function: FunctionId, factored: Candidate) -> Candidate {
        let findings = &factored.findings;
        if factored.flow.is_none()
            || factored.is_plain
            || findings.is_greedy_across
            || !findings.shares_uncertain_end
                && findings.open_end.undecided.intersects(&self.context.greedy_tokens)
        {
            return factored;
        }
        let mut chosen = self.choosing(function, false);
        // The callers must go on with the proof.
        if !findings.shares_uncertain_end {
            chosen.findings.open_end.chosen = TokenSet::default();
        }
        chosen.findings.open_end.add(&findings.open_end);
        chosen.findings.consulted.extend(&findings.consulted);
        cheaper(factored, chosen)
    }
}

fn cheaper(one: Candidate, other: Candidate) -> Candidate {
    if other.cost < one.cost { other } else { one }
}

fn price_of_looking(flow: &Flow) -> usize {
    let tests = |condition: &Condition| {
        if let Condition::Ahead(sequences) = condition { sequences.len() } else { 0 }
    };
    let (first, further) = PRICE_OF_CHOICES;
    let choices = flow.choices().count().checked_sub(1).map_or(0, |more| first + further * more);
    PRICE_OF_TEST * flow.conditions().map(tests).sum::<usize>() + choices
}
