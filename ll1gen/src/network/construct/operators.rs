//! The alternatives of a family that has declared precedence.

use super::{Builder, Restricted, Ways};
use crate::grammar::{Alternative, Fixity, Item, ItemKind, TokenSet};
use crate::network::{First, Operand, PointId, PointKind};
use crate::precedence::{Family, Operator, final_calls, without_conditions};

impl<'g> Builder<'_, 'g> {
    /// What follows the left operand is built once for each level, behind a test of that level.
    pub(super) fn operator_alternative(
        &mut self,
        family: &Family<'g>,
        alternative: &'g Alternative,
        next: PointId,
    ) -> PointId {
        let (grammar, sets) = (self.networks.grammar, self.networks.sets);
        let has_left = family.starts_with_member(alternative);
        let (left, rest) = alternative.items.split_at(has_left.into());
        let operators = family.operators(alternative);
        if operators.is_empty() {
            let rest = self.operands(family, rest, next, None);
            return self.sequence(left, rest);
        }
        let ((mut undeclared, nullable), mut ways) = (sets.first_of(rest), Ways::new());
        let delimiter: TokenSet = self.purpose.delimiter.filter(|_| has_left).into_iter().collect();
        for operator in operators {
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
            let next = self.operands(family, rest, end, Some(operator));
            let only =
                PointKind::Only { tokens: tokens.into(), level: has_left.then_some(level), next };
            ways.push((self.add(only), alternative.span));
        }
        if !undeclared.is_empty() || nullable {
            let all = grammar.token_ids().collect::<TokenSet>();
            let tokens =
                operators.iter().fold(all, |rest, operator| rest.difference(&operator.tokens));
            let next = self.operands(family, rest, next, None);
            let only =
                PointKind::Only { tokens: First { tokens, can_end: true }, level: None, next };
            ways.push((self.add(only), alternative.span));
        }
        let operation = self.any_of(ways);
        self.sequence(left, operation)
    }

    /// Like `sequence`, with the calls of members restricted as the operator demands.
    fn operands(
        &mut self,
        family: &Family,
        items: &'g [Item],
        next: PointId,
        operator: Option<&Operator<'g>>,
    ) -> PointId {
        let operand = operator.filter(|it| it.restricts_operands()).map(|operator| Operand {
            level: operator.operand_level(),
            associates_right: operator.fixity == Fixity::Right,
        });
        // A last operand ends where the whole does, so it has the same delimiter.
        let delimiter = self.purpose.delimiter;
        let last = operator.map_or_else(|| final_calls(items), |it| it.last_operands.clone());
        self.operands.extend(last.into_iter().map(|call| Restricted { call, operand, delimiter }));
        for window in without_conditions(items).windows(3) {
            if let (ItemKind::Token(_), &ItemKind::Token(closer)) =
                (&window[0].kind, &window[2].kind)
                && family.delimiters.contains(closer)
            {
                let delimiter = Some(closer);
                self.operands.push(Restricted { call: window[1], operand: None, delimiter });
            }
        }
        self.operands.retain(|restricted| family.is_call_of_member(restricted.call));
        let entry = self.sequence(items, next);
        self.operands.clear();
        entry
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
            let words = without_conditions(&ranked.items[1..]).into_iter().map_while(|item| {
                match item.kind {
                    ItemKind::Token(token) => Some(TokenSet::of(token)),
                    _ => None,
                }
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

    /// The tokens that begin an operator, and those of them that do so at more than one level.
    pub(super) fn operator_tokens(&self) -> (TokenSet, TokenSet) {
        let (mut all, mut shared) = (TokenSet::default(), TokenSet::default());
        for tokens in self.levels.values() {
            if self.family.is_some_and(|family| family.has_labels) {
                shared.add(&all.intersection(tokens));
            }
            all.add(tokens);
        }
        (all, shared)
    }
}
