//! Building the automaton of a rule, back to front.
//!
//! Left recursion goes by the left-corner transform. Every node of a family starts at the same
//! mark, so the automaton begins with any member's alternatives that start otherwise, and after
//! closing a member it goes on with any alternative that starts with that member.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::automaton::{Automata, Node, NodeId, NodeKind, Operand, Scope, ScopeId};
use super::family::{Family, Operator};
use crate::grammar::{
    Alternative, Fixity, Item, ItemKind, NodePolicy, Repetition, RuleId, TokenId, TokenSet,
};
use crate::source::Span;

/// The entry, and the operators that precedence settles.
pub(super) fn construct(automata: &mut Automata, rule: RuleId) -> (NodeId, TokenSet) {
    let family = automata.family_of[rule.index()].map(|index| Rc::clone(&automata.families[index]));
    let span = automata.grammar[rule].span;
    automata.scopes.push(Scope { parent: None, rule });
    let scope = ScopeId(automata.scopes.len() as u32 - 1);
    let operators = TokenSet::default();
    let mut builder = Builder { automata, family, scope, span, mistaken: false, operators };
    let exit = builder.add(NodeKind::Return);
    let start = match builder.family.clone() {
        Some(family) => builder.left_corner(&family, rule, exit),
        None => builder.body(rule, exit),
    };
    (builder.add(NodeKind::Open(start)), builder.operators)
}

struct Builder<'a, 'g> {
    automata: &'a mut Automata<'g>,
    family: Option<Rc<Family>>,
    /// These three are given to each new node.
    scope: ScopeId,
    span: Span,
    mistaken: bool,
    operators: TokenSet,
}

type Ways = Vec<(NodeId, Span)>;

impl<'g> Builder<'_, 'g> {
    fn add(&mut self, kind: NodeKind<'g>) -> NodeId {
        let Builder { scope, span, mistaken, .. } = *self;
        let first = TokenSet::default();
        self.automata.nodes.push(Node { kind, scope, span, mistaken, first, conditional: false });
        NodeId(self.automata.nodes.len() as u32 - 1)
    }

    fn replace(&mut self, node: NodeId, kind: NodeKind<'g>) {
        self.automata.nodes[node.0 as usize].kind = kind;
    }

    /// Builds something in a scope of its own; `build` gets the node that leaves the scope.
    fn scoped(
        &mut self,
        rule: RuleId,
        next: NodeId,
        build: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> NodeId {
        let outer = self.scope;
        self.automata.scopes.push(Scope { parent: Some(outer), rule });
        self.scope = ScopeId(self.automata.scopes.len() as u32 - 1);
        let leave = self.add(NodeKind::Leave(next));
        let entry = build(self, leave);
        self.scope = outer;
        entry
    }

    /// The alternatives of a rule, and the close of its node.
    fn body(&mut self, id: RuleId, next: NodeId) -> NodeId {
        let rule = &self.automata.grammar[id];
        self.span = rule.span;
        let close = match rule.node {
            NodePolicy::Never => next,
            _ => self.add(NodeKind::Close(id, next)),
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
        skip: Option<(NodeId, Span)>,
        next: NodeId,
        build: &mut dyn FnMut(&mut Self, &'g Alternative) -> NodeId,
    ) -> NodeId {
        let unguarded = || alternatives.iter().filter(|alternative| alternative.guard.is_none());
        let (mut ways, mut tokens, mut token_way) = (Ways::new(), TokenSet::default(), None);
        for alternative in unguarded() {
            // Alternatives of one token each become one step, unless a token comes twice.
            match self.lone_token(alternative) {
                Some(token) if tokens.insert(token) => {
                    token_way.get_or_insert_with(|| {
                        ways.push((next, alternative.span));
                        ways.len() - 1
                    });
                }
                _ => ways.push((build(self, alternative), alternative.span)),
            }
        }
        if let Some(way) = token_way {
            let last =
                unguarded().rfind(|a| self.lone_token(a).is_some()).map_or(0, |a| a.span.end);
            ways[way].1.end = last;
            self.span = ways[way].1;
            ways[way].0 = self.add(NodeKind::Take { kind: tokens.single(), accepts: tokens, next });
        }
        ways.extend(skip);
        let mut entry = self.any_of(ways);
        for alternative in alternatives.iter().rev() {
            if let Some(guard) = &alternative.guard {
                let then = build(self, alternative);
                self.span = guard.span;
                entry = self.add(NodeKind::Guard {
                    sequences: &guard.sequences,
                    then,
                    otherwise: entry,
                });
            }
        }
        entry
    }

    fn any_of(&mut self, ways: Ways) -> NodeId {
        match ways[..] {
            [(only, _)] => only,
            _ => self.add(NodeKind::Choice(ways)),
        }
    }

    fn lone_token(&self, alternative: &Alternative) -> Option<TokenId> {
        match alternative.items[..] {
            [Item { kind: ItemKind::Token(token), .. }] if alternative.mistake.is_none() => {
                self.automata.grammar[token].contextual_words.is_empty().then_some(token)
            }
            _ => None,
        }
    }

    /// An error production reports from the mark on top, which for a whole rule is the rule's.
    fn with_mistake(
        &mut self,
        alternative: &'g Alternative,
        next: NodeId,
        build: impl FnOnce(&mut Self, NodeId) -> NodeId,
    ) -> NodeId {
        let Some(message) = alternative.mistake.as_deref() else { return build(self, next) };
        let messages = &mut self.automata.mistakes;
        let index = messages.iter().position(|known| *known == message).unwrap_or_else(|| {
            messages.push(message);
            messages.len() - 1
        });
        let outer = std::mem::replace(&mut self.mistaken, true);
        let report = self.add(NodeKind::Mistake(index as u16, next));
        let entry = build(self, report);
        self.mistaken = outer;
        entry
    }

    fn top_alternative(&mut self, alternative: &'g Alternative, next: NodeId) -> NodeId {
        self.with_mistake(alternative, next, |builder, next| {
            let family = builder.family.clone().filter(|family| family.has_operators);
            let Some(family) = family else {
                return builder.sequence(&alternative.items, next, None);
            };
            let has_left = family.starts_with_member(alternative);
            let (left, rest) = alternative.items.split_at(has_left.into());
            let operators =
                family.operators(builder.automata.grammar, builder.automata.sets, alternative);
            let operation = builder.operation(rest, &operators, has_left, alternative.span, next);
            builder.sequence(left, operation, None)
        })
    }

    /// What follows the left operand, if any: once for each level of precedence that it can have.
    fn operation(
        &mut self,
        items: &'g [Item],
        operators: &[Operator],
        has_left: bool,
        span: Span,
        next: NodeId,
    ) -> NodeId {
        if operators.is_empty() {
            return self.sequence(items, next, None);
        }
        let (mut undeclared, nullable) = self.automata.sets.first_of(items);
        let mut ways = Ways::new();
        for &Operator { ref tokens, level, fixity, .. } in operators {
            let operand = Operand {
                level: level + u16::from(matches!(fixity, Fixity::Left | Fixity::Nonassoc)),
                associates_right: fixity == Fixity::Right,
            };
            let mut end = next;
            if fixity == Fixity::Nonassoc {
                let line = &self.automata.grammar.precedence[usize::from(level) - 1];
                let tokens = line.tokens.iter().map(|&(token, _)| token).collect();
                end = self.add(NodeKind::Forbid { tokens, next });
            }
            let next = self.sequence(items, end, Some(operand));
            let level = has_left.then_some(level);
            ways.push((self.add(NodeKind::Only { tokens: tokens.clone(), level, next }), span));
            undeclared = undeclared.difference(tokens);
            if has_left {
                self.operators.add(tokens);
            }
        }
        if !undeclared.is_empty() || nullable {
            let all = self.automata.grammar.token_ids().collect::<TokenSet>();
            let tokens =
                operators.iter().fold(all, |rest, operator| rest.difference(&operator.tokens));
            let next = self.sequence(items, next, None);
            ways.push((self.add(NodeKind::Only { tokens, level: None, next }), span));
        }
        self.any_of(ways)
    }

    /// `operand` applies to a call of a member that ends the sequence.
    fn sequence(
        &mut self,
        items: &'g [Item],
        next: NodeId,
        mut operand: Option<Operand>,
    ) -> NodeId {
        items.iter().rfold(next, |next, item| self.item(item, next, operand.take()))
    }

    fn item(&mut self, item: &'g Item, next: NodeId, operand: Option<Operand>) -> NodeId {
        self.span = item.span;
        match &item.kind {
            ItemKind::Token(token) => {
                let accepts = self.automata.grammar.accepted_as(*token);
                self.add(NodeKind::Take { accepts, kind: Some(*token), next })
            }
            ItemKind::Rule(rule) => {
                let is_member = self.family.as_ref().is_some_and(|family| family.is_member(*rule));
                self.add(NodeKind::Call {
                    rule: *rule,
                    operand: operand.filter(|_| is_member),
                    next,
                })
            }
            ItemKind::Group(repetition, alternatives) => {
                let rule = self.automata.rule_of(self.scope);
                self.scoped(rule, next, |builder, leave| {
                    builder.group(*repetition, alternatives, item.span, leave, operand)
                })
            }
        }
    }

    fn group(
        &mut self,
        repetition: Repetition,
        alternatives: &'g [Alternative],
        span: Span,
        leave: NodeId,
        operand: Option<Operand>,
    ) -> NodeId {
        let skip = repetition.may_skip().then_some((leave, span));
        if !repetition.may_repeat() {
            return self.choice(alternatives, skip, leave, &mut |builder, alternative| {
                builder.inner_alternative(alternative, leave, operand)
            });
        }
        let again = self.add(NodeKind::Return);
        let round = |builder: &mut Self, skip| {
            let rule = builder.automata.rule_of(builder.scope);
            builder.scoped(rule, again, |builder, end| {
                builder.choice(alternatives, skip, end, &mut |builder, alternative| {
                    builder.inner_alternative(alternative, end, None)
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
        self.replace(again, NodeKind::Choice(ways));
        if skip.is_some() { again } else { first }
    }

    fn inner_alternative(
        &mut self,
        alternative: &'g Alternative,
        next: NodeId,
        operand: Option<Operand>,
    ) -> NodeId {
        if alternative.mistake.is_none() {
            return self.sequence(&alternative.items, next, operand);
        }
        let next = self.add(NodeKind::DropMark(next));
        let entry = self.with_mistake(alternative, next, |builder, next| {
            builder.sequence(&alternative.items, next, operand)
        });
        self.add(NodeKind::Open(entry))
    }

    fn left_corner(&mut self, family: &Family, goal: RuleId, exit: NodeId) -> NodeId {
        let grammar = self.automata.grammar;
        let mut after: BTreeMap<RuleId, (NodeId, Ways)> = BTreeMap::new();
        for rule in family.rules() {
            after.insert(rule, (self.add(NodeKind::Return), Ways::new()));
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
        let leave = self.add(NodeKind::Leave(exit));
        for (rule, (end, mut ways)) in after {
            ways.extend((rule == goal).then_some((leave, self.span)));
            self.replace(end, NodeKind::Choice(ways));
        }
        self.any_of(seeds)
    }

    /// A copy of what `node` reaches before taking anything, less the calls of the family's rules:
    /// what follows such a call becomes a way to go on after that rule. `None` if nothing is left.
    fn without_corners(
        &mut self,
        node: NodeId,
        after: &mut BTreeMap<RuleId, (NodeId, Ways)>,
        copies: &mut BTreeMap<NodeId, Option<NodeId>>,
    ) -> Option<NodeId> {
        if let Some(&copy) = copies.get(&node) {
            return copy;
        }
        // A cycle here would be a loop over something nullable, which the lints refuse.
        copies.insert(node, None);
        let mut copy = self.automata[node].clone();
        let mut follow = |builder: &mut Self, next| builder.without_corners(next, after, copies);
        let is_left = match &mut copy.kind {
            NodeKind::Choice(ways) => {
                ways.retain_mut(|(way, _)| follow(self, *way).map(|copy| *way = copy).is_some());
                !ways.is_empty()
            }
            NodeKind::Guard { otherwise, .. } => {
                let rest = follow(self, *otherwise);
                *otherwise = rest.unwrap_or_else(|| self.add(NodeKind::Choice(Ways::new())));
                true
            }
            NodeKind::Leave(next) => follow(self, *next).map(|copy| *next = copy).is_some(),
            NodeKind::Call { rule, next, .. } if after.contains_key(rule) => {
                after.get_mut(rule)?.1.push((*next, copy.span));
                false
            }
            _ => {
                copies.insert(node, Some(node));
                return Some(node);
            }
        };
        let result = is_left.then(|| {
            self.automata.nodes.push(copy);
            NodeId(self.automata.nodes.len() as u32 - 1)
        });
        copies.insert(node, result);
        result
    }
}
