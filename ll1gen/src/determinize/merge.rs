//! Joining the outcomes of a state that begin with the same step, so that it is written once.

use std::collections::BTreeMap;

use super::Determinizer;
use super::actions::common_head;
use super::case::Outcome;
use super::config::{Config, Pending};
use crate::flow::FunctionId;
use crate::network::First;
use crate::network::{PointId, PointKind};

/// A step that all configurations of a case have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Shared {
    Action(Pending),
    Call(FunctionId, u16),
    Point(PointId),
}

impl Determinizer<'_, '_> {
    pub(super) fn shared(&self, configs: &[Config]) -> Option<Shared> {
        let step = |config: &Config| match self.networks[config.point].kind {
            PointKind::Call { function, operand, .. } => {
                Shared::Call(function, operand.map_or(0, |o| o.level))
            }
            _ => Shared::Point(config.point),
        };
        let first = step(configs.first()?);
        let is_common = || configs.iter().all(|config| step(config) == first);
        common_head(configs).map(Shared::Action).or_else(|| is_common().then_some(first))
    }

    pub(super) fn merged(&self, outcomes: Vec<Outcome>, state: &[Config]) -> Vec<Outcome> {
        let mut groups: Vec<Vec<Outcome>> = Vec::new();
        let mut group_of: BTreeMap<Shared, usize> = BTreeMap::new();
        for outcome in outcomes {
            let is_plain = !outcome.takes && !outcome.narrowed;
            let group = match self.shared(&outcome.configs).filter(|_| is_plain) {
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

    fn joined(&self, group: Vec<Outcome>, state: &[Config]) -> Vec<Outcome> {
        let (mut tokens, mut configs) = (First::default(), Vec::<Config>::new());
        for outcome in &group {
            tokens.add(&outcome.tokens);
            // Configurations that are equal within one outcome are an ambiguity, and must both stay.
            let new = outcome.configs.iter().filter(|config| !configs.contains(config));
            configs.extend(new.cloned().collect::<Vec<_>>());
        }
        // If one configuration is another that has moved on, the same reading would be there twice.
        let is_descendant = |a: &Config, b: &Config| {
            a.route.spans.len() > b.route.spans.len() && a.route.spans.starts_with(&b.route.spans)
        };
        let overlaps = configs.iter().any(|a| configs.iter().any(|b| is_descendant(a, b)));
        configs.sort_by(|a, b| a.route.rank.cmp(&b.route.rank));
        let is_state = || {
            self.normalized(configs.clone())
                .iter()
                .map(Config::without_route)
                .eq(state.iter().map(Config::without_route))
        };
        if overlaps || is_state() {
            return group;
        }
        vec![Outcome { tokens, conditions: Vec::new(), configs, takes: false, narrowed: false }]
    }
}
