//! The alternatives of a family that has declared precedence.

use super::{Builder, Role, Ways};
use crate::grammar::{Alternative, Fixity, Item, ItemKind, TokenId, TokenSet};
use crate::rewrite::family::{Dialect, Family, Operator};
use crate::rewrite::look::Look;
use crate::rewrite::network::{Operand, PointId, PointKind};

impl<'g> Builder<'_, 'g> {
    /// What follows the left operand, if any, is there once for each level that it can have.
    pub(super) fn operator_alternative(
        &mut self,
        family: &Family,
        alternative: &'g Alternative,
        next: PointId,
    ) -> PointId {
        let (grammar, sets) = (self.networks.grammar, self.networks.sets);
        let has_left = family.starts_with_member(alternative);
        let (left, rest) = alternative.items.split_at(has_left.into());
        let operators = family.operators(grammar, sets, alternative);
        let unranked = Role::Last { operand: None, passes_options: false };
        if operators.is_empty() {
            let rest = self.operands(family, rest, next, unranked);
            return self.sequence(left, rest, Role::Inner);
        }
        let ((mut undeclared, nullable), mut ways) = (sets.first_of(rest), Ways::new());
        let delimiter: TokenSet = self.purpose.delimiter.filter(|_| has_left).into_iter().collect();
        for operator in &operators {
            undeclared = undeclared.difference(&operator.tokens);
            let (tokens, level) =
                (operator.tokens.difference(&delimiter), family.tested_level(operator.level));
            if tokens.is_empty() {
                continue;
            }
            if has_left {
                self.levels.entry(level).or_default().add(&tokens);
            }
            let end = if operator.fixity == Fixity::Nonassoc {
                self.unchained(family, operator, next)
            } else {
                next
            };
            let next = self.operands(family, rest, end, self.last_role(operator));
            let only =
                PointKind::Only { tokens: tokens.into(), level: has_left.then_some(level), next };
            ways.push((self.add(only), alternative.span));
        }
        if !undeclared.is_empty() || nullable {
            let all = grammar.token_ids().collect::<TokenSet>();
            let tokens =
                operators.iter().fold(all, |rest, operator| rest.difference(&operator.tokens));
            let next = self.operands(family, rest, next, unranked);
            let only =
                PointKind::Only { tokens: Look { tokens, can_end: true }, level: None, next };
            ways.push((self.add(only), alternative.span));
        }
        let operation = self.any_of(ways);
        self.sequence(left, operation, Role::Inner)
    }

    fn last_role(&self, operator: &Operator) -> Role {
        let operand = Operand {
            level: operator.operand_level(),
            associates_right: operator.fixity == Fixity::Right,
        };
        let is_postfix = operator.fixity == Fixity::Postfix;
        Role::Last {
            operand: Some(operand).filter(|_| !(is_postfix && operator.is_by_label)),
            passes_options: self.networks.dialect == Dialect::Current && !is_postfix,
        }
    }

    /// Like `sequence`, for the items of a whole alternative.
    fn operands(
        &mut self,
        family: &Family,
        items: &'g [Item],
        next: PointId,
        mut role: Role,
    ) -> PointId {
        let token = |index: usize| match items.get(index)?.kind {
            ItemKind::Token(token) => Some(token),
            _ => None,
        };
        (0..items.len()).rfold(next, |next, index| {
            let closer = token(index.wrapping_sub(1)).and(token(index + 1));
            let delimiter = closer.filter(|&closer| self.ends_operands(family, closer));
            let entry = self.item(&items[index], next, delimiter.map_or(role, Role::Delimited));
            role = role.before(&items[index]);
            entry
        })
    }

    fn ends_operands(&self, family: &Family, token: TokenId) -> bool {
        self.networks.dialect == Dialect::Current
            && family.infix_tokens.contains(token)
            && self.networks.grammar.greedy.iter().all(|greedy| greedy.token != token)
    }

    /// Refuses another operator of the same level.
    fn unchained(&mut self, family: &Family, operator: &Operator, mut next: PointId) -> PointId {
        let (grammar, line) = (self.networks.grammar, usize::from(operator.level) - 1);
        let mut tokens: TokenSet =
            grammar.precedence[line].tokens.iter().map(|&(token, _)| token).collect();
        let alternatives = family.rules().flat_map(|rule| &grammar[rule].alternatives);
        for ranked in
            alternatives.filter(|it| it.precedence == Some(line) && family.starts_with_member(it))
        {
            let words = ranked.items[1..].iter().map_while(|item| match item.kind {
                ItemKind::Token(token) => Some(TokenSet::of(token)),
                _ => None,
            });
            match words.collect::<Vec<_>>() {
                words if words.len() > 1 => {
                    let then = self.add(PointKind::Choice(Ways::new()));
                    next = self.add(PointKind::Guard {
                        sequences: [words].into(),
                        then,
                        otherwise: next,
                    });
                }
                _ => _ = tokens.add(&self.networks.sets.first_of(&ranked.items[1..]).0),
            }
        }
        self.add(PointKind::Forbid { tokens, next })
    }

    /// The tokens that precedence settles, and those of them that do not tell the level.
    pub(super) fn operator_tokens(&self) -> (TokenSet, TokenSet) {
        let (mut all, mut shared) = (TokenSet::default(), TokenSet::default());
        for tokens in self.levels.values() {
            if self.family.as_ref().is_some_and(|family| family.has_labels) {
                shared.add(&all.intersection(tokens));
            }
            all.add(tokens);
        }
        (all, shared)
    }
}
