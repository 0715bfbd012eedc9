//! From the rules as written to functions that decide what to do next, and still build the same tree.
//!
//! Each rule becomes a [`network`], with left recursion and operators as loops. That is made
//! deterministic ([`determinize`]). Where several readings go on with the same token they run
//! together, and the nodes on which they differ are closed once only one is left; or they are told
//! apart at once, by the next few tokens or by the recogniser. [`run`] picks the method.

mod context;
mod corners;
mod determinize;
pub(crate) mod family;
pub(crate) mod flow;
mod look;
mod network;
mod notes;
mod outermost;
mod run;
mod thread;
mod uses;

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{Conflict, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, TokenSet};
use context::Context;
pub(crate) use determinize::Farsighted;
use family::Dialect;
use flow::{Flow, FunctionId, Purpose};
use network::Networks;
pub(crate) use notes::Methods;
use run::{Aim, Candidate, Measure, Run};

pub(crate) struct Rewritten {
    /// Those that are called, in their order.
    pub functions: BTreeMap<FunctionId, Flow>,
    /// For each function.
    pub purposes: Vec<Purpose>,
    /// The messages of error productions.
    pub mistakes: Vec<String>,
    /// The rules whose functions do not follow their text, or look past the current token.
    pub changed: BTreeSet<RuleId>,
    pub methods: Methods,
    pub dialect: Dialect,
    /// What the author may want to know.
    pub notes: Vec<Diagnostic>,
}

/// Why a grammar has no functions.
pub(crate) enum Failure {
    /// Recursion or a loop that takes no input.
    Endless(Vec<Diagnostic>),
    /// A [`survey`] tells more.
    Conflicts,
}

/// The grammar has passed the lints.
pub(crate) fn rewrite(
    grammar: &Grammar,
    sets: &Sets,
    measure: Measure,
) -> Result<Rewritten, Failure> {
    best_run(grammar, sets, Aim::Brevity(measure), finish)
}

/// The same, with the recogniser only where the grammar asks for it, however long a function gets.
pub(crate) fn rewrite_for_determinism(
    grammar: &Grammar,
    sets: &Sets,
) -> Result<Rewritten, Failure> {
    best_run(grammar, sets, Aim::Determinism, finish)
}

/// What keeps a grammar from having functions, and what would without its `%lookahead`.
#[derive(Default)]
pub(crate) struct Survey {
    /// The rules that have no function. The search stops after some.
    pub failed: Vec<RuleId>,
    /// The rules whose open ends those had to deal with.
    pub open_ended: Vec<RuleId>,
    /// The choices of the `%lookahead` rules that a few tokens do not decide.
    pub conflicts: Vec<Conflict>,
}

pub(crate) fn survey(grammar: &Grammar, sets: &Sets) -> Survey {
    let report = |run: Run| {
        let (networks, uses) = (&run.context.networks, &run.context.uses);
        let clashes = run.troublesome_tokens();
        let is_open = |&(&function, attempt): &(&FunctionId, &Candidate)| {
            attempt.findings.left_open.intersection(uses.follow(function)).intersects(&clashes)
        };
        let conflicts = run.attempts.values().flat_map(|attempt| &attempt.findings.conflicts);
        Ok(Survey {
            failed: run.failures().map(|(&function, _)| networks.rule(function)).collect(),
            open_ended: run
                .attempts
                .iter()
                .filter(is_open)
                .map(|(&function, _)| networks.rule(function))
                .collect(),
            conflicts: conflicts.map(|(_, conflict)| conflict.clone()).collect(),
        })
    };
    best_run(grammar, sets, Aim::Survey, report).unwrap_or_default()
}

fn best_run<T>(
    grammar: &Grammar,
    sets: &Sets,
    aim: Aim,
    finish: impl Fn(Run) -> Result<T, Failure>,
) -> Result<T, Failure> {
    let heights = corners::heights(grammar, sets).map_err(Failure::Endless)?;
    corners::check_end_of_input(grammar).map_err(Failure::Endless)?;
    let run_with = |dialect, aim, troublesome, deputies| {
        let mut networks = Networks::new(grammar, sets, dialect);
        networks.deputies = deputies;
        Run::new(Context::new(networks, &heights, troublesome), aim)
    };
    let run = |dialect, aim, troublesome| run_with(dialect, aim, troublesome, Vec::new());
    let measure = if let Aim::Brevity(measure) = aim { measure } else { &|_, _: &Flow| 0 };
    let first = Dialect::may_be_first(grammar)
        .then(|| run(Dialect::First, Aim::Factoring(measure), TokenSet::default()));
    let (dialect, mut best) = match first.filter(|first| first.failures().next().is_none()) {
        Some(first) if first.poor_attempts().next().is_none() => {
            return finish(first);
        }
        Some(first) => {
            (Dialect::First, better(first, run(Dialect::First, aim, TokenSet::default())))
        }
        None => (Dialect::Current, run(Dialect::Current, aim, TokenSet::default())),
    };
    let troublesome = best.troublesome_tokens().difference(&best.context.greedy_tokens);
    if !troublesome.is_empty() {
        best = better(best, run(dialect, aim, troublesome));
    }
    let deputies = best.deputies();
    if !deputies.is_empty() {
        let troublesome = best.context.troublesome.clone();
        best = better(best, run_with(dialect, aim, troublesome, deputies));
    }
    finish(best)
}

fn better<'g>(one: Run<'g>, other: Run<'g>) -> Run<'g> {
    if other.score() < one.score() { other } else { one }
}

fn finish(mut run: Run) -> Result<Rewritten, Failure> {
    if run.failures().next().is_some() {
        return Err(Failure::Conflicts);
    }
    let (networks, mut called) = (&run.context.networks, BTreeMap::new());
    let mut pending: Vec<FunctionId> =
        networks.grammar.starts.iter().map(|&start| start.into()).collect();
    while let Some(function) = pending.pop() {
        if let Some(attempt) = run.attempts.remove(&function) {
            pending.extend(attempt.flow.iter().flat_map(Flow::calls).map(|call| call.function));
            called.insert(function, attempt);
        }
    }
    let (notes, changed, methods) = notes::report(&run.context, &called);
    Ok(Rewritten {
        functions: called
            .into_iter()
            .filter_map(|(function, attempt)| Some((function, attempt.flow?)))
            .collect(),
        purposes: networks.purposes.clone(),
        mistakes: networks.mistakes.iter().map(|message| message.to_string()).collect(),
        changed,
        methods,
        dialect: networks.dialect,
        notes,
    })
}
