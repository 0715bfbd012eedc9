//! What precedence means for each alternative: its level, and which of its calls are operands.
//!
//! ```text
//! %left "+"
//! %left "*"
//! e = e "+" e | e "*" e | NAME ;
//! ```
//!
//! Here `e "+" e` is an operator of level 1. It is left-associative, so its last operand may hold
//! only operators of level 2 and above. That is the method known as precedence climbing.
//! This module only finds the levels; [`network`](crate::network) turns them into tests.

mod family;
mod operator;

pub(crate) use family::Family;
pub(crate) use operator::{
    LastOperands, Operator, calls_before_options, final_calls, without_conditions,
};

use crate::analysis::Sets;
use crate::analysis::graph::Components;
use crate::grammar::{Alternative, Grammar, ItemKind, RuleId};

/// The left-recursive rules of a grammar, with their operators.
pub(crate) struct Ranking<'g> {
    pub families: Vec<Family<'g>>,
    /// For each rule, an index into `families`.
    family_of: Vec<Option<usize>>,
}

impl<'g> Ranking<'g> {
    pub fn new(grammar: &'g Grammar, sets: &Sets) -> Self {
        Ranking::with_operands(grammar, sets, calls_before_options)
    }

    pub fn with_operands(grammar: &'g Grammar, sets: &Sets, last_operands: LastOperands) -> Self {
        let edges: Vec<_> = grammar.rules.iter().map(|it| left_corners(&it.alternatives)).collect();
        let (mut families, mut family_of) = (Vec::new(), vec![None; edges.len()]);
        for rules in Components::new(&edges).members {
            if rules.len() > 1 || edges[rules[0]].contains(&rules[0]) {
                rules.iter().for_each(|&rule| family_of[rule] = Some(families.len()));
                let members = rules.into_iter().map(|rule| RuleId(rule as u16)).collect();
                families.push(Family::new(grammar, sets, members, last_operands));
            }
        }
        Ranking { families, family_of }
    }

    /// `None` if the rule is not left-recursive.
    pub fn family(&self, rule: RuleId) -> Option<&Family<'g>> {
        self.family_of[rule.index()].map(|index| &self.families[index])
    }

    pub fn has_operators(&self) -> bool {
        self.families.iter().any(|family| family.has_operators)
    }
}

/// The rules that can be called before anything else is. A call behind a guard or a condition does not count.
fn left_corners(alternatives: &[Alternative]) -> Vec<usize> {
    /// Says whether an alternative can be passed without a token or a call.
    fn collect(alternatives: &[Alternative], corners: &mut Vec<usize>) -> bool {
        let mut may_be_empty = false;
        for alternative in alternatives.iter().filter(|alternative| alternative.guard.is_none()) {
            may_be_empty |= alternative.items.iter().all(|item| match &item.kind {
                ItemKind::Token(_) | ItemKind::Condition(_) => false,
                ItemKind::Rule(rule) => {
                    corners.push(rule.index());
                    false
                }
                ItemKind::Group(repetition, inner) => {
                    collect(inner, corners) | repetition.may_skip()
                }
            });
        }
        may_be_empty
    }
    let mut corners = Vec::new();
    collect(alternatives, &mut corners);
    corners
}
