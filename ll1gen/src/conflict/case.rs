//! Conflicts gathered into one case for each pair of places, and those places looked up.

use std::collections::{BTreeMap, HashMap};

use super::operators::Operators;
use super::search::Approach;
use super::tree::Tree;
use super::{Conflict, ConflictKind};
use crate::analysis::{Fact, Link, Position, Reason, RowId, Sets};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::source::Span;

pub(super) struct Finding {
    pub conflict: Conflict,
    pub declared_in: RuleId,
    /// Of a sentence that it makes ambiguous.
    pub trees: Option<[Tree; 2]>,
    /// How the token follows the conflict's rule in one of them; empty if the rule goes on.
    pub links: Option<Vec<Link>>,
}

impl Finding {
    pub fn new(conflict: &Conflict, trees: Option<[Tree; 2]>) -> Finding {
        Finding { conflict: conflict.clone(), declared_in: conflict.rule, trees, links: None }
    }
}

/// What one message is about.
pub(super) struct Case {
    /// The one that the places and the examples are taken from.
    pub conflict: Conflict,
    /// The rule whose function has the choice.
    pub declared_in: RuleId,
    /// Of all its conflicts.
    pub tokens: Vec<TokenId>,
    pub cause: Cause,
    /// These two are as in its finding.
    pub trees: Option<[Tree; 2]>,
    pub links: Option<Vec<Link>>,
    /// It is sought when the message is written.
    pub approach: Option<Approach>,
}

/// Conflicts with the same cause make one case.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cause {
    /// The rule has operators without a precedence, and they conflict in every pairing.
    Operators(RuleId),
    /// As written, an alternative of the rule begins with the rule, so it conflicts with all the others.
    LeftRecursion(RuleId),
    /// Both places can take a token.
    Token([Span; 2]),
    /// Both places can end.
    End([Span; 2]),
}

pub(super) fn gather(
    grammar: &Grammar,
    sets: &Sets,
    places: &Places,
    findings: Vec<Finding>,
    strict: bool,
) -> Vec<Case> {
    let mut cases: Vec<Case> = Vec::new();
    let mut numbers = BTreeMap::new();
    let mut operators = HashMap::new();
    for Finding { conflict, declared_in, trees, links } in findings {
        let rule = conflict.rule;
        let operators =
            operators.entry(rule).or_insert_with(|| Operators::new(grammar, sets, rule));
        let is_recursive = |at: Position| sets.bnf[at.row].rule == rule;
        let cause = match conflict.token {
            None => Cause::End(conflict.places),
            _ if operators.cause(&conflict) => Cause::Operators(rule),
            _ if strict && places.recursive_corners(&conflict).any(is_recursive) => {
                Cause::LeftRecursion(rule)
            }
            _ => Cause::Token(conflict.places),
        };
        let number = *numbers.entry(cause).or_insert_with(|| {
            cases.push(Case {
                conflict: conflict.clone(),
                declared_in,
                tokens: Vec::new(),
                cause,
                trees,
                links,
                approach: None,
            });
            cases.len() - 1
        });
        let case = &mut cases[number];
        case.tokens.extend(conflict.token.filter(|token| !case.tokens.contains(token)));
        // Recursion is plainest beside an alternative that ends it.
        if places.recursive_corners(&conflict).count() == 1
            && matches!(cause, Cause::LeftRecursion(_))
            && places.recursive_corners(&case.conflict).count() == 2
        {
            (case.conflict, case.trees, case.links) = (conflict, None, None);
        }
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
    positions: HashMap<Span, Position>,
}

impl<'a> Places<'a> {
    pub fn new(sets: &'a Sets) -> Places<'a> {
        let mut positions = HashMap::new();
        for row in sets.bnf.row_ids() {
            for (production, body) in sets.bnf[row].written().iter().enumerate() {
                let spans = body.spans.iter().copied().enumerate().chain(Some((0, body.span)));
                for (index, span) in spans {
                    positions.entry(span).or_insert(Position { row, production, index });
                }
            }
        }
        Places { sets, positions }
    }

    /// The rule that a place lies in.
    pub fn rule(&self, place: Span) -> Option<RuleId> {
        self.positions.get(&place).map(|at| self.sets.bnf[at.row].rule)
    }

    /// The element at a place, or the first one after it, that can begin with the token.
    pub fn taker(&self, place: Span, token: TokenId) -> Option<Position> {
        let mut leading = self.sets.leading(*self.positions.get(&place)?);
        leading.find(|&at| self.sets.begins_with(self.sets.bnf[at], token))
    }

    /// The steps from a place down to the token, starting with the symbol at the place itself.
    pub fn descent(&self, place: Span, token: TokenId) -> Vec<Reason> {
        self.taker(place, token).and_then(|at| self.sets.descent(at, token)).unwrap_or_default()
    }

    /// Where the places of a conflict come back to their own rows without reading a token.
    pub fn recursive_corners(&self, conflict: &Conflict) -> impl Iterator<Item = Position> {
        let token = conflict.token.filter(|_| conflict.prefix.is_empty());
        conflict.places.into_iter().filter_map(move |place| {
            let taker = self.taker(place, token?)?;
            let mut leading = self.sets.leading(Position { index: 0, ..taker });
            leading.find(|&at| at.index >= taker.index && self.sets.is_left_recursive(at))
        })
    }

    /// The name that one place takes the token for, while the other takes it for a keyword.
    pub fn rival_name(&self, conflict: &Conflict) -> Option<TokenId> {
        let token = conflict.token?;
        let taken = conflict.places.map(|place| match self.descent(place, token).last()?.fact {
            Fact::BeginsWith(Symbol::Token(taken)) => Some(taken),
            _ => None,
        });
        taken.into_iter().flatten().find(|&name| name != token && taken.contains(&Some(token)))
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

pub(super) fn overlap(one: Span, other: Span) -> bool {
    one.file == other.file && one.start < other.end && other.start < one.end
}
