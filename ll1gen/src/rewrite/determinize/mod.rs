//! From a rule's network to its function, by the subset construction.

mod actions;
mod attempt;
mod case;
mod decide;
mod merge;
mod open_end;
mod proof;
mod rivals;
mod separate;

use std::collections::{HashMap, HashSet};

pub(crate) use attempt::Farsighted;
pub(super) use attempt::{Attempt, Findings, Method, Sharing};

use super::context::Context;
use super::flow::{Arm, Call, Flow, FunctionId, Op, Position, Step, Switch, Take};
use super::look::Look;
use super::network::{PointId, PointKind, ScopeId};
use super::thread::{Route, Thread};
use crate::grammar::{TokenId, TokenSet};
use actions::{note_place, settle};
use case::Outcome;

/// How often a rule may be inlined into itself, and how deeply any rules may be.
const MOST_RECURSION: usize = 2;
const MOST_FRAMES: usize = 256;
/// For how many tokens the decision on a node may be put off.
const MOST_DELAY: usize = 8;
/// A function may have this many states, and do this much work, besides its share for each point of
/// the networks that it is made from.
const SPARE_STATES: usize = 1500;
const SPARE_WORK: usize = 20_000;
/// Where factoring is given only so many steps, this many threads count as one.
const THREADS_PER_STEP: usize = 8;

/// Some threads cannot be told apart, or not within the bounds.
struct Stuck;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    threads: Vec<Thread>,
    /// The threads stand at different tokens, and take one of these together.
    takes: Option<TokenSet>,
}

struct Determinizer<'a, 'g> {
    context: &'a mut Context<'g>,
    function: FunctionId,
    method: Method,
    /// The tokens for which a thread that ends the function is a rival to one that takes them.
    contested: TokenSet,
    /// Whether that must be settled here, and cannot be left open for the callers.
    looks_ahead: bool,
    findings: Findings,
    flow: Flow,
    /// Each state with its step, in the order they were found.
    states: Vec<(State, usize)>,
    known: HashMap<State, usize>,
    /// The index of the state that is being expanded.
    current: usize,
    size: usize,
    work: usize,
}

pub(super) fn determinize(context: &mut Context, function: FunctionId, method: Method) -> Attempt {
    let network = context.networks.get(function).clone();
    let start = Thread::new(network.entry, &context.networks);
    let looks_ahead = context.networks.looks_ahead(function);
    let contested = match method {
        _ if looks_ahead => context.uses.follow(function).union(&network.shared_operators),
        Method::Test => context.uses.follow(function).intersection(&context.troublesome),
        _ => TokenSet::default(),
    };
    let mut this = Determinizer {
        context,
        function,
        method,
        contested,
        looks_ahead,
        findings: Findings::default(),
        flow: Flow::default(),
        states: Vec::new(),
        known: HashMap::new(),
        current: 0,
        size: network.size,
        work: 0,
    };
    this.state(vec![start], None);
    let flow = this.run().ok().map(|()| std::mem::take(&mut this.flow));
    for (step, conflict) in &mut this.findings.conflicts {
        let prefix = flow
            .as_ref()
            .map(|flow| rivals::shortest_prefix(flow, this.context.networks.sets, *step));
        conflict.prefix = prefix.unwrap_or_default();
    }
    Attempt { flow, findings: this.findings }
}

impl Determinizer<'_, '_> {
    /// Breadth first, so that it gets stuck early if it must.
    fn run(&mut self) -> Result<(), Stuck> {
        while let Some((state, step)) = self.states.get(self.current) {
            let (state, step) = (state.clone(), *step);
            self.spend(&state.threads)?;
            self.flow.steps[step] = self.expand(state)?;
            self.current += 1;
        }
        Ok(())
    }

    fn spend(&mut self, threads: &[Thread]) -> Result<(), Stuck> {
        self.work += threads.len();
        let delay = |thread: &Thread| thread.pending.chunk_by(|a, b| a.at == b.at).count();
        let is_over = self.work > SPARE_WORK + 16 * self.size
            || matches!(self.method, Method::Factor { most_steps } if self.states.len().max(self.work / THREADS_PER_STEP) > most_steps)
            || self.states.len() > SPARE_STATES + 4 * self.size
            || threads.iter().any(|thread| delay(thread) > MOST_DELAY);
        if is_over { Err(Stuck) } else { Ok(()) }
    }

    /// What can come next for the thread, and whether that is conditional.
    fn look(&self, thread: &Thread) -> (Look, bool) {
        let (mut look, conditional) = self.own_look(thread);
        if look.can_end {
            look.tokens.add(&self.contested);
        }
        (look, conditional)
    }

    /// The same, within the function.
    fn own_look(&self, thread: &Thread) -> (Look, bool) {
        thread.look_from(thread.point, &self.context.networks)
    }

    /// Whether one of the threads is still inside a scope that another has left.
    fn is_held(&self, left: &(Vec<PointId>, ScopeId), threads: &[Thread]) -> bool {
        threads.iter().any(|thread| thread.is_within(left, &self.context.networks))
    }

    /// In a standard order, and without what no longer tells the threads apart.
    fn normalized(&self, mut threads: Vec<Thread>) -> Vec<Thread> {
        let left: HashSet<_> = threads.iter().flat_map(|thread| &thread.left).collect();
        let free: HashSet<_> =
            left.into_iter().filter(|left| !self.is_held(left, &threads)).cloned().collect();
        for thread in &mut threads {
            thread.left.retain(|left| !free.contains(left));
        }
        // Where a grammar may be ambiguous, the order is that of preference.
        if !matches!(self.method, Method::Choose(_)) {
            threads.sort_by_cached_key(Thread::without_route);
        }
        threads
    }

    /// The step of the state that these threads make.
    fn state(&mut self, threads: Vec<Thread>, takes: Option<TokenSet>) -> usize {
        let mut threads = self.normalized(threads);
        if let [thread] = &mut threads[..] {
            thread.route = Route::default();
        }
        let key = State {
            threads: threads.iter().map(Thread::without_route).collect(),
            takes: takes.clone(),
        };
        if let Some(&step) = self.known.get(&key) {
            return step;
        }
        let step = self.flow.push(Step::Return);
        self.known.insert(key, step);
        self.states.push((State { threads, takes }, step));
        step
    }

    fn expand(&mut self, State { mut threads, takes }: State) -> Result<Step, Stuck> {
        let ops = settle(&mut threads);
        if !ops.is_empty() {
            let next = self.state(threads, takes);
            return Ok(self.sequence(ops, next));
        }
        let networks = &self.context.networks;
        let mistaken = threads.iter().all(|thread| networks[thread.point].mistaken);
        if let Some(accepts) = takes.clone() {
            let kind = self.same_token(&threads).map_or(accepts.single(), |(_, kind)| kind);
            return self.advance(threads, takes, take(Take { accepts, kind, mistaken }));
        }
        if threads.len() > 1 {
            let tokens = self.own_look(&threads[0]).0.tokens;
            let must_part =
                matches!(self.method, Method::Choose(_)) && !self.can_share(&threads, None);
            if must_part || self.apply_greedy(&tokens, &threads).is_some() {
                return self.switch(&threads);
            }
        }
        if let Some(touched) = self.past_touch(&threads) {
            return Ok(Step::Do(Op::ExpectTouch, self.state(touched, None)));
        }
        if let Some((accepts, kind)) = self.same_token(&threads) {
            return self.advance(threads, None, take(Take { accepts, kind, mistaken }));
        }
        if let Some(call) = self.same_call(&threads) {
            if threads.iter().all(|thread| self.can_call(thread)) {
                self.findings.shares_uncertain_end |= !self.has_one_end(&threads);
                return self.advance(threads, None, Op::Call(Call { mistaken, ..call }));
            }
            let threads = self.inline(threads, |_| true)?;
            return Ok(Step::Do(Op::Jump, self.state(threads, None)));
        }
        if let [thread] = &threads[..]
            && let PointKind::Return = self.context.networks[thread.point].kind
        {
            return Ok(Step::Return);
        }
        self.switch(&threads)
    }

    /// If all threads need the token to touch the one before, the threads once it does.
    fn past_touch(&self, threads: &[Thread]) -> Option<Vec<Thread>> {
        let networks = &self.context.networks;
        let moved = |thread: &Thread| match networks[thread.point].kind {
            PointKind::Touch { then, otherwise: None } => {
                Some(thread.clone().moved_to(then, networks))
            }
            _ => None,
        };
        threads.iter().map(moved).collect()
    }

    fn sequence(&mut self, mut ops: Vec<Op>, next: usize) -> Step {
        let first = ops.remove(0);
        Step::Do(first, ops.into_iter().rfold(next, |next, op| self.flow.push(Step::Do(op, next))))
    }

    fn same_token(&self, threads: &[Thread]) -> Option<(TokenSet, Option<TokenId>)> {
        let token = |thread: &Thread| match &self.context.networks[thread.point].kind {
            PointKind::Take { accepts, kind, .. } => Some((accepts, *kind)),
            _ => None,
        };
        let (accepts, kind) = token(&threads[0])?;
        let is_common = threads.iter().all(|thread| token(thread) == Some((accepts, kind)));
        is_common.then(|| (accepts.clone(), kind))
    }

    fn same_call(&self, threads: &[Thread]) -> Option<Call> {
        let (mut common, mut follow) = (None, TokenSet::default());
        for thread in threads {
            let PointKind::Call { function, operand, next } =
                self.context.networks[thread.point].kind
            else {
                return None;
            };
            if *common.get_or_insert((function, operand)) != (function, operand) {
                return None;
            }
            follow.add(&thread.look_from(next, &self.context.networks).0.tokens);
        }
        follow.remove(TokenId::END);
        common.map(|(function, operand)| Call {
            function,
            rule: self.context.networks.rule(function),
            back_at: None,
            level: operand.map_or(0, |operand| operand.level),
            associates_right: operand.is_some_and(|operand| operand.associates_right),
            mistaken: false,
            follow,
            position: Position::Inner,
        })
    }

    /// All threads take the token or make the call.
    fn advance(
        &mut self,
        mut threads: Vec<Thread>,
        takes: Option<TokenSet>,
        op: Op,
    ) -> Result<Step, Stuck> {
        // Two threads at one place stay together to the end: that is an ambiguity.
        let count = threads.len();
        drop_later_twins(&mut threads);
        // A survey is after the place where they part, which it finds if nothing is shared.
        if threads.len() < count
            && (!matches!(self.method, Method::Choose(_)) || self.context.is_survey)
        {
            return Err(Stuck);
        }
        if let Some(open) = note_place(&mut threads) {
            return Ok(Step::Do(open, self.state(threads, takes)));
        }
        self.findings.is_factored |= threads.len() > 1;
        let threads = threads.into_iter().map(|thread| thread.advanced(&self.context.networks));
        Ok(Step::Do(op, self.state(threads.collect::<Vec<_>>(), None)))
    }

    fn inline(
        &mut self,
        threads: Vec<Thread>,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Result<Vec<Thread>, Stuck> {
        let mut result = Vec::new();
        for (index, thread) in threads.iter().enumerate() {
            let point = &self.context.networks[thread.point];
            let (&PointKind::Call { function, .. }, true) = (&point.kind, is_chosen(index)) else {
                result.push(thread.clone());
                continue;
            };
            let network = self.context.networks.get(function);
            let entry = network.entry;
            if self.findings.inlined.insert(function) {
                self.size += network.size;
            }
            let networks = &self.context.networks;
            let thread = thread.clone().inlined(entry, networks);
            let uses = thread.frames.iter().filter(|frame| frame.parts(networks).0 == function);
            if uses.count() > MOST_RECURSION || thread.frames.len() > MOST_FRAMES {
                return Err(Stuck);
            }
            result.push(thread);
        }
        Ok(result)
    }

    fn switch(&mut self, threads: &[Thread]) -> Result<Step, Stuck> {
        let outcomes = self.decide(threads)?;
        let mut handled = Look::default();
        for outcome in outcomes.iter() {
            handled.add(&outcome.tokens);
        }
        let mut switch = Switch { arms: Vec::new(), default: None };
        for Outcome { tokens, conditions, mut threads, takes, .. } in outcomes {
            if let [thread] = &mut threads[..] {
                // Otherwise this state would differ from the same one reached after a token.
                thread.at_mark = false;
            }
            let could_be_default = !threads.is_empty()
                && !takes
                && conditions.is_empty()
                && threads.iter().all(|thread| self.look(thread).0.is_subset(&handled));
            let target = match threads.is_empty() {
                // The plan finds where to go on after the error.
                true => self.flow.push(Step::Switch(Switch { arms: Vec::new(), default: None })),
                false => self.state(threads, takes.then(|| tokens.tokens.clone())),
            };
            if tokens.can_end {
                switch.default = Some(target);
            } else {
                switch.arms.push(Arm {
                    tokens: Some(tokens.tokens),
                    conditions,
                    target,
                    could_be_default,
                });
            }
        }
        Ok(Step::Switch(switch))
    }
}

fn take(take: Take) -> Op {
    if take.accepts.single() == Some(TokenId::END) { Op::ExpectEnd } else { Op::Take(take) }
}

/// Of threads that have met, the preferred one wins whatever follows.
fn drop_later_twins(threads: &mut Vec<Thread>) {
    let mut kept: Vec<Thread> = Vec::new();
    for thread in threads.drain(..) {
        if !kept.iter().any(|earlier| earlier.has_met(&thread)) {
            kept.push(thread);
        }
    }
    *threads = kept;
}
