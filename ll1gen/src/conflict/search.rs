//! The search for a sentence that has two trees because of a conflict.
//!
//! Two top-down parsers start at the conflict's rule, read its prefix, and take its token in
//! different ways. From there they read the same symbols; if their stacks become equal, the
//! sentence is ambiguous. What surrounds the rule is chosen only when a stack runs empty. States
//! are tried in the order of the shortest sentence that they could end in (A*), up to a count.

use std::cell::Cell;
use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, HashMap, HashSet};

use super::settled::is_settled;
use super::tree::{Event, Tree, common_words};
use super::{Conflict, ConflictKind};
use crate::analysis::{Contexts, Element, Position, Production, RowId, Sets, Shortest};
use crate::grammar::{Grammar, Guard, TokenSet};
use crate::source::Span;

/// All searches together may try so many moves for each production, within these bounds.
const MOVES_PER_PRODUCTION: usize = 1000;
const MOVES_IN_ALL: (usize, usize) = (12_000, 100_000);
/// One search may try this share of the moves that are left, and always a few.
const SHARE: usize = 8;
const MIN_MOVES: usize = 200;
/// Longer stacks would make the work per state unbounded.
const MAX_STACK: usize = 64;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    /// The row that both parsers derive.
    root: RowId,
    /// What each has still to read, the next element last.
    stacks: [Vec<Element>; 2],
    /// How much they have read of the prefix and the token.
    read: usize,
    /// Whether they come to the token in different ways.
    diverged: bool,
    /// Whether each has been at its place of the conflict.
    visited: [bool; 2],
    /// Whether the second has been at the place of the first.
    is_shadowed: bool,
    /// The productions with a condition or a guard that either has taken since the last token.
    tests: BTreeSet<(RowId, usize)>,
}

#[derive(Clone, Copy)]
enum Move {
    /// Each parser that has a production here replaces its next element with it.
    Expand([Option<usize>; 2]),
    Read(Element),
    /// The root is used at these positions, which the same elements precede in one row.
    Ascend([Position; 2]),
}

/// Where the second parser may take the token, if it ends something first.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Scope {
    /// Within the conflict's rule.
    Rule,
    /// At the conflict's second place.
    OwnFollower,
    /// Anywhere, since what follows a rule is known only by example.
    AnyFollower,
}

struct Visit {
    state: State,
    /// The tokens that come before the stacks, within the root.
    spent: u64,
    from: Option<(usize, Move)>,
}

/// Two readings that take the token of a conflict in different ways, and whose conditions hold so far.
pub(super) struct Approach {
    /// After that token, each goes on to a sentence of its own.
    pub trees: [Tree; 2],
    /// The index of the token.
    pub at: usize,
}

/// Runs searches, each within its own budget and all within a common one.
pub(super) struct Searcher<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    around: Contexts,
    /// A second way to complete a sentence, in a grammar with conditions.
    unconditional: Option<Shortest>,
    moves_left: Cell<usize>,
}

impl<'a> Searcher<'a> {
    pub fn new(grammar: &'a Grammar, sets: &'a Sets) -> Searcher<'a> {
        let around = Contexts::around(sets, &grammar.starts);
        let productions: usize = sets.bnf.rows.iter().map(|row| row.productions.len()).sum();
        let moves = (productions * MOVES_PER_PRODUCTION).clamp(MOVES_IN_ALL.0, MOVES_IN_ALL.1);
        let unconditional = sets.refined.as_ref().map(|_| Shortest::avoiding_conditions(&sets.bnf));
        Searcher { grammar, sets, around, unconditional, moves_left: Cell::new(moves) }
    }

    /// Whether both places can take the token without the conflict's rule ending first.
    pub fn stays_inside(&self, conflict: &Conflict) -> bool {
        let is_past = |search: &Search, index: usize| {
            search.is_past(&search.nodes[index].state).then_some(())
        };
        self.search(conflict, Scope::Rule, is_past).is_some()
    }

    /// Two trees of one sentence, between which the grammar's declarations do not choose.
    pub fn ambiguity(&self, conflict: &Conflict) -> Option<[Tree; 2]> {
        self.search(conflict, Scope::AnyFollower, |search, index| {
            let state = &search.nodes[index].state;
            let has_token = search.is_past(state) || conflict.token.is_none();
            if !(has_token && search.is_apart(state) && state.stacks[0] == state.stacks[1]) {
                return None;
            }
            self.completions().find_map(|shortest| {
                let trees = search.trees(index, shortest)?;
                let is_open = trees[0] != trees[1] && !is_settled(self.grammar, self.sets, &trees);
                is_open.then_some(trees)
            })
        })
    }

    /// `None` for a grammar without conditions, where any way to the conflict will do.
    pub fn approach(&self, conflict: &Conflict) -> Option<Approach> {
        self.sets.refined.as_ref().and(conflict.token)?;
        let bnf = &self.sets.bnf;
        let goal = |search: &Search, index: usize| {
            let is_past = |index: usize| search.is_past(&search.nodes[index].state);
            (is_past(index) && !is_past(search.nodes[index].from?.0)).then_some(())?;
            self.completions().find_map(|shortest| {
                let trees = search.trees(index, shortest)?;
                let filled = |event| if let Event::Fill(it) = event { Some(it) } else { None };
                let read = Vec::from_iter(search.history(index, 0).into_iter().filter_map(filled));
                let count = shortest.tokens(bnf, &read).count();
                common_words(bnf, &trees, Some(count)).map(|_| Approach { trees, at: count - 1 })
            })
        };
        let scopes = [Scope::OwnFollower, Scope::AnyFollower];
        scopes.into_iter().find_map(|scope| self.search(conflict, scope, goal))
    }

    fn completions(&self) -> impl Iterator<Item = &Shortest> {
        std::iter::once(&self.sets.shortest).chain(&self.unconditional)
    }

    fn search<T>(
        &self,
        conflict: &Conflict,
        scope: Scope,
        goal: impl Fn(&Search, usize) -> Option<T>,
    ) -> Option<T> {
        let root = RowId::from(conflict.rule);
        let has_follower = conflict.kind != ConflictKind::Alternatives;
        let visited = [false, has_follower && scope != Scope::OwnFollower];
        let stacks = [vec![Element::Row(root)], vec![Element::Row(root)]];
        let state = State {
            root,
            stacks,
            read: 0,
            diverged: false,
            visited,
            is_shadowed: false,
            tests: BTreeSet::new(),
        };
        let budget = self.moves_left.get() / SHARE;
        let mut search = Search {
            sets: self.sets,
            around: &self.around,
            conflict,
            budget,
            may_ascend: scope != Scope::Rule,
            nodes: vec![Visit { state, spent: 0, from: None }],
            seen: HashSet::new(),
            admitted: HashMap::new(),
            queue: BinaryHeap::from([Reverse((0, 0, 0))]),
        };
        let found = search.run(goal);
        self.moves_left
            .set((self.moves_left.get() - (budget - search.budget)).max(MIN_MOVES * SHARE));
        found
    }
}

struct Search<'a> {
    sets: &'a Sets,
    around: &'a Contexts,
    conflict: &'a Conflict,
    /// How many more moves may be tried.
    budget: usize,
    may_ascend: bool,
    nodes: Vec<Visit>,
    seen: HashSet<State>,
    /// The tokens before which all of some tests can hold.
    admitted: HashMap<BTreeSet<(RowId, usize)>, TokenSet>,
    queue: BinaryHeap<Reverse<(u64, usize, usize)>>,
}

impl<'a> Search<'a> {
    fn run<T>(&mut self, goal: impl Fn(&Self, usize) -> Option<T>) -> Option<T> {
        while let Some(Reverse((_, _, index))) = self.queue.pop() {
            if let Some(found) = goal(self, index) {
                return Some(found);
            }
            for step in self.moves(&self.nodes[index].state) {
                self.budget = self.budget.checked_sub(1)?;
                self.try_move(index, step);
            }
        }
        None
    }

    /// Whether the token has been read.
    fn is_past(&self, state: &State) -> bool {
        state.read > self.conflict.prefix.len()
    }

    /// Whether the prefix has been read, and each parser has gone its own way.
    fn is_apart(&self, state: &State) -> bool {
        state.read >= self.conflict.prefix.len() && state.diverged && state.visited == [true; 2]
    }

    /// What must be read next, if that is prescribed.
    fn wanted(&self, state: &State) -> Option<Element> {
        let prefix = self.conflict.prefix.iter().map(|&symbol| Element::from(symbol));
        prefix.chain(self.conflict.token.map(Element::Token)).nth(state.read)
    }

    fn moves(&self, state: &State) -> Vec<Move> {
        let tops = state.stacks.each_ref().map(|stack| stack.last().copied());
        let in_prefix = state.read < self.conflict.prefix.len();
        if self.is_past(state) && state.stacks[0] == state.stacks[1] {
            return Vec::new();
        }
        if tops.contains(&None) && !in_prefix && self.may_ascend {
            let (bnf, uses) = (&self.sets.bnf, &self.sets.bnf[state.root].uses);
            let is_twin = |one: Position, other: Position| {
                one == other
                    || one.row == other.row && one.index > 0 && bnf.before(one) == bnf.before(other)
            };
            let twins = |&one: &Position| {
                uses.iter()
                    .filter(move |&&other| is_twin(one, other))
                    .map(move |&other| Move::Ascend([one, other]))
            };
            let uses = uses.iter().flat_map(twins);
            return uses
                .chain(self.expansions(state, 0))
                .chain(self.expansions(state, 1))
                .collect();
        }
        if !in_prefix && !state.diverged {
            return self.joint_expansions(state);
        }
        let read = self.readable(state).filter(|_| in_prefix || self.is_apart(state));
        let sides = (0..2).filter(|&side| self.should_expand(state, side));
        sides.flat_map(|side| self.expansions(state, side)).chain(read.map(Move::Read)).collect()
    }

    /// Expanding one side at a time spares the search most orders of the same steps.
    fn should_expand(&self, state: &State, side: usize) -> bool {
        let tops = state.stacks.each_ref().map(|stack| stack.last().copied());
        let rank = |top: Option<Element>| Some(self.sets.rank(top?.row()?));
        match self.wanted(state) {
            Some(wanted @ Element::Row(_)) => side == 0 || tops[0] == Some(wanted),
            Some(Element::Token(_)) => side == 0 || rank(tops[0]).is_none(),
            None => rank(tops[side]) >= rank(tops[1 - side]),
        }
    }

    /// What both parsers can read now.
    fn readable(&self, state: &State) -> Option<Element> {
        let tops = [*state.stacks[0].last()?, *state.stacks[1].last()?];
        let takes = |top: Element, read: Element| match (top, read) {
            (Element::Token(_), Element::Token(token)) => self.sets.begins_with(top, token),
            _ => top == read,
        };
        let candidates = self.wanted(state).map_or(tops, |wanted| [wanted; 2]);
        candidates.into_iter().find(|&read| tops.iter().all(|&top| takes(top, read)))
    }

    fn expansions(&self, state: &State, side: usize) -> impl Iterator<Item = Move> {
        self.productions(state, side).into_iter().map(move |production| {
            Move::Expand([0, 1].map(|each| (each == side).then_some(production)))
        })
    }

    /// While the stacks are equal, both move at once, so that it is known when they part.
    fn joint_expansions(&self, state: &State) -> Vec<Move> {
        let others = self.productions(state, 1);
        let pairs = |one| others.iter().map(move |&other| Move::Expand([Some(one), Some(other)]));
        self.productions(state, 0).into_iter().flat_map(pairs).take(self.budget + 1).collect()
    }

    /// Those of the row on top of a stack that can begin with what comes next.
    fn productions(&self, state: &State, side: usize) -> Vec<usize> {
        let Some(&Element::Row(row)) = state.stacks[side].last() else { return Vec::new() };
        let next = match self.wanted(state) {
            Some(wanted) => self.first_of(wanted),
            None => self.lookahead(state, 1 - side),
        };
        let fits = |body: &Production| {
            let (first, nullable) = self.sets.first_of_elements(&body.elements);
            (nullable || first.intersects(&next) || next.is_empty())
                && (!body.is_mistake || self.is_at_place(body, side))
        };
        let productions = &self.sets.bnf[row].productions;
        (0..productions.len()).filter(|&production| fits(&productions[production])).collect()
    }

    fn first_of(&self, element: Element) -> TokenSet {
        match element {
            Element::Token(token) => TokenSet::of(token),
            Element::Row(row) => self.sets.first(row).clone(),
        }
    }

    /// The tokens that one parser can read next.
    fn lookahead(&self, state: &State, side: usize) -> TokenSet {
        let mut tokens = TokenSet::default();
        if state.stacks[side].iter().rev().all(|&next| self.sets.add_first(&mut tokens, next)) {
            tokens.add(self.sets.follow(state.root));
        }
        tokens
    }

    fn is_at_place(&self, production: &Production, side: usize) -> bool {
        let place = self.conflict.places[side];
        let is_within = |span: &Span| place.contains(*span);
        is_within(&production.span) || production.spans.iter().any(is_within)
    }

    fn try_move(&mut self, index: usize, step: Move) -> Option<()> {
        let Visit { state, spent, .. } = &self.nodes[index];
        let mut state = state.clone();
        let spent = self.apply(&mut state, step)?.saturating_add(*spent);
        let [one, other] = state.stacks.each_ref().map(|stack| self.sets.shortest.sum(stack));
        let rest = one?.max(other?).saturating_add(self.around.cost(state.root)?);
        let size = state.stacks[0].len() + state.stacks[1].len();
        if size <= MAX_STACK && self.is_viable(&state) && self.seen.insert(state.clone()) {
            self.queue.push(Reverse((spent.saturating_add(rest), size, self.nodes.len())));
            self.nodes.push(Visit { state, spent, from: Some((index, step)) });
        }
        Some(())
    }

    /// Returns how many tokens the move puts before the stacks.
    fn apply(&self, state: &mut State, step: Move) -> Option<u64> {
        match step {
            Move::Expand(productions) => {
                for (side, production) in productions.into_iter().enumerate() {
                    let Some(production) = production else { continue };
                    let row = state.stacks[side].pop()?.row()?;
                    let body = &self.sets.bnf[row].productions[production];
                    let is_tested = body.condition.is_some() || body.guard.is_some();
                    if is_tested && self.sets.refined.is_some() {
                        state.tests.insert((row, production));
                    }
                    state.stacks[side].extend(body.elements.iter().rev());
                    state.visited[side] |= self.is_at_place(body, side);
                    state.is_shadowed |= side == 1 && self.is_at_place(body, 0);
                }
                state.diverged |= matches!(productions, [Some(one), Some(other)] if one != other);
                Some(0)
            }
            Move::Read(element) => {
                for stack in state.stacks.iter_mut() {
                    stack.pop();
                }
                if state.read < self.conflict.prefix.len() {
                    state.diverged = state.stacks[0] != state.stacks[1]
                        || state.visited[0] && !state.is_shadowed;
                }
                if !self.sets.all_nullable(&[element]) {
                    state.tests.clear();
                }
                state.read += usize::from(!self.is_past(state));
                self.sets.shortest.cost(element)
            }
            Move::Ascend(uses) => {
                for (side, at) in uses.into_iter().enumerate() {
                    let body =
                        Some(self.sets.bnf.production(at)).filter(|body| !body.is_mistake)?;
                    state.stacks[side].splice(0..0, self.sets.bnf.after(at).iter().rev().copied());
                    state.visited[side] |= self.is_at_place(body, side);
                }
                state.root = uses[0].row;
                self.sets.shortest.sum(self.sets.bnf.before(uses[0]))
            }
        }
    }

    fn is_viable(&mut self, state: &State) -> bool {
        let common = self.lookahead(state, 0).intersection(&self.lookahead(state, 1));
        let (next, may_be_empty) = match self.wanted(state) {
            Some(wanted) => (self.first_of(wanted), self.sets.all_nullable(&[wanted])),
            None if common.is_empty() => return false,
            None => (common.clone(), false),
        };
        next.is_subset(&common) && (may_be_empty || self.passes_tests(state, &next))
    }

    /// Whether the tests of a state can all hold before one of these tokens.
    fn passes_tests(&mut self, state: &State, next: &TokenSet) -> bool {
        let Sets { bnf, refined, .. } = self.sets;
        let Some(refined) = refined.as_ref().filter(|_| !state.tests.is_empty()) else {
            return true;
        };
        let admitted = self.admitted.entry(state.tests.clone()).or_insert_with(|| {
            let situations = &refined.situations;
            let mut all = situations.only_in(0..situations.all.len(), &situations.alphabet);
            for &(row, production) in &state.tests {
                let body = &bnf[row].productions[production];
                for test in body.guard.iter().map(Guard::as_condition).chain(body.condition.clone())
                {
                    all = all.intersection(&situations.admitted(&test, true));
                }
            }
            all.tokens()
        });
        admitted.intersects(next)
    }

    /// Each parser's tree of a whole sentence, completed in the shortest way.
    fn trees(&self, index: usize, shortest: &Shortest) -> Option<[Tree; 2]> {
        let (bnf, last) = (&self.sets.bnf, &self.nodes[index].state);
        let tree = |side: usize| {
            let mut events = self.history(index, side);
            let after = self.around.path(last.root).flat_map(|at| bnf.after(at));
            events.extend(last.stacks[side].iter().rev().chain(after).copied().map(Event::Fill));
            Tree::new(bnf, shortest, &events)
        };
        Some([tree(0)?, tree(1)?])
    }

    /// The derivation from a start rule of all that one parser has read.
    fn history(&self, index: usize, side: usize) -> Vec<Event> {
        let bnf = &self.sets.bnf;
        let fill = |elements: &'a [Element]| elements.iter().copied().map(Event::Fill);
        let opening = |at: Position| {
            std::iter::once(Event::Expand(at.row, at.production)).chain(fill(bnf.before(at)))
        };
        let last = &self.nodes[index].state;
        let context: Vec<_> = self.around.path(last.root).collect();
        let mut events: Vec<_> = context.iter().rev().flat_map(|&at| opening(at)).collect();
        let mut backwards = Vec::new();
        let history = std::iter::successors(self.nodes[index].from, |&(at, _)| self.nodes[at].from);
        for (before, step) in history {
            let top = self.nodes[before].state.stacks[side].last().and_then(|top| top.row());
            match step {
                Move::Expand(productions) => {
                    backwards.extend(top.zip(productions[side]).map(|(r, p)| Event::Expand(r, p)));
                }
                Move::Read(element) => backwards.push(Event::Fill(element)),
                Move::Ascend(at) => events.extend(opening(at[side])),
            }
        }
        events.extend(backwards.into_iter().rev());
        events
    }
}
