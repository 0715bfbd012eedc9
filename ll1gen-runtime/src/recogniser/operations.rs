//! The operations on sets of stacks: union, concatenation, and the derivative by a token.
//!
//! The derivative is Brzozowski's: the set of all stacks that are left after the token. Every
//! result is remembered. The definitions are recursive, but their depth is bounded: an operation
//! that would go deeper returns the task that it needs, which is done first. So no grammar or input
//! can overflow the stack.

use alloc::vec::Vec;

use super::Lookahead;
use super::stacks::{Entry, Graph, StackSet, TokenTest};
use crate::collections::{Memo, pair};
use crate::lex::tokens::END;
use crate::tables::{Control, Place, Requirement, Tables, Test, contains};

const MOST_RECURSION: u32 = 40;

/// The derivative of a set of stacks by a token.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Derivative {
    /// The stacks that have taken the token.
    pub taken: StackSet,
    /// The stacks that ended before they could take it. Nothing is left of them but their side and
    /// the guards that they have passed.
    pub ended: StackSet,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Union(StackSet, StackSet),
    Concat(StackSet, StackSet),
    Above(StackSet, StackSet),
    Derive(StackSet, Lookahead),
}

impl Task {
    #[inline]
    fn key(self) -> u64 {
        let (operation, one, other) = match self {
            Task::Union(one, other) => (0, one, other.0),
            Task::Concat(top, below) => (1, top, below.0),
            Task::Above(stacks, dominator) => (2, stacks, dominator.0),
            Task::Derive(stacks, lookahead) => (3, stacks, lookahead.0),
        };
        pair(one.0 << 2 | operation, other)
    }
}

/// `Err` holds a task that must be done before another attempt.
type Attempt<T> = Result<T, Task>;

#[derive(Clone, Debug)]
pub(super) struct SetOperations<'t> {
    pub tables: &'t Tables,
    pub graph: Graph,
    answers: Memo<Derivative>,
    /// The result of `at` for each operation at level 0, or `NONE` until that is known.
    places: Vec<StackSet>,
    recursion: u32,
    /// Once it has this many entries no task is begun, and each gives the empty set.
    pub capacity: usize,
}

impl<'t> SetOperations<'t> {
    pub fn new(tables: &'t Tables, capacity: usize) -> Self {
        let (graph, answers) = (Graph::new(), Memo::default());
        SetOperations { tables, graph, answers, places: Vec::new(), recursion: 0, capacity }
    }

    /// How many results and edges it holds.
    pub fn size(&self) -> usize {
        self.answers.len() + self.graph.size()
    }

    pub fn union(&mut self, one: StackSet, other: StackSet) -> StackSet {
        self.solve(|this| this.try_union(one, other))
    }

    /// Puts each stack of `top` on each stack of `below`.
    #[inline]
    pub fn concat(&mut self, top: StackSet, below: StackSet) -> StackSet {
        self.solve(|this| this.try_concat(top, below))
    }

    /// What the stacks hold above one of their dominators.
    pub fn above(&mut self, stacks: StackSet, dominator: StackSet) -> StackSet {
        self.solve(|this| this.try_above(stacks, dominator))
    }

    #[inline]
    pub fn derive(&mut self, stacks: StackSet, lookahead: Lookahead) -> Derivative {
        let known = self.answers.get(Task::Derive(stacks, lookahead).key());
        known.unwrap_or_else(|| self.learn_derivative(stacks, lookahead))
    }

    #[inline(never)]
    fn learn_derivative(&mut self, stacks: StackSet, lookahead: Lookahead) -> Derivative {
        self.solve(|this| this.try_derive(stacks, lookahead))
    }

    /// The set of one stack, that of a function which goes on at `place`.
    #[inline]
    pub fn at(&mut self, place: Place) -> StackSet {
        match self.places.get(place.at as usize) {
            Some(&known) if known != StackSet::NONE && place.level == 0 => known,
            _ => self.normalize(place),
        }
    }

    /// Passes the operations that do not read the input, so that stacks which behave alike are
    /// equal.
    fn normalize(&mut self, start: Place) -> StackSet {
        let resume = |place| self.graph.push(Entry::Resume(place), StackSet::EMPTY);
        let stacks = self.tables.next_to_read(start).map_or(StackSet::EMPTY, resume);
        if start.level == 0 {
            self.places.resize(self.tables.op_count(), StackSet::NONE);
            self.places[start.at as usize] = stacks;
        }
        stacks
    }

    /// Repeats `attempt`, doing each task that it asks for, until it succeeds.
    #[inline]
    fn solve<T: Default>(&mut self, attempt: impl Fn(&mut Self) -> Attempt<T>) -> T {
        loop {
            match attempt(self) {
                Ok(answer) => return answer,
                Err(task) if self.complete(task) => {}
                Err(_) => return T::default(),
            }
        }
    }

    /// Does a task and all that it needs, with a stack on the heap. `false` if there is no room.
    #[cold]
    fn complete(&mut self, task: Task) -> bool {
        let mut tasks = alloc::vec![task];
        while let Some(&task) = tasks.last().filter(|_| self.size() < self.capacity) {
            match self.answer(task) {
                Ok(_) => _ = tasks.pop(),
                Err(needed) => tasks.push(needed),
            }
        }
        tasks.is_empty()
    }

    #[inline(never)]
    fn answer(&mut self, task: Task) -> Attempt<Derivative> {
        let key = task.key();
        self.answers.get(key).map_or_else(|| self.compute(task, key), Ok)
    }

    #[inline(never)]
    fn compute(&mut self, task: Task, key: u64) -> Attempt<Derivative> {
        if self.recursion == MOST_RECURSION || self.size() >= self.capacity {
            return Err(task);
        }
        self.recursion += 1;
        let plain = |taken| Derivative { taken, ended: StackSet::NONE };
        let answer = match task {
            Task::Union(one, other) => self.merge(one, other).map(plain),
            Task::Concat(top, below) => self.concat_edges(top, below).map(plain),
            Task::Above(stacks, dominator) => {
                self.map_edges(stacks, |this, rest| this.try_above(rest, dominator)).map(plain)
            }
            Task::Derive(stacks, lookahead) => self.derive_edges(stacks, lookahead),
        };
        self.recursion -= 1;
        answer.inspect(|&answer| self.answers.insert(key, answer))
    }

    #[inline(never)]
    fn try_union(&mut self, one: StackSet, other: StackSet) -> Attempt<StackSet> {
        match (one.min(other), one.max(other)) {
            (StackSet::NONE, only) => Ok(only),
            (low, high) if low == high || high.is_bare() => Ok(low),
            (low, high) => Ok(self.answer(Task::Union(low, high))?.taken),
        }
    }

    #[inline(never)]
    fn try_concat(&mut self, top: StackSet, below: StackSet) -> Attempt<StackSet> {
        match (top, below) {
            (StackSet::NONE, _) | (_, StackSet::NONE) => Ok(StackSet::NONE),
            (StackSet::EMPTY, only) | (only, StackSet::EMPTY) => Ok(only),
            (StackSet::SECOND, StackSet::SECOND) => Ok(top),
            (StackSet::SECOND, _) => Ok(self.answer(Task::Concat(below, top))?.taken),
            _ => Ok(self.answer(Task::Concat(top, below))?.taken),
        }
    }

    fn try_above(&mut self, stacks: StackSet, dominator: StackSet) -> Attempt<StackSet> {
        if stacks == dominator {
            return Ok(StackSet::EMPTY);
        }
        Ok(self.answer(Task::Above(stacks, dominator))?.taken)
    }

    #[inline(never)]
    fn try_derive(&mut self, stacks: StackSet, lookahead: Lookahead) -> Attempt<Derivative> {
        if stacks.is_bare() {
            return Ok(Derivative { taken: StackSet::NONE, ended: stacks });
        }
        self.answer(Task::Derive(stacks, lookahead))
    }

    /// The union of two sets, by merging their sorted edges.
    fn merge(&mut self, one: StackSet, other: StackSet) -> Attempt<StackSet> {
        let count = self.graph[one].edge_count + self.graph[other].edge_count;
        let (mut edges, mut done) = (Vec::with_capacity(count as usize), 0);
        for index in 0..self.graph[one].edge_count as usize {
            let (entry, mut below) = self.graph.edges(one)[index];
            let others = &self.graph.edges(other)[done..];
            let before = others.iter().take_while(|edge| edge.0 < entry).count();
            edges.extend_from_slice(&others[..before]);
            done += before;
            if let Some(&(_, also)) = others.get(before).filter(|edge| edge.0 == entry) {
                (below, done) = (self.try_union(below, also)?, done + 1);
            }
            edges.push((entry, below));
        }
        edges.extend_from_slice(&self.graph.edges(other)[done..]);
        let empty = self.try_union(self.graph[one].empty, self.graph[other].empty)?;
        Ok(self.graph.make(empty, &edges))
    }

    fn concat_edges(&mut self, top: StackSet, below: StackSet) -> Attempt<StackSet> {
        let longer = self.map_edges(top, |this, rest| this.try_concat(rest, below))?;
        let shortest = self.try_concat(self.graph[top].empty, below)?;
        self.try_union(longer, shortest)
    }

    /// Applies `change` to what lies below each top entry, and leaves out the empty stack.
    fn map_edges(
        &mut self,
        stacks: StackSet,
        change: impl Fn(&mut Self, StackSet) -> Attempt<StackSet>,
    ) -> Attempt<StackSet> {
        if let [(entry, below)] = *self.graph.edges(stacks) {
            let below = change(self, below)?;
            return Ok(self.graph.push(entry, below));
        }
        let mut edges = self.graph.edges(stacks).to_vec();
        for (_, below) in &mut edges {
            *below = change(self, *below)?;
        }
        Ok(self.graph.make(StackSet::NONE, &edges))
    }

    fn derive_edges(&mut self, stacks: StackSet, lookahead: Lookahead) -> Attempt<Derivative> {
        let vertex = self.graph[stacks];
        if let (StackSet::NONE, &[(Entry::Resume(place), StackSet::EMPTY)]) =
            (vertex.empty, self.graph.edges(stacks))
        {
            return self.run(place, lookahead);
        }
        let mut all = Derivative { taken: StackSet::NONE, ended: vertex.empty };
        for index in 0..vertex.edge_count as usize {
            let (entry, below) = self.graph.edges(stacks)[index];
            let part = match entry {
                Entry::Resume(place) => {
                    let top = self.at(place);
                    self.derive_concat(top, below, lookahead)?
                }
                Entry::Require { test, ahead, holds } => {
                    self.require(test, ahead, holds, below, lookahead)?
                }
                Entry::Touch if !lookahead.is_spaced() => self.try_derive(below, lookahead)?,
                Entry::Finish if lookahead.kind() == END => {
                    Derivative { taken: self.graph.push(entry, below), ended: StackSet::NONE }
                }
                Entry::Touch | Entry::Finish => continue,
            };
            all = self.either(all, part)?;
        }
        Ok(all)
    }

    /// The derivative of a single function: runs it from `place` up to the token.
    fn run(&mut self, mut place: Place, lookahead: Lookahead) -> Attempt<Derivative> {
        let (tables, mut call_level) = (self.tables, 0);
        loop {
            let (op, next) = tables.op(place.at);
            let (then, otherwise) = (place.with(next), place.with(place.at + 1));
            let branch = |holds| if holds { then } else { otherwise };
            place = match op.control() {
                Control::Take { accepts } if contains(tables.set(accepts), lookahead.kind()) => {
                    return Ok(Derivative { taken: self.at(then), ended: StackSet::NONE });
                }
                Control::Require(Requirement::End) if lookahead.kind() == END => then,
                Control::Require(Requirement::Touch) if !lookahead.is_spaced() => then,
                Control::Take { .. } | Control::Require(_) | Control::Fail => {
                    return Ok(Derivative::default());
                }
                Control::Mistaken if lookahead.is_strict() => return Ok(Derivative::default()),
                Control::Pass | Control::Mistaken => then,
                Control::Return => return self.try_derive(StackSet::EMPTY, lookahead),
                Control::Test(Test::Level(test)) => branch(test.admits(place.level)),
                Control::Test(Test::Situation { ahead: 0, test }) => {
                    branch(test.admits(lookahead.situation()))
                }
                Control::Test(Test::At { ahead: 0, set }) => {
                    branch(contains(tables.set(set), lookahead.kind()))
                }
                Control::Test(test @ (Test::At { ahead, .. } | Test::Situation { ahead, .. })) => {
                    let test = match test {
                        Test::At { set, .. } => TokenTest::in_set(set),
                        _ => TokenTest::of_situation(place.at),
                    };
                    let (then, otherwise) = (self.at(then), self.at(otherwise));
                    let held = self.require(test, ahead, true, then, lookahead)?;
                    let failed = self.require(test, ahead, false, otherwise, lookahead)?;
                    return self.either(held, failed);
                }
                Control::Choose => {
                    let (then, otherwise) = (self.at(then), self.at(otherwise));
                    let (first, second) =
                        (self.try_derive(then, lookahead)?, self.try_derive(otherwise, lookahead)?);
                    return self.either(first, second);
                }
                Control::WithLevel(level) => {
                    call_level = level;
                    then
                }
                Control::Call(function) => {
                    let callee = Place { at: tables.function(function).entry, level: call_level };
                    let (callee, caller) = (self.at(callee), self.at(then));
                    return self.derive_concat(callee, caller, lookahead);
                }
            };
        }
    }

    /// The derivative of the concatenation of `top` and `below`.
    fn derive_concat(
        &mut self,
        top: StackSet,
        below: StackSet,
        lookahead: Lookahead,
    ) -> Attempt<Derivative> {
        let own = self.try_derive(top, lookahead)?;
        let taken = self.try_concat(own.taken, below)?;
        if own.ended == StackSet::NONE {
            return Ok(Derivative { taken, ended: StackSet::NONE });
        }
        let later = self.try_derive(below, lookahead)?;
        let taken_later = self.try_concat(own.ended, later.taken)?;
        let ended = self.try_concat(own.ended, later.ended)?;
        Ok(Derivative { taken: self.try_union(taken, taken_later)?, ended })
    }

    /// The derivative of `stacks` under a guard: the token `ahead` passes the test exactly if
    /// `holds`.
    fn require(
        &mut self,
        test: TokenTest,
        ahead: u16,
        holds: bool,
        stacks: StackSet,
        lookahead: Lookahead,
    ) -> Attempt<Derivative> {
        // After the end of the input comes the end again.
        if ahead == 0 || lookahead.kind() == END {
            let is_met = test.admits(self.tables, lookahead) == holds;
            return self.try_derive(if is_met { stacks } else { StackSet::NONE }, lookahead);
        }
        let Derivative { taken, ended } = self.try_derive(stacks, lookahead)?;
        let later = Entry::Require { test, ahead: ahead - 1, holds };
        Ok(Derivative {
            taken: self.graph.push(later, taken),
            ended: self.graph.push(later, ended),
        })
    }

    fn either(&mut self, one: Derivative, other: Derivative) -> Attempt<Derivative> {
        let taken = self.try_union(one.taken, other.taken)?;
        Ok(Derivative { taken, ended: self.try_union(one.ended, other.ended)? })
    }
}
