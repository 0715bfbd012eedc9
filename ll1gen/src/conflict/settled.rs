//! Whether the grammar's declarations or conditions choose between two trees of a sentence.
//!
//! In doubt the answer is yes, since an ambiguity must never be claimed falsely.

use super::operators::Role;
use super::tree::{Tree, common_words, early_ends};
use crate::analysis::{Sets, is_greedy};
use crate::grammar::{Grammar, TokenId};

pub(super) fn is_settled(grammar: &Grammar, sets: &Sets, trees: &[Tree; 2]) -> bool {
    let judge = Judge { grammar, sets, sentence: trees[0].sentence() };
    let mut nodes = trees.iter().flat_map(Tree::nodes);
    nodes.any(|node| judge.defies_guard(node) || judge.nests_operators(node))
        || common_words(&sets.bnf, trees, None).is_none()
        || (early_ends(sets, trees).iter().filter_map(|end| end.greedy(sets)))
            .any(|(rule, token)| is_greedy(grammar, rule, token))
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
        let upcoming = &self.sentence[node.tokens.start..];
        node.element
            .row()
            .is_some_and(|row| !self.sets.guards_allow(row, node.production, upcoming))
    }

    /// Whether one declared operator is the operand of another, where they could be regrouped.
    fn nests_operators(&self, node: &Tree) -> bool {
        let [left, .., right] = node.parts(self.sets)[..] else { return false };
        let Some(role) = self.declared_role(node) else { return false };
        let has = |operand, unary| self.declared_role(operand).is_some_and(|it| it != unary);
        role != Role::Prefix && has(left, Role::Postfix)
            || role != Role::Postfix && has(right, Role::Prefix)
    }

    /// Of the node, or of the first one below it that is more than a wrapper.
    fn declared_role(&self, node: &Tree) -> Option<Role> {
        let parts = node.parts(self.sets);
        let [first, second, ..] = parts[..] else { return self.declared_role(parts.first()?) };
        let rank = |tree: &Tree| Some(self.sets.rank(tree.element.row()?));
        let begins = rank(first) == rank(node);
        let role = Role::of(begins, rank(parts[parts.len() - 1]).is_some())?;
        let operator = if begins { second } else { first };
        let alternative =
            self.sets.bnf.alternatives(self.grammar, node.element.row()?).get(node.production);
        let is_ranked = alternative.is_some_and(|it| it.precedence.is_some());
        (is_ranked || role.is_declared(self.grammar, self.token(operator.tokens.start)))
            .then_some(role)
    }
}
