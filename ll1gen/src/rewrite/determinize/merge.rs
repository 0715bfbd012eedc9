//! Joining the outcomes of a state that begin with the same step, so that it is written once.

use std::collections::BTreeMap;

use super::Determinizer;
use super::actions::common_head;
use super::case::Outcome;
use crate::rewrite::flow::FunctionId;
use crate::rewrite::look::Look;
use crate::rewrite::network::{PointId, PointKind};
use crate::rewrite::thread::{Pending, Thread};

/// A step that all threads of a case have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shared {
    Action(Pending),
    Call(FunctionId, u16),
    Point(PointId),
}

impl Determinizer<'_, '_> {
    pub(super) fn shared(&self, threads: &[Thread]) -> Option<Shared> {
        let step = |thread: &Thread| match self.context.networks[thread.point].kind {
            PointKind::Call { function, operand, .. } => {
                Shared::Call(function, operand.map_or(0, |o| o.level))
            }
            _ => Shared::Point(thread.point),
        };
        let first = step(threads.first()?);
        let is_common = || threads.iter().all(|thread| step(thread) == first);
        common_head(threads).map(Shared::Action).or_else(|| is_common().then_some(first))
    }

    pub(super) fn merged(&self, outcomes: Vec<Outcome>, state: &[Thread]) -> Vec<Outcome> {
        let mut groups: Vec<Vec<Outcome>> = Vec::new();
        let mut group_of: BTreeMap<Shared, usize> = BTreeMap::new();
        for outcome in outcomes {
            let is_plain = !outcome.takes && !outcome.narrowed;
            let group = match self.shared(&outcome.threads).filter(|_| is_plain) {
                Some(shared) => *group_of.entry(shared).or_insert(groups.len()),
                None => groups.len(),
            };
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(outcome);
        }
        let mut merged = Vec::new();
        for group in groups {
            merged.extend(if group.len() > 1 { self.joined(group, state) } else { group });
        }
        merged
    }

    fn joined(&self, group: Vec<Outcome>, state: &[Thread]) -> Vec<Outcome> {
        let (mut tokens, mut threads) = (Look::default(), Vec::<Thread>::new());
        for outcome in &group {
            tokens.add(&outcome.tokens);
            // Threads that are equal within one outcome are an ambiguity, and must both stay.
            let new = outcome.threads.iter().filter(|thread| !threads.contains(thread));
            threads.extend(new.cloned().collect::<Vec<_>>());
        }
        // If one thread is another that has moved on, the same reading would be there twice.
        let is_descendant = |a: &Thread, b: &Thread| {
            a.route.spans.len() > b.route.spans.len() && a.route.spans.starts_with(&b.route.spans)
        };
        let overlaps = threads.iter().any(|a| threads.iter().any(|b| is_descendant(a, b)));
        threads.sort_by(|a, b| a.route.rank.cmp(&b.route.rank));
        let is_state = || {
            self.normalized(threads.clone())
                .iter()
                .map(Thread::without_route)
                .eq(state.iter().map(Thread::without_route))
        };
        if overlaps || is_state() {
            return group;
        }
        vec![Outcome { tokens, conditions: Vec::new(), threads, takes: false, narrowed: false }]
    }
}
