//! What becomes of a set of stacks when it is joined to another, or is offered a token.
//!
//! Every answer is remembered. The definitions are recursive; one that goes too deep names the task
//! that it needs, which is done first, so that no grammar or input can overflow the stack.

use alloc::vec::Vec;

use super::Sight;
use super::memo::{Memo, pair};
use super::stacks::{Entry, Graph, Stacks};
use crate::lex::tokens::END;
use crate::tables::{Control, Place, Requirement, Tables, Test, contains};

const MOST_RECURSION: u32 = 40;

/// What a token makes of a set of stacks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Outcome {
    /// The stacks after taking it.
    pub taken: Stacks,
    /// Those that came to their end without it, with nothing left but what their guards require.
    pub ended: Stacks,
}

#[derive(Clone, Copy, Debug)]
enum Task {
    Union(Stacks, Stacks),
    Graft(Stacks, Stacks),
    Above(Stacks, Stacks),
    Offer(Stacks, Sight),
}

/// `Err` is a task that must be done first.
type Attempt<T> = Result<T, Task>;

#[derive(Clone, Debug)]
pub(super) struct Algebra<'t> {
    pub tables: &'t Tables,
    pub graph: Graph,
    answers: Memo<Outcome>,
    /// The set for each operation at level 0, once it is known.
    places: Vec<Stacks>,
    recursion: u32,
    /// No task is begun once it holds this much; each then has the empty answer.
    pub capacity: usize,
}

impl<'t> Algebra<'t> {
    pub fn new(tables: &'t Tables, capacity: usize) -> Self {
        let (graph, answers) = (Graph::new(), Memo::default());
        Algebra { tables, graph, answers, places: Vec::new(), recursion: 0, capacity }
    }

    /// How many things it has worked out and remembers.
    pub fn size(&self) -> usize {
        self.answers.len() + self.graph.size()
    }

    pub fn union(&mut self, one: Stacks, other: Stacks) -> Stacks {
        self.insist(|this| this.try_union(one, other))
    }

    /// Each stack of `top` on each of `below`.
    #[inline]
    pub fn graft(&mut self, top: Stacks, below: Stacks) -> Stacks {
        self.insist(|this| this.try_graft(top, below))
    }

    /// What the stacks hold above their `floor`.
    pub fn above(&mut self, stacks: Stacks, floor: Stacks) -> Stacks {
        self.insist(|this| this.try_above(stacks, floor))
    }

    #[inline]
    pub fn offer(&mut self, stacks: Stacks, sight: Sight) -> Outcome {
        self.insist(|this| this.try_offer(stacks, sight))
    }

    /// The one stack of a function that goes on at `place`.
    #[inline]
    pub fn at(&mut self, place: Place) -> Stacks {
        match self.places.get(place.at as usize) {
            Some(&known) if known != Stacks::NONE && place.level == 0 => known,
            _ => self.settle(place),
        }
    }

    /// Passes what no token bears on, so that stacks that are alike are equal.
    fn settle(&mut self, start: Place) -> Stacks {
        let mut place = start;
        let stacks = loop {
            let (op, next) = self.tables.op(place.at);
            place.at = match op.control() {
                Control::Pass => next,
                Control::Test(Test::Level(test)) if test.admits(place.level) => next,
                Control::Test(Test::Level(_)) => place.at + 1,
                Control::Return => break Stacks::EMPTY,
                _ => break self.graph.push(Entry::Resume(place), Stacks::EMPTY),
            };
        };
        if start.level == 0 {
            self.places.resize(self.tables.op_count(), Stacks::NONE);
            self.places[start.at as usize] = stacks;
        }
        stacks
    }

    #[inline]
    fn insist<T: Default>(&mut self, attempt: impl Fn(&mut Self) -> Attempt<T>) -> T {
        loop {
            match attempt(self) {
                Ok(answer) => return answer,
                Err(task) if self.complete(task) => {}
                Err(_) => return T::default(),
            }
        }
    }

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

    #[inline]
    fn answer(&mut self, task: Task) -> Attempt<Outcome> {
        let (operation, one, other) = match task {
            Task::Union(one, other) => (0, one, other.0),
            Task::Graft(top, below) => (1, top, below.0),
            Task::Above(stacks, floor) => (2, stacks, floor.0),
            Task::Offer(stacks, sight) => (3, stacks, sight.bits()),
        };
        let key = pair(one.0 << 2 | operation, other);
        self.answers.get(key).map_or_else(|| self.work_out(task, key), Ok)
    }

    #[inline(never)]
    fn work_out(&mut self, task: Task, key: u64) -> Attempt<Outcome> {
        if self.recursion == MOST_RECURSION || self.size() >= self.capacity {
            return Err(task);
        }
        self.recursion += 1;
        let plain = |taken| Outcome { taken, ended: Stacks::NONE };
        let answer = match task {
            Task::Union(one, other) => self.merge(one, other).map(plain),
            Task::Graft(top, below) => self.regrow(top, below).map(plain),
            Task::Above(stacks, floor) => {
                self.map_edges(stacks, |this, rest| this.try_above(rest, floor)).map(plain)
            }
            Task::Offer(stacks, sight) => self.derive(stacks, sight),
        };
        self.recursion -= 1;
        answer.inspect(|&answer| self.answers.insert(key, answer))
    }

    fn try_union(&mut self, one: Stacks, other: Stacks) -> Attempt<Stacks> {
        match (one.min(other), one.max(other)) {
            (Stacks::NONE, only) => Ok(only),
            (low, high) if low == high || high.is_bare() => Ok(low),
            (low, high) => Ok(self.answer(Task::Union(low, high))?.taken),
        }
    }

    #[inline]
    fn try_graft(&mut self, top: Stacks, below: Stacks) -> Attempt<Stacks> {
        match (top, below) {
            (Stacks::NONE, _) | (_, Stacks::NONE) => Ok(Stacks::NONE),
            (Stacks::EMPTY, only) | (only, Stacks::EMPTY) => Ok(only),
            (Stacks::SECOND, Stacks::SECOND) => Ok(top),
            (Stacks::SECOND, _) => Ok(self.answer(Task::Graft(below, top))?.taken),
            _ => Ok(self.answer(Task::Graft(top, below))?.taken),
        }
    }

    fn try_above(&mut self, stacks: Stacks, floor: Stacks) -> Attempt<Stacks> {
        if stacks == floor {
            return Ok(Stacks::EMPTY);
        }
        Ok(self.answer(Task::Above(stacks, floor))?.taken)
    }

    #[inline]
    fn try_offer(&mut self, stacks: Stacks, sight: Sight) -> Attempt<Outcome> {
        if stacks.is_bare() {
            return Ok(Outcome { taken: Stacks::NONE, ended: stacks });
        }
        self.answer(Task::Offer(stacks, sight))
    }

    fn merge(&mut self, one: Stacks, other: Stacks) -> Attempt<Stacks> {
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

    fn regrow(&mut self, top: Stacks, below: Stacks) -> Attempt<Stacks> {
        let longer = self.map_edges(top, |this, rest| this.try_graft(rest, below))?;
        let shortest = self.try_graft(self.graph[top].empty, below)?;
        self.try_union(longer, shortest)
    }

    /// The stacks that are not empty, with something else below their top entries.
    fn map_edges(
        &mut self,
        stacks: Stacks,
        change: impl Fn(&mut Self, Stacks) -> Attempt<Stacks>,
    ) -> Attempt<Stacks> {
        if let [(entry, below)] = *self.graph.edges(stacks) {
            let below = change(self, below)?;
            return Ok(self.graph.push(entry, below));
        }
        let mut edges = self.graph.edges(stacks).to_vec();
        for (_, below) in &mut edges {
            *below = change(self, *below)?;
        }
        Ok(self.graph.make(Stacks::NONE, &edges))
    }

    fn derive(&mut self, stacks: Stacks, sight: Sight) -> Attempt<Outcome> {
        let vertex = self.graph[stacks];
        if let (Stacks::NONE, &[(Entry::Resume(place), Stacks::EMPTY)]) =
            (vertex.empty, self.graph.edges(stacks))
        {
            return self.run(place, sight);
        }
        let mut all = Outcome { taken: Stacks::NONE, ended: vertex.empty };
        for index in 0..vertex.edge_count as usize {
            let (entry, below) = self.graph.edges(stacks)[index];
            let part = match entry {
                Entry::Resume(place) => {
                    let top = self.at(place);
                    self.offer_above(top, below, sight)?
                }
                Entry::Require { set, ahead, holds } => {
                    self.require(set, ahead, holds, below, sight)?
                }
                Entry::Touch if !sight.is_spaced() => self.try_offer(below, sight)?,
                Entry::Finish if sight.kind() == END => {
                    Outcome { taken: self.graph.push(entry, below), ended: Stacks::NONE }
                }
                Entry::Touch | Entry::Finish => continue,
            };
            all = self.either(all, part)?;
        }
        Ok(all)
    }

    /// Runs a function from `place` up to the token.
    fn run(&mut self, mut place: Place, sight: Sight) -> Attempt<Outcome> {
        let (tables, mut call_level) = (self.tables, 0);
        loop {
            let (op, next) = tables.op(place.at);
            let (then, otherwise) = (place.with(next), place.with(place.at + 1));
            let branch = |holds| if holds { then } else { otherwise };
            place = match op.control() {
                Control::Take { accepts } if contains(tables.set(accepts), sight.kind()) => {
                    return Ok(Outcome { taken: self.at(then), ended: Stacks::NONE });
                }
                Control::Require(Requirement::End) if sight.kind() == END => then,
                Control::Require(Requirement::Touch) if !sight.is_spaced() => then,
                Control::Take { .. } | Control::Require(_) | Control::Fail => {
                    return Ok(Outcome::default());
                }
                Control::Mistaken if sight.is_strict() => return Ok(Outcome::default()),
                Control::Pass | Control::Mistaken => then,
                Control::Return => return self.try_offer(Stacks::EMPTY, sight),
                Control::Test(Test::Level(test)) => branch(test.admits(place.level)),
                Control::Test(Test::Touching) => branch(!sight.is_spaced()),
                Control::Test(Test::At { ahead: 0, set }) => {
                    branch(contains(tables.set(set), sight.kind()))
                }
                Control::Test(Test::At { ahead, set }) => {
                    let (then, otherwise) = (self.at(then), self.at(otherwise));
                    let held = self.require(set, ahead, true, then, sight)?;
                    let failed = self.require(set, ahead, false, otherwise, sight)?;
                    return self.either(held, failed);
                }
                Control::Choose => {
                    let (then, otherwise) = (self.at(then), self.at(otherwise));
                    let (first, second) =
                        (self.try_offer(then, sight)?, self.try_offer(otherwise, sight)?);
                    return self.either(first, second);
                }
                Control::WithLevel(level) => {
                    call_level = level;
                    then
                }
                Control::Call(function) => {
                    let callee = Place { at: tables.function(function).entry, level: call_level };
                    let (callee, caller) = (self.at(callee), self.at(then));
                    return self.offer_above(callee, caller, sight);
                }
            };
        }
    }

    /// The outcome of `top` grafted on `below`.
    fn offer_above(&mut self, top: Stacks, below: Stacks, sight: Sight) -> Attempt<Outcome> {
        let own = self.try_offer(top, sight)?;
        let taken = self.try_graft(own.taken, below)?;
        if own.ended == Stacks::NONE {
            return Ok(Outcome { taken, ended: Stacks::NONE });
        }
        let later = self.try_offer(below, sight)?;
        let taken_later = self.try_graft(own.ended, later.taken)?;
        let ended = self.try_graft(own.ended, later.ended)?;
        Ok(Outcome { taken: self.try_union(taken, taken_later)?, ended })
    }

    fn require(
        &mut self,
        set: u32,
        ahead: u16,
        holds: bool,
        stacks: Stacks,
        sight: Sight,
    ) -> Attempt<Outcome> {
        // After the end of the input comes the end again.
        if ahead == 0 || sight.kind() == END {
            let is_met = contains(self.tables.set(set), sight.kind()) == holds;
            return self.try_offer(if is_met { stacks } else { Stacks::NONE }, sight);
        }
        let Outcome { taken, ended } = self.try_offer(stacks, sight)?;
        let later = Entry::Require { set, ahead: ahead - 1, holds };
        Ok(Outcome { taken: self.graph.push(later, taken), ended: self.graph.push(later, ended) })
    }

    fn either(&mut self, one: Outcome, other: Outcome) -> Attempt<Outcome> {
        let taken = self.try_union(one.taken, other.taken)?;
        Ok(Outcome { taken, ended: self.try_union(one.ended, other.ended)? })
    }
}
