//! From threads that could not be told apart to the choice in the grammar where the trouble begins.

use super::automaton::{Automata, NodeKind};
use super::determinize::State;
use super::thread::Thread;
use crate::analysis::{Conflict, ConflictKind};
use crate::grammar::{RuleId, Symbol, TokenId, TokenSet};
use crate::source::Span;

/// How a state was first reached.
pub(super) struct Trail {
    pub parent: Option<usize>,
    /// What its parent took.
    pub read: Option<Symbol>,
}

/// `path` leads from the state that is stuck back to the entry.
pub(super) fn blame(
    automata: &Automata,
    rule: RuleId,
    path: &[(&State, &Trail)],
    stuck: &[Thread],
    clashes: &TokenSet,
) -> Conflict {
    let conflict_at = |index: usize, threads: &[Thread], takes: Option<&TokenSet>| {
        let prefix: Vec<_> =
            path[index..].iter().rev().filter_map(|(_, trail)| trail.read).collect();
        let (places, kind) = rivals(automata, threads);
        Conflict { rule, prefix, token: contested(automata, threads, takes, clashes), places, kind }
    };
    // Each step that several threads took together, since there was last only one; latest first.
    let shared = (1..path.len()).filter(|&index| path[index - 1].1.read.is_some());
    let shared = shared.take_while(|&index| path[index].0.threads.len() > 1);
    let mut suspects = vec![conflict_at(0, stuck, path[0].0.takes.as_ref())];
    suspects
        .extend(shared.map(|at| conflict_at(at, &path[at].0.threads, path[at].0.takes.as_ref())));
    // A shared prefix is innocent if what follows it is an open end, as with a dangling `else`.
    let is_open_end = |conflict: &Conflict| {
        conflict.kind != ConflictKind::Alternatives
            && conflict.token.is_some_and(|token| clashes.contains(token))
    };
    let culprit = suspects.iter().rposition(is_open_end).unwrap_or(suspects.len() - 1);
    suspects.swap_remove(culprit)
}

fn contested(
    automata: &Automata,
    threads: &[Thread],
    takes: Option<&TokenSet>,
    clashes: &TokenSet,
) -> Option<TokenId> {
    let looks = threads.iter().map(|thread| thread.look_from(thread.node, automata).0);
    let mut common = looks.chain(takes.cloned()).reduce(|a, b| a.intersection(&b))?;
    common.remove(TokenId::END);
    common.intersection(clashes).first().or(common.first())
}

fn rivals(automata: &Automata, threads: &[Thread]) -> ([Span; 2], ConflictKind) {
    let place = |thread: &Thread| automata[thread.node].span;
    for ender in threads {
        for left in &ender.left {
            let can_take =
                |thread: &&Thread| !matches!(automata[thread.node].kind, NodeKind::Return);
            if let Some(taker) =
                threads.iter().filter(can_take).find(|t| t.is_within(left, automata))
            {
                let rule = automata.rule_of(automata[taker.node].scope);
                return ([place(taker), place(ender)], ConflictKind::TakeOrEnd(rule));
            }
        }
    }
    let (first, second) = (&threads[0], &threads[threads.len().min(2) - 1]);
    let mut routes = first.route.0.iter().zip(&second.route.0);
    let mut places =
        routes.find(|(a, b)| a != b).map_or([place(first), place(second)], |(a, b)| [*a, *b]);
    places.sort();
    (places, ConflictKind::Alternatives)
}
