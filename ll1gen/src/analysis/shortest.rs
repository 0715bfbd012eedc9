//! The shortest derivation of each row, which also tells whether it can be empty, or finish.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Bnf, Element, Production, RowId};
use crate::grammar::{Condition, Symbol, TokenId};

impl Production {
    /// The cost that is added to its tokens, so that any correct sentence is preferred to one with
    /// an error production, or with a condition that never holds.
    pub(super) fn penalty(&self) -> u64 {
        u64::from(self.is_mistake || self.is_dead) << 32
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Shortest {
    /// For each row that can finish, the cost and the production to take.
    best: Vec<Option<(u64, usize)>>,
    /// What a condition or a guard costs.
    test_cost: u64,
}

impl Shortest {
    pub fn new(bnf: &Bnf) -> Shortest {
        Shortest::with_test_cost(bnf, 0)
    }

    /// For where the shortest derivation fails a condition. Its costs are no counts of tokens.
    pub fn avoiding_conditions(bnf: &Bnf) -> Shortest {
        Shortest::with_test_cost(bnf, 1 << 8)
    }

    /// Knuth's generalisation of Dijkstra's algorithm.
    fn with_test_cost(bnf: &Bnf, test_cost: u64) -> Shortest {
        let mut shortest = Shortest { best: vec![None; bnf.rows.len()], test_cost };
        // Of the ways to be empty, one that may well be closed comes last.
        let entry = |cost: u64, row: RowId, production: usize| {
            let body = &bnf[row].productions[production];
            Reverse((cost, cost == 0 && (body.is_dead || body.guard.is_some()), row, production))
        };
        let rows_in = |body: &Production| body.elements.iter().filter_map(|e| e.row()).count();
        let mut unknown: Vec<Vec<usize>> = bnf
            .rows
            .iter()
            .map(|row| row.productions.iter().map(rows_in).collect::<Vec<_>>())
            .collect();
        let mut known = BinaryHeap::new();
        for row in bnf.row_ids() {
            for (production, body) in bnf[row].productions.iter().enumerate() {
                known.extend(shortest.production(body).map(|cost| entry(cost, row, production)));
            }
        }
        while let Some(Reverse((cost, _, row, production))) = known.pop() {
            if shortest.best[row.0].is_some() {
                continue;
            }
            shortest.best[row.0] = Some((cost, production));
            for &user in &bnf[row].uses {
                unknown[user.row.0][user.production] -= 1;
                if unknown[user.row.0][user.production] == 0 {
                    let cost = shortest.production(bnf.production(user));
                    known.extend(cost.map(|cost| entry(cost, user.row, user.production)));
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
        let is_tested = production.condition.is_some() || production.guard.is_some();
        let tests = u64::from(is_tested) * self.test_cost;
        let sum = self.sum(&production.elements)?.saturating_add(tests);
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

    /// The conditions in that sentence, each with the index of the token after it. `None` if its
    /// derivation is huge, which even that of an empty sentence can be.
    pub fn conditions<'a>(
        &self,
        bnf: &'a Bnf,
        elements: &[Element],
    ) -> Option<Vec<(usize, &'a Condition)>> {
        const MOST_STEPS: usize = 10_000;
        let mut stack: Vec<_> = elements.iter().rev().copied().collect();
        let (mut conditions, mut tokens) = (Vec::new(), 0);
        for _ in 0..MOST_STEPS {
            match stack.pop() {
                None => return Some(conditions),
                Some(Element::Token(_)) => tokens += 1,
                Some(Element::Row(row)) => {
                    conditions.extend(bnf[row].condition().map(|it| (tokens, it)));
                    stack.extend(bnf[row].productions[self.choice(row)?].elements.iter().rev());
                }
            }
        }
        None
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
