//! `%greedy`, and the tokens with which a rule can go on although it could end.

use super::automaton::NodeKind;
use super::determinize::Determinizer;
use super::thread::Thread;
use crate::grammar::{RuleId, TokenId, TokenSet};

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

impl Determinizer<'_, '_> {
    /// The `tokens` that are greedy in one of `rules`.
    fn greedy_in(&mut self, tokens: &TokenSet, rules: &[RuleId]) -> TokenSet {
        let mut found = TokenSet::default();
        for (index, greedy) in self.context.automata.grammar.greedy.iter().enumerate() {
            if tokens.contains(greedy.token) && greedy.rule.is_none_or(|rule| rules.contains(&rule))
            {
                found.insert(greedy.token);
                self.context.greedy_applied[index] = true;
            }
        }
        found
    }

    /// The function could end, and `takers` take one of `tokens` instead.
    pub(super) fn note_open_end(&mut self, tokens: &TokenSet, takers: &[Thread]) {
        let mut greedy = TokenSet::default();
        if self.context.greedy_tokens.intersects(tokens) {
            let automata = &self.context.automata;
            let rules: Vec<_> =
                takers.iter().flat_map(|t| t.rules_within(None, automata)).collect();
            greedy = self.greedy_in(tokens, &rules);
        }
        self.open_end.add(&OpenEnd { undecided: tokens.difference(&greedy), greedy });
    }

    /// If a thread loses some of `tokens` to one that is still inside what it has left: those
    /// tokens, and the other threads.
    pub(super) fn apply_greedy(
        &mut self,
        tokens: &TokenSet,
        threads: &[Thread],
    ) -> Option<(TokenSet, Vec<Thread>)> {
        if !self.context.greedy_tokens.intersects(tokens) {
            return None;
        }
        for (loser, left) in
            threads.iter().enumerate().flat_map(|(i, t)| t.left.iter().map(move |l| (i, l)))
        {
            for winner in threads {
                let automata = &self.context.automata;
                let takes = match &automata[winner.node].kind {
                    NodeKind::Take { accepts, .. } => accepts,
                    NodeKind::Call { rule, .. } => automata.sets.first(*rule),
                    _ => continue,
                };
                if !winner.is_within(left, automata) {
                    continue;
                }
                let (contested, rules) =
                    (tokens.intersection(takes), winner.rules_within(Some(left), automata));
                let won = self.greedy_in(&contested, &rules);
                if !won.is_empty() {
                    self.context.greedy_needed.add(&won);
                    let mut kept = threads.to_vec();
                    kept.remove(loser);
                    return Some((won, kept));
                }
            }
        }
        None
    }

    /// Whether the call at which the thread stands can be made as it is. If so, what the callee
    /// leaves open is open here too, where this function can end after it.
    pub(super) fn can_call(&mut self, thread: &Thread) -> bool {
        let NodeKind::Call { rule, operand, next } = self.context.automata[thread.node].kind else {
            return true;
        };
        self.consulted.insert(rule);
        let mut open = self.context.open_ends[rule.index()].clone();
        if operand.is_some() {
            open.undecided = open.undecided.difference(&self.context.automata.get(rule).operators);
        }
        let follow = thread.look_from(next, &self.context.automata).0;
        if open.undecided.intersects(&follow) {
            self.clashes.add(&open.undecided.intersection(&follow));
            return false;
        }
        self.context.greedy_needed.add(&open.greedy.intersection(&follow));
        if follow.contains(TokenId::END) {
            self.note_open_end(&open.undecided, std::slice::from_ref(thread));
            self.open_end.greedy.add(&open.greedy);
        }
        true
    }
}
