//! The level of one alternative, and its last operands.

use std::collections::BTreeMap;

use super::left_corners;
use crate::analysis::Sets;
use crate::grammar::{Alternative, Fixity, Grammar, Item, ItemKind, Repetition, RuleId, TokenSet};

/// An alternative at one level. `e ( "+" | "*" ) e` is two operators if the levels differ.
pub(crate) struct Operator<'g> {
    /// The tokens that can come first, after the left operand if there is one.
    pub tokens: TokenSet,
    /// From 1, loosest first.
    pub level: u16,
    pub fixity: Fixity,
    /// The tokens that the line of precedence names. In `NAME "=" e` that is `"="`.
    pub declared: TokenSet,
    pub is_by_label: bool,
    /// The calls that the level restricts, as the second `e` of `e "+" e`.
    pub last_operands: Vec<&'g Item>,
}

/// Finds the calls in a sequence that count as its last.
pub(crate) type LastOperands = fn(&[Item]) -> Vec<&Item>;

/// The calls after which nothing can come: in `"if" e "then" e [ "else" e ]`, the third `e`.
pub(crate) fn final_calls(items: &[Item]) -> Vec<&Item> {
    let last = items.iter().rfind(|item| item.condition().is_none());
    last.map_or(Vec::new(), |last| calls_that_end(last, final_calls))
}

/// The calls that only options follow: in `"if" e "then" e [ "else" e ]`, the second and third `e`.
pub(crate) fn calls_before_options(items: &[Item]) -> Vec<&Item> {
    let is_option = |item: &Item| {
        matches!(item.kind, ItemKind::Group(Repetition::Optional, _) | ItemKind::Condition(_))
    };
    let from = items.iter().rposition(|item| !is_option(item)).unwrap_or(0);
    items[from..].iter().flat_map(|item| calls_that_end(item, calls_before_options)).collect()
}

/// Precedence looks past conditions.
pub(crate) fn without_conditions(items: &[Item]) -> Vec<&Item> {
    items.iter().filter(|item| item.condition().is_none()).collect()
}

fn calls_that_end(item: &Item, of_sequence: LastOperands) -> Vec<&Item> {
    match &item.kind {
        ItemKind::Rule(_) => vec![item],
        ItemKind::Group(repetition, inner) if !repetition.may_repeat() => {
            inner.iter().flat_map(|alternative| of_sequence(&alternative.items)).collect()
        }
        ItemKind::Group(..) | ItemKind::Token(_) | ItemKind::Condition(_) => Vec::new(),
    }
}

impl Operator<'_> {
    /// The loosest operator that its last operand may hold.
    pub fn operand_level(&self) -> u16 {
        self.level + u16::from(matches!(self.fixity, Fixity::Left | Fixity::Nonassoc))
    }

    /// A label in `%postfix` says that the alternative has no right operand, however it ends.
    pub fn restricts_operands(&self) -> bool {
        !(self.is_by_label && self.fixity == Fixity::Postfix)
    }
}

/// Finds the operators of one family.
pub(super) struct Ranker<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub members: &'a [RuleId],
    pub last_operands: LastOperands,
}

pub(super) fn is_call_of(item: &Item, rules: &[RuleId]) -> bool {
    matches!(item.kind, ItemKind::Rule(rule) if rules.binary_search(&rule).is_ok())
}

pub(super) fn starts_with(alternative: &Alternative, rules: &[RuleId]) -> bool {
    alternative.guard.is_none() && alternative.items.first().is_some_and(|it| is_call_of(it, rules))
}

impl Ranker<'_> {
    pub fn ends_with_member(&self, items: &[Item]) -> bool {
        (self.last_operands)(items).into_iter().any(|item| is_call_of(item, self.members))
    }

    /// Empty if no line of precedence applies to the alternative.
    pub fn operators<'g>(&self, alternative: &'g Alternative) -> Vec<Operator<'g>> {
        let has_left = starts_with(alternative, self.members);
        let rest = &alternative.items[usize::from(has_left)..];
        let has_right = self.ends_with_member(rest);
        // With its left operand in a group, as in `[ e ] "-" e`, it is neither infix nor prefix.
        let is_member = |&rule: &usize| self.members.contains(&RuleId(rule as u16));
        if !has_left && left_corners(std::slice::from_ref(alternative)).iter().any(is_member) {
            return Vec::new();
        }
        let operator = |line: usize, fixity, tokens, declared| Operator {
            tokens,
            level: line as u16 + 1,
            fixity,
            declared,
            is_by_label: alternative.precedence.is_some(),
            last_operands: match fixity {
                Fixity::Postfix => final_calls(rest),
                _ => (self.last_operands)(rest),
            },
        };
        let (first, lines) = (self.sets.first_of(rest).0, &self.grammar.precedence);
        if let Some(line) = alternative.precedence {
            let ranked = operator(line, lines[line].fixity, first, TokenSet::default());
            return Vec::from_iter((has_left || has_right).then_some(ranked));
        }
        let levels = self.tokens_by_line(&first, has_left, has_right);
        if levels.is_empty() && !has_left && has_right {
            let prefix = |(line, declared)| operator(line, Fixity::Prefix, first, declared);
            return Vec::from_iter(self.line_before_operand(rest).map(prefix));
        }
        let of_line = |(line, tokens): (usize, TokenSet)| {
            operator(line, lines[line].fixity, tokens.clone(), tokens)
        };
        levels.into_iter().map(of_line).collect()
    }

    /// Gives each of `tokens` to the line that suits an alternative with these operands best.
    fn tokens_by_line(
        &self,
        tokens: &TokenSet,
        has_left: bool,
        has_right: bool,
    ) -> BTreeMap<usize, TokenSet> {
        // A poor fit still serves if there is no other, as `%left "."` does for `e "." NAME`.
        let is_poor_fit = |fixity| match (has_left, has_right, fixity) {
            (false, true, Fixity::Prefix) => Some(false),
            (false, _, _) | (_, _, Fixity::Prefix) => None,
            (true, _, Fixity::Postfix) => Some(has_right),
            (true, _, _) => Some(!has_right),
        };
        let mut levels: BTreeMap<usize, TokenSet> = BTreeMap::new();
        for token in tokens.iter() {
            let lines = self.grammar.precedence.iter().enumerate();
            let declaring = lines.filter(|(_, line)| line.tokens.iter().any(|it| it.0 == token));
            let fits =
                declaring.filter_map(|(index, line)| Some((is_poor_fit(line.fixity)?, index)));
            if let Some((_, line)) = fits.min() {
                levels.entry(line).or_default().insert(token);
            }
        }
        levels
    }

    /// `NAME "=" e` is a prefix operator too, with the level that `%right` or `%prefix` gives to `"="`.
    fn line_before_operand(&self, items: &[Item]) -> Option<(usize, TokenSet)> {
        let [_, .., Item { kind: ItemKind::Token(token), .. }, _] = without_conditions(items)[..]
        else {
            return None;
        };
        let line = self.grammar.precedence.iter().position(|line| {
            matches!(line.fixity, Fixity::Right | Fixity::Prefix)
                && line.tokens.iter().any(|(declared, _)| declared == token)
        })?;
        Some((line, TokenSet::of(*token)))
    }
}
