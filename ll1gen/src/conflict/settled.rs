//! Whether the grammar's declarations choose between two trees of a sentence.
//!
//! In doubt the answer is yes, since an ambiguity must never be claimed falsely.

use std::collections::BTreeMap;

use super::operators::Role;
use super::tree::Tree;
use crate::analysis::{Element, RowId, Sets, is_greedy};
use crate::grammar::{Grammar, Guard, TokenId};

pub(super) fn is_settled(grammar: &Grammar, sets: &Sets, trees: &[Tree; 2]) -> bool {
    let judge = Judge { grammar, sets, sentence: trees[0].sentence() };
    let mut nodes = trees.iter().flat_map(Tree::nodes);
    nodes.any(|node| judge.defies_guard(node) || judge.nests_operators(node))
        || judge.stops_early(&trees[0], &trees[1])
        || judge.stops_early(&trees[1], &trees[0])
}

struct Judge<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    sentence: Vec<TokenId>,
}

impl Judge<'_> {
    fn token(&self, index: usize) -> TokenId {
        self.sentence.get(index).copied().unwrap_or(TokenId::END)
    }

    /// Whether the guards of a choice would have taken another alternative than the node did.
    fn defies_guard(&self, node: &Tree) -> bool {
        let Element::Row(row) = node.element else { return false };
        let productions = &self.sets.bnf[row].productions;
        let holds = |guard: &Guard| self.matches(guard, node.tokens.start);
        match productions.iter().position(|body| body.guard.as_ref().is_some_and(holds)) {
            Some(taken) => taken != node.production,
            None => productions[node.production].guard.is_some(),
        }
    }

    fn matches(&self, guard: &Guard, start: usize) -> bool {
        guard.sequences.iter().any(|sequence| {
            sequence.iter().zip(start..).all(|(set, index)| {
                let found = self.token(index);
                set.iter().any(|token| self.sets.begins_with(Element::Token(token), found))
            })
        })
    }

    /// Whether one declared operator is the operand of another, where they could be regrouped.
    fn nests_operators(&self, node: &Tree) -> bool {
        let Some(role) = self.declared_role(node) else { return false };
        let parts = node.parts(self.sets);
        let (left, right) = (parts[0], parts[parts.len() - 1]);
        let has = |operand, unary| self.declared_role(operand).is_some_and(|it| it != unary);
        role != Role::Prefix && has(left, Role::Postfix)
            || role != Role::Postfix && has(right, Role::Prefix)
    }

    fn declared_role(&self, node: &Tree) -> Option<Role> {
        let parts = node.parts(self.sets);
        let [first, second, ..] = parts[..] else { return None };
        let begins = first.element == node.element;
        let role = Role::of(begins, parts[parts.len() - 1].element == node.element)?;
        let operator = if begins { second } else { first };
        role.is_declared(self.grammar, self.token(operator.tokens.start)).then_some(role)
    }

    /// Whether `tree` ends something before a greedy token, where `rival` takes that token.
    fn stops_early(&self, tree: &Tree, rival: &Tree) -> bool {
        let further = extents(rival);
        extents(tree).into_iter().any(|(node @ (row, _), end)| {
            further.get(&node).is_some_and(|&further| further > end)
                && is_greedy(self.grammar, self.sets.bnf[row].rule, self.token(end))
        })
    }
}

/// For each row and token where it starts, where its outermost node ends.
fn extents(tree: &Tree) -> BTreeMap<(RowId, usize), usize> {
    let mut extents = BTreeMap::new();
    for node in tree.nodes() {
        if let Element::Row(row) = node.element {
            extents.entry((row, node.tokens.start)).or_insert(node.tokens.end);
        }
    }
    extents
}
