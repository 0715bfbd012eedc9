//! A configuration: one of the ways in which the input so far can be read.

use crate::analysis::{Outlook, Situations};
use crate::flow::{FunctionId, MarkId};
use crate::grammar::{RuleId, TokenId};
use crate::network::First;
use crate::network::{Networks, PointId, PointKind, ScopeId};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Config {
    pub point: PointId,
    /// The calls that were inlined, outermost first.
    pub frames: Vec<Frame>,
    /// Where the open nodes start, outermost first.
    pub marks: Vec<Mark>,
    /// What must happen to the tree if this turns out to be the right reading.
    pub pending: Vec<Pending>,
    /// Nothing has happened since the mark on top was set, so a new node can share it.
    pub at_mark: bool,
    /// The scopes that it has left since the last token. `%greedy` prefers one that is still inside.
    pub left: Vec<Exit>,
    pub route: Route,
}

/// A scope that has been left, with the inlined calls that led to it.
pub(super) type Exit = (Vec<PointId>, ScopeId);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Frame {
    pub call: PointId,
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

/// How a configuration came to be. States that differ only in their routes are one state.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(super) struct Route {
    /// Its place in its state, and then which way it took at each choice since. Lower is preferred.
    pub rank: Vec<usize>,
    /// The alternatives taken since the last token.
    pub spans: Vec<Span>,
}

impl Frame {
    /// The function that it runs, the level that it was given, and where its caller goes on.
    pub fn parts(self, networks: &Networks) -> (FunctionId, u16, PointId) {
        match networks[self.call].kind {
            PointKind::Call { function, operand, next } => {
                (function, operand.map_or(0, |o| o.level), next)
            }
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

impl Config {
    pub fn new(entry: PointId, networks: &Networks) -> Config {
        let config = Config {
            point: entry,
            frames: Vec::new(),
            marks: Vec::new(),
            pending: Vec::new(),
            at_mark: false,
            left: Vec::new(),
            route: Route::default(),
        };
        config.moved_to(entry, networks)
    }

    /// The configuration at `point`, and past all that needs no decision there.
    pub fn moved_to(mut self, point: PointId, networks: &Networks) -> Config {
        self.point = point;
        loop {
            self.point = match networks[self.point].kind {
                PointKind::Choice(ref ways) if ways.len() == 1 => ways[0].0,
                PointKind::Leave(next) => {
                    self.left.push((self.calls().collect::<Vec<_>>(), networks[self.point].scope));
                    next
                }
                PointKind::Open(next) => {
                    self.open();
                    next
                }
                PointKind::Close(rule, next) => {
                    self.act(Action::Close(self.top_mark(), rule));
                    next
                }
                PointKind::Mistake(message, next) => {
                    self.act(Action::Mistake(self.top_mark(), message));
                    next
                }
                PointKind::DropMark(next) => {
                    self.drop_mark();
                    next
                }
                PointKind::Return => {
                    self.drop_mark();
                    let Some(frame) = self.frames.pop() else { return self };
                    if let Some(chain) = frame.chain {
                        self.act(Action::CloseChain(chain));
                    }
                    frame.parts(networks).2
                }
                _ => return self,
            };
        }
    }

    /// The configuration after the token or call at which it stands.
    pub fn advanced(mut self, networks: &Networks) -> Config {
        let (PointKind::Take { next, .. } | PointKind::Call { next, .. }) =
            networks[self.point].kind
        else {
            unreachable!("only a token or a call can be taken")
        };
        (self.at_mark, self.left, self.route) = (false, Vec::new(), Route::default());
        self.moved_to(next, networks)
    }

    /// The configuration inside the rule that it was about to call.
    pub fn inlined(mut self, entry: PointId, networks: &Networks) -> Config {
        let frame = Frame { call: self.point, chain: None };
        self.route.spans.push(networks[self.point].span);
        if !self.reuse_frame(frame, networks) {
            self.frames.push(frame);
        }
        self.moved_to(entry, networks)
    }

    /// Makes a loop of a right-recursive list such as `list = item list | ε` when it is inlined. The
    /// inner call takes the frame of the outer one, and the closes between them are deferred.
    fn reuse_frame(&mut self, new: Frame, networks: &Networks) -> bool {
        let (function, level, mut point) = new.parts(networks);
        let mut closes = Vec::new();
        for depth in (0..self.frames.len()).rev() {
            let mark = self.marks.len() - (self.frames.len() - depth);
            loop {
                point = match networks[point].kind {
                    PointKind::Leave(next) => next,
                    PointKind::Close(rule, next) => {
                        closes.push(Action::Defer(self.marks[mark], rule));
                        next
                    }
                    PointKind::Return => break,
                    _ => return false,
                };
            }
            let (outer_function, outer_level, next) = self.frames[depth].parts(networks);
            if (outer_function, outer_level) == (function, level) {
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
            point = next;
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

    pub fn without_route(&self) -> Config {
        Config { route: Route::default(), ..self.clone() }
    }

    /// Whether all that is still to come is the same for both.
    pub fn has_met(&self, other: &Config) -> bool {
        self.point == other.point && self.calls().eq(other.calls())
    }

    pub fn calls(&self) -> impl Iterator<Item = PointId> + '_ {
        self.frames.iter().map(|frame| frame.call)
    }

    /// What can come next from `point` in the innermost frame, and whether that is conditional.
    pub fn first_from(&self, point: PointId, networks: &Networks) -> (First, bool) {
        let (mut first, mut conditional) =
            (networks[point].first.clone(), networks[point].conditional);
        for frame in self.frames.iter().rev() {
            if !first.can_end {
                break;
            }
            let next = &networks[frame.parts(networks).2];
            first.can_end = false;
            first.add(&next.first);
            conditional |= next.conditional;
        }
        (first, conditional)
    }

    /// Like `first_from`, over terminals.
    pub fn outlook_from(
        &self,
        point: PointId,
        networks: &Networks,
        situations: &Situations,
    ) -> Outlook {
        let own = networks.outlook(situations, point).into_owned();
        let callers = self.next_points(point, networks).skip(1);
        callers.fold(own, |outlook, next| outlook.then(&networks.outlook(situations, next)))
    }

    /// `point`, and where the inlined calls go on that may have to take the next token.
    pub fn next_points(
        &self,
        point: PointId,
        networks: &Networks,
    ) -> impl Iterator<Item = PointId> {
        let mut callers = self.frames.iter().rev().map(|frame| frame.parts(networks).2);
        std::iter::successors(Some(point), move |&inner| {
            callers.next().filter(|_| networks[inner].first.can_end)
        })
    }

    /// Whether it is still inside a scope that another configuration has left.
    pub fn is_within(&self, left: &Exit, networks: &Networks) -> bool {
        let (calls, scope) = left;
        let here = self.calls().chain(Some(self.point)).nth(calls.len());
        self.calls().take(calls.len()).eq(calls.iter().copied())
            && here.is_some_and(|here| networks.scopes_of(here).any(|outer| outer == *scope))
            && !self.left.contains(left)
    }

    /// The rules that it is in, innermost first, out to the given scope if there is one.
    pub fn rules_within(&self, outermost: Option<&Exit>, networks: &Networks) -> Vec<RuleId> {
        let places: Vec<_> = self.calls().chain(Some(self.point)).collect();
        let mut rules = Vec::new();
        for (depth, &place) in places.iter().enumerate().rev() {
            for scope in networks.scopes_of(place) {
                rules.push(networks.rule_of(scope));
                if outermost.is_some_and(|(calls, last)| (calls.len(), *last) == (depth, scope)) {
                    return rules;
                }
            }
        }
        rules
    }
}
