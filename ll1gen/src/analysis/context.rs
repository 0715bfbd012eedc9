//! The cheapest way from a start rule down to each row.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Element, Position, Production, RowId, Sets};
use crate::grammar::RuleId;

#[derive(Clone, Debug)]
pub(crate) struct Contexts {
    /// For each row that can be reached, the cost and, unless it is a start rule, the use to take.
    best: Vec<Option<(u64, Option<Position>)>>,
}

impl Contexts {
    /// Finds for each row the context that has the fewest tokens before it.
    pub fn before(sets: &Sets, starts: &[RuleId]) -> Contexts {
        Contexts::new(sets, starts, |production| {
            let costs =
                production.elements.iter().map_while(|&element| sets.shortest.cost(element));
            let mut sum = production.penalty();
            let mut sums = vec![sum];
            for cost in costs {
                sum = sum.saturating_add(cost);
                sums.push(sum);
            }
            sums
        })
    }

    /// Finds for each row the context that has the fewest tokens on both sides of it together.
    pub fn around(sets: &Sets, starts: &[RuleId]) -> Contexts {
        Contexts::new(sets, starts, |production| {
            let Some(whole) = sets.shortest.production(production) else { return Vec::new() };
            let whole = whole.max(production.penalty());
            let rest = |&element: &Element| match whole {
                u64::MAX => whole,
                _ => whole - sets.shortest.cost(element).unwrap_or(0),
            };
            production.elements.iter().map(rest).collect::<Vec<_>>()
        })
    }

    /// Dijkstra's algorithm. `prices` has the cost of going down into each element.
    fn new(sets: &Sets, starts: &[RuleId], prices: impl Fn(&Production) -> Vec<u64>) -> Contexts {
        let mut best = vec![None; sets.bnf.rows.len()];
        let roots = starts.iter().map(|&start| Reverse((0, None, RowId::from(start))));
        let mut pending: BinaryHeap<_> = roots.collect();
        while let Some(Reverse((cost, used_at, row))) = pending.pop() {
            if best[row.0].is_some() {
                continue;
            }
            best[row.0] = Some((cost, used_at));
            for (production, body) in sets.bnf[row].productions.iter().enumerate() {
                for (index, (element, price)) in body.elements.iter().zip(prices(body)).enumerate()
                {
                    let at = Some(Position { row, production, index });
                    let cost = price.saturating_add(cost);
                    pending.extend(element.row().map(|inner| Reverse((cost, at, inner))));
                }
            }
        }
        Contexts { best }
    }

    pub fn cost(&self, row: RowId) -> Option<u64> {
        self.best[row.0].map(|(cost, _)| cost)
    }

    /// The uses that lead from a row up to a start rule.
    pub fn path(&self, row: RowId) -> impl Iterator<Item = Position> + '_ {
        let used_at = |row: RowId| self.best[row.0]?.1;
        std::iter::successors(used_at(row), move |at| used_at(at.row))
    }
}
