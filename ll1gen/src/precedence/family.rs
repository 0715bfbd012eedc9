//! The rules that are parsed together in one loop.

use std::collections::{BTreeMap, BTreeSet};

use super::operator::{LastOperands, Operator, Ranker, is_call_of, starts_with};
use crate::analysis::Sets;
use crate::grammar::{Alternative, Grammar, Item, ItemKind, RuleId, TokenSet};

/// Rules that are left-recursive through each other, as Lua's `var`, `prefixexp` and `functioncall`.
/// A rule that is only left-recursive through itself is a family of one.
pub(crate) struct Family<'g> {
    /// In order.
    pub members: Vec<RuleId>,
    /// Rules such as `negation` in `e = negation | …` with `negation = "-" e`. They are not
    /// left-recursive, but the loop must know their levels.
    pub prefix_rules: Vec<RuleId>,
    /// Whether precedence restricts any operand.
    pub has_operators: bool,
    /// Whether any alternative is ranked by its label.
    pub has_labels: bool,
    /// The operators at which an operand between two tokens ends, as the middle one of
    /// `e "between" e "and" e` does at `"and"`.
    pub delimiters: TokenSet,
    /// Where one of these is too loose for an operand, the operand's caller may still take it. So
    /// another use of that token at the end of the operand is a conflict.
    pub left_to_callers: TokenSet,
    /// The levels that its operands are parsed at.
    operand_levels: BTreeSet<u16>,
    operators: Vec<(&'g Alternative, Vec<Operator<'g>>)>,
}

impl<'g> Family<'g> {
    pub(super) fn new(
        grammar: &'g Grammar,
        sets: &Sets,
        members: Vec<RuleId>,
        last_operands: LastOperands,
    ) -> Self {
        let ranker = Ranker { grammar, sets, members: &members, last_operands };
        let prefix_rules = prefix_rules(&ranker);
        let rules = members.iter().chain(&prefix_rules);
        let alternatives = rules.flat_map(|&rule| &grammar[rule].alternatives);
        let operators: Vec<_> = alternatives.map(|it| (it, ranker.operators(it))).collect();
        let (mut infix_tokens, mut operand_levels) = (TokenSet::default(), BTreeSet::new());
        for (alternative, operators) in &operators {
            for operator in operators {
                if starts_with(alternative, &members) {
                    infix_tokens.add(&operator.tokens);
                }
                if operator.restricts_operands() && ranker.ends_with_member(&alternative.items) {
                    operand_levels.insert(operator.operand_level());
                }
            }
        }
        Family {
            members,
            prefix_rules,
            has_operators: !operand_levels.is_empty(),
            has_labels: operators.iter().flat_map(|it| &it.1).any(|it| it.is_by_label),
            delimiters: infix_tokens.difference(&grammar.greedy_tokens()),
            left_to_callers: infix_tokens,
            operand_levels,
            operators,
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.members.iter().chain(&self.prefix_rules).copied()
    }

    pub fn is_call_of_member(&self, item: &Item) -> bool {
        is_call_of(item, &self.members)
    }

    pub fn starts_with_member(&self, alternative: &Alternative) -> bool {
        starts_with(alternative, &self.members)
    }

    /// Of an alternative of one of its rules. Empty if precedence does not apply to that.
    pub fn operators(&self, alternative: &Alternative) -> &[Operator<'g>] {
        let found = self.operators.iter().find(|(known, _)| std::ptr::eq(*known, alternative));
        found.map_or(&[], |(_, operators)| operators)
    }

    /// What to compare the level of a call with, before an operator of `level`. Operators that
    /// labels rank may share their first token, and then it helps if they share their test too. So
    /// levels that no operand tells apart are tested as one.
    pub fn tested_level(&self, level: u16) -> u16 {
        match self.has_labels {
            true => self.operand_levels.range(..=level).next_back().copied().unwrap_or(0),
            false => level,
        }
    }
}

/// The rules that are whole alternatives of a member, directly or not, and lead to a prefix operator.
fn prefix_rules(ranker: &Ranker) -> Vec<RuleId> {
    let Ranker { grammar, members, .. } = *ranker;
    let whole_alternatives = |rule: RuleId| {
        let unguarded = grammar[rule].alternatives.iter().filter(|it| it.guard.is_none());
        unguarded.filter_map(|alternative| match alternative.items[..] {
            [Item { kind: ItemKind::Rule(rule), .. }] if !members.contains(&rule) => Some(rule),
            _ => None,
        })
    };
    let mut users: BTreeMap<RuleId, Vec<RuleId>> = BTreeMap::new();
    let mut pending = members.to_vec();
    while let Some(user) = pending.pop() {
        for rule in whole_alternatives(user) {
            pending.extend((!users.contains_key(&rule)).then_some(rule));
            users.entry(rule).or_default().push(user);
        }
    }
    // A level that ANTLR's order implies holds only within the alternative's own rule.
    let is_prefix = |alternative: &Alternative| {
        alternative.precedence.is_none_or(|line| !grammar.precedence[line].is_implied())
            && !ranker.operators(alternative).is_empty()
    };
    let has_prefix = |&rule: &RuleId| grammar[rule].alternatives.iter().any(is_prefix);
    let mut found = Vec::new();
    pending.extend(users.keys().copied().filter(has_prefix));
    while let Some(rule) = pending.pop() {
        if let Some(users) = users.remove(&rule) {
            found.push(rule);
            pending.extend(users);
        }
    }
    found.sort();
    found
}
