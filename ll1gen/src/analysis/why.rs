//! The chain of rules that puts a token in a First or a Follow set.

use super::graph::shortest_path;
use super::{Element, Position, RowId, Sets};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::source::Span;

/// One link of a chain: something that an alternative of `rule` shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub rule: RuleId,
    /// An index into the rule's own alternatives.
    pub alternative: usize,
    /// Of the item that the fact is about.
    pub span: Span,
    pub fact: Fact,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fact {
    BeginsWith(Symbol),
    EndsWith(RuleId),
    /// The symbol can come after the rule, or after the group that was asked about.
    Follows(Option<RuleId>, Symbol),
    /// It is a start rule, so the input can end after it.
    Starts,
}

impl Step {
    /// A clause such as "`T` can begin with `F`".
    pub fn text(&self, grammar: &Grammar) -> String {
        let rule = &grammar[self.rule].name;
        let text = |symbol| grammar.symbol_text(symbol);
        match self.fact {
            Fact::BeginsWith(symbol) => format!("`{rule}` can begin with `{}`", text(symbol)),
            Fact::EndsWith(inner) => format!("`{}` can end `{rule}`", grammar[inner].name),
            Fact::Follows(Some(inner), next) => {
                format!("`{}` can follow `{}` in `{rule}`", text(next), grammar[inner].name)
            }
            Fact::Follows(None, next) => format!("`{}` can come next in `{rule}`", text(next)),
            Fact::Starts => format!("`{rule}` is a start rule, so the input can end after it"),
        }
    }
}

/// A link in the search for why a token follows.
#[derive(Clone, Copy)]
enum Link {
    /// The element here can end its row.
    Ends(Position),
    /// The element here can come next, and begins with the token.
    Next(Position),
    /// The row is a start rule, and the token is the end of the input.
    Start,
}

impl Sets {
    /// A shortest chain from a row down to a token in its First set.
    pub fn why_first(&self, row: impl Into<RowId>, token: TokenId) -> Option<Vec<Step>> {
        let path = self.first_path(row.into(), token)?;
        Some(
            self.symbols(&path)
                .map(|(at, symbol)| self.step(at, Fact::BeginsWith(symbol)))
                .collect(),
        )
    }

    /// A shortest chain from a row up to where something can follow it, and down to the token.
    pub fn why_follow(
        &self,
        grammar: &Grammar,
        row: impl Into<RowId>,
        token: TokenId,
    ) -> Option<Vec<Step>> {
        let row = row.into();
        let mut ended = self.bnf[row].parent.is_none().then_some(self.bnf[row].rule);
        let mut steps = Vec::new();
        for link in self.follow_path(grammar, row, token)? {
            match link {
                Link::Ends(at) if self.bnf[at.row].parent.is_some() => {}
                Link::Ends(at) => {
                    steps.extend(ended.map(|inner| self.step(at, Fact::EndsWith(inner))));
                    ended = Some(self.bnf[at.row].rule);
                }
                Link::Next(at) => steps.extend(self.steps_from(at, ended, token)?),
                Link::Start => {
                    let (rule, fact) = (ended?, Fact::Starts);
                    steps.push(Step { rule, alternative: 0, span: grammar[rule].span, fact });
                }
            }
        }
        Some(steps)
    }

    /// The nearest token or rule that can come after a row and begin with the token.
    pub(super) fn follower(&self, grammar: &Grammar, row: RowId, token: TokenId) -> Option<Span> {
        let Link::Next(next) = *self.follow_path(grammar, row, token)?.last()? else { return None };
        Some(self.steps_from(next, None, token)?.first()?.span)
    }

    /// The steps from the element at `next`, which follows `ended`, down to the token.
    fn steps_from(
        &self,
        next: Position,
        ended: Option<RuleId>,
        token: TokenId,
    ) -> Option<Vec<Step>> {
        let mut path = vec![next];
        if let Element::Row(row) = self.bnf[next] {
            path.extend(self.first_path(row, token)?);
        }
        let step = |(index, (at, symbol))| match index {
            0 => self.step(at, Fact::Follows(ended, symbol)),
            _ => self.step(at, Fact::BeginsWith(symbol)),
        };
        Some(self.symbols(&path).enumerate().map(step).collect())
    }

    fn first_path(&self, row: RowId, token: TokenId) -> Option<Vec<Position>> {
        shortest_path(row, |row| {
            let corners = self.corners(row).filter(|&at| self.begins_with(self.bnf[at], token));
            corners.map(|at| (at, self.bnf[at].row())).collect()
        })
    }

    fn follow_path(&self, grammar: &Grammar, row: RowId, token: TokenId) -> Option<Vec<Link>> {
        shortest_path(row, |row| {
            if token == TokenId::END && grammar.starts.iter().any(|&start| row == start.into()) {
                return vec![(Link::Start, None)];
            }
            let mut links = Vec::new();
            for &at in self.bnf[row].uses.iter().filter(|at| self.affects(at.row, row)) {
                let mut next = self.leading(Position { index: at.index + 1, ..at });
                if let Some(next) = next.find(|&next| self.begins_with(self.bnf[next], token)) {
                    return vec![(Link::Next(next), None)];
                }
                if self.follow(at.row).contains(token) && self.all_nullable(self.bnf.after(at)) {
                    links.push((Link::Ends(at), Some(at.row)));
                }
            }
            links
        })
    }

    /// The tokens and rules on a path, without the groups around them.
    fn symbols(&self, path: &[Position]) -> impl Iterator<Item = (Position, Symbol)> {
        path.iter().filter_map(|&at| Some((at, self.bnf.symbol(self.bnf[at])?)))
    }

    fn step(&self, at: Position, fact: Fact) -> Step {
        let alternative = self.bnf.path(at.row).first().unwrap_or(&at).production;
        Step { rule: self.bnf[at.row].rule, alternative, span: self.bnf.span(at), fact }
    }
}
