//! A finite automaton whose edges are labelled with pieces of EBNF.

use std::collections::{BTreeMap, BTreeSet};

use super::draft::sequence;
use crate::analysis::graph::reachable;
use crate::grammar::{Alternative, Grammar};

/// The state in which the rule has ended. It has no edges.
pub(super) const EXIT: usize = 0;
pub(super) const START: usize = 1;

#[derive(Clone)]
pub(super) struct Edge {
    pub label: Alternative,
    pub target: usize,
}

impl Edge {
    pub fn empty(target: usize) -> Edge {
        Edge { label: sequence(Vec::new()), target }
    }

    pub fn is_guarded(&self) -> bool {
        self.label.guard.is_some()
    }
}

/// The edges of each state. Guarded ones are tried in their order.
pub(super) struct Automaton(pub Vec<Vec<Edge>>);

/// An edge as something to compare: its place among the guards, its label and its target.
type Key = (usize, usize, usize);

impl Automaton {
    pub fn targets(&self) -> Vec<Vec<usize>> {
        self.0.iter().map(|edges| edges.iter().map(|edge| edge.target).collect()).collect()
    }

    /// Simplifies the automaton. States that are no longer needed stay, but lose their edges.
    pub fn simplify(&mut self, grammar: &Grammar) {
        self.remove_dead_ends();
        let mut numbers = BTreeMap::new();
        let mut number = |edge: &Edge| {
            let next = numbers.len();
            *numbers.entry(grammar.alternative_text(&edge.label)).or_insert(next)
        };
        let labels: Vec<Vec<usize>> =
            self.0.iter().map(|edges| edges.iter().map(&mut number).collect()).collect();
        self.minimize(&labels);
        self.share_choices(&labels);
    }

    fn remove_dead_ends(&mut self) {
        let mut sources = vec![Vec::new(); self.0.len()];
        for (state, edges) in self.0.iter().enumerate() {
            edges.iter().for_each(|edge| sources[edge.target].push(state));
        }
        let can_end = reachable(&sources, &[EXIT]);
        self.0.iter_mut().for_each(|edges| edges.retain(|edge| can_end[edge.target]));
    }

    fn keys(
        &self,
        state: usize,
        labels: &[Vec<usize>],
        class: impl Fn(usize) -> usize,
    ) -> Vec<Key> {
        let mut guards = 1..;
        let key = |(edge, &label): (&Edge, &usize)| {
            let place = if edge.is_guarded() { guards.next() } else { None };
            (place.unwrap_or(0), label, class(edge.target))
        };
        self.0[state].iter().zip(&labels[state]).map(key).collect()
    }

    /// Moore's algorithm. A class is named by its first state.
    fn minimize(&mut self, labels: &[Vec<usize>]) {
        let mut classes = vec![0; self.0.len()];
        loop {
            let mut first_with = BTreeMap::new();
            let refine = |state: usize| {
                let keys = BTreeSet::from_iter(self.keys(state, labels, |target| classes[target]));
                *first_with.entry((classes[state], keys)).or_insert(state)
            };
            let refined: Vec<usize> = (0..self.0.len()).map(refine).collect();
            if std::mem::replace(&mut classes, refined) == classes {
                break;
            }
        }
        self.0.iter_mut().flatten().for_each(|edge| edge.target = classes[edge.target]);
        let is_used = reachable(&self.targets(), &[START]);
        self.0
            .iter_mut()
            .zip(is_used)
            .filter(|(_, used)| !used)
            .for_each(|(edges, _)| edges.clear());
    }

    /// Where a state has all the edges of another, an empty edge to that one takes their place.
    /// This finds the options and loops that determinising has merged with what follows them.
    fn share_choices(&mut self, labels: &[Vec<usize>]) {
        let keys: Vec<Vec<Key>> =
            (0..self.0.len()).map(|at| self.keys(at, labels, |to| to)).collect();
        let sets: Vec<BTreeSet<Key>> =
            keys.iter().map(|keys| keys.iter().copied().collect()).collect();
        let is_plain = |&state: &usize| {
            !self.0[state].is_empty() && !self.0[state].iter().any(Edge::is_guarded)
        };
        let states: Vec<usize> = (0..self.0.len()).filter(is_plain).collect();
        for &state in &states {
            let is_part = |other: &&usize| {
                sets[**other].len() < sets[state].len() && sets[**other].is_subset(&sets[state])
            };
            if let Some(&part) = states.iter().filter(is_part).max_by_key(|&&it| sets[it].len()) {
                let mut own = keys[state].iter();
                self.0[state].retain(|_| own.next().is_some_and(|key| !sets[part].contains(key)));
                self.0[state].push(Edge::empty(part));
            }
        }
    }
}
