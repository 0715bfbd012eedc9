//! What each point can do next, over the terminals of a grammar with conditions.

use std::borrow::Cow;

use super::{Networks, PointId, PointKind};
use crate::analysis::{Outlook, Refined, Situations, last_after};
use crate::grammar::{Condition, Sought};

impl Networks<'_> {
    /// The outlook of a point, whether or not it has one of its own.
    pub fn outlook(&self, situations: &Situations, point: PointId) -> Cow<'_, Outlook> {
        let first = &self[point].first;
        let plain = || Cow::Owned(Outlook::plain(situations, &first.tokens, first.can_end));
        self[point].outlook.as_deref().map_or_else(plain, Cow::Borrowed)
    }

    /// Fills in the outlook of a point whose sources have theirs, and takes the tokens that it rules
    /// out from `first`.
    pub(super) fn refine(&mut self, point: PointId) {
        let refined = self.sets.refined.as_ref();
        let Some(outlook) = refined.and_then(|refined| self.find_outlook(refined, point)) else {
            return;
        };
        let point = &mut self.points[point.0 as usize];
        if let PointKind::Test { .. } = point.kind {
            point.first.tokens = point.first.tokens.intersection(&outlook.takes.tokens());
            point.first.can_end &= !outlook.ends.tokens().is_empty();
        }
        point.outlook = Some(outlook.into());
    }

    fn find_outlook(&self, refined: &Refined, point: PointId) -> Option<Outlook> {
        let (situations, sources) = (&refined.situations, self.sources(point));
        let behind = |condition: &Condition, value, next| {
            Outlook::of_condition(situations, condition, value)
                .then(&self.outlook(situations, next))
        };
        let either = |condition: &Condition, then, otherwise: Option<PointId>| {
            let mut outlook = behind(condition, true, then);
            otherwise.into_iter().for_each(|next| outlook.add(&behind(condition, false, next)));
            outlook
        };
        let has_outlook = sources.iter().any(|&source| self[source].outlook.is_some());
        Some(match &self[point].kind {
            PointKind::Test { condition, then, otherwise } => either(condition, *then, *otherwise),
            PointKind::Guard { sequences, then, otherwise } => {
                let sought = |sets: &Vec<_>| sets.iter().cloned().map(Sought::from).collect();
                let condition = Condition::matching(0, sequences.iter().map(sought).collect());
                either(&condition, *then, Some(*otherwise))
            }
            &PointKind::Call { function, next, .. } => {
                let (rule, sets) = (self.rule(function), self.sets);
                let plain = || Outlook::plain(situations, sets.first(rule), sets.nullable(rule));
                let callee = refined.outlook(rule).cloned().or_else(|| has_outlook.then(plain))?;
                callee.then(&self.outlook(situations, next))
            }
            _ if !has_outlook => return None,
            PointKind::Only { tokens, next, .. } => {
                let Outlook { takes, ends, ends_in_doubt } = &*self.outlook(situations, *next);
                let takes = takes.intersection(&situations.anywhere(&tokens.tokens));
                let ends =
                    if tokens.can_end { ends.clone() } else { ends.without(&situations.alphabet) };
                Outlook { takes, ends, ends_in_doubt: *ends_in_doubt }
            }
            _ => sources.into_iter().fold(Outlook::default(), |mut all, source| {
                all.add(&self.outlook(situations, source));
                all
            }),
        })
    }

    /// Fills in `lasts` for the network with this entry.
    pub(super) fn find_lasts(&mut self, entry: PointId) {
        let Some(refined) = &self.sets.refined else { return };
        let mut pending = vec![(entry, refined.before(self.rule(self[entry].owner)))];
        while let Some((point, lasts)) = pending.pop() {
            if lasts & !self[point].lasts == 0 {
                continue;
            }
            self.points[point.0 as usize].lasts |= lasts;
            match &self[point].kind {
                PointKind::Take { accepts, next, .. } => {
                    pending.push((*next, last_after(lasts, refined.situations.lasts(accepts))));
                }
                &PointKind::Call { function, next, .. } => {
                    pending.push((next, last_after(lasts, refined.last(self.rule(function)))));
                }
                _ => pending.extend(self.sources(point).into_iter().map(|next| (next, lasts))),
            }
        }
    }
}
