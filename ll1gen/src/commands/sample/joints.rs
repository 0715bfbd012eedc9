//! Short derivations in which one token stands right before another.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::draw::{MAX_TOKENS, Route};
use crate::analysis::{Contexts, Element, Position, Sets};
use crate::grammar::TokenId;

/// For each row that can begin (or end) with some token: in how many tokens, and by which element.
type Ways = Vec<Option<(u64, Position)>>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Side {
    Start,
    End,
}

pub(super) struct Joints<'a> {
    sets: &'a Sets,
    contexts: Contexts,
    /// Where each token stands.
    places: BTreeMap<TokenId, Vec<Position>>,
    ways: BTreeMap<(TokenId, Side), Ways>,
}

impl<'a> Joints<'a> {
    pub fn new(sets: &'a Sets, contexts: Contexts) -> Joints<'a> {
        let mut places = BTreeMap::<_, Vec<_>>::new();
        let rows = sets.bnf.row_ids().filter(|&row| contexts.cost(row).is_some());
        for at in rows.flat_map(|row| sets.bnf.positions(row)) {
            if let Element::Token(token) = sets.bnf[at] {
                places.entry(token).or_default().push(at);
            }
        }
        Joints { sets, contexts, places, ways: BTreeMap::new() }
    }

    pub fn places(&self, token: TokenId) -> &[Position] {
        self.places.get(&token).map_or(&[], Vec::as_slice)
    }

    /// A route to each place of `token`, shortest first.
    pub fn to(&self, token: TokenId) -> Vec<Route> {
        let places = self.places(token).iter().filter_map(|&at| Some((self.cost(at)?, at)));
        let mut places: Vec<_> = places.collect();
        places.sort();
        places.into_iter().map(|(_, at)| Route { steps: self.down_to(at), fork: None }).collect()
    }

    /// A route through each production in which `left` can meet `right`, shortest first.
    pub fn between(&mut self, left: TokenId, right: TokenId) -> Vec<Route> {
        self.find_ways(left, Side::End);
        self.find_ways(right, Side::Start);
        let (ends, starts) = (&self.ways[&(left, Side::End)], &self.ways[&(right, Side::Start)]);
        let bnf = &self.sets.bnf;
        let rows = bnf.row_ids().filter(|row| ends[row.0].is_some());
        let mut joints = Vec::new();
        for &at in rows.flat_map(|row| &bnf[row].uses).chain(self.places(left)) {
            for next in self.sets.leading(Position { index: at.index + 1, ..at }) {
                let lengths = self.length(at, left, ends).zip(self.length(next, right, starts));
                let cost = self.cost(at).zip(lengths).map(|(cost, (a, b))| cost + a + b);
                joints.extend(cost.map(|cost| (cost, at, next)));
            }
        }
        joints.sort();
        let route = |(_, at, next): (u64, Position, Position)| {
            let mut steps = self.down_to(at);
            let fork = Some((steps.len() - 1, next.index));
            for (top, ways) in [(at, ends), (next, starts)] {
                let below = |&at: &Position| Some(ways[bnf[at].row()?.0]?.1);
                steps.extend(std::iter::successors(below(&top), below));
            }
            Route { steps, fork }
        };
        joints.into_iter().map(route).collect()
    }

    /// Of the shortest correct sentence that takes the production.
    fn cost(&self, at: Position) -> Option<u64> {
        let own = self.sets.shortest.production(self.sets.bnf.production(at))?;
        Some(self.contexts.cost(at.row)?.saturating_add(own)).filter(|&cost| cost < MAX_TOKENS)
    }

    /// The fewest tokens of the element, with `token` on the side that `ways` are for.
    fn length(&self, at: Position, token: TokenId, ways: &Ways) -> Option<u64> {
        match self.sets.bnf[at] {
            Element::Token(other) => (other == token).then_some(1),
            Element::Row(row) => ways[row.0].map(|(length, _)| length),
        }
    }

    fn down_to(&self, at: Position) -> Vec<Position> {
        let mut steps: Vec<_> = [at].into_iter().chain(self.contexts.path(at.row)).collect();
        steps.reverse();
        steps
    }

    /// Dijkstra's algorithm, upwards from the token.
    fn find_ways(&mut self, token: TokenId, side: Side) {
        if self.ways.contains_key(&(token, side)) {
            return;
        }
        let (bnf, shortest) = (&self.sets.bnf, &self.sets.shortest);
        let rise = |at: Position, length: u64| {
            let (outer, inner) = match side {
                Side::Start => (bnf.before(at), bnf.after(at)),
                Side::End => (bnf.after(at), bnf.before(at)),
            };
            let length = shortest.sum(inner)?.saturating_add(length);
            (self.sets.all_nullable(outer) && length < MAX_TOKENS).then_some(Reverse((length, at)))
        };
        let mut ways: Ways = vec![None; bnf.rows.len()];
        let mut pending: BinaryHeap<_> =
            self.places(token).iter().filter_map(|&at| rise(at, 1)).collect();
        while let Some(Reverse((length, at))) = pending.pop() {
            if ways[at.row.0].is_none() {
                ways[at.row.0] = Some((length, at));
                pending.extend(bnf[at.row].uses.iter().filter_map(|&user| rise(user, length)));
            }
        }
        self.ways.insert((token, side), ways);
    }
}
