//! Turns the states of the runtime's machine, for one token, into regexes with given derivatives.
//!
//! The automaton cannot look ahead. So at a condition it goes both ways, each under an assumption
//! about the text to come, and drops a way when a character refutes its assumption. A match whose
//! assumption is still open is left to the runtime to test. What conditions ask about the text
//! behind is part of the state, and so a token has a start for each thing that can precede it.

use std::collections::{HashMap, VecDeque};

use ll1gen_runtime::for_generator::{Machine, Prospect, Threads};
use ll1gen_runtime::v2::Instruction;

use super::alphabet::Alphabet;
use super::conditions::{Conditions, index_in};
use super::diagram::{FALSE, LAST_TOKEN, Node, Subject, TRUE};
use super::program::Program;
use super::regex::{Regex, Regexes};

/// How far one token is explored. A token that nests has no last state to reach.
const MOST_STATES: usize = 1000;
const MOST_NESTING_STATES: usize = 100;
const MOST_WORK: usize = 1_000_000;
/// How many different things may precede a token.
pub(super) const MOST_STARTS: usize = 500;
/// What one run of the machine under an assumption counts as work on the diagrams.
const RUN: usize = 20;

pub(super) struct Explored {
    pub starts: Vec<Regex>,
    /// Its outcome is an index into `starts`.
    pub start: Node,
    /// Some texts are left to the runtime: those that go beyond one level of recursion, or beyond
    /// the states that are nearest to the start.
    pub goes_deep: bool,
}

/// For each condition, what is left to ask of the text to come if it is met here, one character on,
/// and so on for as many as it looks behind.
type History = Vec<Vec<Node>>;

/// The threads under each of some assumptions, which exclude each other.
type Ways = Vec<(Node, Threads)>;

#[derive(Clone, PartialEq, Eq, Hash)]
struct State {
    ways: Ways,
    history: History,
}

/// The methods that give an `Option` give `None` if the conditions are too large.
struct Explorer<'e, 'a> {
    machine: Machine<'e>,
    /// The numbers of the token's conditions, in the order of a `History`.
    tests: Vec<u16>,
    conditions: &'e mut Conditions<'a>,
    regexes: &'e mut Regexes,
    known: HashMap<State, Regex>,
    pending: VecDeque<State>,
}

pub(super) fn explore(
    program: &Program,
    entry: u32,
    conditions: &mut Conditions,
    regexes: &mut Regexes,
    alphabet: &Alphabet,
) -> Option<Explored> {
    let most_states = if program.has_calls() { MOST_NESTING_STATES } else { MOST_STATES };
    let deep = regexes.state(false, vec![Prospect::Deep]);
    let mut tests = Vec::new();
    for instruction in &program.code {
        if let Instruction::Test(number) = *instruction {
            index_in(&mut tests, number);
        }
    }
    let (machine, (known, pending)) = (Machine::new(program.to_runtime()), Default::default());
    let mut explorer = Explorer { machine, tests, conditions, regexes, known, pending };
    let (start, starts) = explorer.starts(entry)?;

    let (letters, mut goes_deep) = (alphabet.representatives(), false);
    while let Some(state) = explorer.pending.pop_front() {
        let mut derivatives = Vec::new();
        for (class, &c) in (0..).zip(&letters) {
            let next = explorer.step(&state, class.into(), c)?;
            let is_full = explorer.known.len() >= most_states || explorer.machine.work > MOST_WORK;
            let rest = match explorer.known.get(&next) {
                _ if state.ways.iter().any(|way| explorer.machine.goes_deep(&way.1, c)) => deep,
                _ if next.ways.is_empty() => continue,
                Some(&known) => known,
                None if is_full => deep,
                None => explorer.add(next)?,
            };
            goes_deep |= rest == deep;
            derivatives.push((class, rest));
        }
        explorer.regexes.set_derivatives(explorer.known[&state], derivatives);
    }
    Some(Explored { starts, start, goes_deep })
}

impl Explorer<'_, '_> {
    fn starts(&mut self, entry: u32) -> Option<(Node, Vec<Regex>)> {
        let nodes = self.tests.iter().map(|&test| self.conditions.numbered[usize::from(test)]);
        let nodes: Vec<_> = nodes.map(|node| (node, self.conditions.reach_behind(node))).collect();
        let reach = nodes.iter().map(|it| it.1).max().unwrap_or(0);
        let (mut histories, mut known, mut answers) = (Vec::new(), HashMap::new(), Vec::new());
        for group in 0..self.conditions.group_count {
            let diagrams = &mut self.conditions.diagrams;
            // The characters before the token will push out all but the last entry.
            let blank = |&(node, reach): &(Node, Subject)| {
                let farthest = diagrams.shifted(diagrams.given(node, LAST_TOKEN, group), reach);
                (0..reach).map(|_| FALSE).chain([farthest]).collect()
            };
            let history = nodes.iter().map(blank).collect();
            answers.push(self.read_behind(history, -reach, &mut histories, &mut known)?);
        }
        let mut starts = Vec::new();
        for history in histories {
            let mut ways = Vec::new();
            self.assume(TRUE, &history, &mut ways, |machine, holds| machine.start(entry, holds))?;
            starts.push(self.add(State { ways, history })?);
        }
        Some((self.conditions.diagrams.branch(LAST_TOKEN, answers), starts))
    }

    /// The diagram that reads on from the distance `at` to the token, and gives the index of its
    /// history there in `histories`.
    fn read_behind(
        &mut self,
        history: History,
        at: Subject,
        histories: &mut Vec<History>,
        known: &mut HashMap<(History, Subject), Node>,
    ) -> Option<Node> {
        if at == 0 {
            let index = index_in(histories, history);
            return (index < MOST_STARTS).then_some(Node::Outcome(index as u16));
        }
        let key = (history, at);
        if let Some(&node) = known.get(&key) {
            return Some(node);
        }
        let mut answers = Vec::new();
        for value in 0..=self.conditions.edge() {
            let next = self.remember(&key.0, value)?;
            answers.push(self.read_behind(next, at + 1, histories, known)?);
        }
        let node = self.conditions.diagrams.branch(at, answers);
        known.insert(key, node);
        Some(node)
    }

    fn remember(&mut self, history: &History, value: usize) -> Option<History> {
        let diagrams = &mut self.conditions.diagrams;
        (!diagrams.exceeds(history.iter().map(Vec::len).sum())).then_some(())?;
        let next = |nodes: &Vec<Node>| {
            let nearer = nodes[1..].iter().map(|&node| diagrams.after(node, value));
            nearer.chain(nodes.last().copied()).collect()
        };
        Some(history.iter().map(next).collect())
    }

    fn step(&mut self, state: &State, class: usize, c: char) -> Option<State> {
        let (mut ways, history) = (Vec::new(), self.remember(&state.history, class)?);
        for (assumed, threads) in &state.ways {
            let assumed = self.conditions.diagrams.after(*assumed, class);
            self.assume(assumed, &history, &mut ways, |machine, holds| {
                machine.step(threads, c, holds)
            })?;
        }
        ways.sort_by_key(|way| way.0);
        Some(State { ways, history })
    }

    /// Adds to `ways` what `run` gives for each way in which the conditions that it meets can turn
    /// out, given that `assumed` holds.
    fn assume(
        &mut self,
        assumed: Node,
        history: &History,
        ways: &mut Ways,
        run: impl Fn(&mut Machine, &mut dyn FnMut(u16) -> bool) -> Threads,
    ) -> Option<()> {
        let diagrams = &mut self.conditions.diagrams;
        let mut pending = Vec::from_iter((assumed != FALSE).then_some(assumed));
        while let Some(mut assumed) = pending.pop() {
            let threads = run(&mut self.machine, &mut |test| {
                let condition = now(&self.tests, history, test);
                let (yes, no) =
                    (diagrams.and(assumed, condition), diagrams.choose(condition, FALSE, assumed));
                if yes != FALSE && no != FALSE {
                    pending.push(no);
                    assumed = yes;
                }
                yes != FALSE
            });
            (!diagrams.exceeds(pending.len() * RUN + ways.len())).then_some(())?;
            match ways.iter_mut().find(|way| way.1 == threads) {
                Some(way) => way.0 = diagrams.or(way.0, assumed),
                None if threads.has_matched() || threads.can_go_on() => {
                    ways.push((assumed, threads))
                }
                None => {}
            }
        }
        Some(())
    }

    fn add(&mut self, state: State) -> Option<Regex> {
        if let Some(&known) = self.known.get(&state) {
            return Some(known);
        }
        let diagrams = &mut self.conditions.diagrams;
        let matching = state.ways.iter().filter(|way| way.1.has_matched());
        let matches = matching.fold(FALSE, |any, way| diagrams.or(any, way.0));
        let holds = &mut |test| diagrams.holds_at_end(now(&self.tests, &state.history, test));
        let mut at_end = state.ways.iter().filter(|way| diagrams.holds_at_end(way.0));
        let at_end = at_end.any(|way| self.machine.matches_at_end(&way.1, holds));
        let mut rare = Vec::from_iter(at_end.then_some(Prospect::MatchesAtEnd));
        if let Node::Branch(_) = matches {
            rare.push(Prospect::MatchesIf(self.conditions.number(matches)?));
        }
        let regex = self.regexes.state(matches == TRUE, rare);
        self.known.insert(state.clone(), regex);
        self.pending.push_back(state);
        Some(regex)
    }
}

/// What the condition with the number `test` asks of the text to come.
fn now(tests: &[u16], history: &History, test: u16) -> Node {
    tests.iter().zip(history).find(|it| *it.0 == test).map_or(FALSE, |(_, nodes)| nodes[0])
}
