//! The operators of a rule, and the precedence that they still need.

use super::{Conflict, ConflictKind};
use crate::analysis::{Element, RowId, Sets};
use crate::grammar::{Fixity, Grammar, Precedence, RuleId, TokenId, TokenSet};
use crate::lean::{IntoVec, Order, PushAll};

/// How an operator stands to its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Infix,
    Prefix,
    Postfix,
}

impl Role {
    /// From whether an alternative begins, and whether it ends, with an operand.
    pub fn of(begins: bool, ends: bool) -> Option<Role> {
        match (begins, ends) {
            (true, true) => Some(Role::Infix),
            (true, false) => Some(Role::Postfix),
            (false, true) => Some(Role::Prefix),
            (false, false) => None,
        }
    }

    /// After a left operand, any fixity but `%prefix` will do.
    pub fn is_declared(self, grammar: &Grammar, token: TokenId) -> bool {
        let fits = |level: &&Precedence| (level.fixity == Fixity::Prefix) == (self == Role::Prefix);
        let mut declared = grammar.precedence.iter().filter(fits).flat_map(|level| &level.tokens);
        declared.any(|&(declared, _)| declared == token)
    }

    fn directive(self) -> &'static str {
        match self {
            Role::Infix => "%left",
            Role::Prefix => "%prefix",
            Role::Postfix => "%postfix",
        }
    }
}

pub(super) struct Operators {
    /// The tokens that can continue a complete operand.
    continuing: TokenSet,
    /// A directive for each alternative whose operators lack one, in the usual order.
    pub missing: Vec<String>,
}

impl Operators {
    pub fn new(grammar: &Grammar, sets: &Sets, rule: RuleId) -> Operators {
        let productions = |row: RowId| &sets.bnf[row].productions;
        let rows = grammar.rule_ids().map(RowId::from);
        let members = rows.filter(|&row| sets.rank(row) == sets.rank(rule.into())).into_vec();
        let operands = members.iter().copied().map(Element::Row).into_vec();
        // A prefix operator may have a rule of its own, which is a whole alternative of a member.
        let wholes = members.iter().flat_map(|&row| productions(row)).filter_map(|body| {
            let [whole] = body.elements[..] else { return None };
            whole.row().filter(|row| !members.contains(row))
        });
        let mut operators = Vec::new();
        for body in members.iter().copied().chain(wholes).flat_map(productions) {
            let [first, .., last] = body.elements[..] else { continue };
            let [begins, ends] = [first, last].map(|element| operands.contains(&element));
            let inner =
                &body.elements[usize::from(begins)..body.elements.len() - usize::from(ends)];
            operators.push_all(
                Role::of(begins, ends).map(|role| (role, sets.first_of_elements(inner).0)),
            );
        }
        // Without an operand at its end, no operator competes with another.
        if operators.iter().all(|&(role, _)| role == Role::Postfix) {
            operators.clear();
        }
        operators.order_by_key(|&(role, _)| role);

        let mut found = Operators { continuing: TokenSet::default(), missing: Vec::new() };
        for (role, tokens) in operators {
            if role != Role::Prefix {
                found.continuing.add(&tokens);
            }
            let undeclared = tokens.iter().filter(|&token| !role.is_declared(grammar, token));
            let names = undeclared.map(|token| grammar.token_text(token)).into_vec();
            let line = format!("{} {}", role.directive(), names.join(" "));
            if !names.is_empty() && !found.missing.contains(&line) {
                found.missing.push(line);
            }
        }
        found
    }

    /// Whether a conflict is about which operator gets an operand, and a declaration is missing.
    pub fn cause(&self, conflict: &Conflict) -> bool {
        !self.missing.is_empty()
            && conflict.kind == ConflictKind::TakeOrEnd(conflict.rule)
            && conflict.token.is_some_and(|token| self.continuing.contains(token))
    }
}
