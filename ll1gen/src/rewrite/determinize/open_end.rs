//! `%greedy`, and the tokens with which a rule can go on although it could end.

use super::Determinizer;
use crate::grammar::{RuleId, TokenSet};
use crate::rewrite::context::OpenEnd;
use crate::rewrite::look::Look;
use crate::rewrite::network::PointKind;
use crate::rewrite::thread::Thread;

impl Determinizer<'_, '_> {
    /// The `tokens` that are greedy in one of `rules`.
    fn greedy_in(&mut self, tokens: &TokenSet, rules: &[RuleId]) -> TokenSet {
        let mut found = TokenSet::default();
        for (index, greedy) in self.context.networks.grammar.greedy.iter().enumerate() {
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
            let networks = &self.context.networks;
            let rules: Vec<_> =
                takers.iter().flat_map(|t| t.rules_within(None, networks)).collect();
            greedy = self.greedy_in(tokens, &rules);
        }
        self.findings.open_end.add(&OpenEnd {
            undecided: tokens.difference(&greedy),
            greedy,
            ..OpenEnd::default()
        });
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
                let networks = &self.context.networks;
                let takes = match &networks[winner.point].kind {
                    PointKind::Take { accepts, .. } => accepts,
                    PointKind::Call { function, .. } => {
                        networks.sets.first(networks.rule(*function))
                    }
                    _ => continue,
                };
                if !winner.is_within(left, networks) {
                    continue;
                }
                let (contested, rules) =
                    (tokens.intersection(takes), winner.rules_within(Some(left), networks));
                let won = self.greedy_in(&contested, &rules);
                if !won.is_empty() {
                    self.context.greedy_needed.add(&won);
                    self.note_greedy_loser(&threads[loser], threads);
                    let mut kept = threads.to_vec();
                    kept.remove(loser);
                    return Some((won, kept));
                }
            }
        }
        None
    }

    /// A thread loses a token to `winners` by `%greedy`.
    pub(super) fn note_greedy_loser(&mut self, loser: &Thread, winners: &[Thread]) {
        let in_callee =
            loser.left.iter().any(|left| !left.0.is_empty() && self.is_held(left, winners));
        let has_rivals = self.states[self.current].0.threads.len() > 1;
        self.findings.is_greedy_across |= !in_callee && has_rivals;
    }

    /// Two readings of the function may end anywhere.
    pub(super) fn note_uncertain_end(&mut self) {
        let rule = self.context.networks.rule(self.function);
        if let Some(tokens) = self.context.outermost_tokens.get(rule.index()) {
            self.findings.open_end.chosen.add(tokens);
        }
    }

    /// Whether the call at which all threads stand ends in one place, whichever of them goes on.
    pub(super) fn has_one_end(&self, threads: &[Thread]) -> bool {
        let networks = &self.context.networks;
        threads.len() == 1
            || self.context.is_survey
            || threads.iter().all(|thread| {
                let PointKind::Call { function, next, .. } = networks[thread.point].kind else {
                    return true;
                };
                let Some(OpenEnd { chosen, .. }) = self.context.open_ends.get(&function) else {
                    return true;
                };
                let look = thread.look_from(next, networks).0;
                !(chosen.intersects(&look.tokens)
                    || look.can_end && chosen.intersects(self.context.uses.follow(self.function)))
            })
    }

    /// Whether the call at which the thread stands can be made as it is. If so, what the callee
    /// leaves open is open here too, where this function can end after it.
    pub(super) fn can_call(&mut self, thread: &Thread) -> bool {
        let PointKind::Call { function, operand, next } = self.context.networks[thread.point].kind
        else {
            return true;
        };
        self.findings.consulted.insert(function);
        let mut open = self.context.open_ends.get(&function).cloned().unwrap_or_default();
        if operand.is_some() {
            open.undecided =
                open.undecided.difference(&self.context.networks.get(function).operators);
        }
        let Look { tokens: mut follow, can_end } = thread.look_from(next, &self.context.networks).0;
        if open.chosen.intersects(&follow) {
            self.note_uncertain_end();
        }
        if can_end && self.looks_ahead && operand.is_none() {
            follow.add(self.context.uses.follow(self.function));
        }
        if open.undecided.intersects(&follow) {
            self.findings.clashes.add(&open.undecided.intersection(&follow));
            return false;
        }
        self.context.greedy_needed.add(&open.greedy.intersection(&follow));
        if can_end {
            self.note_open_end(&open.undecided, std::slice::from_ref(thread));
            self.findings.open_end.greedy.add(&open.greedy);
            self.findings.open_end.chosen.add(&open.chosen);
        }
        true
    }
}
