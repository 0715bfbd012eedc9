//! From an automaton to EBNF, by eliminating states.
//!
//! Only a state whose edges all lead to one other state is eliminated, so no choice is ever made
//! earlier than the automaton makes it, and the result is LL(1). Where no such state is left, one
//! becomes a rule of its own, which the edges to it end by calling.

use std::collections::BTreeSet;

use super::automaton::{Automaton, EXIT, Edge, START};
use super::draft::{Draft, call, extended, group, sequence};
use crate::analysis::graph::Components;
use crate::grammar::{Alternative, Item, ItemKind, Repetition, RuleId, for_each_item};

/// What would be written twice gets a rule if it has more items than this.
const MAX_REPEATED: usize = 6;
/// So does what is nested more deeply than this.
const MAX_DEPTH: usize = 4;

/// Gives `rule` the language of the automaton, with helper rules where they are needed.
pub(super) fn define(draft: &mut Draft, rule: RuleId, mut automaton: Automaton) {
    automaton.simplify(&draft.grammar);
    let is_empty = automaton.0[START].is_empty();
    let mut reducer = Reducer { draft, automaton, roots: Vec::new(), rule };
    if is_empty {
        reducer.automaton.0[START].push(Edge { label: call(rule), target: EXIT });
    }
    reducer.add_root(rule, START);
    while reducer.step().is_some() {}
    for (rule, root) in reducer.roots {
        let edges = std::mem::take(&mut reducer.automaton.0[root]);
        reducer.draft.grammar.rules[rule.index()].alternatives =
            spliced(edges.into_iter().map(|edge| edge.label).collect());
    }
}

struct Reducer<'a> {
    draft: &'a mut Draft,
    rule: RuleId,
    automaton: Automaton,
    /// The rules being defined, each with a state that no edge leads to.
    roots: Vec<(RuleId, usize)>,
}

impl Reducer<'_> {
    /// Takes the step that duplicates the least text. `None` once only the roots are left.
    fn step(&mut self) -> Option<()> {
        let sources = self.sources();
        let is_ready =
            |&state: &usize| !sources[state].is_empty() && self.sole_target(state).is_some();
        let ready: Vec<usize> = (0..sources.len()).filter(is_ready).collect();
        if let Some(&unshared) = ready.iter().rfind(|&&state| sources[state].len() == 1) {
            self.eliminate(unshared, &sources[unshared]);
            return Some(());
        }
        let mut cycles = Components::new(&self.automaton.targets()).members;
        cycles.retain(|states| states.len() > 1 || !self.can_loop(states[0]));
        let mut knots = cycles.iter().filter(|states| !states.iter().any(|it| ready.contains(it)));
        if let Some((states, ends)) = knots.find_map(|it| Some((it, self.ends(it, &sources)?))) {
            self.enclose(states, ends);
        } else if let Some(&state) = ready.iter().min_by_key(|&&state| self.size(state)) {
            self.eliminate(state, &sources[state]);
        } else {
            let merit = |&state: &usize| (self.sole_root(state).is_some(), sources[state].len());
            self.cut(cycles.first()?.iter().rev().copied().max_by_key(merit)?);
        }
        Some(())
    }

    fn add_root(&mut self, rule: RuleId, state: usize) {
        self.roots.push((rule, self.automaton.0.len()));
        self.automaton.0.push(vec![Edge::empty(state)]);
    }

    /// For each state, the others that have an edge to it.
    fn sources(&self) -> Vec<BTreeSet<usize>> {
        let mut sources = vec![BTreeSet::new(); self.automaton.0.len()];
        for (state, edges) in self.automaton.0.iter().enumerate() {
            for edge in edges.iter().filter(|edge| edge.target != state) {
                sources[edge.target].insert(state);
            }
        }
        sources
    }

    /// Whether a state's edges to itself can be a loop before its others. Guards keep their order.
    fn can_loop(&self, state: usize) -> bool {
        let edges = &self.automaton.0[state];
        edges.iter().all(|edge| edge.target != state)
            || edges.iter().all(|edge| edge.target == state || !edge.is_guarded())
    }

    fn sole_target(&self, state: usize) -> Option<usize> {
        let mut targets =
            self.automaton.0[state].iter().map(|edge| edge.target).filter(|&t| t != state);
        let target = targets.next()?;
        (targets.all(|other| other == target) && self.can_loop(state)).then_some(target)
    }

    fn size(&self, state: usize) -> usize {
        self.automaton.0[state].iter().map(|edge| count(std::slice::from_ref(&edge.label))).sum()
    }

    fn eliminate(&mut self, state: usize, sources: &BTreeSet<usize>) {
        let target = self.sole_target(state).expect("only such states are eliminated");
        let edges = std::mem::take(&mut self.automaton.0[state]);
        let (rounds, exits): (Vec<_>, Vec<_>) =
            edges.into_iter().partition(|edge| edge.target == state);
        let rounds = spliced(rounds.into_iter().map(|edge| edge.label).collect());
        let mut items =
            Vec::from_iter((!rounds.is_empty()).then(|| group(Repetition::ZeroOrMore, rounds)));
        items.extend(choice(exits.into_iter().map(|edge| edge.label).collect()));

        sources.iter().for_each(|&source| self.merge_edges(source, state));
        let arrivals =
            self.automaton.0.iter().flatten().filter(|edge| edge.target == state).count();
        let body = [sequence(items)];
        let is_whole = self.sole_root(state).is_some() && arrivals == 1;
        let is_unwieldy = arrivals > 1 && count(&body) > MAX_REPEATED || depth(&body) > MAX_DEPTH;
        let [mut body] = body;
        if is_unwieldy && !is_whole {
            let role = if target == EXIT { "rest" } else { "part" };
            body = call(self.draft.helper(self.rule, role, spliced(vec![body])));
        }
        self.redirect(|_| true, state, &body.items, target);
    }

    /// Makes one edge of those from `source` to `target`, so that what follows is written once.
    fn merge_edges(&mut self, source: usize, target: usize) {
        let edges = &mut self.automaton.0[source];
        let is_all = edges.iter().all(|edge| edge.target == target);
        let merges = |edge: &Edge| edge.target == target && (is_all || !edge.is_guarded());
        let Some(first) = edges.iter().position(merges) else { return };
        let labels: Vec<_> =
            edges.extract_if(.., |edge| merges(edge)).map(|edge| edge.label).collect();
        let label =
            <[_; 1]>::try_from(labels).map_or_else(|all| sequence(choice(all)), |[one]| one);
        edges.insert(first, Edge { label, target });
    }

    /// Edges to `old` from the states that `applies` to go on with `items`, and lead to `new`.
    fn redirect(
        &mut self,
        applies: impl Fn(usize) -> bool,
        old: usize,
        items: &[Item],
        new: usize,
    ) {
        let states = self.automaton.0.iter_mut().enumerate().filter(|(state, _)| applies(*state));
        for edge in states.flat_map(|(_, edges)| edges).filter(|edge| edge.target == old) {
            let label = std::mem::replace(&mut edge.label, sequence(Vec::new()));
            *edge = Edge { label: extended(label, items), target: new };
        }
    }

    /// The rule that does nothing but go to a state.
    fn sole_root(&self, state: usize) -> Option<(RuleId, usize)> {
        self.roots.iter().copied().find(|&(_, root)| match &self.automaton.0[root][..] {
            [edge] => edge.target == state && edge.label.items.is_empty() && !edge.is_guarded(),
            _ => false,
        })
    }

    /// The one state at which a cycle is entered, and the one that comes after it, unless the rule
    /// ends there.
    fn ends(&self, states: &[usize], sources: &[BTreeSet<usize>]) -> Option<(usize, usize)> {
        let is_outside = |state: &usize| !states.contains(state);
        let entries = states.iter().filter(|&&state| sources[state].iter().any(is_outside));
        let edges = states.iter().flat_map(|&state| &self.automaton.0[state]);
        let exits = BTreeSet::from_iter(edges.map(|edge| edge.target).filter(is_outside));
        match (&Vec::from_iter(entries)[..], &Vec::from_iter(exits)[..]) {
            (&[&entry], &[next]) if next != EXIT => Some((entry, next)),
            _ => None,
        }
    }

    /// Moves a cycle into a rule of its own, so that what comes after it is written once.
    fn enclose(&mut self, states: &[usize], (entry, next): (usize, usize)) {
        let rule = self.draft.helper(self.rule, "list", Vec::new());
        self.sources()[entry].iter().for_each(|&source| self.merge_edges(source, entry));
        self.redirect(|source| states.contains(&source), next, &[], EXIT);
        self.redirect(|source| !states.contains(&source), entry, &call(rule).items, next);
        self.add_root(rule, entry);
    }

    /// Makes a state the beginning of a rule, which the edges to it end by calling.
    fn cut(&mut self, state: usize) {
        let (rule, root) = self.sole_root(state).unwrap_or_else(|| {
            let rule = self.draft.helper(self.rule, "rest", Vec::new());
            self.add_root(rule, state);
            (rule, self.automaton.0.len() - 1)
        });
        let keeps_loop = self.can_loop(state);
        let applies = |source| source != root && !(source == state && keeps_loop);
        self.sources()[state].iter().for_each(|&source| self.merge_edges(source, state));
        self.redirect(applies, state, &call(rule).items, EXIT);
    }
}

/// The items that match any one of the alternatives.
fn choice(alternatives: Vec<Alternative>) -> Vec<Item> {
    let mut alternatives = spliced(alternatives);
    let empty = alternatives.iter().position(|it| is_plain(it) && it.items.is_empty());
    match (empty.map(|index| alternatives.remove(index)), &mut alternatives[..]) {
        (_, []) => Vec::new(),
        (Some(_), _) => vec![group(Repetition::Optional, alternatives)],
        (None, [only]) if is_plain(only) => std::mem::take(&mut only.items),
        (None, _) => vec![group(Repetition::Once, alternatives)],
    }
}

/// Alternatives that are nothing but a choice give way to its alternatives.
fn spliced(alternatives: Vec<Alternative>) -> Vec<Alternative> {
    let is_alone = alternatives.len() == 1;
    let splice = |mut alternative: Alternative| {
        let is_plain = is_plain(&alternative);
        match &mut alternative.items[..] {
            [Item { kind: ItemKind::Group(repetition, inner), .. }]
                if is_plain
                    && !repetition.may_repeat()
                    && (is_alone || inner.iter().all(|it| it.guard.is_none())) =>
            {
                inner.extend(repetition.may_skip().then(|| sequence(Vec::new())));
                std::mem::take(inner)
            }
            _ => vec![alternative],
        }
    };
    alternatives.into_iter().flat_map(splice).collect()
}

fn is_plain(alternative: &Alternative) -> bool {
    alternative.guard.is_none() && alternative.mistake.is_none()
}

fn count(alternatives: &[Alternative]) -> usize {
    let mut count = 0;
    for_each_item(alternatives, &mut |_| count += 1);
    count
}

fn depth(alternatives: &[Alternative]) -> usize {
    let of_item = |item: &Item| match &item.kind {
        ItemKind::Group(_, inner) => 1 + depth(inner),
        _ => 0,
    };
    alternatives.iter().flat_map(|it| &it.items).map(of_item).max().unwrap_or(0)
}
