//! Left recursion as a loop, by the left-corner transform.
//!
//! `sum = sum "+" term | term` begins with `term`, the *seed*, and closes a `sum`. After that it may
//! end, or go on with `"+" term` and close another `sum` from the same start. With several rules it is
//! the same: after a member's node is closed, any alternative that begins with that member may go on.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::{Builder, Ways};
use crate::grammar::RuleId;
use crate::network::{PointId, PointKind};
use crate::precedence::Family;

/// The state of the transform.
struct Corners {
    /// For each rule, the point after its node is closed, and the ways to go on from there.
    after: BTreeMap<RuleId, (PointId, Ways)>,
    unbuilt: HashSet<RuleId>,
    /// Under `%lookahead` the order of alternatives matters. Those of another member then stand where
    /// it is first called.
    keeps_order: bool,
    copies: HashMap<PointId, Option<PointId>>,
    depth: usize,
}

/// Members are put in their callers' places up to this depth. Those that lie deeper come last.
const MOST_DEPTH: usize = 32;

impl Builder<'_, '_> {
    pub(super) fn left_corner(&mut self, family: &Family, goal: RuleId, exit: PointId) -> PointId {
        let grammar = self.networks.grammar;
        let after: BTreeMap<_, _> =
            family.rules().map(|rule| (rule, (self.add(PointKind::Return), Ways::new()))).collect();
        let copies = after.values().map(|&(end, _)| (end, Some(end))).collect();
        let keeps_order = self.networks.looks_ahead(goal.into());
        let mut corners =
            Corners { after, unbuilt: family.rules().collect(), keeps_order, copies, depth: 0 };
        let mut seeds = Ways::new();
        for rule in keeps_order.then_some(goal).into_iter().chain(family.rules()) {
            seeds.extend(self.seed(rule, &mut corners).map(|seed| (seed, grammar[rule].span)));
        }
        self.span = grammar[goal].span;
        let leave = self.add(PointKind::Leave(exit));
        for (rule, (end, mut ways)) in corners.after {
            ways.extend((rule == goal).then_some((leave, self.span)));
            self.replace(end, PointKind::Choice(ways));
        }
        self.any_of(seeds)
    }

    /// The alternatives of a rule that begin with no member, unless they have been built.
    fn seed(&mut self, rule: RuleId, corners: &mut Corners) -> Option<PointId> {
        corners.unbuilt.take(&rule)?;
        let body = self.body(rule, corners.after[&rule].0);
        corners.depth += 1;
        let seed = self.without_corners(body, corners);
        corners.depth -= 1;
        seed
    }

    /// A copy of what `point` reaches before taking anything, less the calls of the family's rules:
    /// what follows such a call becomes a way to go on after that rule. `None` if nothing is left.
    fn without_corners(&mut self, point: PointId, corners: &mut Corners) -> Option<PointId> {
        if let Some(&copy) = corners.copies.get(&point) {
            return copy;
        }
        // A cycle here would be a loop over something nullable, which the lints refuse.
        corners.copies.insert(point, None);
        let mut copy = self.networks[point].clone();
        let is_left = match &mut copy.kind {
            PointKind::Choice(ways) => {
                ways.retain_mut(|(way, _)| {
                    self.without_corners(*way, corners).map(|copy| *way = copy).is_some()
                });
                !ways.is_empty()
            }
            PointKind::Guard { otherwise, .. } => {
                // The guard has no say over another rule's alternatives.
                let keeps_order = std::mem::take(&mut corners.keeps_order);
                let rest = self.without_corners(*otherwise, corners);
                corners.keeps_order = keeps_order;
                *otherwise = rest.unwrap_or_else(|| self.add(PointKind::Choice(Ways::new())));
                true
            }
            PointKind::Leave(next) => {
                self.without_corners(*next, corners).map(|copy| *next = copy).is_some()
            }
            PointKind::Call { function, next, .. }
                if corners.after.contains_key(&self.networks.rule(*function)) =>
            {
                let rule = self.networks.rule(*function);
                let is_here = corners.keeps_order && corners.depth < MOST_DEPTH;
                let seed = is_here.then(|| self.seed(rule, corners)).flatten();
                // The callee's own loop goes on before its caller does.
                corners.after.get_mut(&rule)?.1.push((*next, copy.span));
                corners.copies.insert(point, seed);
                return seed;
            }
            _ => {
                corners.copies.insert(point, Some(point));
                return Some(point);
            }
        };
        let result = is_left.then(|| {
            self.networks.points.push(copy);
            PointId(self.networks.points.len() as u32 - 1)
        });
        corners.copies.insert(point, result);
        result
    }
}
