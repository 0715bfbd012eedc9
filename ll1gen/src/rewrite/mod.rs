//! From the rules as written to functions that decide by one token, and still build the same tree.
//!
//! Each rule becomes an automaton ([`construct`]), with left recursion and operators as loops. That
//! is made deterministic ([`determinize`]): where several readings go on with the same token they run
//! together, and the nodes on which they differ are closed once only one reading is left.

mod actions;
mod automaton;
mod blame;
mod construct;
mod corners;
mod decide;
mod determinize;
pub(crate) mod family;
pub(crate) mod flow;
mod greedy;
mod notes;
mod thread;

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Conflict;
use crate::analysis::Sets;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, ItemKind, RuleId, TokenSet, for_each_item};
use automaton::Automata;
use determinize::{Attempt, determinize};
use flow::Flow;
use greedy::OpenEnd;

/// After this many rules have failed, the others are not tried.
const MOST_FAILURES: usize = 20;

pub(crate) struct Rewritten {
    /// The rules that are called, in their order.
    pub functions: BTreeMap<RuleId, Flow>,
    /// The messages of error productions.
    pub mistakes: Vec<String>,
    /// The rules whose functions do not follow their text.
    pub changed: BTreeSet<RuleId>,
}

/// What the functions of a grammar share while they are made.
struct Context<'g> {
    automata: Automata<'g>,
    heights: Vec<usize>,
    /// For each rule; they only grow.
    open_ends: Vec<OpenEnd>,
    greedy_tokens: TokenSet,
    /// For each `%greedy`, whether it has made a rule take its token.
    greedy_applied: Vec<bool>,
    /// The greedy tokens that something else could have taken.
    greedy_needed: TokenSet,
}

/// The grammar has passed the lints. Errors other than conflicts go to `diagnostics`.
pub(crate) fn rewrite(
    grammar: &Grammar,
    sets: &Sets,
    diagnostics: &mut Vec<Diagnostic>,
) -> Result<Rewritten, Vec<Conflict>> {
    let automata = Automata::new(grammar, sets);
    let heights = corners::heights(&automata).map_err(|errors| {
        diagnostics.extend(errors);
        Vec::new()
    })?;
    let mut context = Context {
        automata,
        heights,
        open_ends: vec![OpenEnd::default(); grammar.rules.len()],
        greedy_tokens: grammar.greedy.iter().map(|greedy| greedy.token).collect(),
        greedy_applied: vec![false; grammar.greedy.len()],
        greedy_needed: TokenSet::default(),
    };
    let mut attempts = attempt_all(&mut context);

    let mut conflicts: Vec<Conflict> = Vec::new();
    conflicts.extend(attempts.values().filter_map(|attempt| attempt.flow.as_ref().err()).cloned());
    if !conflicts.is_empty() {
        // A rule fails along with those that it inlines, so only the shortest way to a choice stays.
        conflicts.sort_by_key(|conflict| (conflict.places, conflict.token, conflict.prefix.len()));
        conflicts.dedup_by_key(|conflict| (conflict.places, conflict.token));
        return Err(conflicts);
    }

    let mut called = BTreeMap::new();
    let mut pending = grammar.starts.clone();
    while let Some(rule) = pending.pop() {
        if let Some(attempt) = attempts.remove(&rule) {
            pending.extend(attempt.flow.iter().flat_map(Flow::calls).map(|call| call.rule));
            called.insert(rule, attempt);
        }
    }
    notes::report(&context, &called, diagnostics);
    let changed = (called.iter())
        .filter_map(|(&rule, it)| (!notes::changes(&context, rule, it).is_empty()).then_some(rule))
        .collect();
    let functions =
        called.into_iter().filter_map(|(rule, attempt)| Some((rule, attempt.flow.ok()?)));
    let mistakes = context.automata.mistakes.iter().map(|message| message.to_string()).collect();
    Ok(Rewritten { functions: functions.collect(), mistakes, changed })
}

/// Makes each function, callees first, and again whenever the open end of a callee has grown.
fn attempt_all(context: &mut Context) -> BTreeMap<RuleId, Attempt> {
    let (grammar, sets) = (context.automata.grammar, context.automata.sets);
    let order = callees_first(grammar);
    let is_wanted = |&rule: &RuleId| {
        sets.reachable(rule) && context.automata.family(rule).is_none_or(|f| f.members.len() == 1)
    };
    let wanted = grammar.rule_ids().filter(is_wanted).chain(grammar.starts.iter().copied());
    let mut next_round: BTreeSet<_> = wanted.map(|rule| (order[rule.index()], rule)).collect();
    let mut callers: Vec<BTreeSet<RuleId>> = vec![BTreeSet::new(); grammar.rules.len()];
    let (mut attempts, mut failures) = (BTreeMap::<RuleId, Attempt>::new(), 0);
    let mut round = BTreeSet::new();
    while failures < MOST_FAILURES {
        if round.is_empty() {
            round = std::mem::take(&mut next_round);
        }
        let Some(current @ (_, rule)) = round.pop_first() else { break };
        if attempts.get(&rule).is_some_and(|attempt| attempt.flow.is_err()) {
            continue;
        }
        let attempt = determinize(context, rule);
        let mut stale = Vec::new();
        for &callee in &attempt.consulted {
            callers[callee.index()].insert(rule);
            stale.extend((callee != rule && !attempts.contains_key(&callee)).then_some(callee));
        }
        // What a failed rule leaves open would only make its callers fail for the same reason.
        if attempt.flow.is_ok() && context.open_ends[rule.index()].add(&attempt.open_end) {
            stale.extend(&callers[rule.index()]);
        }
        for key in stale.into_iter().map(|rule| (order[rule.index()], rule)) {
            if key > current { &mut round } else { &mut next_round }.insert(key);
        }
        failures += usize::from(attempt.flow.is_err());
        attempts.insert(rule, attempt);
    }
    attempts
}

/// For each rule, its place in an order in which most rules come after those that they use.
fn callees_first(grammar: &Grammar) -> Vec<usize> {
    let callees = |rule: RuleId| {
        let mut callees = Vec::new();
        for_each_item(&grammar[rule].alternatives, &mut |item| {
            if let ItemKind::Rule(callee) = item.kind {
                callees.push(callee.index());
            }
        });
        callees
    };
    let edges: Vec<Vec<usize>> = grammar.rule_ids().map(callees).collect();
    let mut order = vec![0; edges.len()];
    let roots = grammar.starts.iter().map(|start| start.index());
    for (place, rule) in crate::analysis::graph::postorder(&edges, &roots.collect::<Vec<_>>())
        .into_iter()
        .enumerate()
    {
        order[rule] = place;
    }
    order
}
