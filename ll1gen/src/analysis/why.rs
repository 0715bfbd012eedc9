//! The chain of rules that puts a token in a First or a Follow set.

use super::graph::cheapest_path;
use super::{Element, Position, RowId, Sets};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::source::Span;

/// One link of a chain: something that an alternative of `rule` shows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Reason {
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
    /// The rule is a start rule, so the input can end after it.
    Starts,
}

impl Reason {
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

/// How a token comes to follow a row.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Link {
    /// The row is used here, at the end of another row, and the token can follow that other row.
    Ends(Position),
    /// The row is used at `at`. The element at `next` can come right after it, and can begin with
    /// the token.
    Next { at: Position, next: Position },
    /// The row is a start rule, and the token is the end of the input.
    Start,
}

impl Link {
    /// The enclosing row, if the chain must go on to show why the token follows that one.
    pub fn outer(self) -> Option<RowId> {
        match self {
            Link::Ends(at) => Some(at.row),
            Link::Next { .. } | Link::Start => None,
        }
    }
}

impl Sets {
    /// A shortest chain from a row down to a token in its First set.
    pub fn why_first(&self, row: impl Into<RowId>, token: TokenId) -> Option<Vec<Reason>> {
        Some(self.begin_steps(&self.first_path(row.into(), token)?))
    }

    /// A shortest chain from a row up to where something can follow it, and down to the token.
    pub fn why_follow(
        &self,
        grammar: &Grammar,
        row: impl Into<RowId>,
        token: TokenId,
    ) -> Option<Vec<Reason>> {
        let row = row.into();
        let links = cheapest_path(row, &|row| {
            self.links(grammar, row, token)
                .into_iter()
                .map(|to| (1, to, to.outer()))
                .collect::<Vec<_>>()
        })?;
        self.follow_steps(row, &links, token)
    }

    /// Every direct reason why a token can follow a row.
    pub fn links(&self, grammar: &Grammar, row: RowId, token: TokenId) -> Vec<Link> {
        let mut links = Vec::new();
        if token == TokenId::END && grammar.starts.iter().any(|&start| row == start.into()) {
            links.push(Link::Start);
        }
        for &at in self.bnf[row].uses.iter().filter(|at| self.affects(at.row, row)) {
            let next = self.leading(Position { index: at.index + 1, ..at });
            let next = next.filter(|&next| self.begins_with(self.bnf[next], token));
            links.extend(next.map(|next| Link::Next { at, next }));
            if self.follow(at.row).contains(token) && self.all_nullable(self.bnf.after(at)) {
                links.push(Link::Ends(at));
            }
        }
        links
    }

    /// Turns a path of links from `row` into steps that mention rules and no groups.
    pub fn follow_steps(&self, row: RowId, links: &[Link], token: TokenId) -> Option<Vec<Reason>> {
        // The last rule that ended, and its use; groups around that use end without a step.
        let mut ended = self.bnf[row].parent.is_none().then_some(self.bnf[row].rule);
        let mut used_at = None;
        let mut steps = Vec::new();
        for &link in links {
            match link {
                Link::Ends(at) if self.bnf[at.row].parent.is_some() => {
                    _ = used_at.get_or_insert(at)
                }
                Link::Ends(at) => {
                    let used_at = used_at.take().unwrap_or(at);
                    steps.extend(ended.map(|inner| self.step(used_at, Fact::EndsWith(inner))));
                    ended = Some(self.bnf[at.row].rule);
                }
                Link::Next { next, .. } => {
                    let mut descent = self.descent(next, token)?;
                    if let Fact::BeginsWith(symbol) = descent.first()?.fact {
                        descent[0].fact = Fact::Follows(ended, symbol);
                    }
                    steps.append(&mut descent);
                }
                Link::Start => {
                    let (rule, fact) = (ended?, Fact::Starts);
                    let span = self.bnf[RowId::from(rule)].span;
                    steps.push(Reason { rule, alternative: 0, span, fact });
                }
            }
        }
        Some(steps)
    }

    /// A step for each symbol from the element at `from` down to a token that it can begin with.
    pub fn descent(&self, from: Position, token: TokenId) -> Option<Vec<Reason>> {
        let mut path = vec![from];
        if let Element::Row(row) = self.bnf[from] {
            path.extend(self.first_path(row, token)?);
        }
        Some(self.begin_steps(&path))
    }

    /// The steps by which a left-recursive corner comes back to the row that it stands in.
    pub fn why_left_recursive(&self, corner: Position) -> Vec<Reason> {
        let edge = |at: Position| (1, at, self.bnf[at].row().filter(|&row| row != corner.row));
        let back = |row| {
            self.corners(row).filter(|&at| self.is_left_recursive(at)).map(edge).collect::<Vec<_>>()
        };
        let rest = edge(corner).2.and_then(|row| cheapest_path(row, &back)).unwrap_or_default();
        self.begin_steps(&[vec![corner], rest].concat())
    }

    fn first_path(&self, row: RowId, token: TokenId) -> Option<Vec<Position>> {
        cheapest_path(row, &|row| {
            let corners = self.corners(row).filter(|&at| self.begins_with(self.bnf[at], token));
            corners.map(|at| (1, at, self.bnf[at].row())).collect::<Vec<_>>()
        })
    }

    /// The tokens and rules on a path of corners, without the groups around them.
    fn begin_steps(&self, path: &[Position]) -> Vec<Reason> {
        let step = |&at| Some(self.step(at, Fact::BeginsWith(self.bnf.symbol(self.bnf[at])?)));
        path.iter().filter_map(step).collect()
    }

    fn step(&self, at: Position, fact: Fact) -> Reason {
        let alternative = self.bnf.path(at.row).first().unwrap_or(&at).production;
        Reason { rule: self.bnf[at.row].rule, alternative, span: self.bnf.span(at), fact }
    }
}
