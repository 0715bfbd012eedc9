//! What the next token tells about a set of threads.
//!
//! Threads are split by the tokens that they can take. Only where a token leaves several do they
//! move on, into alternatives and if need be into the rules that they call, until they agree on a
//! step. So a choice that is LL(1) stays exactly as it is written.

use std::collections::BTreeMap;

use super::actions::common_head;
use super::automaton::{NodeId, NodeKind};
use super::determinize::{Determinizer, Stuck};
use super::flow::Condition;
use super::thread::{Action, Pending, Thread};
use crate::grammar::{RuleId, TokenId, TokenSet};

/// What is left of a state for some tokens. `END` among them stands for all other tokens.
pub(super) struct Outcome {
    pub tokens: TokenSet,
    pub conditions: Vec<Condition>,
    /// None if the tokens are errors.
    pub threads: Vec<Thread>,
    /// All threads take the token now, although they do not all accept the same ones.
    pub takes: bool,
    /// The threads are right only for these tokens: a test or `%greedy` has looked at them.
    narrowed: bool,
}

/// Threads that have yet to be told apart.
struct Case {
    tokens: TokenSet,
    /// The conditions that have been tested, and whether each held.
    assumed: Vec<(Condition, bool)>,
    threads: Vec<Thread>,
    /// Whether they differ from the state's own, so that they may become a state.
    moved: bool,
    narrowed: bool,
}

/// A step that all threads of a case have in common.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Shared {
    Action(Pending),
    Call(RuleId, u16),
    Node(NodeId),
}

impl Case {
    fn with(&self, tokens: TokenSet, threads: Vec<Thread>) -> Case {
        Case { tokens, assumed: self.assumed.clone(), threads, ..*self }
    }

    fn outcome(self, takes: bool) -> Outcome {
        let held =
            self.assumed.into_iter().filter_map(|(condition, held)| held.then_some(condition));
        let Case { tokens, threads, narrowed, .. } = self;
        Outcome { tokens, conditions: held.collect::<Vec<_>>(), threads, takes, narrowed }
    }
}

impl Determinizer<'_, '_> {
    /// For each token, an outcome with conditions comes before one with fewer.
    pub(super) fn decide(&mut self, threads: &[Thread]) -> Result<Vec<Outcome>, Stuck> {
        let mut tokens = TokenSet::default();
        for thread in threads.iter() {
            tokens.add(&self.look(thread).0);
        }
        let whole = Case {
            tokens,
            assumed: Vec::new(),
            threads: threads.to_vec(),
            moved: false,
            narrowed: false,
        };
        // Threads that stand at the same choice make it together, or it would be written twice.
        let is_lockstep = threads.len() > 1 && threads.iter().all(|t| t.node == threads[0].node);
        let first = is_lockstep.then(|| self.step(&whole)).flatten().unwrap_or(vec![whole]);
        let mut cases: Vec<_> = first.into_iter().flat_map(|case| self.split(case)).collect();
        let mut outcomes = Vec::new();
        cases.reverse();
        while let Some(mut case) = cases.pop() {
            self.spend(&case.threads)?;
            self.drop_endings(&mut case);
            case.moved |= case.threads.len() < threads.len();
            if case.threads.is_empty() || case.moved && self.is_settled(&case) {
                outcomes.push(case.outcome(false));
            } else if let Some(next) = self.step(&case) {
                cases.extend(next.into_iter().flat_map(|case| self.split(case)).rev());
            } else if let Some((won, kept)) = self.apply_greedy(&case.tokens, &case.threads) {
                let winners = Case { moved: true, narrowed: true, ..case.with(won, kept) };
                case.tokens = case.tokens.difference(&winners.tokens);
                cases.extend([case, winners].into_iter().filter(|case| !case.tokens.is_empty()));
            } else if let Some(takes) = self.agree(&mut case)? {
                outcomes.push(case.outcome(takes));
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
            let mut tokens = look.intersection(&case.tokens);
            tokens.remove(TokenId::END);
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
        classes
            .extend(Some((case.tokens.difference(&seen), Vec::new())).filter(|c| !c.0.is_empty()));
        let enders: Vec<_> =
            (0..looks.len()).filter(|&i| looks[i].contains(TokenId::END)).collect();
        if let [(_, members)] = &classes[..] {
            let mut index = 0..;
            case.threads.retain(|_| {
                index.next().is_some_and(|i| members.contains(&i) || enders.contains(&i))
            });
            return vec![case];
        }
        let narrowed = |(tokens, mut members): (TokenSet, Vec<usize>)| {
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
        if case.tokens.contains(TokenId::END) || case.threads.len() < 2 {
            return;
        }
        let looks: Vec<_> = case.threads.iter().map(|thread| self.look(thread)).collect();
        let takes = |index: usize| looks[index].0.intersects(&case.tokens);
        let indices = || 0..looks.len();
        if indices().all(takes) || !indices().any(|index| takes(index) && !looks[index].1) {
            return;
        }
        let mut index = indices();
        case.threads.retain(|_| index.next().is_some_and(takes));
        self.note_open_end(&case.tokens, &case.threads);
    }

    /// Whether the threads can do something together, whichever of the case's tokens comes.
    fn is_settled(&self, case: &Case) -> bool {
        let is_held = |left| self.is_held(left, &case.threads);
        let may_be_greedy = || {
            self.context.greedy_tokens.intersects(&case.tokens)
                && case.threads.iter().flat_map(|thread| &thread.left).any(is_held)
        };
        case.threads.len() == 1 || self.shared(&case.threads).is_some() && !may_be_greedy()
    }

    fn shared(&self, threads: &[Thread]) -> Option<Shared> {
        let step = |thread: &Thread| match self.context.automata[thread.node].kind {
            NodeKind::Call { rule, operand, .. } => {
                Shared::Call(rule, operand.map_or(0, |o| o.level))
            }
            _ => Shared::Node(thread.node),
        };
        let first = step(threads.first()?);
        let is_common = || threads.iter().all(|thread| step(thread) == first);
        common_head(threads).map(Shared::Action).or_else(|| is_common().then_some(first))
    }

    /// Moves the threads that stand at a choice or a test. `None` if there are none.
    fn step(&self, case: &Case) -> Option<Vec<Case>> {
        let automata = &self.context.automata;
        let is_open = |thread: &Thread| {
            !matches!(
                automata[thread.node].kind,
                NodeKind::Take { .. } | NodeKind::Call { .. } | NodeKind::Return
            )
        };
        case.threads.iter().find(|thread| is_open(thread))?;
        let mut next = Case { moved: true, ..case.with(case.tokens.clone(), Vec::new()) };
        for thread in &case.threads {
            let moved = |(node, span)| {
                let mut thread = thread.clone();
                thread.route.0.push(span);
                thread.moved_to(node, automata)
            };
            let here = &automata[thread.node];
            if let NodeKind::Choice(ways) = &here.kind {
                next.threads.extend(ways.iter().copied().map(moved));
            } else if is_open(thread) {
                next.narrowed = true;
                match self.test(thread, case) {
                    Ok(target) => next.threads.extend(target.map(|node| moved((node, here.span)))),
                    Err(finer) => return Some(finer),
                }
            } else {
                next.threads.push(thread.clone());
            }
        }
        Some(vec![next])
    }

    /// Where a test sends the thread, if anywhere; or finer cases, if this one does not tell.
    fn test(&self, thread: &Thread, case: &Case) -> Result<Option<NodeId>, Vec<Case>> {
        let part = |tokens| case.with(tokens, case.threads.clone());
        let is_among = |tokens: &TokenSet| match case.tokens.intersection(tokens) {
            both if both.is_empty() => Ok(false),
            both if both == case.tokens => Ok(true),
            both => Err(vec![part(both), part(case.tokens.difference(tokens))]),
        };
        let holds = |condition: Condition| {
            let known = case.assumed.iter().find(|(tested, _)| *tested == condition);
            known.map(|&(_, held)| held).ok_or_else(|| {
                let mut cases = vec![part(case.tokens.clone()), part(case.tokens.clone())];
                cases[0].assumed.push((condition.clone(), true));
                cases[1].assumed.push((condition, false));
                cases
            })
        };
        let automata = &self.context.automata;
        Ok(match automata[thread.node].kind {
            NodeKind::Forbid { ref tokens, next } => (!is_among(tokens)?).then_some(next),
            NodeKind::Only { ref tokens, level, next } => {
                let allows = |level| match thread.frames.last() {
                    Some(frame) => Ok(frame.parts(automata).1 <= level),
                    None => holds(Condition::LevelAtMost(level)),
                };
                (is_among(tokens)? && level.map_or(Ok(true), allows)?).then_some(next)
            }
            NodeKind::Guard { sequences, then, otherwise } => {
                let mut rests = Vec::new();
                for sequence in sequences {
                    if is_among(&sequence[0])? {
                        rests.push(sequence[1..].to_vec());
                    }
                }
                let matches = rests.iter().any(Vec::is_empty)
                    || !rests.is_empty() && holds(Condition::Ahead(rests))?;
                Some(if matches { then } else { otherwise })
            }
            _ => unreachable!("only tests are tested"),
        })
    }

    /// If the threads, which all stand at a token, a call or the end, can take that step together:
    /// whether it must be confined to the case's tokens.
    fn agree(&mut self, case: &mut Case) -> Result<Option<bool>, Stuck> {
        let automata = &self.context.automata;
        let kinds = || case.threads.iter().map(|thread| &automata[thread.node].kind);
        if kinds().all(|kind| matches!(kind, NodeKind::Return)) {
            return Err(Stuck(std::mem::take(&mut case.threads)));
        }
        if !kinds().all(|kind| matches!(kind, NodeKind::Take { .. })) {
            let is_same_call = self.same_call(&case.threads).is_some();
            return Ok((is_same_call && case.moved).then_some(false));
        }
        if self.same_token(&case.threads).is_some() {
            return Ok(Some(!case.moved));
        }
        for thread in &mut case.threads {
            if let NodeKind::Take { kind: Some(name), .. } = automata[thread.node].kind
                && !case.tokens.contains(name)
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
        tokens: &TokenSet,
    ) -> Result<Vec<Thread>, Stuck> {
        let context = &*self.context;
        let height = |thread: &Thread| match context.automata[thread.node].kind {
            NodeKind::Call { rule, .. } => {
                let is_passed_over = !tokens.is_subset(context.automata.sets.first(rule));
                Some((is_passed_over, context.heights[rule.index()]))
            }
            _ => None,
        };
        let heights: Vec<_> = threads.iter().map(height).collect();
        match heights.iter().max() {
            Some(highest @ Some(_)) => self.inline(threads, |index| heights[index] == *highest),
            _ => Err(Stuck(threads)),
        }
    }

    /// Joins the outcomes that begin with the same step, so that it is written once.
    fn merged(&self, outcomes: Vec<Outcome>, state: &[Thread]) -> Vec<Outcome> {
        let mut groups: Vec<Vec<Outcome>> = Vec::new();
        let mut group_of: BTreeMap<Shared, usize> = BTreeMap::new();
        for outcome in outcomes {
            let is_plain = !outcome.takes && !outcome.narrowed;
            let group = match self.shared(&outcome.threads).filter(|_| is_plain) {
                Some(shared) => *group_of.entry(shared).or_insert(groups.len()),
                None => groups.len(),
            };
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(outcome);
        }
        let mut merged = Vec::new();
        for group in groups {
            merged.extend(if group.len() > 1 { self.joined(group, state) } else { group });
        }
        merged
    }

    fn joined(&self, group: Vec<Outcome>, state: &[Thread]) -> Vec<Outcome> {
        let (mut tokens, mut threads) = (TokenSet::default(), Vec::<Thread>::new());
        for outcome in &group {
            tokens.add(&outcome.tokens);
            // Threads that are equal within one outcome are an ambiguity, and must both stay.
            let new = outcome.threads.iter().filter(|thread| {
                !threads.iter().any(|known| known == *thread && known.route.0 == thread.route.0)
            });
            threads.extend(new.cloned().collect::<Vec<_>>());
        }
        // If one thread is another that has moved on, the same reading would be there twice.
        let is_descendant = |a: &Thread, b: &Thread| {
            a.route.0.len() > b.route.0.len() && a.route.0.starts_with(&b.route.0)
        };
        let overlaps = threads.iter().any(|a| threads.iter().any(|b| is_descendant(a, b)));
        if overlaps || self.normalized(threads.clone()) == state {
            return group;
        }
        vec![Outcome { tokens, conditions: Vec::new(), threads, takes: false, narrowed: false }]
    }
}
