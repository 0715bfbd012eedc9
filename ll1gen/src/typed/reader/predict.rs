//! Turns a reader into a predictive parser, whose tests look at the next token of the input and not
//! at the next child of a node.

use std::collections::BTreeSet;

use super::{Branch, Cases, Child, Look, Part};
use crate::analysis::Sets;
use crate::grammar::Symbol;

type Tokens = BTreeSet<Option<Symbol>>;

impl Cases {
    /// The rule must be LL(1) as it is written, and none of its children may be empty.
    pub fn predict(&mut self, sets: &Sets) {
        choice(&mut self.branches, sets);
    }
}

fn choice(branches: &mut [Branch], sets: &Sets) -> (Tokens, bool) {
    let (mut later, mut is_nullable) = (Tokens::new(), false);
    for branch in branches.iter_mut().rev() {
        let (first, may_be_empty) = sequence(&mut branch.parts, sets);
        // The branch that can be empty is taken where no other is.
        let symbols = if may_be_empty { &later } else { &first }.clone();
        (branch.looks, branch.steps) =
            (vec![Look { ahead: 0, symbols, is_negated: may_be_empty }], None);
        later.extend(first);
        is_nullable |= may_be_empty;
    }
    (later, is_nullable)
}

/// Returns the First set, and whether the parts can be empty.
fn sequence(parts: &mut [Part], sets: &Sets) -> (Tokens, bool) {
    let (mut first, mut is_nullable) = (Tokens::new(), true);
    for part in parts {
        let (own, may_be_empty) = match part {
            Part::Child(Child { symbol: Symbol::Rule(rule), .. }) => {
                (sets.first(*rule).iter().map(|token| Some(Symbol::Token(token))).collect(), false)
            }
            Part::Child(token) => ([Some(token.symbol)].into(), false),
            Part::Choice(branches) | Part::Value { cases: Cases { branches, .. }, .. } => {
                choice(branches, sets)
            }
            Part::Loop { body, runs_once } => {
                (choice(std::slice::from_mut(body), sets).0, !*runs_once)
            }
            Part::Refusal => (Tokens::new(), true),
        };
        if is_nullable {
            first.extend(own);
        }
        is_nullable &= may_be_empty;
    }
    (first, is_nullable)
}
