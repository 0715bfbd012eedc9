//! The leftmost derivation that a tree stands for.
//!
//! A tree has no nodes for groups, options and loops, so the children of each node are matched
//! against its rule. Where they fit in several ways, the earlier alternative wins, as in the parser.

use std::collections::HashSet;

use ll1gen_runtime::{Dynamic, Element as Child, Node};

use crate::analysis::{Element, Position, RowId, Sets};
use crate::grammar::{RuleId, TokenId};

#[derive(Clone, Copy)]
enum Task<'t> {
    Predict(usize),
    Derive(Node<'t, Dynamic>),
    /// The children do not fit the rule from here on.
    Stop,
}

/// The production for each row that the derivation expands, up to an error that was not repaired.
/// Every use of a rule must have made a node.
pub(crate) fn predictions(sets: &Sets, root: Node<'_, Dynamic>) -> Vec<usize> {
    let last_token = root.tokens().rfind(|token| !token.is_trivia() && !token.is_skipped());
    let end = last_token.map_or(0, |token| token.span().end);
    let (mut pending, mut predictions) = (vec![Task::Derive(root)], Vec::new());
    while let Some(task) = pending.pop() {
        match task {
            Task::Predict(production) => predictions.push(production),
            Task::Derive(node) => pending.extend(Matcher::new(sets, node, end).tasks_backwards()),
            Task::Stop => break,
        }
    }
    predictions
}

/// A partial match of the children against the rule, in a backtracking search.
#[derive(Clone, Copy)]
struct Attempt {
    /// It may be just past the last element of its production.
    at: Position,
    matched: usize,
    /// Its last task, as an index into the trail.
    last: usize,
}

struct Matcher<'t> {
    sets: &'t Sets,
    node: Node<'t, Dynamic>,
    children: Vec<Child<'t, Dynamic>>,
    /// The offset from which `EOF` matches.
    end: usize,
    /// The tasks of all attempts, each with the index of the one before it.
    trail: Vec<(Task<'t>, Option<usize>)>,
    /// The preferred one is last.
    attempts: Vec<Attempt>,
}

impl<'t> Matcher<'t> {
    fn new(sets: &'t Sets, node: Node<'t, Dynamic>, end: usize) -> Self {
        let is_read =
            |child: &Child<'_, Dynamic>| !child.as_token().is_some_and(|it| it.is_skipped());
        let children = node.children().filter(is_read).collect();
        Matcher { sets, node, children, end, trail: Vec::new(), attempts: Vec::new() }
    }

    /// If no attempt matches all children, those of the one that gets furthest.
    fn tasks_backwards(mut self) -> impl Iterator<Item = Task<'t>> {
        self.enter(RuleId(self.node.rule()).into(), 0, None);
        let (mut tried, mut best, mut stop) = (HashSet::new(), None::<Attempt>, Some(Task::Stop));
        while let Some(attempt) = self.attempts.pop() {
            if attempt.matched > best.map_or(0, |best| best.matched) {
                best = Some(attempt);
            }
            if tried.insert((attempt.at, attempt.matched)) && self.advance(attempt) {
                (best, stop) = (Some(attempt), None);
                break;
            }
        }
        let task = move |index: Option<usize>| Some(self.trail[index?]);
        let tasks = std::iter::successors(task(best.map(|it| it.last)), move |it| task(it.1));
        stop.into_iter().chain(tasks.map(|(task, _)| task))
    }

    fn enter(&mut self, row: RowId, matched: usize, before: Option<usize>) {
        for production in (0..self.sets.bnf[row].productions.len()).rev() {
            let last = self.record(Task::Predict(production), before);
            self.attempts.push(Attempt {
                at: Position { row, production, index: 0 },
                matched,
                last,
            });
        }
    }

    fn record(&mut self, task: Task<'t>, before: Option<usize>) -> usize {
        self.trail.push((task, before));
        self.trail.len() - 1
    }

    /// Adds the attempts that are one element further. Returns whether this one is complete.
    fn advance(&mut self, Attempt { at, mut matched, mut last }: Attempt) -> bool {
        let (bnf, child) = (&self.sets.bnf, self.children.get(matched).copied());
        let past = |at: Position| Position { index: at.index + 1, ..at };
        let Some(&element) = bnf.production(at).elements.get(at.index) else {
            let group = bnf[at.row].parent;
            self.attempts.extend(group.map(|at| Attempt { at: past(at), matched, last }));
            return group.is_none() && child.is_none();
        };
        let is = |kind: u16| self.sets.begins_with(element, TokenId(kind));
        match (element, child) {
            (Element::Row(row), _) if bnf[row].parent.is_some() => {
                self.enter(row, matched, Some(last));
                return false;
            }
            (Element::Token(TokenId::END), _)
                if child.map_or(self.node.span().end, |it| it.span().start) >= self.end => {}
            (Element::Token(_), Some(Child::Token(token))) if is(token.kind()) => matched += 1,
            (Element::Token(_), Some(Child::Missing(hole))) if hole.kind().is_some_and(is) => {
                matched += 1
            }
            (Element::Row(row), Some(Child::Node(node))) if row == RuleId(node.rule()).into() => {
                (matched, last) = (matched + 1, self.record(Task::Derive(node), Some(last)));
            }
            _ => return false,
        }
        self.attempts.push(Attempt { at: past(at), matched, last });
        false
    }
}
