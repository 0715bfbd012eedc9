//! The leftmost derivation that a tree stands for.
//!
//! A tree has no nodes for groups, options and loops, so the children of each node are matched
//! against its rule. Where they fit in several ways, the earlier alternative wins, as in the parser.
//! Only alternatives whose conditions hold count, unless an error has left none.

use std::collections::HashSet;

use ll1gen_runtime::{Dynamic, Element as Child, Node};

use crate::analysis::{Element, Position, RowId, Sets};
use crate::analysis::{Gap, Setting, holds};
use crate::grammar::{RuleId, Spelling, TokenId};

#[derive(Clone, Copy)]
enum Task<'t> {
    Predict(RowId, usize),
    Derive(Node<'t, Dynamic>),
    /// The children do not fit the rule from here on.
    Stop,
}

/// Each row that the derivation expands, with its production, up to an error that was not repaired.
/// Every use of a rule must have made a node.
pub(crate) fn predictions(sets: &Sets, root: Node<'_, Dynamic>) -> Vec<(RowId, usize)> {
    let last_token = root.tokens().rfind(|token| !token.is_trivia() && !token.is_skipped());
    let end = last_token.map_or(0, |token| token.span().end);
    let input = sets.refined.as_ref().map(|it| Input::new(root, &it.situations.spellings));
    let (mut pending, mut predictions) = (vec![Task::Derive(root)], Vec::new());
    while let Some(task) = pending.pop() {
        match task {
            Task::Predict(row, production) => predictions.push((row, production)),
            Task::Derive(node) => {
                let tasks =
                    |input| Vec::from_iter(Matcher::new(sets, input, node, end).tasks_backwards());
                let checked = input.as_ref().map(|input| tasks(Some(input)));
                let checked = checked.filter(|tasks| !matches!(tasks.first(), Some(Task::Stop)));
                pending.extend(checked.unwrap_or_else(|| tasks(None)));
            }
            Task::Stop => break,
        }
    }
    predictions
}

/// The tokens of a tree, as conditions see them.
#[derive(Default)]
struct Input<'g> {
    tokens: Vec<TokenId>,
    /// The offset of each.
    starts: Vec<usize>,
    /// There is one more, for the end.
    settings: Vec<Setting<'g>>,
}

impl<'g> Input<'g> {
    fn new(root: Node<'_, Dynamic>, spellings: &'g [Spelling]) -> Input<'g> {
        let (mut input, mut gap) = (Input::default(), Gap::Nothing);
        for token in root.tokens().filter(|it| !it.is_skipped() && it.kind() != TokenId::END.0) {
            if token.is_trivia() {
                let is_broken = gap == Gap::LineBreak || token.text().contains(['\n', '\r']);
                gap = if is_broken { Gap::LineBreak } else { Gap::Blank };
                continue;
            }
            let text = spellings.iter().find(|it| {
                it.text == token.text()
                    || it.ignores_case && it.text.eq_ignore_ascii_case(token.text())
            });
            input.tokens.push(TokenId(token.kind()));
            input.starts.push(token.span().start);
            input.settings.push(Setting { gap: std::mem::replace(&mut gap, Gap::Nothing), text });
        }
        input.settings.push(Setting { gap, text: None });
        input
    }

    /// Whether conditions and guards let a row take a production at this offset.
    fn allows(&self, sets: &Sets, row: RowId, production: usize, offset: usize) -> bool {
        let at = self.starts.partition_point(|&start| start < offset);
        sets.guards_allow(row, production, &self.tokens[at..])
            && sets.bnf[row]
                .condition()
                .is_none_or(|it| holds(&self.tokens, &self.settings, at, it))
    }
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

struct Matcher<'t, 'i> {
    sets: &'t Sets,
    /// Without it, every condition is taken to hold.
    input: Option<&'i Input<'t>>,
    node: Node<'t, Dynamic>,
    children: Vec<Child<'t, Dynamic>>,
    /// The offset from which `EOF` matches.
    end: usize,
    /// The tasks of all attempts, each with the index of the one before it.
    trail: Vec<(Task<'t>, Option<usize>)>,
    /// The preferred one is last.
    attempts: Vec<Attempt>,
}

impl<'t, 'i> Matcher<'t, 'i> {
    fn new(
        sets: &'t Sets,
        input: Option<&'i Input<'t>>,
        node: Node<'t, Dynamic>,
        end: usize,
    ) -> Self {
        let is_read =
            |child: &Child<'_, Dynamic>| !child.as_token().is_some_and(|it| it.is_skipped());
        let children = node.children().filter(is_read).collect();
        Matcher { sets, input, node, children, end, trail: Vec::new(), attempts: Vec::new() }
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
        let offset = self.children.get(matched).map_or(self.node.span().end, |it| it.span().start);
        for production in (0..self.sets.bnf[row].productions.len()).rev() {
            if self.input.is_some_and(|it| !it.allows(self.sets, row, production, offset)) {
                continue;
            }
            let last = self.record(Task::Predict(row, production), before);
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
