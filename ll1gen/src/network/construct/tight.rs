//! `%tight`: the condition `@adjacent` stands between all the tokens and calls of such a rule.

use std::collections::{HashMap, HashSet};

use super::Builder;
use crate::analysis::{Element, Production, RowId, Sets};
use crate::grammar::{Condition, Guard, NodePolicy, RuleId, TokenId, TokenSet};
use crate::network::First;
use crate::network::{PointId, PointKind};

impl Builder<'_, '_> {
    /// Puts a test before each token and call among the points from `first` on. The first token of
    /// the rule has nothing to touch, so the way to it is copied without tests. Returns its start.
    pub(super) fn tighten(&mut self, first: usize, start: PointId) -> PointId {
        let points = |builder: &Self| {
            (first..builder.networks.points.len()).map(|index| PointId(index as u32))
        };
        if !points(self).any(|point| self.must_touch(point)) {
            return start;
        }
        let mut copies = HashMap::new();
        let start = self.before_any_token(start, &mut copies);
        let early: HashSet<_> = copies.into_values().collect();
        let tight: Vec<_> = points(self)
            .filter(|&point| !early.contains(&point) && self.must_touch(point))
            .collect();
        for point in tight {
            let then = self.copy_of(point);
            let touch = |otherwise| PointKind::Test {
                condition: Condition::Adjacent.into(),
                then,
                otherwise,
            };
            let kind = match self.nullable_call(point) {
                None => touch(None),
                Some((rule, next)) => {
                    let empty = self.empty_node(rule, next);
                    let touch = self.add(touch(Some(empty)));
                    self.by_first_token(rule, touch, empty)
                }
            };
            self.replace(point, kind);
        }
        start
    }

    fn must_touch(&self, point: PointId) -> bool {
        let point = &self.networks[point];
        let reads = match point.kind {
            PointKind::Take { kind, .. } => kind != Some(TokenId::END),
            PointKind::Call { .. } => true,
            _ => false,
        };
        reads && self.networks.grammar[self.networks.rule_of(point.scope)].is_tight
    }

    fn nullable_call(&self, point: PointId) -> Option<(RuleId, PointId)> {
        let PointKind::Call { function, next, .. } = self.networks[point].kind else { return None };
        let rule = self.networks.rule(function);
        self.networks.sets.nullable(rule).then_some((rule, next))
    }

    /// Whether a token or a call can still come.
    fn may_read(&self, point: PointId) -> bool {
        matches!(self.networks[point].kind, PointKind::Take { .. } | PointKind::Call { .. })
            || self.networks.sources(point).into_iter().any(|next| self.may_read(next))
    }

    /// The points that are added after it get the same scope and span.
    fn copy_of(&mut self, point: PointId) -> PointId {
        let copy = self.networks[point].clone();
        (self.scope, self.span, self.mistaken) = (copy.scope, copy.span, copy.mistaken);
        self.add(copy.kind)
    }

    fn before_any_token(
        &mut self,
        point: PointId,
        copies: &mut HashMap<PointId, PointId>,
    ) -> PointId {
        if let Some(&copy) = copies.get(&point) {
            return copy;
        }
        let mut kind = self.networks[point].kind.clone();
        for next in kind.free_successors() {
            *next = self.before_any_token(*next, copies);
        }
        let mut copy = self.copy_of(point);
        self.replace(copy, kind);
        if let Some((rule, next)) = self.nullable_call(point).filter(|it| self.may_read(it.1)) {
            let sets = self.networks.sets;
            // Where the token does not tell whether the callee is empty, only its own text can.
            if sets.first(rule).intersects(sets.follow(rule))
                && self.networks.family(rule).is_none()
            {
                let inlined = self.inlined(rule, next);
                copy = self.before_any_token(inlined, copies);
            } else {
                copies.insert(copy, copy);
                let next = self.before_any_token(next, copies);
                let empty = self.empty_node(rule, next);
                let choice = self.by_first_token(rule, copy, empty);
                copy = self.add(choice);
            }
        }
        *copies.entry(point).or_insert(copy)
    }

    fn inlined(&mut self, rule: RuleId, next: PointId) -> PointId {
        let (family, closed) = (self.family.take(), self.add(PointKind::DropMark(next)));
        let body = self.body(rule, closed);
        self.family = family;
        self.add(PointKind::Open(body))
    }

    /// Goes to `begun` at a token that the rule can begin with, and otherwise to `empty`.
    fn by_first_token(&mut self, rule: RuleId, begun: PointId, empty: PointId) -> PointKind {
        let first = self.networks.sets.first(rule);
        let others = self.networks.grammar.token_ids().collect::<TokenSet>().difference(first);
        let ways =
            [(first.clone().into(), begun), (First { tokens: others, can_end: true }, empty)];
        let way =
            |(tokens, next)| (self.add(PointKind::Only { tokens, level: None, next }), self.span);
        PointKind::Choice(ways.map(way).into())
    }

    /// The nodes that a rule makes of no input.
    fn empty_node(&mut self, rule: RuleId, next: PointId) -> PointId {
        let (sets, mut pending, mut next) =
            (self.networks.sets, vec![Some(Element::Row(rule.into()))], next);
        // Back to front, with `None` for the start of a node.
        while let Some(element) = pending.pop() {
            let Some(row) = element.and_then(Element::row) else {
                next = self.add(PointKind::Open(next));
                continue;
            };
            let rule = sets.bnf[row].rule;
            if sets.bnf[row].parent.is_none()
                && self.networks.grammar[rule].node != NodePolicy::Never
            {
                let closed = self.add(PointKind::DropMark(next));
                next = self.add(PointKind::Close(rule, closed));
                pending.push(None);
            }
            let empty = sets.bnf[row].productions.iter().find(|it| sets.all_nullable(&it.elements));
            pending.extend(empty.into_iter().flat_map(|it| &it.elements).copied().map(Some));
        }
        match emptiness(sets, rule.into()) {
            condition if condition == Condition::TRUE => next,
            condition => self.test(condition, next),
        }
    }
}

/// Where the conditions of a row let it be empty.
fn emptiness(sets: &Sets, row: RowId) -> Condition {
    if sets.refined.as_ref().and_then(|refined| refined.outlook(row)).is_none() {
        return Condition::TRUE;
    }
    let where_empty = |body: &Production| {
        let tests = body.guard.iter().map(Guard::as_condition).chain(body.condition.clone());
        let rows = body.elements.iter().filter_map(|element| element.row());
        Condition::all(tests.chain(rows.map(|row| emptiness(sets, row))).collect())
    };
    let empty = sets.bnf[row].productions.iter().filter(|body| sets.all_nullable(&body.elements));
    Condition::any(empty.map(where_empty).collect())
}
