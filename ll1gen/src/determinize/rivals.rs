//! A choice by the recogniser, described as the conflict that it would be without `%lookahead`.

use super::Determinizer;
use super::config::Config;
use crate::analysis::{Conflict, ConflictKind, Element, Sets};
use crate::flow::{Flow, Op, Way};
use crate::grammar::graph::cheapest_path;
use crate::grammar::{Symbol, TokenId, TokenSet};
use crate::network::{PointId, PointKind};

/// Conflicts are listed for the pairs among this many sides of a choice.
const MOST_SIDES: usize = 5;

impl Determinizer<'_, '_> {
    /// The prefixes are filled in when the function is whole.
    pub(super) fn note_rivals(&mut self, sides: &[&Config], tokens: &TokenSet) {
        if !self.request.lists_conflicts {
            return;
        }
        let (rule, step) = (self.networks.rule(self.request.function), self.states[self.current].1);
        for (index, later) in sides.iter().enumerate().take(MOST_SIDES) {
            for earlier in &sides[..index] {
                let conflict = |token| {
                    self.conflict(
                        [earlier, later],
                        token,
                        Conflict {
                            rule,
                            prefix: Vec::new(),
                            token,
                            places: Default::default(),
                            kind: ConflictKind::Alternatives,
                        },
                    )
                };
                let conflicts: Vec<_> = match tokens.is_empty() {
                    true => vec![conflict(None)],
                    false => tokens.iter().map(Some).map(conflict).collect(),
                };
                self.findings
                    .conflicts
                    .extend(conflicts.into_iter().map(|conflict| (step, conflict)));
            }
        }
    }

    fn conflict(&self, pair: [&Config; 2], token: Option<TokenId>, blank: Conflict) -> Conflict {
        let (networks, tokens) = (self.networks, TokenSet::from_iter(token));
        let takers = pair.map(|config| self.taker(config, &tokens));
        let place = |side: usize| networks[takers[side].unwrap_or(pair[side].point)].span;
        for (ender, taker) in [(1, 0), (0, 1)] {
            let has_left =
                pair[ender].left.iter().any(|left| pair[taker].is_within(left, networks));
            if let Some(point) = takers[taker].filter(|_| has_left || takers[ender].is_none()) {
                let kind = ConflictKind::TakeOrEnd(networks.rule_of(networks[point].scope));
                let follower = takers[ender]
                    .map_or(networks.grammar[blank.rule].span, |point| networks[point].span);
                return Conflict { places: [place(taker), follower], kind, ..blank };
            }
        }
        let mut routes = pair[0].route.spans.iter().zip(&pair[1].route.spans);
        let mut places =
            routes.find(|(a, b)| a != b).map_or([place(0), place(1)], |(a, b)| [*a, *b]);
        places.sort();
        Conflict { places, token: token.filter(|_| takers != [None; 2]), ..blank }
    }

    /// The first token or call of the configuration that can take one of `tokens`.
    fn taker(&self, config: &Config, tokens: &TokenSet) -> Option<PointId> {
        let networks = self.networks;
        let takes = |point: &PointId| networks[*point].first.tokens.intersects(tokens);
        let mut starts = std::iter::once(config.point)
            .chain(config.frames.iter().rev().map(|it| it.parts(networks).2));
        let start =
            starts.find(|point| takes(point) || !networks[*point].first.can_end).filter(takes);
        let mut way =
            std::iter::successors(start, |&point| networks.sources(point).into_iter().find(takes));
        way.find(|&point| match networks[point].kind {
            PointKind::Take { .. } => true,
            PointKind::Call { function, .. } => {
                networks.sets.first(networks.rule(function)).intersects(tokens)
            }
            _ => false,
        })
    }

    pub(super) fn way(&self, config: &Config, tokens: &TokenSet) -> Way {
        let networks = self.networks;
        let symbol = self.taker(config, tokens).and_then(|point| match &networks[point].kind {
            PointKind::Take { kind, accepts, .. } => {
                kind.or(accepts.intersection(tokens).first()).map(Symbol::Token)
            }
            PointKind::Call { function, .. } => Some(Symbol::Rule(networks.rule(*function))),
            _ => None,
        });
        Way {
            symbol,
            span: config.route.spans.last().copied().unwrap_or(networks[config.point].span),
        }
    }
}

/// The symbols with the fewest tokens that bring a function to a step.
pub(super) fn shortest_prefix(flow: &Flow, sets: &Sets, goal: usize) -> Vec<Symbol> {
    let edges = |step: usize| {
        let read = match flow.op(step).filter(|_| step != goal) {
            Some(Op::Take(take)) => take.kind.or(take.accepts.first()).map(Symbol::Token),
            Some(Op::Call(call)) => Some(Symbol::Rule(call.rule)),
            _ => None,
        };
        let cost = read.and_then(|symbol| sets.shortest.cost(Element::from(symbol))).unwrap_or(0);
        match step == goal {
            true => vec![(0, None, None)],
            false => flow.steps[step].successors().map(|next| (cost, read, Some(next))).collect(),
        }
    };
    cheapest_path(0, &edges).into_iter().flatten().flatten().collect()
}
