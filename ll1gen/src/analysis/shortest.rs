//! The shortest derivation of each row, which also tells whether it can be empty, or finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Bnf, Element, Production, RowId};
use crate::grammar::{Symbol, TokenId};

impl Production {
    /// The cost that is added to its tokens, so that any correct sentence is preferred to one with
    /// an error production.
    pub(super) fn penalty(&self) -> u64 {
        u64::from(self.is_mistake) << 32
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    /// For each row that can finish, the cost and the production to take.
    best: Vec<Option<(u64, usize)>>,
}

impl Shortest {
    /// Knuth's generalisation of Dijkstra's algorithm.
    pub fn new(bnf: &Bnf) -> Shortest {
        let mut shortest = Shortest { best: vec![None; bnf.rows.len()] };
        let rows_in = |body: &Production| body.elements.iter().filter_map(|e| e.row()).count();
        let mut unknown: Vec<Vec<usize>> = bnf
            .rows
            .iter()
            .map(|row| row.productions.iter().map(rows_in).collect::<Vec<_>>())
            .collect();
        let mut known = BinaryHeap::new();
        for row in bnf.row_ids() {
            for (production, body) in bnf[row].productions.iter().enumerate() {
                known.extend(shortest.production(body).map(|c| Reverse((c, row, production))));
            }
        }
        while let Some(Reverse((cost, row, production))) = known.pop() {
            if shortest.best[row.0].is_some() {
                continue;
            }
            shortest.best[row.0] = Some((cost, production));
            for &user in &bnf[row].uses {
                unknown[user.row.0][user.production] -= 1;
                if unknown[user.row.0][user.production] == 0 {
                    let cost = shortest.production(bnf.production(user));
                    known.extend(cost.map(|cost| Reverse((cost, user.row, user.production))));
                }
            }
        }
        shortest
    }

    /// The fewest tokens that the element can be; a huge number if it takes an error production.
    /// `None` if it can never finish.
    pub fn cost(&self, element: Element) -> Option<u64> {
        match element {
            Element::Token(_) => Some(1),
            Element::Row(row) => self.best[row.0].map(|(cost, _)| cost),
        }
    }

    pub fn sum(&self, elements: &[Element]) -> Option<u64> {
        elements.iter().try_fold(0, |sum, &element| Some(self.cost(element)?.saturating_add(sum)))
    }

    pub fn production(&self, production: &Production) -> Option<u64> {
        let sum = self.sum(&production.elements)?;
        Some(if sum == 0 { 0 } else { sum.saturating_add(production.penalty()) })
    }

    /// The production that a row's shortest derivation takes.
    pub fn choice(&self, row: RowId) -> Option<usize> {
        self.best[row.0].map(|(_, production)| production)
    }

    /// A shortest sentence of `elements`. It is lazy, since it can be exponentially long.
    pub fn tokens<'a>(
        &'a self,
        bnf: &'a Bnf,
        elements: &[Element],
    ) -> impl Iterator<Item = TokenId> + use<'a> {
        self.expand(bnf, elements, Element::token)
    }

    /// `elements` with each group replaced by the shortest that it can be.
    pub fn symbols<'a>(
        &'a self,
        bnf: &'a Bnf,
        elements: &[Element],
    ) -> impl Iterator<Item = Symbol> + use<'a> {
        self.expand(bnf, elements, move |element| bnf.symbol(element))
    }

    fn expand<'a, T, F: Fn(Element) -> Option<T>>(
        &'a self,
        bnf: &'a Bnf,
        elements: &[Element],
        leaf: F,
    ) -> impl Iterator<Item = T> + use<'a, T, F> {
        let mut stack: Vec<_> = elements.iter().rev().copied().collect();
        std::iter::from_fn(move || {
            loop {
                let element = stack.pop()?;
                if let Some(leaf) = leaf(element) {
                    return Some(leaf);
                }
                let row = element.row()?;
                if let Some((1.., production)) = self.best[row.0] {
                    stack.extend(bnf[row].productions[production].elements.iter().rev());
                }
            }
        })
    }
}
