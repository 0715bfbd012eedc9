//! A shortest input that brings the parser to a conflict.

use super::Conflict;
use crate::analysis::graph::cheapest_path;
use crate::analysis::{Contexts, Element, Link, Position, RowId, Sets};
use crate::grammar::{Grammar, RuleId, TokenId};

/// A longer example would help no one, and a shortest one can be exponentially long.
const MAX_TOKENS: usize = 200;

pub(super) struct Example {
    pub start: RuleId,
    /// The last is the token of the conflict, if it has one.
    pub tokens: Vec<TokenId>,
}

pub(super) struct Examples<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    before: Contexts,
}

impl<'a> Examples<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Examples<'a> {
        Examples { grammar, sets, before: Contexts::before(sets, &grammar.starts) }
    }

    /// How a token comes to follow a rule after the fewest tokens, at a place that `is_wanted`.
    pub fn follower(
        &self,
        rule: RuleId,
        token: TokenId,
        is_wanted: impl Fn(Position) -> bool,
    ) -> Option<Vec<Link>> {
        let lead = |at| self.sets.shortest.sum(self.sets.bnf.before(at));
        let price = |link| match link {
            Link::Ends(at) => lead(at),
            Link::Next { at, next } if is_wanted(next) => {
                Some(lead(at)?.saturating_add(self.before.cost(at.row)?))
            }
            Link::Next { .. } => None,
            Link::Start => Some(0),
        };
        cheapest_path(RowId::from(rule), &|row| {
            let links = self.sets.links(self.grammar, row, token).into_iter();
            links.filter_map(|link| Some((price(link)?, link, link.outer()))).collect::<Vec<_>>()
        })
    }

    /// `links` is a result of `follower`, or empty if the conflict arises wherever its rule stands.
    pub fn reaching(&self, conflict: &Conflict, links: &[Link]) -> Option<Example> {
        let bnf = &self.sets.bnf;
        let used_at = |link: &Link| match *link {
            Link::Ends(at) | Link::Next { at, .. } => Some(at),
            Link::Start => None,
        };
        let outermost = |path: &[Position]| path.last().map_or(conflict.rule.into(), |at| at.row);
        let mut path: Vec<_> = links.iter().filter_map(used_at).collect();
        path.extend(self.before.path(outermost(&path)));

        let elements: Vec<_> = (path.iter().rev())
            .flat_map(|&at| bnf.before(at).iter().copied())
            .chain(conflict.prefix.iter().map(|&symbol| symbol.into()))
            .chain(conflict.token.map(Element::Token))
            .collect();
        let tokens: Vec<_> = self.sets.shortest.tokens(bnf, &elements).take(MAX_TOKENS).collect();
        (tokens.len() < MAX_TOKENS).then(|| Example { start: bnf[outermost(&path)].rule, tokens })
    }
}
