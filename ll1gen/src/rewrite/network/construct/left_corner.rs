//! Left recursion, by the left-corner transform. Every node of a family starts at the same mark, so
//! the network begins with any member's alternatives that start otherwise, and after closing a
//! member it goes on with any alternative that starts with that member.

use std::collections::BTreeMap;

use super::{Builder, Ways};
use crate::grammar::RuleId;
use crate::rewrite::family::Family;
use crate::rewrite::network::{PointId, PointKind};

impl Builder<'_, '_> {
    pub(super) fn left_corner(&mut self, family: &Family, goal: RuleId, exit: PointId) -> PointId {
        let grammar = self.networks.grammar;
        let mut after: BTreeMap<RuleId, (PointId, Ways)> = BTreeMap::new();
        for rule in family.rules() {
            after.insert(rule, (self.add(PointKind::Return), Ways::new()));
        }
        let ends: Vec<_> = after.values().map(|&(end, _)| end).collect();
        let mut seeds = Ways::new();
        for rule in family.rules() {
            let body = self.body(rule, after[&rule].0);
            let mut copies = ends.iter().map(|&end| (end, Some(end))).collect();
            let seed = self.without_corners(body, &mut after, &mut copies);
            seeds.extend(seed.map(|seed| (seed, grammar[rule].span)));
        }
        self.span = grammar[goal].span;
        let leave = self.add(PointKind::Leave(exit));
        for (rule, (end, mut ways)) in after {
            ways.extend((rule == goal).then_some((leave, self.span)));
            self.replace(end, PointKind::Choice(ways));
        }
        self.any_of(seeds)
    }

    /// A copy of what `point` reaches before taking anything, less the calls of the family's rules:
    /// what follows such a call becomes a way to go on after that rule. `None` if nothing is left.
    fn without_corners(
        &mut self,
        point: PointId,
        after: &mut BTreeMap<RuleId, (PointId, Ways)>,
        copies: &mut BTreeMap<PointId, Option<PointId>>,
    ) -> Option<PointId> {
        if let Some(&copy) = copies.get(&point) {
            return copy;
        }
        // A cycle here would be a loop over something nullable, which the lints refuse.
        copies.insert(point, None);
        let mut copy = self.networks[point].clone();
        let mut follow = |builder: &mut Self, next| builder.without_corners(next, after, copies);
        let is_left = match &mut copy.kind {
            PointKind::Choice(ways) => {
                ways.retain_mut(|(way, _)| follow(self, *way).map(|copy| *way = copy).is_some());
                !ways.is_empty()
            }
            PointKind::Guard { otherwise, .. } => {
                let rest = follow(self, *otherwise);
                *otherwise = rest.unwrap_or_else(|| self.add(PointKind::Choice(Ways::new())));
                true
            }
            PointKind::Leave(next) => follow(self, *next).map(|copy| *next = copy).is_some(),
            PointKind::Call { function, next, .. }
                if after.contains_key(&self.networks.rule(*function)) =>
            {
                after.get_mut(&self.networks.rule(*function))?.1.push((*next, copy.span));
                false
            }
            _ => {
                copies.insert(point, Some(point));
                return Some(point);
            }
        };
        let result = is_left.then(|| {
            self.networks.points.push(copy);
            PointId(self.networks.points.len() as u32 - 1)
        });
        copies.insert(point, result);
        result
    }
}
