//! The two places where ANTLR's left-recursive rules mean something else than ours would.

use std::collections::{HashMap, HashSet};

use crate::grammar::{Fixity, Repetition};
use crate::notation::syntax::{Alternative, Item, ItemKind, Lexical, MAX_DEPTH, Rule};

/// A name, or a literal.
type Token = (String, bool);

pub(super) fn adapt(rules: &mut [Rule]) {
    let syntax = rules.iter().filter(|rule| rule.lexical == Lexical::No);
    let bodies: HashMap<_, _> =
        syntax.map(|rule| (rule.name.text.as_str(), rule.alternatives())).collect();
    let operator = |alternative: &Alternative| {
        let mut firsts = Firsts { bodies: &bodies, seen: HashSet::new(), tokens: HashSet::new() };
        if is_infix(alternative) || is_postfix(alternative) {
            firsts.add(&alternative.items[1..], 0);
        }
        firsts.tokens
    };
    let operators = |rule: &Rule| rule.alternatives().iter().map(operator).collect();
    let operators: Vec<Vec<_>> = rules.iter().map(operators).collect();
    for (rule, operators) in rules.iter_mut().zip(operators) {
        let name = rule.name.text.clone();
        for alternative in rule.alternatives_mut() {
            free_inner_operands(&name, &mut alternative.items, &operators);
        }
        put_infix_before_postfix(rule.alternatives_mut(), &operators);
    }
}

fn is_infix(alternative: &Alternative) -> bool {
    alternative.rank.is_some_and(|rank| matches!(rank.fixity, Fixity::Left | Fixity::Right))
}

fn is_postfix(alternative: &Alternative) -> bool {
    alternative.rank.is_some_and(|rank| rank.fixity == Fixity::Postfix)
}

/// In `e 'between' e 'and' e`, our middle operand would end at the first `and`. ANTLR's takes all
/// that it can, as ours does in parentheses.
fn free_inner_operands(rule: &str, items: &mut [Item], operators: &[HashSet<Token>]) {
    for place in 1..items.len().saturating_sub(1) {
        let closer = token(&items[place + 1]);
        let ends_at_operator =
            closer.is_some_and(|it| operators.iter().any(|set| set.contains(&it)));
        let operand = &mut items[place];
        if ends_at_operator && matches!(&operand.kind, ItemKind::Name(name) if name == rule) {
            *operand = operand.clone().repeated(Repetition::Once, operand.span);
        }
    }
}

/// Where both fit, ANTLR takes `e '+' e` before `e '+'`, whatever their order. So the postfix
/// alternatives move down, unless the token after the first operand tells the two kinds apart.
fn put_infix_before_postfix(alternatives: &mut [Alternative], operators: &[HashSet<Token>]) {
    let is_misplaced = |place: usize| {
        let mut later = (place..alternatives.len()).filter(|&later| is_infix(&alternatives[later]));
        is_postfix(&alternatives[place])
            && later.any(|it| !operators[it].is_disjoint(&operators[place]))
    };
    if (0..alternatives.len()).any(is_misplaced) {
        alternatives.sort_by_key(is_postfix);
    }
}

fn token(item: &Item) -> Option<Token> {
    match &item.kind {
        ItemKind::Name(name) => Some((name.clone(), false)),
        ItemKind::Literal(text) => Some((text.clone(), true)),
        _ => None,
    }
}

/// The tokens that something can begin with, and perhaps a few more.
struct Firsts<'r> {
    bodies: &'r HashMap<&'r str, &'r [Alternative]>,
    seen: HashSet<&'r str>,
    tokens: HashSet<Token>,
}

impl<'r> Firsts<'r> {
    /// Whether the items may be empty.
    fn add(&mut self, items: &'r [Item], depth: usize) -> bool {
        items.iter().all(|item| {
            let (alternatives, may_skip) = match &item.kind {
                _ if depth > 4 * MAX_DEPTH => return true,
                ItemKind::Predicate(_) | ItemKind::Condition(_) => return true,
                ItemKind::Group(repetition, inner) => (&inner[..], repetition.may_skip()),
                ItemKind::Name(name) if self.bodies.contains_key(name.as_str()) => {
                    if !self.seen.insert(name) {
                        return true;
                    }
                    (self.bodies[name.as_str()], false)
                }
                _ => {
                    self.tokens.extend(token(item));
                    return false;
                }
            };
            alternatives
                .iter()
                .fold(may_skip, |is_empty, it| self.add(&it.items, depth + 1) | is_empty)
        })
    }
}
