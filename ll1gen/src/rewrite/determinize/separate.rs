//! Telling threads apart by what comes after the current token, so that each can go its own way.

use super::actions::common_head;
use super::case::Case;
use super::proof::{Bounds, Prover, Sequences};
use super::{Determinizer, Farsighted, Method, Sharing, Stuck, drop_later_twins};
use crate::grammar::{ItemKind, TokenSet, for_each_item};
use crate::rewrite::flow::{Choice, Condition};
use crate::rewrite::network::PointKind;
use crate::rewrite::thread::Thread;

/// Where nothing else could decide, and where the recogniser could.
const THOROUGH: Bounds = Bounds { reach: 6, sequences: 32, work: 20_000 };
const QUICK: Bounds = Bounds { reach: 3, sequences: 4, work: 600 };

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Moment {
    /// The threads stand at the ways of one choice, so that the code will follow the text.
    AsWritten,
    /// They have gone on to tokens and calls, and `%greedy` has had its say.
    AtSymbols,
}

impl Determinizer<'_, '_> {
    /// Whether the threads can take their next step together, with no node left open to doubt.
    pub(super) fn can_share(&self, threads: &[Thread], tokens: Option<&TokenSet>) -> bool {
        let takes_as_it_is = |thread: &Thread| match self.context.networks[thread.point].kind {
            PointKind::Take { kind, .. } => {
                tokens.is_some_and(|tokens| kind.is_none_or(|kind| tokens.contains(kind)))
            }
            _ => false,
        };
        common_head(threads).is_some()
            || self.method != Method::Choose(Sharing::Nothing)
                && threads.iter().all(|thread| thread.pending.is_empty())
                && (self.same_token(threads).is_some()
                    || threads.iter().all(takes_as_it_is)
                    || self.same_call(threads).is_some()
                        && (!matches!(self.method, Method::Choose(_)) || self.has_one_end(threads))
                    || self.past_touch(threads).is_some())
    }

    /// Finer cases, in the order of their arms; `None` if the threads are to move on together.
    pub(super) fn separate(
        &mut self,
        case: &mut Case,
        moment: Moment,
    ) -> Result<Option<Vec<Case>>, Stuck> {
        if matches!(self.method, Method::Factor { .. }) || case.threads.len() < 2 {
            return Ok(None);
        }
        let greedy = case.tokens.tokens.intersection(&self.context.greedy_tokens);
        if moment == Moment::AsWritten && !greedy.is_empty() {
            let others = case.tokens.difference(&greedy.clone().into());
            let parts =
                [greedy.into(), others].map(|tokens| case.with(tokens, case.threads.clone()));
            return Ok((!parts[1].tokens.is_empty()).then(|| parts.into()));
        }
        let may_choose = self.may_choose();
        if may_choose && let Some(threads) = self.without_sure_losers(case) {
            self.note_sure_loser(case, &threads);
            return Ok(Some(vec![Case {
                moved: true,
                narrowed: true,
                ..case.with(case.tokens.clone(), threads)
            }]));
        }
        if case.tokens.can_end || self.can_share(&case.threads, Some(&case.tokens.tokens)) {
            return Ok(None);
        }
        if !case.is_tried && (greedy.is_empty() || !self.has_nullable_call(case)) {
            let parts = self.by_next_tokens(case, if may_choose { QUICK } else { THOROUGH });
            if parts.is_some() {
                return Ok(parts);
            }
        }
        let networks = &self.context.networks;
        if !may_choose {
            let shared_operators = &networks.built(self.function).shared_operators;
            if !case.ends_are_settled && case.tokens.tokens.intersects(shared_operators) {
                return Err(Stuck);
            }
            // The end is left open after all, for the callers to decide.
            let gives_up = !case.ends_are_settled && case.tokens.tokens.intersects(&self.contested);
            let same = || Case {
                ends_are_settled: true,
                ..case.with(case.tokens.clone(), case.threads.clone())
            };
            return Ok(gives_up.then(|| vec![same()]));
        }
        let awaits_test = |thread: &Thread| {
            networks[thread.point].conditional && !networks[thread.point].kind.is_symbol_or_end()
        };
        // The tests further on in the last thread matter only once the others have lost.
        let (last, preferred) = case.threads.split_last().expect("there are two");
        let waits = preferred.iter().any(awaits_test)
            || awaits_test(last) && networks[last.point].kind.is_test()
            || self.method == Method::Choose(Sharing::ForGreedy)
                && case.threads.iter().any(|it| self.calls_greedy_rule(it));
        Ok((!waits).then(|| self.by_recogniser(case)))
    }

    /// A choice of a `%lookahead` rule is still one where that rule is inlined.
    fn may_choose(&self) -> bool {
        let networks = &self.context.networks;
        match (self.method, &self.states[self.current].0.threads[..]) {
            (Method::Choose(_), _) => true,
            (_, [only]) => {
                networks.looks_ahead(networks.rule_of(networks[only.point].scope).into())
            }
            _ => false,
        }
    }

    /// Less the threads that can have no reading which a preferred one lacks, if there are any.
    fn without_sure_losers(&self, case: &Case) -> Option<Vec<Thread>> {
        let (mut threads, mut has_ended) = (case.threads.clone(), false);
        drop_later_twins(&mut threads);
        threads.retain(|thread| {
            let (look, conditional) = self.own_look(thread);
            if look.tokens.intersects(&case.tokens.tokens) && !case.tokens.can_end {
                return true;
            }
            // A test that comes only after a call cannot be asked of a token that nothing takes.
            let is_sure = !conditional
                || case.tokens.can_end
                    && self.context.networks[thread.point].kind.is_symbol_or_end();
            let is_needed = !has_ended;
            has_ended |= is_sure && look.can_end;
            is_needed
        });
        (threads.len() < case.threads.len()).then_some(threads)
    }

    fn note_sure_loser(&mut self, case: &Case, kept: &[Thread]) {
        let Some(loser) = case.threads.iter().find(|thread| !kept.contains(thread)) else { return };
        let twin = kept.iter().find(|thread| thread.has_met(loser));
        let winner = twin.or_else(|| kept.iter().find(|thread| self.own_look(thread).0.can_end));
        let tokens = self.own_look(loser).0.tokens.intersection(&case.tokens.tokens);
        self.note_rivals(&[winner.unwrap_or(&kept[0]), loser], &tokens);
    }

    fn has_nullable_call(&self, case: &Case) -> bool {
        let networks = &self.context.networks;
        case.threads.iter().any(|thread| match networks[thread.point].kind {
            PointKind::Call { function, .. } => networks.sets.nullable(networks.rule(function)),
            _ => false,
        })
    }

    fn calls_greedy_rule(&self, thread: &Thread) -> bool {
        let networks = &self.context.networks;
        let PointKind::Call { function, .. } = networks[thread.point].kind else { return false };
        let mut is_greedy = false;
        for_each_item(&networks.grammar[networks.rule(function)].alternatives, &mut |item| {
            is_greedy |= matches!(item.kind, ItemKind::Token(token) if self.context.greedy_tokens.contains(token));
        });
        is_greedy
    }

    /// Neighbours that can share a step stay together.
    fn sides(&self, threads: impl Iterator<Item = Thread>, tokens: &TokenSet) -> Vec<Vec<Thread>> {
        let mut sides: Vec<Vec<Thread>> = Vec::new();
        for thread in threads {
            match sides.last_mut() {
                Some(side) if self.can_share(&[side[0].clone(), thread.clone()], Some(tokens)) => {
                    side.push(thread)
                }
                _ => sides.push(vec![thread]),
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
        let look = if case.ends_are_settled { Self::own_look } else { Self::look };
        let is_rival = |thread: &&Thread| look(self, thread).0.tokens.intersects(tokens);
        let sides = self.sides(case.threads.iter().filter(is_rival).cloned(), tokens);
        if sides.len() < 2 {
            return None;
        }
        case.is_tried = true;
        let mut prover = Prover { context: self.context, bounds };
        let verdicts = prover.verdicts(&sides, tokens);
        self.work += (bounds.work - prover.bounds.work) / 64;
        verdicts.iter().find(|(_, verdict)| verdict.is_some())?;
        let mut parts = Vec::new();
        for (class, verdict) in verdicts {
            let Some(sequences) = verdict else {
                parts.push(case.with(class.into(), case.threads.clone()));
                continue;
            };
            let mut arms: Vec<_> =
                sides.iter().zip(sequences).filter(|(_, it)| !it.is_empty()).collect();
            if let [(first, _), (second, _), ..] = arms[..] {
                let reach =
                    arms.iter().flat_map(|arm| &arm.1).map(|sequence| sequence.len() + 1).max();
                self.note_farsighted([&first[0], &second[0]], &class, reach);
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

    /// A side that has won. The function may still end instead, if precedence or a guard stops it.
    fn part_for(&self, case: &Case, class: &TokenSet, side: &[Thread]) -> Case {
        let is_kept = |thread: &&Thread| {
            side.contains(thread)
                || !self.own_look(thread).0.tokens.intersects(class)
                    && side.iter().any(|it| self.own_look(it).1)
        };
        let threads = case.threads.iter().filter(is_kept).cloned().collect();
        let ends_are_refuted = class.is_subset(&self.contested) && !case.ends_are_settled;
        Case {
            moved: true,
            narrowed: true,
            ends_are_settled: true,
            ends_are_refuted,
            // The choices within the side are yet to be tried.
            is_tried: false,
            ..case.with(class.clone().into(), threads)
        }
    }

    fn by_recogniser(&mut self, case: &Case) -> Vec<Case> {
        let tokens = &case.tokens.tokens;
        let sides = self.sides(case.threads.iter().cloned(), tokens);
        for pair in sides.windows(2) {
            self.note_farsighted([&pair[0][0], &pair[1][0]], tokens, None);
        }
        self.note_rivals(&sides.iter().map(|side| &side[0]).collect::<Vec<_>>(), tokens);
        // Where one side takes the token and the others end, that token is all that is in doubt.
        let takes = |side: &&Vec<Thread>| {
            side.iter().any(|thread| self.own_look(thread).0.tokens.intersects(tokens))
        };
        if sides.iter().filter(takes).count() > 1 {
            self.note_uncertain_end();
        }
        if case.threads.iter().any(|thread| self.own_look(thread).0.can_end) {
            self.findings.open_end.chosen.add(tokens);
        }
        let part = |(index, side): (usize, &Vec<Thread>)| {
            let mut part = Case {
                moved: true,
                narrowed: true,
                is_tried: false,
                ..case.with(case.tokens.clone(), side.clone())
            };
            let ways = sides
                .get(index + 1)
                .map(|next| [&side[0], &next[0]].map(|thread| self.way(thread, tokens)));
            part.assumed.extend(ways.map(|ways| (Condition::Chosen(Choice { ways, at: 0 }), true)));
            part
        };
        sides.iter().enumerate().map(part).collect()
    }

    fn note_farsighted(&mut self, threads: [&Thread; 2], tokens: &TokenSet, reach: Option<usize>) {
        let places = threads.map(|thread| self.way(thread, tokens).span);
        self.findings.farsighted.push(Farsighted { places, tokens: tokens.clone(), reach });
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
