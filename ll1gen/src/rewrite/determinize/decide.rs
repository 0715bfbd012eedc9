//! What the next token tells about a set of threads.
//!
//! Threads are split by the tokens that they can take. Only where a token leaves several do they
//! move on, into alternatives and if need be into the rules that they call, until they agree on a
//! step. So a choice that is LL(1) stays exactly as it is written.

use super::case::{Case, Outcome};
use super::separate::Moment;
use super::{Determinizer, Method, Stuck};
use crate::grammar::TokenSet;
use crate::rewrite::family::Dialect;
use crate::rewrite::flow::Condition;
use crate::rewrite::look::Look;
use crate::rewrite::network::{PointId, PointKind};
use crate::rewrite::thread::{Action, Thread};

impl Determinizer<'_, '_> {
    /// For each token, an outcome with conditions comes before one with fewer.
    pub(super) fn decide(&mut self, threads: &[Thread]) -> Result<Vec<Outcome>, Stuck> {
        let mut whole = Case { threads: threads.to_vec(), ..Case::default() };
        for (index, thread) in whole.threads.iter_mut().enumerate() {
            whole.tokens.add(&self.look(thread).0);
            thread.route.rank = vec![index];
        }
        // Threads that stand at the same choice make it together, or it would be written twice.
        let is_lockstep = threads.len() > 1 && threads.iter().all(|t| t.point == threads[0].point);
        let first = is_lockstep.then(|| self.step(&whole)).flatten().unwrap_or(vec![whole]);
        let mut cases: Vec<_> = first.into_iter().flat_map(|case| self.split(case)).collect();
        let mut outcomes = Vec::new();
        cases.reverse();
        while let Some(mut case) = cases.pop() {
            self.spend(&case.threads)?;
            self.drop_endings(&mut case);
            case.moved |= case.threads.len() < threads.len();
            if case.threads.is_empty() || case.is_chosen() || case.moved && self.is_settled(&case) {
                outcomes.push(Outcome::of(case, false));
            } else if let Some(parts) = self.separate(&mut case, Moment::AsWritten)? {
                cases.extend(parts.into_iter().rev());
            } else if let Some(next) = self.step(&case) {
                cases.extend(next.into_iter().flat_map(|case| self.split(case)).rev());
            } else if let Some((won, kept)) = self.apply_greedy(&case.tokens.tokens, &case.threads)
            {
                let winners = Case { moved: true, narrowed: true, ..case.with(won.into(), kept) };
                case.tokens = case.tokens.difference(&winners.tokens);
                cases.extend([case, winners].into_iter().filter(|case| !case.tokens.is_empty()));
            } else if let Some(parts) = self.separate(&mut case, Moment::AtSymbols)? {
                cases.extend(parts.into_iter().rev());
            } else if let Some(takes) = self.agree(&mut case)? {
                outcomes.push(Outcome::of(case, takes));
            } else {
                case.threads = self.inline_highest(case.threads, &case.tokens)?;
                cases.extend(self.split(Case { moved: true, ..case }).into_iter().rev());
            }
        }
        Ok(self.merged(outcomes, threads))
    }

    /// One case for each class of tokens that the same threads can take. A thread that can end the
    /// rule stays in all of them, for the event that a condition stops the others.
    fn split(&self, mut case: Case) -> Vec<Case> {
        let looks: Vec<_> = case.threads.iter().map(|thread| self.look(thread).0).collect();
        let (mut classes, mut seen) = (Vec::<(TokenSet, Vec<usize>)>::new(), TokenSet::default());
        for (index, look) in looks.iter().enumerate() {
            let tokens = look.tokens.intersection(&case.tokens.tokens);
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
        let enders: Vec<_> = (0..looks.len()).filter(|&i| looks[i].can_end).collect();
        if let [(_, members)] = &classes[..] {
            let mut index = 0..;
            case.threads.retain(|_| {
                index.next().is_some_and(|i| members.contains(&i) || enders.contains(&i))
            });
            return vec![case];
        }
        let narrowed = |(tokens, mut members): (Look, Vec<usize>)| {
            members.extend(&enders);
            members.sort();
            members.dedup();
            case.with(
                tokens,
                members.into_iter().map(|index| case.threads[index].clone()).collect::<Vec<_>>(),
            )
        };
        classes.into_iter().map(narrowed).collect()
    }

    /// A thread that surely takes the token wins over those that could only end the rule. Callers
    /// learn of this, and inline the rule if the token can follow it.
    fn drop_endings(&mut self, case: &mut Case) {
        // An operator that is too loose for this call is one that a caller takes.
        let is_for_caller = || {
            let is_refused = |(test, held): &(Condition, bool)| {
                matches!(test, Condition::LevelAtMost(_)) && !held
            };
            let operators = &self.context.networks.built(self.function).operators;
            let may_be_refused = || {
                case.tokens.tokens.intersects(operators)
                    && case.threads.iter().any(|it| self.own_look(it).1)
            };
            self.context.networks.dialect == Dialect::Current
                && !case.ends_are_settled
                && (case.assumed.iter().any(is_refused) || may_be_refused())
        };
        if case.tokens.can_end || case.threads.len() < 2 || is_for_caller() {
            return;
        }
        let look =
            |thread| if case.ends_are_settled { self.own_look(thread) } else { self.look(thread) };
        let looks: Vec<_> = case.threads.iter().map(look).collect();
        let takes = |index: usize| looks[index].0.tokens.intersects(&case.tokens.tokens);
        let indices = || 0..looks.len();
        if indices().all(takes) || !indices().any(|index| takes(index) && !looks[index].1) {
            return;
        }
        let mut index = indices();
        let enders: Vec<_> =
            case.threads.extract_if(.., |_| !index.next().is_some_and(takes)).collect();
        if self.context.greedy_tokens.intersects(&case.tokens.tokens) {
            enders.iter().for_each(|ender| self.note_greedy_loser(ender, &case.threads));
        }
        if !case.ends_are_refuted {
            self.findings.left_open.add(&case.tokens.tokens);
            self.note_open_end(&case.tokens.tokens, &case.threads);
        }
    }

    /// Whether the threads can do something together, whichever of the case's tokens comes.
    fn is_settled(&self, case: &Case) -> bool {
        let is_held = |left| self.is_held(left, &case.threads);
        let may_be_greedy = || {
            self.context.greedy_tokens.intersects(&case.tokens.tokens)
                && case.threads.iter().flat_map(|thread| &thread.left).any(is_held)
        };
        let may_part = || {
            !matches!(self.method, Method::Factor { .. }) && !self.can_share(&case.threads, None)
        };
        case.threads.len() == 1
            || self.shared(&case.threads).is_some() && !may_be_greedy() && !may_part()
    }

    /// Moves the threads that stand at a choice or a test. `None` if there are none.
    fn step(&self, case: &Case) -> Option<Vec<Case>> {
        let networks = &self.context.networks;
        let is_open = |thread: &Thread| !networks[thread.point].kind.is_symbol_or_end();
        case.threads.iter().find(|thread| is_open(thread))?;
        let mut next = Case { moved: true, ..case.with(case.tokens.clone(), Vec::new()) };
        for thread in &case.threads {
            let moved = |(way, (point, span))| {
                let mut thread = thread.clone();
                thread.route.rank.push(way);
                thread.route.spans.push(span);
                thread.moved_to(point, networks)
            };
            let here = &networks[thread.point];
            if let PointKind::Choice(ways) = &here.kind {
                next.threads.extend(ways.iter().copied().enumerate().map(moved));
            } else if is_open(thread) {
                next.narrowed = true;
                match self.test(thread, case) {
                    Ok(target) => {
                        next.threads.extend(target.map(|point| moved((0, (point, here.span)))))
                    }
                    Err(finer) => return Some(finer),
                }
            } else {
                next.threads.push(thread.clone());
            }
        }
        Some(vec![next])
    }

    /// Where a test sends the thread, if anywhere; or finer cases, if this one does not tell.
    fn test(&self, thread: &Thread, case: &Case) -> Result<Option<PointId>, Vec<Case>> {
        let part = |tokens| case.with(tokens, case.threads.clone());
        let is_among = |tokens: &Look| match case.tokens.intersection(tokens) {
            both if both.is_empty() => Ok(false),
            both if both == case.tokens => Ok(true),
            both => Err(vec![part(both), part(case.tokens.difference(tokens))]),
        };
        let holds = |condition: Condition| {
            case.knows(&condition).ok_or_else(|| {
                let mut cases = vec![part(case.tokens.clone()), part(case.tokens.clone())];
                cases[0].assumed.push((condition.clone(), true));
                cases[1].assumed.push((condition, false));
                cases
            })
        };
        let networks = &self.context.networks;
        Ok(match networks[thread.point].kind {
            PointKind::Forbid { ref tokens, next } => {
                (!is_among(&tokens.clone().into())?).then_some(next)
            }
            PointKind::Only { ref tokens, level, next } => {
                let allows = |level| match thread.frames.last() {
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
            PointKind::Touch { then, otherwise } => {
                if case.tokens.can_end || holds(Condition::Touching)? {
                    Some(then)
                } else {
                    otherwise
                }
            }
            _ => unreachable!("only tests are tested"),
        })
    }

    /// If the threads, which all stand at a token, a call or the end, can take that step together:
    /// whether it must be confined to the case's tokens.
    fn agree(&mut self, case: &mut Case) -> Result<Option<bool>, Stuck> {
        let networks = &self.context.networks;
        let kinds = || case.threads.iter().map(|thread| &networks[thread.point].kind);
        if kinds().all(|kind| matches!(kind, PointKind::Return)) {
            return Err(Stuck);
        }
        if !kinds().all(|kind| matches!(kind, PointKind::Take { .. })) {
            let is_same_call = self.same_call(&case.threads).is_some();
            return Ok((is_same_call && case.moved).then_some(false));
        }
        if self.same_token(&case.threads).is_some() {
            return Ok(Some(!case.moved));
        }
        for thread in &mut case.threads {
            if let PointKind::Take { kind: Some(name), .. } = networks[thread.point].kind
                && !case.tokens.tokens.contains(name)
            {
                thread.act(Action::Rename(name));
            }
        }
        Ok(Some(true))
    }

    /// Inlines the calls that may hide what the other threads stand at.
    fn inline_highest(
        &mut self,
        threads: Vec<Thread>,
        tokens: &Look,
    ) -> Result<Vec<Thread>, Stuck> {
        let context = &*self.context;
        let height = |thread: &Thread| match context.networks[thread.point].kind {
            PointKind::Call { function, .. } => {
                let rule = context.networks.rule(function);
                let is_passed_over =
                    tokens.can_end || !tokens.tokens.is_subset(context.networks.sets.first(rule));
                Some((is_passed_over, context.heights[rule.index()]))
            }
            _ => None,
        };
        let heights: Vec<_> = threads.iter().map(height).collect();
        match heights.iter().max() {
            Some(highest @ Some(_)) => self.inline(threads, |index| heights[index] == *highest),
            _ => Err(Stuck),
        }
    }
}
