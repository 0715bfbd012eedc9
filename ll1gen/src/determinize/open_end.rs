//! `%greedy`, and the tokens with which a rule can go on although it could end.

use super::Determinizer;
use super::config::Config;
use super::context::OpenEnd;
use crate::analysis::{Outlook, Terminals};
use crate::flow::{Continuation, FunctionId};
use crate::grammar::{RuleId, TokenSet};
use crate::network::First;
use crate::network::PointKind;

impl Determinizer<'_, '_> {
    /// The `tokens` that are greedy in one of `rules`.
    fn greedy_in(&mut self, tokens: &TokenSet, rules: &[RuleId]) -> TokenSet {
        let mut found = TokenSet::default();
        for (index, greedy) in self.networks.grammar.greedy.iter().enumerate() {
            if tokens.contains(greedy.token) && greedy.rule.is_none_or(|rule| rules.contains(&rule))
            {
                found.insert(greedy.token);
                self.context.greedy.applied.insert(index);
            }
        }
        found
    }

    /// The function could end, and `takers` take one of `tokens` instead. With conditions, that
    /// happens only at these `terminals`.
    pub(super) fn note_open_end(
        &mut self,
        tokens: &TokenSet,
        terminals: Terminals,
        takers: &[Config],
    ) {
        let mut greedy = TokenSet::default();
        if self.networks.greedy_tokens.intersects(tokens) {
            let networks = self.networks;
            let rules: Vec<_> =
                takers.iter().flat_map(|t| t.rules_within(None, networks)).collect();
            greedy = self.greedy_in(tokens, &rules);
        }
        self.findings.open_end.add(&OpenEnd {
            undecided: tokens.difference(&greedy),
            greedy,
            terminals,
            ..OpenEnd::default()
        });
    }

    /// Finds a configuration that has left a scope in which another can take a greedy one of `tokens`.
    /// Returns those tokens, and the configurations without that loser.
    pub(super) fn apply_greedy(
        &mut self,
        tokens: &TokenSet,
        configs: &[Config],
    ) -> Option<(TokenSet, Vec<Config>)> {
        if !self.networks.greedy_tokens.intersects(tokens) {
            return None;
        }
        for (loser, left) in
            configs.iter().enumerate().flat_map(|(i, t)| t.left.iter().map(move |l| (i, l)))
        {
            for winner in configs {
                let networks = self.networks;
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
                    self.context.greedy.needed.add(&won);
                    self.note_greedy_loser(&configs[loser], configs);
                    let mut kept = configs.to_vec();
                    kept.remove(loser);
                    return Some((won, kept));
                }
            }
        }
        None
    }

    /// A configuration loses a token to `winners` by `%greedy`.
    pub(super) fn note_greedy_loser(&mut self, loser: &Config, winners: &[Config]) {
        let in_callee =
            loser.left.iter().any(|left| !left.0.is_empty() && self.is_held(left, winners));
        let has_rivals = self.states[self.current].0.configs.len() > 1;
        self.findings.is_greedy_between_alternatives |= !in_callee && has_rivals;
    }

    /// Two readings of the function may end in different places, and the recogniser must pick one.
    pub(super) fn note_ambiguous_end(&mut self) {
        let rule = self.networks.rule(self.request.function);
        self.findings.open_end.chosen.add(self.networks.outermost().tokens(rule));
    }

    /// Whether the call at which all configurations stand ends in one place, whichever of them goes on.
    pub(super) fn has_one_end(&self, configs: &[Config]) -> bool {
        let networks = self.networks;
        configs.len() == 1
            || self.request.lists_conflicts
            || configs.iter().all(|config| {
                let PointKind::Call { function, next, .. } = networks[config.point].kind else {
                    return true;
                };
                let chosen = &self.context.open_ends[function.index()].chosen;
                let first = config.first_from(next, networks).0;
                !(chosen.intersects(&first.tokens)
                    || first.can_end
                        && chosen.intersects(self.networks.uses.follow(self.request.function)))
            })
    }

    /// Whether a choice within the callee can look past its end, and at what comes `after` the call.
    pub(super) fn continuation(&self, callee: FunctionId, after: &First) -> Continuation {
        let (networks, chosen) = (self.networks, &self.context.open_ends[callee.index()].chosen);
        let continuing = || networks.outermost().continuing(networks.sets, networks.rule(callee));
        let is_in_doubt = |next: &TokenSet| {
            chosen.intersects(next) && chosen.intersection(next).intersects(continuing())
        };
        let follow = networks.sets.follow(networks.rule(self.request.function));
        match is_in_doubt(&after.tokens) || after.can_end && is_in_doubt(follow) {
            true => Continuation::Shown(0),
            false => Continuation::Unused,
        }
    }

    /// Whether the call at which the configuration stands can be made as it is. If so, what the callee
    /// leaves open is open here too, where this function can end after it.
    pub(super) fn can_call(&mut self, config: &Config) -> bool {
        let PointKind::Call { function, operand, next } = self.networks[config.point].kind else {
            return true;
        };
        self.findings.consulted.insert(function);
        let mut open = self.context.open_ends[function.index()].clone();
        if operand.is_some() {
            open.undecided = open.undecided.difference(&self.networks[function].operators);
        }
        let First { tokens: mut follow, can_end } = config.first_from(next, self.networks).0;
        if open.chosen.intersects(&follow) {
            self.note_ambiguous_end();
        }
        if can_end && self.request.leaves_no_open_end && operand.is_none() {
            follow.add(self.networks.uses.follow(self.request.function));
        }
        let (mut clashes, mut passed) = (open.undecided.intersection(&follow), open.undecided);
        let mut terminals = Terminals::default();
        if let Some(situations) = self.situations() {
            let Outlook { mut takes, ends, .. } =
                config.outlook_from(next, self.networks, situations);
            if self.request.leaves_no_open_end && operand.is_none() {
                takes.add(
                    &ends.intersection(self.networks.uses.refined_follow(self.request.function)),
                );
            }
            clashes = clashes.intersection(&open.terminals.intersection(&takes).tokens());
            terminals =
                open.terminals.intersection(&ends).intersection(&situations.anywhere(&passed));
            passed = terminals.tokens();
        }
        if !clashes.is_empty() {
            self.findings.clashes.add(&clashes);
            return false;
        }
        self.context.greedy.needed.add(&open.greedy.intersection(&follow));
        if can_end {
            self.note_open_end(&passed, terminals, std::slice::from_ref(config));
            self.findings.open_end.greedy.add(&open.greedy);
            self.findings.open_end.chosen.add(&open.chosen);
        }
        true
    }
}
