//! Telling configurations apart by what comes after the current token, so that each can go its own way.

use super::actions::common_head;
use super::case::Case;
use super::config::Config;
use super::llk::{Bounds, Prover, Sequences};
use super::{Determinizer, Lookahead, Method, Stuck, drop_later_twins};
use crate::flow::{Choice, Condition};
use crate::grammar::{ItemKind, TokenSet, for_each_item};
use crate::network::PointKind;

/// How hard to look for a test of the next tokens, where the only other method is factoring.
const THOROUGH: Bounds = Bounds { reach: 6, sequences: 32, work: 20_000 };
/// Where the recogniser could decide too, only a short test is worth having.
const QUICK: Bounds = Bounds { reach: 3, sequences: 4, work: 600 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    /// The configurations stand at the ways of one choice, so that the code will follow the text.
    AsWritten,
    /// They have gone on to tokens and calls, and `%greedy` has been applied.
    AtSymbols,
}

impl Determinizer<'_, '_> {
    /// Whether the configurations can take their next step together, and agree on all nodes so far.
    pub(super) fn can_share(&self, configs: &[Config], tokens: Option<&TokenSet>) -> bool {
        let takes_as_it_is = |config: &Config| match self.networks[config.point].kind {
            PointKind::Take { kind, .. } => {
                tokens.is_some_and(|tokens| kind.is_none_or(|kind| tokens.contains(kind)))
            }
            _ => false,
        };
        common_head(configs).is_some()
            || self.request.method != Method::Choose
                && configs.iter().all(|config| config.pending.is_empty())
                && (self.same_token(configs).is_some()
                    || configs.iter().all(takes_as_it_is)
                    || self.same_call(configs).is_some()
                        && (!self.request.method.uses_recogniser() || self.has_one_end(configs))
                    || self.past_condition(configs).is_some())
    }

    /// Finer cases, in the order of their arms; `None` if the configurations are to move on together.
    pub(super) fn separate(
        &mut self,
        case: &mut Case,
        moment: Moment,
    ) -> Result<Option<Vec<Case>>, Stuck> {
        if self.request.method == Method::Factor || case.configs.len() < 2 {
            return Ok(None);
        }
        let greedy = case.tokens.tokens.intersection(&self.networks.greedy_tokens);
        if moment == Moment::AsWritten && !greedy.is_empty() {
            let others = case.tokens.difference(&greedy.clone().into());
            let parts =
                [greedy.into(), others].map(|tokens| case.with(tokens, case.configs.clone()));
            return Ok((!parts[1].tokens.is_empty()).then(|| parts.into()));
        }
        let may_choose = self.may_choose();
        if may_choose && let Some(configs) = self.without_sure_losers(case) {
            self.note_sure_loser(case, &configs);
            return Ok(Some(vec![Case {
                moved: true,
                narrowed: true,
                ..case.with(case.tokens.clone(), configs)
            }]));
        }
        if case.tokens.can_end || self.can_share(&case.configs, Some(&case.tokens.tokens)) {
            return Ok(None);
        }
        if !case.is_tried && (greedy.is_empty() || !self.has_nullable_call(case)) {
            let parts = self.by_next_tokens(case, if may_choose { QUICK } else { THOROUGH });
            if parts.is_some() {
                return Ok(parts);
            }
        }
        let networks = self.networks;
        if !may_choose {
            let shared_operators = &networks[self.request.function].shared_operators;
            if !case.ends_are_settled && case.tokens.tokens.intersects(shared_operators) {
                return Err(Stuck);
            }
            // The end is left open after all, for the callers to decide.
            let gives_up = !case.ends_are_settled
                && !case.is_uncontested
                && case.tokens.tokens.intersects(&self.request.contested);
            let same = || Case {
                ends_are_settled: true,
                ..case.with(case.tokens.clone(), case.configs.clone())
            };
            return Ok(gives_up.then(|| vec![same()]));
        }
        let awaits_test = |config: &Config| {
            networks[config.point].conditional && !networks[config.point].kind.is_symbol_or_end()
        };
        // The tests further on in the last configuration matter only once the others have lost.
        let (last, preferred) = case.configs.split_last().expect("there are two");
        let waits = preferred.iter().any(awaits_test)
            || awaits_test(last) && networks[last.point].kind.is_test()
            || self.request.inlines_greedy_rules
                && case.configs.iter().any(|it| self.calls_greedy_rule(it));
        Ok((!waits).then(|| self.by_recogniser(case)))
    }

    /// Whether the recogniser may be asked. A `%lookahead` rule keeps that right where it is inlined.
    fn may_choose(&self) -> bool {
        let networks = self.networks;
        let looks_ahead = |config: &Config| {
            networks.looks_ahead(networks.rule_of(networks[config.point].scope).into())
        };
        self.request.method.uses_recogniser()
            || matches!(&self.states[self.current].0.configs[..], [only] if looks_ahead(only))
    }

    /// Drops each configuration that a preferred one beats on every input, as the second of two that
    /// can only end. `None` if there is none.
    fn without_sure_losers(&self, case: &Case) -> Option<Vec<Config>> {
        let (mut configs, mut has_ended) = (case.configs.clone(), false);
        drop_later_twins(&mut configs);
        configs.retain(|config| {
            let (first, conditional) = self.own_first_in(case, config);
            if first.tokens.intersects(&case.tokens.tokens) && !case.tokens.can_end {
                return true;
            }
            // A test that comes only after a call cannot be asked of a token that nothing takes.
            let is_sure = !conditional
                || case.tokens.can_end && self.networks[config.point].kind.is_symbol_or_end();
            let is_sure = is_sure && self.outlook(config).is_none_or(|it| !it.ends_in_doubt);
            let is_needed = !has_ended;
            has_ended |= is_sure && first.can_end;
            is_needed
        });
        (configs.len() < case.configs.len()).then_some(configs)
    }

    fn note_sure_loser(&mut self, case: &Case, kept: &[Config]) {
        let Some(loser) = case.configs.iter().find(|config| !kept.contains(config)) else { return };
        let twin = kept.iter().find(|config| config.has_met(loser));
        let winner = twin.or_else(|| kept.iter().find(|config| self.own_first(config).0.can_end));
        let tokens = self.own_first(loser).0.tokens.intersection(&case.tokens.tokens);
        self.note_rivals(&[winner.unwrap_or(&kept[0]), loser], &tokens);
    }

    fn has_nullable_call(&self, case: &Case) -> bool {
        let networks = self.networks;
        case.configs.iter().any(|config| match networks[config.point].kind {
            PointKind::Call { function, .. } => networks.sets.nullable(networks.rule(function)),
            _ => false,
        })
    }

    fn calls_greedy_rule(&self, config: &Config) -> bool {
        let networks = self.networks;
        let PointKind::Call { function, .. } = networks[config.point].kind else { return false };
        let mut is_greedy = false;
        for_each_item(&networks.grammar[networks.rule(function)].alternatives, &mut |item| {
            is_greedy |= matches!(item.kind, ItemKind::Token(token) if self.networks.greedy_tokens.contains(token));
        });
        is_greedy
    }

    /// The sides of a choice: one for each configuration, except that neighbours which can share their
    /// next step stay together.
    fn sides(&self, configs: impl Iterator<Item = Config>, tokens: &TokenSet) -> Vec<Vec<Config>> {
        let mut sides: Vec<Vec<Config>> = Vec::new();
        for config in configs {
            match sides.last_mut() {
                Some(side) if self.can_share(&[side[0].clone(), config.clone()], Some(tokens)) => {
                    side.push(config)
                }
                _ => sides.push(vec![config]),
            }
        }
        match &sides[..] {
            // They agree two by two, and yet not all at once.
            [only] if !self.can_share(only, Some(tokens)) => {
                only.iter().map(|it| vec![it.clone()]).collect()
            }
            _ => sides,
        }
    }

    fn by_next_tokens(&mut self, case: &mut Case, bounds: Bounds) -> Option<Vec<Case>> {
        let tokens = &case.tokens.tokens;
        let is_rival = |config: &&Config| self.first_in(case, config).0.tokens.intersects(tokens);
        let sides = self.sides(case.configs.iter().filter(is_rival).cloned(), tokens);
        if sides.len() < 2 {
            return None;
        }
        case.is_tried = true;
        let mut prover = Prover { networks: self.networks, bounds };
        let verdicts = prover.verdicts(&sides, tokens);
        self.work += (bounds.work - prover.bounds.work) / 64;
        verdicts.iter().find(|(_, verdict)| verdict.is_some())?;
        let mut parts = Vec::new();
        for (class, verdict) in verdicts {
            let Some(sequences) = verdict else {
                parts.push(case.with(class.into(), case.configs.clone()));
                continue;
            };
            let mut arms: Vec<_> =
                sides.iter().zip(sequences).filter(|(_, it)| !it.is_empty()).collect();
            if let [(first, _), (second, _), ..] = arms[..] {
                let reach =
                    arms.iter().flat_map(|arm| &arm.1).map(|sequence| sequence.len() + 1).max();
                self.note_lookahead([&first[0], &second[0]], &class, reach);
            }
            put_default_last(&mut arms);
            let count = arms.len();
            for (index, (side, sequences)) in arms.into_iter().enumerate() {
                let mut part = self.part_for(case, &class, side);
                part.assumed
                    .extend((index + 1 < count).then_some((Condition::Ahead(sequences), true)));
                parts.push(part);
            }
        }
        Some(parts)
    }

    /// The case in which `side` has won. A configuration that ends the function stays in it, if
    /// precedence or a guard may yet stop that side.
    fn part_for(&self, case: &Case, class: &TokenSet, side: &[Config]) -> Case {
        let is_kept = |config: &&Config| {
            side.contains(config)
                || !self.own_first(config).0.tokens.intersects(class)
                    && side.iter().any(|it| self.own_first(it).1)
        };
        let configs = case.configs.iter().filter(is_kept).cloned().collect();
        let ends_are_refuted = class.is_subset(&self.request.contested) && !case.ends_are_settled;
        Case {
            moved: true,
            narrowed: true,
            ends_are_settled: true,
            ends_are_refuted,
            // The choices within the side are yet to be tried.
            is_tried: false,
            ..case.with(class.clone().into(), configs)
        }
    }

    fn by_recogniser(&mut self, case: &Case) -> Vec<Case> {
        let tokens = &case.tokens.tokens;
        let sides = self.sides(case.configs.iter().cloned(), tokens);
        for pair in sides.windows(2) {
            self.note_lookahead([&pair[0][0], &pair[1][0]], tokens, None);
        }
        self.note_rivals(&sides.iter().map(|side| &side[0]).collect::<Vec<_>>(), tokens);
        // Where one side takes the token and the others end, that token is all that is in doubt.
        let takes = |side: &&Vec<Config>| {
            side.iter().any(|config| self.own_first(config).0.tokens.intersects(tokens))
        };
        if sides.iter().filter(takes).count() > 1 {
            self.note_ambiguous_end();
        }
        if case.configs.iter().any(|config| self.own_first(config).0.can_end) {
            self.findings.open_end.chosen.add(tokens);
        }
        let part = |(index, side): (usize, &Vec<Config>)| {
            let mut part = Case {
                moved: true,
                narrowed: true,
                is_tried: false,
                ..case.with(case.tokens.clone(), side.clone())
            };
            let ways = sides
                .get(index + 1)
                .map(|next| [&side[0], &next[0]].map(|config| self.way(config, tokens)));
            part.assumed.extend(ways.map(|ways| (Condition::Chosen(Choice { ways, at: 0 }), true)));
            part
        };
        sides.iter().enumerate().map(part).collect()
    }

    fn note_lookahead(&mut self, configs: [&Config; 2], tokens: &TokenSet, reach: Option<usize>) {
        let places = configs.map(|config| self.way(config, tokens).span);
        self.findings.lookaheads.push(Lookahead { places, tokens: tokens.clone(), reach });
    }
}

/// The last arm needs no test. That is the last as written, unless another is far harder to tell.
fn put_default_last<T>(arms: &mut Vec<(T, Sequences)>) {
    let cost =
        |arm: &(T, Sequences)| arm.1.iter().flatten().map(|set| set.len().min(3)).sum::<usize>();
    let hardest = (0..arms.len()).max_by_key(|&index| cost(&arms[index]));
    if let (Some(hardest), Some(last)) = (hardest, arms.last())
        && cost(&arms[hardest]) > 3 * cost(last)
    {
        let arm = arms.remove(hardest);
        arms.push(arm);
    }
}
