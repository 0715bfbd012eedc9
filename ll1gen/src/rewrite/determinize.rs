//! From a rule's automaton to its function, by the subset construction.

use std::collections::{BTreeSet, HashMap};

use super::Context;
use super::actions::{note_place, settle};
use super::automaton::{NodeId, NodeKind, ScopeId};
use super::blame::{Trail, blame};
use super::decide::Outcome;
use super::flow::{Arm, Call, Flow, Op, Position, Step, Switch, Take};
use super::greedy::OpenEnd;
use super::thread::Thread;
use crate::analysis::Conflict;
use crate::grammar::{RuleId, Symbol, TokenId, TokenSet};

/// How often a rule may be inlined into itself, and how deeply any rules may be.
const MOST_RECURSION: usize = 2;
const MOST_FRAMES: usize = 256;
/// For how many tokens the decision on a node may be put off.
const MOST_DELAY: usize = 8;
/// A function may have this many states, and do this much work, besides its share for each node of
/// the automata that it is made from.
const SPARE_STATES: usize = 1500;
const SPARE_WORK: usize = 20_000;

/// These threads cannot be told apart, or not within the bounds.
pub(super) struct Stuck(pub Vec<Thread>);

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct State {
    pub threads: Vec<Thread>,
    /// The threads stand at different tokens, and take one of these together.
    pub takes: Option<TokenSet>,
}

/// A rule's function, and what else came of making it.
pub(super) struct Attempt {
    pub flow: Result<Flow, Conflict>,
    pub open_end: OpenEnd,
    /// The rules whose open ends it relies on.
    pub consulted: BTreeSet<RuleId>,
    pub inlined: BTreeSet<RuleId>,
    pub is_factored: bool,
}

pub(super) struct Determinizer<'a, 'g> {
    pub context: &'a mut Context<'g>,
    pub open_end: OpenEnd,
    pub consulted: BTreeSet<RuleId>,
    /// The tokens for which a callee had to be inlined.
    pub clashes: TokenSet,
    inlined: BTreeSet<RuleId>,
    is_factored: bool,
    flow: Flow,
    /// Each state with its step and how it was first reached, in the order they were found.
    states: Vec<(State, usize, Trail)>,
    known: HashMap<State, usize>,
    /// The index of the state that is being expanded.
    current: usize,
    size: usize,
    work: usize,
}

pub(super) fn determinize(context: &mut Context, rule: RuleId) -> Attempt {
    let automaton = context.automata.get(rule).clone();
    let start = Thread::new(automaton.entry, &context.automata);
    let mut this = Determinizer {
        context,
        open_end: OpenEnd::default(),
        consulted: BTreeSet::new(),
        clashes: TokenSet::default(),
        inlined: BTreeSet::new(),
        is_factored: false,
        flow: Flow::default(),
        states: Vec::new(),
        known: HashMap::new(),
        current: 0,
        size: automaton.size,
        work: 0,
    };
    this.state(vec![start], None, None);
    let flow = match this.run() {
        Ok(()) => Ok(std::mem::take(&mut this.flow)),
        Err(stuck) => {
            let path = std::iter::successors(Some(this.current), |&at| this.states[at].2.parent);
            let path: Vec<_> = path.map(|at| (&this.states[at].0, &this.states[at].2)).collect();
            Err(blame(&this.context.automata, rule, &path, &stuck.0, &this.clashes))
        }
    };
    let Determinizer { open_end, consulted, inlined, is_factored, .. } = this;
    Attempt { flow, open_end, consulted, inlined, is_factored }
}

impl Determinizer<'_, '_> {
    /// Breadth first, so that a conflict is found by a short way.
    fn run(&mut self) -> Result<(), Stuck> {
        while let Some((state, step, _)) = self.states.get(self.current) {
            let (state, step) = (state.clone(), *step);
            self.spend(&state.threads)?;
            self.flow.steps[step] = self.expand(state)?;
            self.current += 1;
        }
        Ok(())
    }

    pub fn spend(&mut self, threads: &[Thread]) -> Result<(), Stuck> {
        self.work += threads.len();
        let delay = |thread: &Thread| thread.pending.chunk_by(|a, b| a.at == b.at).count();
        let is_over = self.work > SPARE_WORK + 16 * self.size
            || self.states.len() > SPARE_STATES + 4 * self.size
            || threads.iter().any(|thread| delay(thread) > MOST_DELAY);
        if is_over { Err(Stuck(threads.to_vec())) } else { Ok(()) }
    }

    pub fn look(&self, thread: &Thread) -> (TokenSet, bool) {
        thread.look_from(thread.node, &self.context.automata)
    }

    /// Whether one of the threads is still inside a scope that another has left.
    pub fn is_held(&self, left: &(Vec<NodeId>, ScopeId), threads: &[Thread]) -> bool {
        threads.iter().any(|thread| thread.is_within(left, &self.context.automata))
    }

    /// Sorted, and without what no longer tells the threads apart.
    pub fn normalized(&self, mut threads: Vec<Thread>) -> Vec<Thread> {
        for index in 0..threads.len() {
            let held = threads[index].left.iter().filter(|left| self.is_held(left, &threads));
            threads[index].left = held.cloned().collect();
        }
        threads.sort();
        threads
    }

    /// The step of the state that these threads make.
    fn state(
        &mut self,
        threads: Vec<Thread>,
        takes: Option<TokenSet>,
        read: Option<Symbol>,
    ) -> usize {
        let mut threads = self.normalized(threads);
        if let [thread] = &mut threads[..] {
            thread.route.0.clear();
        }
        let state = State { threads, takes };
        if let Some(&step) = self.known.get(&state) {
            return step;
        }
        let parent = (!self.states.is_empty()).then_some(self.current);
        let step = self.flow.push(Step::Return);
        self.known.insert(state.clone(), step);
        self.states.push((state, step, Trail { parent, read }));
        step
    }

    fn expand(&mut self, State { mut threads, takes }: State) -> Result<Step, Stuck> {
        let ops = settle(&mut threads);
        if !ops.is_empty() {
            let next = self.state(threads, takes, None);
            return Ok(self.sequence(ops, next));
        }
        let automata = &self.context.automata;
        let mistaken = threads.iter().all(|thread| automata[thread.node].mistaken);
        if let Some(accepts) = takes.clone() {
            let kind = self.same_token(&threads).map_or(accepts.single(), |(_, kind)| kind);
            return self.advance(threads, takes, Op::Take(Take { accepts, kind, mistaken }));
        }
        if threads.len() > 1 {
            let tokens = self.look(&threads[0]).0;
            if self.apply_greedy(&tokens, &threads).is_some() {
                return self.switch(&threads);
            }
        }
        if let Some((accepts, kind)) = self.same_token(&threads) {
            return self.advance(threads, None, Op::Take(Take { accepts, kind, mistaken }));
        }
        if let Some(call) = self.same_call(&threads) {
            if threads.iter().all(|thread| self.can_call(thread)) {
                return self.advance(threads, None, Op::Call(Call { mistaken, ..call }));
            }
            let threads = self.inline(threads, |_| true)?;
            return Ok(Step::Do(Op::Jump, self.state(threads, None, None)));
        }
        if let [thread] = &threads[..]
            && let NodeKind::Return = self.context.automata[thread.node].kind
        {
            return Ok(Step::Return);
        }
        self.switch(&threads)
    }

    fn sequence(&mut self, mut ops: Vec<Op>, next: usize) -> Step {
        let first = ops.remove(0);
        Step::Do(first, ops.into_iter().rfold(next, |next, op| self.flow.push(Step::Do(op, next))))
    }

    pub fn same_token(&self, threads: &[Thread]) -> Option<(TokenSet, Option<TokenId>)> {
        let token = |thread: &Thread| match &self.context.automata[thread.node].kind {
            NodeKind::Take { accepts, kind, .. } => Some((accepts, *kind)),
            _ => None,
        };
        let (accepts, kind) = token(&threads[0])?;
        let is_common = threads.iter().all(|thread| token(thread) == Some((accepts, kind)));
        is_common.then(|| (accepts.clone(), kind))
    }

    pub fn same_call(&self, threads: &[Thread]) -> Option<Call> {
        let (mut common, mut follow) = (None, TokenSet::default());
        for thread in threads {
            let NodeKind::Call { rule, operand, next } = self.context.automata[thread.node].kind
            else {
                return None;
            };
            if *common.get_or_insert((rule, operand)) != (rule, operand) {
                return None;
            }
            follow.add(&thread.look_from(next, &self.context.automata).0);
        }
        follow.remove(TokenId::END);
        common.map(|(rule, operand)| Call {
            rule,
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
        let same_place = |a: &Thread, b: &Thread| a.node == b.node && a.calls().eq(b.calls());
        if let Some(pair) = threads.windows(2).find(|pair| same_place(&pair[0], &pair[1])) {
            return Err(Stuck(pair.to_vec()));
        }
        if let Some(open) = note_place(&mut threads) {
            return Ok(Step::Do(open, self.state(threads, takes, None)));
        }
        self.is_factored |= threads.len() > 1;
        let read = match &op {
            Op::Take(take) => take.kind.or(take.accepts.first()).map(Symbol::Token),
            Op::Call(call) => Some(Symbol::Rule(call.rule)),
            _ => None,
        };
        let threads = threads.into_iter().map(|thread| thread.advanced(&self.context.automata));
        Ok(Step::Do(op, self.state(threads.collect::<Vec<_>>(), None, read)))
    }

    pub fn inline(
        &mut self,
        threads: Vec<Thread>,
        is_chosen: impl Fn(usize) -> bool,
    ) -> Result<Vec<Thread>, Stuck> {
        let mut result = Vec::new();
        for (index, thread) in threads.iter().enumerate() {
            let node = &self.context.automata[thread.node];
            let (NodeKind::Call { rule, .. }, true) = (&node.kind, is_chosen(index)) else {
                result.push(thread.clone());
                continue;
            };
            let rule = *rule;
            let automaton = self.context.automata.get(rule);
            let entry = automaton.entry;
            if self.inlined.insert(rule) {
                self.size += automaton.size;
            }
            let automata = &self.context.automata;
            let thread = thread.clone().inlined(entry, automata);
            let uses = thread.frames.iter().filter(|frame| frame.parts(automata).0 == rule);
            if uses.count() > MOST_RECURSION || thread.frames.len() > MOST_FRAMES {
                return Err(Stuck(threads));
            }
            result.push(thread);
        }
        Ok(result)
    }

    fn switch(&mut self, threads: &[Thread]) -> Result<Step, Stuck> {
        let outcomes = self.decide(threads)?;
        let mut handled = TokenSet::default();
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
                false => self.state(threads, takes.then(|| tokens.clone()), None),
            };
            if tokens.contains(TokenId::END) {
                switch.default = Some(target);
            } else {
                switch.arms.push(Arm {
                    tokens: Some(tokens),
                    conditions,
                    target,
                    could_be_default,
                });
            }
        }
        Ok(Step::Switch(switch))
    }
}
