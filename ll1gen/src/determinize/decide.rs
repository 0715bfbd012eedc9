//! What the next token tells about a set of configurations.
//!
//! Configurations are split by the tokens that they can take. Only where a token leaves several do they
//! move on, into alternatives and if need be into the rules that they call, until they agree on a
//! step. So a choice that is LL(1) stays exactly as it is written.

use super::case::{Case, Outcome};
use super::config::{Action, Config};
use super::separate::Moment;
use super::{Determinizer, Method, Stuck};
use crate::flow::Condition;
use crate::grammar::TokenSet;
use crate::network::First;
use crate::network::{PointId, PointKind};

impl Determinizer<'_, '_> {
    /// For each token, an outcome with conditions comes before one with fewer.
    pub(super) fn decide(&mut self, configs: &[Config]) -> Result<Vec<Outcome>, Stuck> {
        let mut whole = Case { configs: configs.to_vec(), ..Case::default() };
        for (index, config) in whole.configs.iter_mut().enumerate() {
            whole.tokens.add(&self.first(config).0);
            config.route.rank = vec![index];
        }
        if let Some(situations) = self.situations().filter(|_| whole.tokens.can_end) {
            // Whatever a condition asks for must not hide among "any other token".
            whole.tokens.tokens.add(&situations.tested);
        }
        // Configurations that stand at the same choice make it together, or it would be written twice.
        let is_lockstep = configs.len() > 1 && configs.iter().all(|t| t.point == configs[0].point);
        let first = is_lockstep.then(|| self.step(&whole)).flatten().unwrap_or(vec![whole]);
        let mut cases: Vec<_> = first.into_iter().flat_map(|case| self.split(case)).collect();
        let mut outcomes = Vec::new();
        cases.reverse();
        while let Some(mut case) = cases.pop() {
            self.spend(&case.configs)?;
            if let Some(finer) = self.refine(&mut case) {
                cases.extend(finer.into_iter().rev());
                continue;
            }
            self.drop_endings(&mut case);
            case.moved |= case.configs.len() < configs.len();
            if case.configs.is_empty() || case.is_chosen() || case.moved && self.is_settled(&case) {
                self.pass_known_condition(&mut case);
                outcomes.push(Outcome::of(case, false));
            } else if let Some(parts) = self.separate(&mut case, Moment::AsWritten)? {
                cases.extend(parts.into_iter().rev());
            } else if let Some(next) = self.step(&case) {
                cases.extend(next.into_iter().flat_map(|case| self.split(case)).rev());
            } else if let Some((won, kept)) = self.apply_greedy(&case.tokens.tokens, &case.configs)
            {
                let winners = Case { moved: true, narrowed: true, ..case.with(won.into(), kept) };
                case.tokens = case.tokens.difference(&winners.tokens);
                cases.extend([case, winners].into_iter().filter(|case| !case.tokens.is_empty()));
            } else if let Some(parts) = self.separate(&mut case, Moment::AtSymbols)? {
                cases.extend(parts.into_iter().rev());
            } else if let Some(takes) = self.agree(&mut case)? {
                outcomes.push(Outcome::of(case, takes));
            } else {
                case.configs = self.inline_highest(case.configs, &case.tokens)?;
                cases.extend(self.split(Case { moved: true, ..case }).into_iter().rev());
            }
        }
        Ok(self.merged(outcomes, configs))
    }

    /// One case for each class of tokens that the same configurations can take. A configuration that can end the
    /// rule stays in all of them, for the event that a condition stops the others.
    fn split(&self, mut case: Case) -> Vec<Case> {
        let firsts: Vec<_> = case.configs.iter().map(|config| self.first(config).0).collect();
        let (mut classes, mut seen) = (Vec::<(TokenSet, Vec<usize>)>::new(), TokenSet::default());
        for (index, first) in firsts.iter().enumerate() {
            let tokens = first.tokens.intersection(&case.tokens.tokens);
            for class in (0..classes.len()).filter(|_| tokens.intersects(&seen)) {
                let (both, members) =
                    (classes[class].0.intersection(&tokens), classes[class].1.clone());
                if both == classes[class].0 {
                    classes[class].1.push(index);
                } else if !both.is_empty() {
                    classes[class].0 = classes[class].0.difference(&both);
                    classes
                        .push((both, members.into_iter().chain(Some(index)).collect::<Vec<_>>()));
                }
            }
            let new = tokens.difference(&seen);
            if seen.add(&new) {
                classes.push((new, vec![index]));
            }
        }
        let rest =
            Some((case.tokens.difference(&seen.into()), Vec::new())).filter(|c| !c.0.is_empty());
        let classes: Vec<_> = classes
            .into_iter()
            .map(|(tokens, members)| (tokens.into(), members))
            .chain(rest)
            .collect();
        let enders: Vec<_> = (0..firsts.len()).filter(|&i| firsts[i].can_end).collect();
        if let [(_, members)] = &classes[..] {
            let mut index = 0..;
            case.configs.retain(|_| {
                index.next().is_some_and(|i| members.contains(&i) || enders.contains(&i))
            });
            return vec![case];
        }
        let narrowed = |(tokens, mut members): (First, Vec<usize>)| {
            members.extend(&enders);
            members.sort();
            members.dedup();
            case.with(
                tokens,
                members.into_iter().map(|index| case.configs[index].clone()).collect::<Vec<_>>(),
            )
        };
        classes.into_iter().map(narrowed).collect()
    }

    /// A configuration that surely takes the token wins over those that could only end the rule. Callers
    /// learn of this, and inline the rule if the token can follow it.
    fn drop_endings(&mut self, case: &mut Case) {
        // An operator that is too loose for this call is one that a caller may take.
        let is_for_caller = || {
            let is_refused = |(test, held): &(Condition, bool)| {
                matches!(test, Condition::LevelAtMost(_)) && !held
            };
            !case.ends_are_settled
                && case
                    .tokens
                    .tokens
                    .intersects(&self.networks[self.request.function].left_to_callers)
                && (case.assumed.iter().any(is_refused)
                    || case.configs.iter().any(|config| self.own_first(config).1))
        };
        if case.tokens.can_end || case.configs.len() < 2 || is_for_caller() {
            return;
        }
        let firsts: Vec<_> = case.configs.iter().map(|it| self.first_in(case, it)).collect();
        let takes = |index: usize| firsts[index].0.tokens.intersects(&case.tokens.tokens);
        let indices = || 0..firsts.len();
        if indices().all(takes) || !indices().any(|index| takes(index) && !firsts[index].1) {
            return;
        }
        let mut index = indices();
        let enders: Vec<_> =
            case.configs.extract_if(.., |_| !index.next().is_some_and(takes)).collect();
        if self.networks.greedy_tokens.intersects(&case.tokens.tokens) {
            enders.iter().for_each(|ender| self.note_greedy_loser(ender, &case.configs));
        }
        if !case.ends_are_refuted {
            self.findings.left_open.add(&case.tokens.tokens);
            let terminals = self.contested_terminals(case, &enders);
            self.note_open_end(&case.tokens.tokens, terminals, &case.configs);
        }
    }

    /// The tokens for which the configuration is still in the running in this case.
    pub(super) fn first_in(&self, case: &Case, config: &Config) -> (First, bool) {
        let (mut first, conditional) = self.own_first_in(case, config);
        if first.can_end && !case.ends_are_settled && !case.is_uncontested {
            first.tokens.add(&self.request.contested);
        }
        (first, conditional)
    }

    /// Whether the configurations can do something together, whichever of the case's tokens comes.
    fn is_settled(&self, case: &Case) -> bool {
        let is_held = |left| self.is_held(left, &case.configs);
        let may_be_greedy = || {
            self.networks.greedy_tokens.intersects(&case.tokens.tokens)
                && case.configs.iter().flat_map(|config| &config.left).any(is_held)
        };
        let may_part =
            || self.request.method != Method::Factor && !self.can_share(&case.configs, None);
        case.configs.len() == 1
            || self.shared(&case.configs).is_some() && !may_be_greedy() && !may_part()
    }

    /// Moves the configurations that stand at a choice or a test. `None` if there are none.
    fn step(&self, case: &Case) -> Option<Vec<Case>> {
        let networks = self.networks;
        let is_open = |config: &Config| !networks[config.point].kind.is_symbol_or_end();
        case.configs.iter().find(|config| is_open(config))?;
        let mut next = Case { moved: true, ..case.with(case.tokens.clone(), Vec::new()) };
        for config in &case.configs {
            let moved = |(way, (point, span))| {
                let mut config = config.clone();
                config.route.rank.push(way);
                config.route.spans.push(span);
                config.moved_to(point, networks)
            };
            let here = &networks[config.point];
            if let PointKind::Choice(ways) = &here.kind {
                next.configs.extend(ways.iter().copied().enumerate().map(moved));
            } else if is_open(config) {
                next.narrowed = true;
                match self.test(config, case) {
                    Ok(target) => {
                        next.configs.extend(target.map(|point| moved((0, (point, here.span)))))
                    }
                    Err(finer) => return Some(finer),
                }
            } else {
                next.configs.push(config.clone());
            }
        }
        Some(vec![next])
    }

    /// Where a test sends the configuration, if anywhere; or finer cases, if this one does not tell.
    fn test(&self, config: &Config, case: &Case) -> Result<Option<PointId>, Vec<Case>> {
        let is_among = |tokens: &First| case.is_among(tokens);
        let holds =
            |condition: Condition| case.knows(&condition).ok_or_else(|| case.split_by(condition));
        let networks = self.networks;
        Ok(match networks[config.point].kind {
            PointKind::Forbid { ref tokens, next } => {
                (!is_among(&tokens.clone().into())?).then_some(next)
            }
            PointKind::Only { ref tokens, level, next } => {
                let allows = |level| match config.frames.last() {
                    Some(frame) => Ok(frame.parts(networks).1 <= level),
                    None => holds(Condition::LevelAtMost(level)),
                };
                (is_among(tokens)? && level.map_or(Ok(true), allows)?).then_some(next)
            }
            PointKind::Guard { ref sequences, then, otherwise } => {
                let mut rests = Vec::new();
                for sequence in sequences.iter() {
                    if is_among(&sequence[0].clone().into())? {
                        rests.push(sequence[1..].to_vec());
                    }
                }
                let matches = rests.iter().any(Vec::is_empty)
                    || !rests.is_empty() && holds(Condition::Ahead(rests))?;
                Some(if matches { then } else { otherwise })
            }
            PointKind::Test { ref condition, then, otherwise } => {
                if self.holds(condition, case)? {
                    Some(then)
                } else {
                    otherwise
                }
            }
            _ => unreachable!("only tests are tested"),
        })
    }

    /// The configurations all stand at a token, a call or the end. `None` if they cannot take that step
    /// together; `Some(true)` if they can, but only for the tokens of this case.
    fn agree(&mut self, case: &mut Case) -> Result<Option<bool>, Stuck> {
        let networks = self.networks;
        let kinds = || case.configs.iter().map(|config| &networks[config.point].kind);
        if kinds().all(|kind| matches!(kind, PointKind::Return)) {
            return Err(Stuck);
        }
        if !kinds().all(|kind| matches!(kind, PointKind::Take { .. })) {
            let is_same_call = self.same_call(&case.configs).is_some();
            return Ok((is_same_call && case.moved).then_some(false));
        }
        if self.same_token(&case.configs).is_some() {
            return Ok(Some(!case.moved));
        }
        for config in &mut case.configs {
            if let PointKind::Take { kind: Some(name), .. } = networks[config.point].kind
                && !case.tokens.tokens.contains(name)
            {
                config.act(Action::Rename(name));
            }
        }
        Ok(Some(true))
    }

    /// Inlines the calls of the rule that is highest among left corners, since it may begin with what
    /// the other configurations stand at.
    fn inline_highest(
        &mut self,
        configs: Vec<Config>,
        tokens: &First,
    ) -> Result<Vec<Config>, Stuck> {
        let networks = self.networks;
        let height = |config: &Config| match networks[config.point].kind {
            PointKind::Call { function, .. } => {
                let rule = networks.rule(function);
                let is_passed_over =
                    tokens.can_end || !tokens.tokens.is_subset(networks.sets.first(rule));
                Some((is_passed_over, networks.heights[rule.index()]))
            }
            _ => None,
        };
        let heights: Vec<_> = configs.iter().map(height).collect();
        match heights.iter().max() {
            Some(highest @ Some(_)) => self.inline(configs, |index| heights[index] == *highest),
            _ => Err(Stuck),
        }
    }
}
