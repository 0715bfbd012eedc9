//! Conflicts gathered into one case for each pair of places, and those places looked up.

use std::collections::BTreeMap;

use super::operators::Operators;
use super::{Conflict, ConflictKind};
use crate::analysis::{Position, RowId, Sets, Step};
use crate::grammar::{Grammar, TokenId};
use crate::source::Span;

/// What one message is about.
pub(super) struct Case {
    /// The first of its conflicts; the examples are for this one.
    pub conflict: Conflict,
    /// Of all of them.
    pub tokens: Vec<TokenId>,
    /// The directives that are missing, if this is a matter of precedence.
    pub declarations: Vec<String>,
}

/// A rule's undeclared operators conflict in every pairing, and make one case.
pub(super) fn gather(grammar: &Grammar, sets: &Sets, conflicts: &[Conflict]) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut numbers = BTreeMap::new();
    let mut operators = BTreeMap::new();
    for conflict in conflicts {
        let rule = conflict.rule;
        let token = conflict.token.filter(|&token| token != TokenId::END);
        let operators =
            operators.entry(rule).or_insert_with(|| Operators::new(grammar, sets, rule));
        let of_precedence = operators.cause(conflict);
        let key = if of_precedence { Err(rule) } else { Ok((conflict.places, token.is_some())) };
        let number = *numbers.entry(key).or_insert_with(|| {
            let declarations = if of_precedence { operators.missing.clone() } else { Vec::new() };
            let conflict = Conflict { token, ..conflict.clone() };
            cases.push(Case { conflict, tokens: Vec::new(), declarations });
            cases.len() - 1
        });
        let tokens = &mut cases[number].tokens;
        tokens.extend(token.filter(|token| !tokens.contains(token)));
    }
    cases
}

impl Case {
    pub fn is_take_or_end(&self) -> bool {
        self.conflict.kind != ConflictKind::Alternatives
    }
}

/// Finds the item or alternative that has a given span.
pub(super) struct Places<'a> {
    sets: &'a Sets,
    /// An alternative is found at its first position, even if it is empty.
    positions: BTreeMap<Span, Position>,
}

impl<'a> Places<'a> {
    pub fn new(sets: &'a Sets) -> Places<'a> {
        let mut positions = BTreeMap::new();
        for row in sets.bnf.row_ids() {
            for (production, body) in sets.bnf[row].written().iter().enumerate() {
                let spans = body.spans.iter().copied().enumerate().chain([(0, body.span)]);
                for (index, span) in spans {
                    positions.entry(span).or_insert(Position { row, production, index });
                }
            }
        }
        Places { sets, positions }
    }

    /// The element at a place, or the first one after it, that can begin with the token.
    pub fn taker(&self, place: Span, token: TokenId) -> Option<Position> {
        let mut leading = self.sets.leading(*self.positions.get(&place)?);
        leading.find(|&at| self.sets.begins_with(self.sets.bnf[at], token))
    }

    /// The steps from a place down to the token, starting with the symbol at the place itself.
    pub fn descent(&self, place: Span, token: TokenId) -> Vec<Step> {
        self.taker(place, token).and_then(|at| self.sets.descent(at, token)).unwrap_or_default()
    }

    /// The production that a guard for a place would stand at the beginning of.
    pub fn guardable(&self, place: Span, token: TokenId) -> Option<(RowId, usize)> {
        let bnf = &self.sets.bnf;
        let at = self.taker(place, token)?;
        let is_choice = |row: RowId| bnf[row].productions.len() > 1;
        if bnf.production(at).span == place && is_choice(at.row) {
            return Some((at.row, at.production));
        }
        match bnf[at].row().filter(|&row| bnf[row].parent.is_some() && is_choice(row)) {
            Some(group) => Some((group, *self.sets.cells(group).get(&token)?.first()?)),
            None => (at.index == 0 && is_choice(at.row)).then_some((at.row, at.production)),
        }
    }
}
