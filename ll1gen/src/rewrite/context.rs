//! What the functions of a grammar share while they are made.

use std::collections::HashMap;

use super::flow::FunctionId;
use super::network::Networks;
use super::outermost::outermost_tokens;
use super::uses::Uses;
use crate::grammar::TokenSet;

pub(super) struct Context<'g> {
    pub networks: Networks<'g>,
    pub uses: Uses,
    /// For each rule.
    pub heights: &'g [usize],
    /// For each rule, if any looks ahead.
    pub outermost_tokens: Vec<TokenSet>,
    /// They only grow.
    pub open_ends: HashMap<FunctionId, OpenEnd>,
    /// An open end for one of these is settled where it arises, if the next few tokens can do that.
    pub troublesome: TokenSet,
    /// The functions are made only to find what needs `%lookahead`, and will never run.
    pub is_survey: bool,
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
    /// Where it could end before one of these, the recogniser may have had to pick between two ends.
    /// Which alternative of the caller wins must then be settled first, so they cannot share the call.
    pub chosen: TokenSet,
}

impl OpenEnd {
    /// Whether anything is new.
    pub fn add(&mut self, other: &OpenEnd) -> bool {
        self.undecided.add(&other.undecided)
            | self.greedy.add(&other.greedy)
            | self.chosen.add(&other.chosen)
    }
}

impl<'g> Context<'g> {
    pub fn new(mut networks: Networks<'g>, heights: &'g [usize], troublesome: TokenSet) -> Self {
        let grammar = networks.grammar;
        let looks_ahead = grammar.rules.iter().any(|rule| rule.looks_ahead);
        let outermost_tokens =
            if looks_ahead { outermost_tokens(grammar, networks.sets) } else { Vec::new() };
        Context {
            uses: Uses::new(&mut networks),
            networks,
            heights,
            outermost_tokens,
            open_ends: HashMap::new(),
            troublesome,
            is_survey: false,
            greedy_tokens: grammar.greedy.iter().map(|greedy| greedy.token).collect(),
            greedy_applied: vec![false; grammar.greedy.len()],
            greedy_needed: TokenSet::default(),
        }
    }
}
