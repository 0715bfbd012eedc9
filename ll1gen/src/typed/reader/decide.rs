//! Finds the test for each choice of a reader, much as an LL(k) parser does with children for
//! tokens. A test looks at as few children as tell its branch from the later ones.

use std::collections::{BTreeMap, BTreeSet};

use super::{Branch, Cases, Look, Part};
use crate::grammar::{Symbol, TokenId};
use crate::typed::Shapes;
use crate::typed::stand_ins::SymbolSet;

/// A test looks at no more children than these.
const MAX_LOOK: usize = 8;

/// A test for more symbols than these is negated if that makes it shorter.
const FEW_SYMBOLS: usize = 3;

/// A set of symbols in a rule, by their numbers in its text. `None` is the end of the rule.
type Positions = BTreeSet<Option<usize>>;

pub(super) fn tests(shapes: &Shapes<'_>, cases: &mut Cases, positions: usize) {
    let addresses = shapes.step_addresses(cases.rule);
    let (children, sets) = (vec![None; positions], vec![[None].into()]);
    let mut decider = Decider { shapes, addresses, children, sets, pass: Pass::Follow };
    for pass in [Pass::Follow, Pass::Tests] {
        decider.pass = pass;
        decider.choice(&mut cases.branches, 0);
    }
}

pub(super) fn is_nullable(parts: &[Part]) -> bool {
    first(parts, &mut Positions::new())
}

/// Adds the children that `parts` can begin with, and tells whether they can be empty.
fn first(parts: &[Part], out: &mut Positions) -> bool {
    parts.iter().all(|part| match part {
        Part::Child(child) => {
            out.insert(Some(child.position));
            false
        }
        Part::Choice(branches) | Part::Value { cases: Cases { branches, .. }, .. } => {
            branches.iter().filter(|branch| first(&branch.parts, out)).count() > 0
        }
        Part::Loop { body, runs_once } => first(&body.parts, out) || !runs_once,
        Part::Refusal => true,
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Pass {
    /// Finds what can follow each child.
    Follow,
    Tests,
}

struct Decider<'a> {
    shapes: &'a Shapes<'a>,
    addresses: Vec<u32>,
    /// For each position: its symbol, and the index of the set that can follow it.
    children: Vec<Option<(Symbol, usize)>>,
    sets: Vec<Positions>,
    pass: Pass,
}

/// What a branch can have as its first child, as its second, and so on.
struct Lookahead {
    layers: Vec<Layer>,
}

struct Layer {
    positions: Positions,
    symbols: BTreeSet<Option<Symbol>>,
    admitted: SymbolSet,
}

impl Decider<'_> {
    fn keep(&mut self, set: Positions) -> usize {
        self.sets.push(set);
        self.sets.len() - 1
    }

    /// Given the index of the Follow set of `parts`, returns the index of the set that can come
    /// first.
    fn sequence(&mut self, parts: &mut [Part], next: usize) -> usize {
        parts.iter_mut().rev().fold(next, |next, part| match part {
            Part::Child(child) => {
                self.children[child.position] = Some((child.symbol, next));
                self.keep([Some(child.position)].into())
            }
            Part::Choice(branches) | Part::Value { cases: Cases { branches, .. }, .. } => {
                self.choice(branches, next)
            }
            Part::Loop { body, runs_once } => {
                let mut again = self.sets[next].clone();
                first(&body.parts, &mut again);
                let again = self.keep(again);
                let start = self.sequence(&mut body.parts, again);
                self.decide(std::slice::from_mut(body), &[start, next]);
                if *runs_once { start } else { again }
            }
            Part::Refusal => next,
        })
    }

    fn choice(&mut self, branches: &mut [Branch], next: usize) -> usize {
        let start = |branch: &mut Branch| self.sequence(&mut branch.parts, next);
        let starts: Vec<_> = branches.iter_mut().map(start).collect();
        self.decide(branches, &starts);
        self.keep(starts.iter().flat_map(|&start| &self.sets[start]).copied().collect())
    }

    /// Gives a test to each branch but that of the last of `starts`.
    fn decide(&self, branches: &mut [Branch], starts: &[usize]) {
        if self.pass != Pass::Tests {
            return;
        }
        let mut later: Vec<Lookahead> = Vec::new();
        let mut all_later = self.layer(Positions::new());
        for (index, &start) in starts.iter().enumerate().rev() {
            let mut own = Lookahead { layers: vec![self.layer(self.sets[start].clone())] };
            if own.layers[0].admitted.intersects(&all_later.admitted) {
                self.tell_apart(&mut branches[index], &mut own, &mut later);
            } else if !later.is_empty() {
                branches[index].looks = vec![look(0, &own.layers[0], &all_later.symbols)];
            }
            all_later.symbols.extend(&own.layers[0].symbols);
            all_later.admitted.add(&own.layers[0].admitted);
            later.push(own);
        }
    }

    fn tell_apart(&self, branch: &mut Branch, own: &mut Lookahead, later: &mut [Lookahead]) {
        // For each child that is looked at, what the branches that it rules out have there.
        let mut ruled_out = BTreeMap::<usize, BTreeSet<_>>::new();
        let mut is_decided = true;
        for rival in later {
            let differs = |&ahead: &usize| {
                !self.ahead(own, ahead).admitted.intersects(&self.ahead(rival, ahead).admitted)
            };
            match (0..MAX_LOOK).find(differs) {
                Some(at) => ruled_out.entry(at).or_default().extend(&rival.layers[at].symbols),
                None => is_decided = false,
            }
        }
        // The first child is always looked at, as the matcher is slow to ask.
        ruled_out.remove(&0);
        let first = Look { ahead: 0, symbols: own.layers[0].symbols.clone(), is_negated: false };
        let further = ruled_out.iter().map(|(&at, others)| look(at, &own.layers[at], others));
        branch.looks = [first].into_iter().chain(further).collect();
        let step = |position: &Option<usize>| position.map_or(0, |at| self.addresses[at]);
        branch.steps = (!is_decided).then(|| own.layers[0].positions.iter().map(step).collect());
    }

    fn ahead<'p>(&self, lookahead: &'p mut Lookahead, ahead: usize) -> &'p Layer {
        while lookahead.layers.len() <= ahead {
            let last = &lookahead.layers[lookahead.layers.len() - 1];
            // The first set is the end, which only the end follows.
            let follow = |&position| self.child(position).map_or(0, |(_, follow)| follow);
            let sets: BTreeSet<_> = last.positions.iter().map(follow).collect();
            let positions = sets.into_iter().flat_map(|set| &self.sets[set]).copied().collect();
            lookahead.layers.push(self.layer(positions));
        }
        &lookahead.layers[ahead]
    }

    fn child(&self, position: Option<usize>) -> Option<(Symbol, usize)> {
        self.children[position?]
    }

    fn layer(&self, positions: Positions) -> Layer {
        let symbol = |&position| self.child(position).map(|(symbol, _)| symbol);
        let symbols: BTreeSet<_> = positions.iter().map(symbol).collect();
        // As in the runtime, the end of the children has the number of the end of the input.
        let numbered = symbols.iter().map(|symbol| symbol.unwrap_or(Symbol::Token(TokenId::END)));
        Layer { admitted: self.shapes.admitted(numbered), positions, symbols }
    }
}

/// A test that holds for `own` and for none of `others`, which have no child in common with it.
fn look(ahead: usize, own: &Layer, others: &BTreeSet<Option<Symbol>>) -> Look {
    let is_negated = own.symbols.len() > others.len().max(FEW_SYMBOLS);
    Look { ahead, symbols: if is_negated { others } else { &own.symbols }.clone(), is_negated }
}
