//! From threads that could not be told apart to the choice in the grammar where the trouble begins.

use crate::analysis::{Conflict, ConflictKind};
use crate::grammar::{RuleId, Symbol, TokenId, TokenSet};
use crate::rewrite::network::{Networks, PointKind};
use crate::rewrite::thread::Thread;
use crate::source::Span;

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub threads: Vec<Thread>,
    /// The threads stand at different tokens, and take one of these together.
    pub takes: Option<TokenSet>,
}

/// How a state was first reached.
pub(super) struct Trail {
    pub parent: Option<usize>,
    /// What its parent took.
    pub read: Option<Symbol>,
}

/// `path` leads from the state that is stuck back to the entry.
pub(super) fn blame(
    networks: &Networks,
    rule: RuleId,
    path: &[(&State, &Trail)],
    stuck: &[Thread],
    clashes: &TokenSet,
) -> Conflict {
    let conflict_at = |index: usize, threads: &[Thread], takes: Option<&TokenSet>| {
        let prefix: Vec<_> =
            path[index..].iter().rev().filter_map(|(_, trail)| trail.read).collect();
        let (places, kind) = rivals(networks, threads);
        Conflict { rule, prefix, token: contested(networks, threads, takes, clashes), places, kind }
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
    networks: &Networks,
    threads: &[Thread],
    takes: Option<&TokenSet>,
    clashes: &TokenSet,
) -> Option<TokenId> {
    let looks = threads.iter().map(|thread| thread.look_from(thread.point, networks).0.tokens);
    let common = looks.chain(takes.cloned()).reduce(|a, b| a.intersection(&b))?;
    common.intersection(clashes).first().or(common.first())
}

fn rivals(networks: &Networks, threads: &[Thread]) -> ([Span; 2], ConflictKind) {
    let place = |thread: &Thread| networks[thread.point].span;
    for ender in threads {
        for left in &ender.left {
            let can_take =
                |thread: &&Thread| !matches!(networks[thread.point].kind, PointKind::Return);
            if let Some(taker) =
                threads.iter().filter(can_take).find(|t| t.is_within(left, networks))
            {
                let rule = networks.rule_of(networks[taker.point].scope);
                return ([place(taker), place(ender)], ConflictKind::TakeOrEnd(rule));
            }
        }
    }
    let (first, second) = (&threads[0], &threads[threads.len().min(2) - 1]);
    let mut routes = first.route.spans.iter().zip(&second.route.spans);
    let mut places =
        routes.find(|(a, b)| a != b).map_or([place(first), place(second)], |(a, b)| [*a, *b]);
    places.sort();
    (places, ConflictKind::Alternatives)
}
