//! The operators of a rule, and the precedence that they still need.

use super::Conflict;
use crate::analysis::{Element, RowId, Sets};
use crate::grammar::{Fixity, Grammar, RuleId, Symbol, TokenId, TokenSet};

/// How an operator stands to its operands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    Infix,
    Prefix,
    Postfix,
}

impl Role {
    /// From whether an alternative begins, and whether it ends, with its own rule.
    pub fn of(begins: bool, ends: bool) -> Option<Role> {
        match (begins, ends) {
            (true, true) => Some(Role::Infix),
            (true, false) => Some(Role::Postfix),
            (false, true) => Some(Role::Prefix),
            (false, false) => None,
        }
    }

    pub fn is_declared(self, grammar: &Grammar, token: TokenId) -> bool {
        let role = |fixity| match fixity {
            Fixity::Left | Fixity::Right | Fixity::Nonassoc => Role::Infix,
            Fixity::Prefix => Role::Prefix,
            Fixity::Postfix => Role::Postfix,
        };
        let levels = grammar.precedence.iter().filter(|level| role(level.fixity) == self);
        levels.flat_map(|level| &level.tokens).any(|&(declared, _)| declared == token)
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
        let own = Element::Row(rule.into());
        let mut operators = Vec::new();
        for body in &sets.bnf[RowId::from(rule)].productions {
            let [first, .., last] = body.elements[..] else { continue };
            let Some(role) = Role::of(first == own, last == own) else { continue };
            let inner = &body.elements[usize::from(first == own)..];
            let inner = &inner[..inner.len() - usize::from(last == own)];
            operators.push((role, sets.first_of_elements(inner).0));
        }
        operators.sort_by_key(|&(role, _)| role);

        let mut found = Operators { continuing: TokenSet::default(), missing: Vec::new() };
        for (role, tokens) in operators {
            if role != Role::Prefix {
                found.continuing.add(&tokens);
            }
            let undeclared = tokens.iter().filter(|&token| !role.is_declared(grammar, token));
            let names: Vec<String> = undeclared.map(|token| grammar.token_text(token)).collect();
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
            && conflict.prefix.last() == Some(&Symbol::Rule(conflict.rule))
            && conflict.token.is_some_and(|token| self.continuing.contains(token))
    }
}
