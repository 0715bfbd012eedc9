//! Which rules are parsed together in one loop, and which of their alternatives are operators.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::Sets;
use crate::analysis::graph::Components;
use crate::grammar::{
    Alternative, Fixity, Grammar, Item, ItemKind, Repetition, Rule, RuleId, TokenSet,
};

/// How precedence bears on the operands that are not the last of their alternatives.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    /// Not at all. A grammar for which factoring is then enough has always meant that, and still does.
    First,
    /// An operand ends at the token after it, and one that only options follow counts as the last.
    Current,
}

impl Dialect {
    pub(super) fn may_be_first(grammar: &Grammar) -> bool {
        let is_ranked = |rule: &Rule| rule.alternatives.iter().any(|it| it.precedence.is_some());
        !grammar.rules.iter().any(|rule| rule.looks_ahead || is_ranked(rule))
    }
}

/// Rules that are left-recursive through each other.
#[derive(Debug)]
pub(crate) struct Family {
    pub members: Vec<RuleId>,
    /// Rules for prefix operators, which members have as whole alternatives. They are not
    /// left-recursive, but the loop must know their levels.
    pub guests: Vec<RuleId>,
    /// Whether declared precedence applies to any alternative.
    pub has_operators: bool,
    /// Whether any alternative is ranked by its label.
    pub has_labels: bool,
    /// The tokens that begin a declared operator after a left operand.
    pub infix_tokens: TokenSet,
    /// The levels that its operands are parsed at.
    operand_levels: BTreeSet<u16>,
    dialect: Dialect,
}

/// The tokens of one level of precedence with which an alternative can go on.
pub(crate) struct Operator {
    pub tokens: TokenSet,
    /// From 1, loosest first.
    pub level: u16,
    pub fixity: Fixity,
    /// The tokens whose declaration this is; mostly the same ones.
    pub declared: TokenSet,
    pub is_by_label: bool,
}

impl Operator {
    /// The loosest operator that its last operand may hold.
    pub fn operand_level(&self) -> u16 {
        self.level + u16::from(matches!(self.fixity, Fixity::Left | Fixity::Nonassoc))
    }
}

pub(crate) fn families(grammar: &Grammar, sets: &Sets, dialect: Dialect) -> Vec<Family> {
    let corners = |rule: RuleId| {
        let mut corners = Vec::new();
        left_corners(&grammar[rule].alternatives, &mut corners);
        corners
    };
    let edges: Vec<Vec<usize>> = grammar.rule_ids().map(corners).collect();
    let components = Components::new(&edges).members.into_iter();
    let recursive =
        components.filter(|rules| rules.len() > 1 || edges[rules[0]].contains(&rules[0]));
    let family = |rules: Vec<usize>| {
        let members: Vec<_> = rules.into_iter().map(|rule| RuleId(rule as u16)).collect();
        let mut family = Family {
            members,
            guests: Vec::new(),
            has_operators: false,
            has_labels: false,
            infix_tokens: TokenSet::default(),
            operand_levels: BTreeSet::from([0]),
            dialect,
        };
        family.guests = family.find_guests(grammar, sets);
        for alternative in
            family.rules().flat_map(|rule| &grammar[rule].alternatives).collect::<Vec<_>>()
        {
            for operator in family.operators(grammar, sets, alternative) {
                family.has_labels |= operator.is_by_label;
                if family.starts_with_member(alternative) {
                    family.infix_tokens.add(&operator.tokens);
                }
                let restricts = !operator.is_by_label || operator.fixity != Fixity::Postfix;
                if restricts && family.ends_with_member(&alternative.items) {
                    family.has_operators = true;
                    family.operand_levels.insert(operator.operand_level());
                }
            }
        }
        family
    };
    recursive.map(family).collect()
}

/// Adds the rules that can be called before anything else is, and says whether nothing need be.
/// Guards and error productions in groups keep their place before a call, so they hide it.
fn left_corners(alternatives: &[Alternative], corners: &mut Vec<usize>) -> bool {
    let mut may_be_empty = false;
    for alternative in alternatives.iter().filter(|alternative| alternative.guard.is_none()) {
        may_be_empty |= alternative.items.iter().all(|item| match &item.kind {
            ItemKind::Token(_) => false,
            ItemKind::Rule(rule) => {
                corners.push(rule.index());
                false
            }
            ItemKind::Group(repetition, inner) => {
                left_corners(inner, corners) | repetition.may_skip()
            }
        });
    }
    may_be_empty
}

/// `NAME "=" e` is a prefix operator too, with the level that `%right` or `%prefix` gives to `"="`.
fn operator_before_operand(grammar: &Grammar, items: &[Item], first: TokenSet) -> Option<Operator> {
    let [_, .., Item { kind: ItemKind::Token(token), .. }, _] = items else { return None };
    let line = grammar.precedence.iter().position(|line| {
        matches!(line.fixity, Fixity::Right | Fixity::Prefix)
            && line.tokens.iter().any(|(declared, _)| declared == token)
    })?;
    let (level, declared) = (line as u16 + 1, TokenSet::of(*token));
    Some(Operator { tokens: first, level, fixity: Fixity::Prefix, declared, is_by_label: false })
}

impl Family {
    pub fn rules(&self) -> impl Iterator<Item = RuleId> + '_ {
        self.members.iter().chain(&self.guests).copied()
    }

    pub fn is_member(&self, rule: RuleId) -> bool {
        self.members.binary_search(&rule).is_ok()
    }

    pub fn starts_with_member(&self, alternative: &Alternative) -> bool {
        let first = alternative.items.first().filter(|_| alternative.guard.is_none());
        first.is_some_and(|item| matches!(item.kind, ItemKind::Rule(rule) if self.is_member(rule)))
    }

    /// The level to test a call for before an operator of `level`. With labels, where operators may
    /// share their first token, levels that no operand tells apart become one.
    pub fn tested_level(&self, level: u16) -> u16 {
        let below = self.operand_levels.range(..=level).next_back();
        below.filter(|_| self.has_labels).copied().unwrap_or(level)
    }

    fn ends_with_member(&self, items: &[Item]) -> bool {
        items.split_last().is_some_and(|(last, before)| match &last.kind {
            ItemKind::Token(_) => false,
            ItemKind::Rule(rule) => self.is_member(*rule),
            ItemKind::Group(repetition, inner) => {
                let is_passed =
                    *repetition == Repetition::Optional && self.dialect == Dialect::Current;
                !repetition.may_repeat() && inner.iter().any(|a| self.ends_with_member(&a.items))
                    || is_passed && self.ends_with_member(before)
            }
        })
    }

    /// The declared operators that come first in the alternative, or after its left operand.
    pub fn operators(
        &self,
        grammar: &Grammar,
        sets: &Sets,
        alternative: &Alternative,
    ) -> Vec<Operator> {
        let has_left = self.starts_with_member(alternative);
        let rest = &alternative.items[usize::from(has_left)..];
        let has_right = self.ends_with_member(rest);
        // A left operand in a group makes it no prefix operator, and no other either.
        let mut corners = Vec::new();
        left_corners(std::slice::from_ref(alternative), &mut corners);
        if !has_left && corners.iter().any(|&rule| self.is_member(RuleId(rule as u16))) {
            return Vec::new();
        }
        if let Some(line) = alternative.precedence {
            let (tokens, fixity) = (sets.first_of(rest).0, grammar.precedence[line].fixity);
            let (level, declared) = (line as u16 + 1, TokenSet::default());
            let operator = Operator { tokens, level, fixity, declared, is_by_label: true };
            return Vec::from_iter((has_left || has_right).then_some(operator));
        }
        // Lower is better: `.` in `%left "."` serves as a postfix operator if nothing else does.
        let fit = |fixity| match (has_left, has_right, fixity) {
            (false, true, Fixity::Prefix) => Some(0),
            (false, _, _) | (_, _, Fixity::Prefix) => None,
            (true, _, Fixity::Postfix) => Some(u8::from(has_right)),
            (true, _, _) => Some(u8::from(!has_right)),
        };
        let (first, mut lines) = (sets.first_of(rest).0, BTreeMap::new());
        for (line, precedence) in grammar.precedence.iter().enumerate() {
            let Some(fit) = fit(precedence.fixity) else { continue };
            for &(token, _) in precedence.tokens.iter().filter(|(token, _)| first.contains(*token))
            {
                let best = lines.entry(token).or_insert((fit, line));
                *best = (fit, line).min(*best);
            }
        }
        let mut levels: BTreeMap<usize, TokenSet> = BTreeMap::new();
        for (token, (_, line)) in lines {
            levels.entry(line).or_default().insert(token);
        }
        if levels.is_empty() && !has_left && has_right {
            return Vec::from_iter(operator_before_operand(grammar, rest, first));
        }
        let operator = |(line, tokens): (usize, TokenSet)| Operator {
            declared: tokens.clone(),
            tokens,
            level: line as u16 + 1,
            fixity: grammar.precedence[line].fixity,
            is_by_label: false,
        };
        levels.into_iter().map(operator).collect()
    }

    fn find_guests(&self, grammar: &Grammar, sets: &Sets) -> Vec<RuleId> {
        if grammar.precedence.is_empty() {
            return Vec::new();
        }
        let whole_alternatives = |rule: RuleId| {
            let unguarded = grammar[rule].alternatives.iter().filter(|a| a.guard.is_none());
            unguarded.filter_map(|alternative| match alternative.items[..] {
                [Item { kind: ItemKind::Rule(rule), .. }] if !self.is_member(rule) => Some(rule),
                _ => None,
            })
        };
        let mut users: BTreeMap<RuleId, Vec<RuleId>> = BTreeMap::new();
        let mut pending = self.members.clone();
        while let Some(user) = pending.pop() {
            for rule in whole_alternatives(user) {
                pending.extend((!users.contains_key(&rule)).then_some(rule));
                users.entry(rule).or_default().push(user);
            }
        }
        // A level that ANTLR's order implies holds only within the alternative's own rule.
        let is_prefix = |alternative: &Alternative| {
            alternative.precedence.is_none_or(|line| !grammar.precedence[line].is_implied())
                && !self.operators(grammar, sets, alternative).is_empty()
        };
        let has_prefix = |&rule: &RuleId| grammar[rule].alternatives.iter().any(is_prefix);
        let mut guests = Vec::new();
        pending.extend(users.keys().copied().filter(has_prefix));
        while let Some(rule) = pending.pop() {
            if let Some(users) = users.remove(&rule) {
                guests.push(rule);
                pending.extend(users);
            }
        }
        guests.sort();
        guests
    }
}
