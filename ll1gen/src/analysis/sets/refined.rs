//! Nullable, First and Follow over [terminals](crate::analysis::situations), for a grammar with conditions.
//!
//! With `end = ";" | @new_line`, the rule `end` can be empty, but only before a token on a new line.
//! So nullable is no longer yes or no, but a set like First.

use std::collections::VecDeque;
use std::sync::OnceLock;

use super::Sets;
use crate::analysis::situations::{Lasts, NO_TOKEN, Situations, Terminals, last_after};
use crate::analysis::{Element, Position, Production, RowId};
use crate::grammar::{Condition, Grammar, RuleId, TokenId, TokenSet};

/// What a phrase can do at the next token.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outlook {
    /// The terminals that it can begin with.
    pub takes: Terminals,
    /// Those before which it can be empty.
    pub ends: Terminals,
    /// Whether it is empty may also depend on the tokens after the next.
    pub ends_in_doubt: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Refined {
    pub situations: Situations,
    /// For each row; `None` if no condition or guard has a say before its first token.
    outlooks: Vec<Option<Outlook>>,
    /// For each row, the tokens that it can end with, and those that can come before it.
    last: Vec<Lasts>,
    before: Vec<Lasts>,
    starts: Vec<RuleId>,
    /// Only the check of the grammar as written needs them.
    follow: OnceLock<Vec<Terminals>>,
}

impl Outlook {
    /// Of a phrase that has no condition before its first token.
    pub fn plain(situations: &Situations, first: &TokenSet, can_end: bool) -> Outlook {
        let none = TokenSet::default();
        let ends = situations.anywhere(if can_end { &situations.alphabet } else { &none });
        Outlook { takes: situations.anywhere(first), ends, ends_in_doubt: false }
    }

    /// Of a condition by itself, which is to have this value.
    pub fn of_condition(situations: &Situations, condition: &Condition, value: bool) -> Outlook {
        Outlook {
            takes: situations.anywhere(&TokenSet::default()),
            ends: situations.admitted(condition, value),
            ends_in_doubt: condition.reach() > 1,
        }
    }

    /// Of this phrase and then another.
    pub fn then(mut self, next: &Outlook) -> Outlook {
        self.takes.add(&self.ends.intersection(&next.takes));
        let ends = self.ends.intersection(&next.ends);
        let ends_in_doubt = (self.ends_in_doubt || next.ends_in_doubt) && !ends.tokens().is_empty();
        Outlook { takes: self.takes, ends, ends_in_doubt }
    }

    /// Adds another way.
    pub fn add(&mut self, other: &Outlook) {
        self.takes.add(&other.takes);
        self.ends.add(&other.ends);
        self.ends_in_doubt |= other.ends_in_doubt;
    }
}

impl Refined {
    /// `None` for a grammar without conditions, or with more than the limits allow.
    pub(super) fn new(grammar: &Grammar, sets: &Sets) -> Option<Refined> {
        let conditions = Some(grammar.conditions()).filter(|all| !all.is_empty())?;
        let (situations, count) = (Situations::new(grammar, &conditions)?, sets.bnf.rows.len());
        let mut this = Refined {
            situations,
            outlooks: vec![None; count],
            last: vec![0; count],
            before: vec![0; count],
            starts: grammar.starts.clone(),
            follow: OnceLock::new(),
        };
        let users = |row: RowId| Vec::from_iter(sets.bnf[row].uses.iter().map(|at| at.row));
        solve(count, &mut |row| if this.add_outlook(sets, row) { users(row) } else { Vec::new() });
        solve(count, &mut |row| {
            if this.widen_outlook(sets, row) { users(row) } else { Vec::new() }
        });
        solve(count, &mut |row| {
            let last_of = |body: &Production| this.last_in(sets, NO_TOKEN, &body.elements);
            let last = sets.bnf[row].productions.iter().fold(0, |all, body| all | last_of(body));
            if std::mem::replace(&mut this.last[row.0], last) == last {
                Vec::new()
            } else {
                users(row)
            }
        });
        grammar.starts.iter().for_each(|start| this.before[start.index()] = NO_TOKEN);
        solve(count, &mut |row| this.pass_on_before(sets, row));
        Some(this)
    }

    /// `None` if no condition or guard has a say before the row's first token.
    pub fn outlook(&self, row: impl Into<RowId>) -> Option<&Outlook> {
        self.outlooks[row.into().0].as_ref()
    }

    /// The tokens that the row can end with.
    pub fn last(&self, row: impl Into<RowId>) -> Lasts {
        self.last[row.into().0]
    }

    /// The tokens that can come right before the row.
    pub fn before(&self, row: impl Into<RowId>) -> Lasts {
        self.before[row.into().0]
    }

    /// The terminals on which the row may take this production.
    pub fn predicting(&self, sets: &Sets, row: RowId, production: usize) -> Terminals {
        let own = self.of_production(sets, &sets.bnf[row].productions[production]);
        let mut terminals =
            own.ends.intersection(&self.follow.get_or_init(|| self.find_follow(sets))[row.0]);
        terminals.add(&own.takes);
        let alphabet = &self.situations.alphabet;
        let possible = self.situations.between(self.before(row), alphabet);
        terminals.intersection(&self.situations.only_in(possible, alphabet))
    }

    /// Gives the row an empty outlook if a condition or a guard can come first in it, and says
    /// whether that is new.
    fn add_outlook(&mut self, sets: &Sets, row: RowId) -> bool {
        let is_tested = |body: &Production| body.condition.is_some() || body.guard.is_some();
        let has_outlook =
            |at: Position| sets.bnf[at].row().is_some_and(|inner| self.outlooks[inner.0].is_some());
        let is_new = self.outlooks[row.0].is_none()
            && (sets.bnf[row].productions.iter().any(is_tested)
                || sets.corners(row).any(has_outlook));
        if is_new {
            self.outlooks[row.0] =
                Some(Outlook::plain(&self.situations, &TokenSet::default(), false));
        }
        is_new
    }

    /// Whether the row has an outlook, and that has grown.
    fn widen_outlook(&mut self, sets: &Sets, row: RowId) -> bool {
        let Some(mut outlook) = self.outlooks[row.0].clone() else { return false };
        for body in &sets.bnf[row].productions {
            outlook.add(&self.of_production(sets, body));
        }
        self.outlooks[row.0].replace(outlook.clone()) != Some(outlook)
    }

    fn of_production(&self, sets: &Sets, body: &Production) -> Outlook {
        let guard = body.guard.as_ref().map(|guard| guard.as_condition());
        let condition =
            guard.as_ref().or(body.condition.as_ref()).unwrap_or(const { &Condition::TRUE });
        let mut outlook = Outlook::of_condition(&self.situations, condition, true);
        for &element in &body.elements {
            outlook = outlook.then(&self.of_element(sets, element));
            if !sets.all_nullable(&[element]) {
                break;
            }
        }
        outlook
    }

    fn of_element(&self, sets: &Sets, element: Element) -> Outlook {
        element.row().and_then(|row| self.outlooks[row.0].clone()).unwrap_or_else(|| {
            let (first, can_end) = sets.first_of_elements(&[element]);
            Outlook::plain(&self.situations, &first, can_end)
        })
    }

    /// The last token after these elements, where they stand after one of `before`.
    fn last_in(&self, sets: &Sets, before: Lasts, elements: &[Element]) -> Lasts {
        elements.iter().fold(before, |before, &element| {
            let own = match element {
                Element::Row(row) => self.last[row.0],
                Element::Token(_) => self.situations.lasts(&sets.first_of_elements(&[element]).0),
            };
            last_after(before, own)
        })
    }

    /// Tells the rows in `row` what comes before them, and returns those that have learnt something.
    fn pass_on_before(&mut self, sets: &Sets, row: RowId) -> Vec<RowId> {
        let mut changed = Vec::new();
        for body in &sets.bnf[row].productions {
            let mut before = self.before[row.0];
            for &element in &body.elements {
                if let Some(inner) =
                    element.row().filter(|inner| before & !self.before[inner.0] != 0)
                {
                    self.before[inner.0] |= before;
                    changed.push(inner);
                }
                before = self.last_in(sets, before, &[element]);
            }
        }
        changed
    }

    fn find_follow(&self, sets: &Sets) -> Vec<Terminals> {
        let mut follow = vec![self.situations.anywhere(&TokenSet::default()); sets.bnf.rows.len()];
        for start in &self.starts {
            follow[start.index()] = self.situations.anywhere(&TokenSet::of(TokenId::END));
        }
        solve(follow.len(), &mut |row| {
            let mut changed = Vec::new();
            for body in &sets.bnf[row].productions {
                let mut next = follow[row.0].clone();
                for &element in body.elements.iter().rev() {
                    let inner = element.row().filter(|&inner| sets.affects(row, inner));
                    changed.extend(inner.filter(|inner| follow[inner.0].add(&next)));
                    let own = self.of_element(sets, element);
                    next = own.ends.intersection(&next);
                    next.add(&own.takes);
                }
            }
            changed
        });
        follow
    }
}

/// A worklist algorithm. `update` works on one row, and returns those that need it again.
fn solve(rows: usize, update: &mut dyn FnMut(RowId) -> Vec<RowId>) {
    let (mut pending, mut is_pending) =
        (VecDeque::from_iter((0..rows).map(RowId)), vec![true; rows]);
    while let Some(row) = pending.pop_front() {
        is_pending[row.0] = false;
        for stale in update(row) {
            pending.extend((!std::mem::replace(&mut is_pending[stale.0], true)).then_some(stale));
        }
    }
}
