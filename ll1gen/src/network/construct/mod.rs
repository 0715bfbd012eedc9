//! Building the network of a rule, back to front.

mod left_corner;
mod operators;
mod tight;

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{First, Network, Networks, Operand, Point, PointId, PointKind, Scope, ScopeId};
use crate::flow::{FunctionId, Purpose};
use crate::grammar::{
    Alternative, Condition, Item, ItemKind, NodePolicy, Repetition, RuleId, TokenId, TokenSet,
};
use crate::precedence::Family;
use crate::source::Span;

pub(super) fn construct(networks: &mut Networks, owner: FunctionId) -> Network {
    let purpose @ Purpose { rule, .. } = networks.purposes[owner.index()];
    let ranking = Rc::clone(&networks.ranking);
    let family = ranking.family(rule);
    let (span, first_point) = (networks.grammar[rule].span, networks.points.len());
    networks.scopes.push(Scope { parent: None, rule });
    let scope = ScopeId(networks.scopes.len() as u32 - 1);
    let (levels, operands, mistaken) = (BTreeMap::new(), Vec::new(), false);
    let mut builder =
        Builder { networks, family, owner, purpose, scope, span, mistaken, levels, operands };
    let exit = builder.add(PointKind::Return);
    let start = match family {
        Some(family) => builder.left_corner(family, rule, exit),
        None => builder.body(rule, exit),
    };
    let start = builder.tighten(first_point, start);
    let entry = builder.add(PointKind::Open(start));
    let (operators, shared_operators) = builder.operator_tokens();
    let points = &networks.points[first_point..];
    let weight = |point: &Point| match &point.kind {
        PointKind::Take { .. } | PointKind::Call { .. } | PointKind::Close(..) => 1,
        PointKind::Choice(ways) => ways.len(),
        _ => 0,
    };
    Network {
        entry,
        size: points.len(),
        left_to_callers: family
            .map(|it| it.left_to_callers.intersection(&operators))
            .unwrap_or_default(),
        operators,
        shared_operators,
        weight: points.iter().map(weight).sum(),
    }
}

struct Builder<'a, 'g> {
    networks: &'a mut Networks<'g>,
    family: Option<&'a Family<'g>>,
    purpose: Purpose,
    /// These four are given to each new point.
    owner: FunctionId,
    scope: ScopeId,
    span: Span,
    mistaken: bool,
    /// The tokens that begin the operators of each level after a left operand.
    levels: BTreeMap<u16, TokenSet>,
    /// The calls of the current alternative that precedence restricts.
    operands: Vec<Restricted<'g>>,
}

/// A call of a member of the family that may not take every operator.
struct Restricted<'g> {
    call: &'g Item,
    operand: Option<Operand>,
    /// An operator at which it must end, whatever the level.
    delimiter: Option<TokenId>,
}

type Ways = Vec<(PointId, Span)>;

impl<'g> Builder<'_, 'g> {
    fn add(&mut self, kind: PointKind) -> PointId {
        let Builder { owner, scope, span, mistaken, .. } = *self;
        let first = First::default();
        self.networks.points.push(Point {
            kind,
            owner,
            scope,
            span,
            mistaken,
            first,
            conditional: false,
            outlook: None,
            lasts: 0,
        });
        PointId(self.networks.points.len() as u32 - 1)
    }

    fn replace(&mut self, point: PointId, kind: PointKind) {
        self.networks.points[point.0 as usize].kind = kind;
    }

    /// Builds something in a scope of its own; `build` gets the point that leaves the scope.
    fn scoped(
        &mut self,
        rule: RuleId,
        next: PointId,
        build: impl FnOnce(&mut Self, PointId) -> PointId,
    ) -> PointId {
        let outer = self.scope;
        self.networks.scopes.push(Scope { parent: Some(outer), rule });
        self.scope = ScopeId(self.networks.scopes.len() as u32 - 1);
        let leave = self.add(PointKind::Leave(next));
        let entry = build(self, leave);
        self.scope = outer;
        entry
    }

    /// The alternatives of a rule, and the close of its node.
    fn body(&mut self, id: RuleId, next: PointId) -> PointId {
        let rule = &self.networks.grammar[id];
        self.span = rule.span;
        let close = match rule.node {
            NodePolicy::Never => next,
            _ => self.add(PointKind::Close(id, next)),
        };
        self.scoped(id, close, |builder, leave| {
            builder.choice(&rule.alternatives, None, leave, &mut |builder, alternative| {
                builder.top_alternative(alternative, leave)
            })
        })
    }

    /// Guarded alternatives are tried first, then the others and `skip` are a free choice.
    fn choice(
        &mut self,
        alternatives: &'g [Alternative],
        skip: Option<(PointId, Span)>,
        next: PointId,
        build: &mut dyn FnMut(&mut Self, &'g Alternative) -> PointId,
    ) -> PointId {
        let (mut ways, mut tokens, mut token_way) = (Ways::new(), TokenSet::default(), None);
        // Single tokens join the way of the first one, which moves them ahead of the alternatives
        // in between. That must not happen to a token that one of those can begin with.
        let mut rivals = First::default();
        let (joined, mut conditions) = self.joined_conditions(alternatives);
        for (index, alternative) in
            alternatives.iter().enumerate().filter(|(_, it)| it.guard.is_none())
        {
            if joined.contains(&index) {
                rivals.can_end = true;
                if let Some(condition) = conditions.take() {
                    self.span = alternative.span;
                    ways.push((self.test(condition, next), alternative.span));
                }
                continue;
            }
            // Alternatives of one token each become one step, unless a token comes twice.
            match self.lone_token(alternative) {
                Some(token)
                    if !rivals.can_end
                        && !rivals.tokens.contains(token)
                        && tokens.insert(token) =>
                {
                    let way = *token_way.get_or_insert_with(|| {
                        ways.push((next, alternative.span));
                        ways.len() - 1
                    });
                    ways[way].1.end = alternative.span.end;
                }
                _ => {
                    if token_way.is_some() {
                        let (tokens, can_end) = self.networks.sets.first_of(&alternative.items);
                        rivals.add(&First { tokens, can_end });
                    }
                    ways.push((build(self, alternative), alternative.span));
                }
            }
        }
        if let Some(way) = token_way {
            self.span = ways[way].1;
            ways[way].0 =
                self.add(PointKind::Take { kind: tokens.single(), accepts: tokens, next });
        }
        ways.extend(skip);
        let mut entry = self.any_of(ways);
        for alternative in alternatives.iter().rev() {
            if let Some(guard) = &alternative.guard {
                let then = build(self, alternative);
                self.span = guard.span;
                entry = self.add(PointKind::Guard {
                    sequences: guard.sequences[..].into(),
                    then,
                    otherwise: entry,
                });
            }
        }
        entry
    }

    /// The alternatives that are only a condition leave the same tree, so they are one way. Gives
    /// their indices and the condition of that way. Where the order matters, only neighbours join.
    fn joined_conditions(&self, alternatives: &[Alternative]) -> (Vec<usize>, Option<Condition>) {
        let keeps_order = self.networks.looks_ahead(self.owner);
        let (mut indices, mut conditions) = (Vec::new(), Vec::new());
        for (index, alternative) in alternatives.iter().enumerate() {
            let may_join = !keeps_order || indices.last().is_none_or(|&last| last + 1 == index);
            if let Some(condition) = alternative.as_condition().filter(|_| may_join) {
                indices.push(index);
                conditions.push(condition);
            }
        }
        let has_condition =
            indices.iter().any(|&index| alternatives[index].items[0].condition().is_some());
        if has_condition { (indices, Some(Condition::any(conditions))) } else { (Vec::new(), None) }
    }

    fn test(&mut self, condition: Condition, then: PointId) -> PointId {
        self.add(PointKind::Test { condition: condition.into(), then, otherwise: None })
    }

    fn any_of(&mut self, ways: Ways) -> PointId {
        match ways[..] {
            [(only, _)] => only,
            _ => self.add(PointKind::Choice(ways)),
        }
    }

    fn lone_token(&self, alternative: &Alternative) -> Option<TokenId> {
        match alternative.items[..] {
            [Item { kind: ItemKind::Token(token), .. }] if alternative.mistake.is_none() => {
                let is_plain = self.networks.grammar[token].contextual_words.is_empty();
                (is_plain && token != TokenId::END).then_some(token)
            }
            _ => None,
        }
    }

    /// An error production reports the text from the innermost mark on. In a whole rule that is its start.
    fn with_mistake(
        &mut self,
        alternative: &'g Alternative,
        next: PointId,
        build: impl FnOnce(&mut Self, PointId) -> PointId,
    ) -> PointId {
        let Some(message) = alternative.mistake.as_deref() else { return build(self, next) };
        let messages = &mut self.networks.mistakes;
        let index = messages.iter().position(|known| *known == message).unwrap_or_else(|| {
            messages.push(message);
            messages.len() - 1
        });
        let outer = std::mem::replace(&mut self.mistaken, true);
        let report = self.add(PointKind::Mistake(index as u16, next));
        let entry = build(self, report);
        self.mistaken = outer;
        entry
    }

    fn top_alternative(&mut self, alternative: &'g Alternative, next: PointId) -> PointId {
        self.with_mistake(alternative, next, |builder, next| {
            match builder.family.filter(|family| family.has_operators) {
                Some(family) => builder.operator_alternative(family, alternative, next),
                None => builder.sequence(&alternative.items, next),
            }
        })
    }

    fn sequence(&mut self, items: &'g [Item], next: PointId) -> PointId {
        items.iter().rfold(next, |next, item| self.item(item, next))
    }

    fn item(&mut self, item: &'g Item, next: PointId) -> PointId {
        self.span = item.span;
        match &item.kind {
            ItemKind::Token(token) => {
                let accepts = self.networks.grammar.accepted_as(*token);
                self.add(PointKind::Take { accepts, kind: Some(*token), next })
            }
            &ItemKind::Rule(rule) => {
                let restricted = self.operands.iter().find(|it| std::ptr::eq(it.call, item));
                let (operand, delimiter) =
                    restricted.map_or((None, None), |it| (it.operand, it.delimiter));
                let function = self.networks.function(Purpose { rule, delimiter });
                self.add(PointKind::Call { function, operand, next })
            }
            ItemKind::Condition(condition) => self.test(condition.clone(), next),
            ItemKind::Group(repetition, alternatives) => {
                let rule = self.networks.rule_of(self.scope);
                self.scoped(rule, next, |builder, leave| {
                    builder.group(*repetition, alternatives, item.span, leave)
                })
            }
        }
    }

    fn group(
        &mut self,
        repetition: Repetition,
        alternatives: &'g [Alternative],
        span: Span,
        leave: PointId,
    ) -> PointId {
        let skip = repetition.may_skip().then_some((leave, span));
        if !repetition.may_repeat() {
            return self.choice(alternatives, skip, leave, &mut |builder, alternative| {
                builder.inner_alternative(alternative, leave)
            });
        }
        let again = self.add(PointKind::Return);
        let round = |builder: &mut Self, skip| {
            let rule = builder.networks.rule_of(builder.scope);
            builder.scoped(rule, again, |builder, end| {
                builder.choice(alternatives, skip, end, &mut |builder, alternative| {
                    builder.inner_alternative(alternative, end)
                })
            })
        };
        let ways = if alternatives.iter().any(|alternative| alternative.guard.is_some()) {
            // A guard settles going on against leaving too, so leaving must be part of its choice.
            vec![(round(self, Some((leave, span))), span)]
        } else {
            vec![(round(self, None), span), (leave, span)]
        };
        let first = if ways.len() == 1 && skip.is_none() { round(self, None) } else { ways[0].0 };
        self.replace(again, PointKind::Choice(ways));
        if skip.is_some() { again } else { first }
    }

    fn inner_alternative(&mut self, alternative: &'g Alternative, next: PointId) -> PointId {
        if alternative.mistake.is_none() {
            return self.sequence(&alternative.items, next);
        }
        let next = self.add(PointKind::DropMark(next));
        let entry = self.with_mistake(alternative, next, |builder, next| {
            builder.sequence(&alternative.items, next)
        });
        self.add(PointKind::Open(entry))
    }
}
