//! One of the ways in which the input so far can be read.

use std::cmp::Ordering;
use std::hash::{Hash, Hasher};

use super::automaton::{Automata, NodeId, NodeKind, ScopeId};
use super::flow::MarkId;
use crate::grammar::{RuleId, TokenId, TokenSet};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Thread {
    pub node: NodeId,
    /// The calls that were inlined, outermost first.
    pub frames: Vec<Frame>,
    /// Where the open nodes start, outermost first.
    pub marks: Vec<Mark>,
    /// What must happen to the tree if this turns out to be the right reading.
    pub pending: Vec<Pending>,
    /// Nothing has happened since the mark on top was set, so a new node can share it.
    pub at_mark: bool,
    /// The scopes that it has left since the last token, each with the calls that led to it.
    pub left: Vec<(Vec<NodeId>, ScopeId)>,
    pub route: Route,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Frame {
    pub call: NodeId,
    /// Set once the frame stands for a whole right-recursive list.
    pub chain: Option<Mark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Mark {
    Set(MarkId),
    /// The pending action with this index will set it.
    Promised(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Pending {
    pub action: Action,
    /// Where it belongs, if tokens have been taken since.
    pub at: Option<MarkId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) enum Action {
    Open,
    Chain,
    Close(Mark, RuleId),
    Mistake(Mark, u16),
    Defer(Mark, RuleId),
    CloseChain(Mark),
    Rename(TokenId),
}

/// The alternatives taken since the last token. It only serves messages, so all routes are equal.
#[derive(Clone, Debug, Default, Eq)]
pub(super) struct Route(pub Vec<Span>);

impl PartialEq for Route {
    fn eq(&self, _: &Route) -> bool {
        true
    }
}

impl Ord for Route {
    fn cmp(&self, _: &Route) -> Ordering {
        Ordering::Equal
    }
}

impl PartialOrd for Route {
    fn partial_cmp(&self, other: &Route) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Route {
    fn hash<H: Hasher>(&self, _: &mut H) {}
}

impl Frame {
    /// The rule that it runs, the level that it was given, and where its caller goes on.
    pub fn parts(self, automata: &Automata) -> (RuleId, u16, NodeId) {
        match automata[self.call].kind {
            NodeKind::Call { rule, operand, next } => (rule, operand.map_or(0, |o| o.level), next),
            _ => unreachable!("a frame is made from a call"),
        }
    }
}

impl Action {
    fn mark(&mut self) -> Option<&mut Mark> {
        match self {
            Action::Close(mark, _) | Action::Mistake(mark, _) | Action::Defer(mark, _) => {
                Some(mark)
            }
            Action::CloseChain(mark) => Some(mark),
            Action::Open | Action::Chain | Action::Rename(_) => None,
        }
    }
}

impl Thread {
    pub fn new(entry: NodeId, automata: &Automata) -> Thread {
        let thread = Thread {
            node: entry,
            frames: Vec::new(),
            marks: Vec::new(),
            pending: Vec::new(),
            at_mark: false,
            left: Vec::new(),
            route: Route::default(),
        };
        thread.moved_to(entry, automata)
    }

    /// The thread at `node`, and past all that needs no decision there.
    pub fn moved_to(mut self, node: NodeId, automata: &Automata) -> Thread {
        self.node = node;
        loop {
            self.node = match automata[self.node].kind {
                NodeKind::Choice(ref ways) if ways.len() == 1 => ways[0].0,
                NodeKind::Leave(next) => {
                    self.left.push((self.calls().collect::<Vec<_>>(), automata[self.node].scope));
                    next
                }
                NodeKind::Open(next) => {
                    self.open();
                    next
                }
                NodeKind::Close(rule, next) => {
                    self.act(Action::Close(self.top_mark(), rule));
                    next
                }
                NodeKind::Mistake(message, next) => {
                    self.act(Action::Mistake(self.top_mark(), message));
                    next
                }
                NodeKind::DropMark(next) => {
                    self.drop_mark();
                    next
                }
                NodeKind::Return => {
                    self.drop_mark();
                    let Some(frame) = self.frames.pop() else { return self };
                    if let Some(chain) = frame.chain {
                        self.act(Action::CloseChain(chain));
                    }
                    frame.parts(automata).2
                }
                _ => return self,
            };
        }
    }

    /// The thread after the token or call at which it stands.
    pub fn advanced(mut self, automata: &Automata) -> Thread {
        let (NodeKind::Take { next, .. } | NodeKind::Call { next, .. }) = automata[self.node].kind
        else {
            unreachable!("only a token or a call can be taken")
        };
        (self.at_mark, self.left, self.route) = (false, Vec::new(), Route::default());
        self.moved_to(next, automata)
    }

    /// The thread inside the rule that it was about to call.
    pub fn inlined(mut self, entry: NodeId, automata: &Automata) -> Thread {
        let frame = Frame { call: self.node, chain: None };
        self.route.0.push(automata[self.node].span);
        if !self.reuse_frame(frame, automata) {
            self.frames.push(frame);
        }
        self.moved_to(entry, automata)
    }

    /// Where the call goes on with a right-recursive list that is inlined already, defers the closes
    /// that would follow it, so that the list becomes a loop.
    fn reuse_frame(&mut self, new: Frame, automata: &Automata) -> bool {
        let (rule, level, mut node) = new.parts(automata);
        let mut closes = Vec::new();
        for depth in (0..self.frames.len()).rev() {
            let mark = self.marks.len() - (self.frames.len() - depth);
            loop {
                node = match automata[node].kind {
                    NodeKind::Leave(next) => next,
                    NodeKind::Close(rule, next) => {
                        closes.push(Action::Defer(self.marks[mark], rule));
                        next
                    }
                    NodeKind::Return => break,
                    _ => return false,
                };
            }
            let (outer_rule, outer_level, next) = self.frames[depth].parts(automata);
            if (outer_rule, outer_level) == (rule, level) {
                if self.frames[depth].chain.is_none() {
                    self.frames[depth].chain = Some(Mark::Promised(self.pending.len()));
                    self.act(Action::Chain);
                }
                for close in closes.into_iter().rev() {
                    self.act(close);
                }
                self.frames.truncate(depth + 1);
                self.marks.truncate(mark);
                self.at_mark = false;
                return true;
            }
            if self.frames[depth].chain.is_some() {
                return false;
            }
            node = next;
        }
        false
    }

    fn open(&mut self) {
        let open = Pending { action: Action::Open, at: None };
        if self.at_mark {
            self.marks.push(self.top_mark());
        } else {
            if self.pending.last() != Some(&open) {
                self.pending.push(open);
            }
            self.marks.push(Mark::Promised(self.pending.len() - 1));
            self.at_mark = true;
        }
    }

    fn top_mark(&self) -> Mark {
        *self.marks.last().expect("every rule begins by setting a mark")
    }

    fn drop_mark(&mut self) {
        self.marks.pop();
        self.at_mark = false;
    }

    pub fn act(&mut self, action: Action) {
        self.pending.push(Pending { action, at: None });
        self.at_mark = false;
    }

    /// Removes the first pending action, which has been done, and has set `mark` if it sets one.
    pub fn settle_first(&mut self, mark: MarkId) {
        self.pending.remove(0);
        for held in self.held_marks() {
            if let Mark::Promised(index) = *held {
                *held = index.checked_sub(1).map_or(Mark::Set(mark), Mark::Promised);
            }
        }
    }

    fn held_marks(&mut self) -> impl Iterator<Item = &mut Mark> {
        let chains = self.frames.iter_mut().filter_map(|frame| frame.chain.as_mut());
        let actions = self.pending.iter_mut().filter_map(|pending| pending.action.mark());
        self.marks.iter_mut().chain(chains).chain(actions)
    }

    /// Adds the variables that it still needs.
    pub fn add_live_marks(&mut self, live: &mut Vec<MarkId>) {
        live.extend(self.pending.iter().filter_map(|pending| pending.at));
        for mark in self.held_marks() {
            if let Mark::Set(mark) = mark {
                live.push(*mark);
            }
        }
    }

    pub fn calls(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.frames.iter().map(|frame| frame.call)
    }

    /// What can come next from `node` in the innermost frame, and whether that is conditional.
    pub fn look_from(&self, node: NodeId, automata: &Automata) -> (TokenSet, bool) {
        let (mut look, mut conditional) =
            (automata[node].first.clone(), automata[node].conditional);
        for frame in self.frames.iter().rev() {
            if !look.contains(TokenId::END) {
                break;
            }
            let next = &automata[frame.parts(automata).2];
            look.remove(TokenId::END);
            look.add(&next.first);
            conditional |= next.conditional;
        }
        (look, conditional)
    }

    /// Whether it is still inside a scope that another thread has left.
    pub fn is_within(&self, left: &(Vec<NodeId>, ScopeId), automata: &Automata) -> bool {
        let (calls, scope) = left;
        let here = self.calls().chain(Some(self.node)).nth(calls.len());
        self.calls().take(calls.len()).eq(calls.iter().copied())
            && here.is_some_and(|here| automata.scopes_of(here).any(|outer| outer == *scope))
            && !self.left.contains(left)
    }

    /// The rules that it is in, innermost first, out to the given scope if there is one.
    pub fn rules_within(
        &self,
        outermost: Option<&(Vec<NodeId>, ScopeId)>,
        automata: &Automata,
    ) -> Vec<RuleId> {
        let places: Vec<_> = self.calls().chain(Some(self.node)).collect();
        let mut rules = Vec::new();
        for (depth, &place) in places.iter().enumerate().rev() {
            for scope in automata.scopes_of(place) {
                rules.push(automata.rule_of(scope));
                if outermost.is_some_and(|(calls, last)| (calls.len(), *last) == (depth, scope)) {
                    return rules;
                }
            }
        }
        rules
    }
}
