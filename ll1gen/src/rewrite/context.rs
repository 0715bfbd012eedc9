//! What the functions of a grammar share while they are made.

use std::collections::BTreeMap;

use super::flow::FunctionId;
use super::network::Networks;
use super::uses::Uses;
use crate::grammar::TokenSet;

pub(super) struct Context<'g> {
    pub networks: Networks<'g>,
    pub uses: Uses,
    /// For each rule.
    pub heights: &'g [usize],
    /// They only grow.
    pub open_ends: BTreeMap<FunctionId, OpenEnd>,
    /// An open end for one of these is settled where it arises, if the next few tokens can do that.
    pub troublesome: TokenSet,
    pub greedy_tokens: TokenSet,
    /// For each `%greedy`, whether it has made a rule take its token.
    pub greedy_applied: Vec<bool>,
    /// The greedy tokens that something else could have taken.
    pub greedy_needed: TokenSet,
}

/// The tokens that a rule takes where it could also end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct OpenEnd {
    /// A caller in which one of these can follow the rule must inline it, to decide later.
    pub undecided: TokenSet,
    /// The grammar says that the rule takes these.
    pub greedy: TokenSet,
}

impl OpenEnd {
    /// Whether anything is new.
    pub fn add(&mut self, other: &OpenEnd) -> bool {
        self.undecided.add(&other.undecided) | self.greedy.add(&other.greedy)
    }
}

impl<'g> Context<'g> {
    pub fn new(mut networks: Networks<'g>, heights: &'g [usize], troublesome: TokenSet) -> Self {
        let grammar = networks.grammar;
        Context {
            uses: Uses::new(&mut networks),
            networks,
            heights,
            open_ends: BTreeMap::new(),
            troublesome,
            greedy_tokens: grammar.greedy.iter().map(|greedy| greedy.token).collect(),
            greedy_applied: vec![false; grammar.greedy.len()],
            greedy_needed: TokenSet::default(),
        }
    }
}
