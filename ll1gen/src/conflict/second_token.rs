//! Whether the token after next would decide a choice, so that a guard can be spelt out.

use std::collections::BTreeSet;

use crate::analysis::{Element, Link, Position, RowId, Sets};
use crate::grammar::{Grammar, TokenId, TokenSet};

/// The tokens that can come after `token` if `row` takes `production`, provided that none of them
/// can come after it if the row takes another.
pub(super) fn deciding_tokens(
    grammar: &Grammar,
    sets: &Sets,
    (row, production): (RowId, usize),
    token: TokenId,
) -> Option<TokenSet> {
    let second = Second { grammar, sets, token };
    let own = second.of_production(row, production);
    let mut rivals = TokenSet::default();
    for other in (0..sets.bnf[row].productions.len()).filter(|&other| other != production) {
        rivals.add(&second.of_production(row, other));
    }
    (!own.is_empty() && !rivals.is_empty() && !own.intersects(&rivals)).then_some(own)
}

/// Finds what can come second, where `token` comes first.
struct Second<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    token: TokenId,
}

impl Second<'_> {
    fn of_production(&self, row: RowId, production: usize) -> TokenSet {
        let mut starts: Vec<_> =
            self.sets.leading(Position { row, production, index: 0 }).collect();
        if self.sets.all_nullable(&self.sets.bnf[row].productions[production].elements) {
            starts.extend(self.followers(row));
        }
        let corners = self.corners_below(&starts);
        let whole = self.whole_rows(&corners);
        let mut second = TokenSet::default();
        for at in corners.iter().chain(&starts).filter(|&&at| self.is_just_token(at, &whole)) {
            let (first, can_end) = self.sets.first_of_elements(self.sets.bnf.after(*at));
            second.add(&first);
            if can_end && starts.contains(at) {
                second.add(self.sets.follow(at.row));
            }
        }
        second
    }

    /// Every place that can take the token once the row has ended.
    fn followers(&self, row: RowId) -> Vec<Position> {
        let (mut pending, mut seen) = (vec![row], BTreeSet::from([row]));
        let mut followers = Vec::new();
        while let Some(row) = pending.pop() {
            for link in self.sets.links(self.grammar, row, self.token) {
                match link {
                    Link::Ends(at) if seen.insert(at.row) => pending.push(at.row),
                    Link::Next { next, .. } => followers.push(next),
                    Link::Ends(_) | Link::Start => {}
                }
            }
        }
        followers
    }

    /// The corners of all rows on the way from `starts` down to the token.
    fn corners_below(&self, starts: &[Position]) -> BTreeSet<Position> {
        let (mut pending, mut seen) = (starts.to_vec(), BTreeSet::new());
        let mut corners = BTreeSet::new();
        while let Some(at) = pending.pop() {
            let row =
                self.sets.bnf[at].row().filter(|&row| self.sets.first(row).contains(self.token));
            if let Some(row) = row.filter(|&row| seen.insert(row)) {
                pending.extend(self.sets.corners(row));
                corners.extend(self.sets.corners(row));
            }
        }
        corners
    }

    /// The rows that can be the token and nothing more.
    fn whole_rows(&self, corners: &BTreeSet<Position>) -> BTreeSet<RowId> {
        let mut whole = BTreeSet::new();
        let mut pending: Vec<_> = corners.iter().copied().collect();
        while let Some(at) = pending.pop() {
            let is_all =
                self.is_just_token(at, &whole) && self.sets.all_nullable(self.sets.bnf.after(at));
            if is_all && whole.insert(at.row) {
                pending.extend(self.sets.bnf[at.row].uses.iter().filter(|at| corners.contains(at)));
            }
        }
        whole
    }

    fn is_just_token(&self, at: Position, whole: &BTreeSet<RowId>) -> bool {
        match self.sets.bnf[at] {
            Element::Row(row) => whole.contains(&row),
            token => self.sets.begins_with(token, self.token),
        }
    }
}
