//! A deterministic automaton over classes of characters, built from derivatives.

use std::collections::{BTreeMap, HashMap};

use super::alphabet::{Alphabet, Class};
use super::regex::{Regex, Regexes, group_by_class};
use super::terms::{Term, TermKind};
use crate::grammar::TokenId;

pub(crate) type State = u16;

pub(crate) const DEAD: State = 0;
pub(crate) const START: State = 1;

/// The limits on states and on work, beyond what the literals account for.
const MAX_STATES: usize = 5_000;
const MAX_WORK: usize = 1_500_000;

#[derive(Clone, Debug)]
pub(crate) struct Dfa {
    pub alphabet: Alphabet,
    /// A row for each state, with an entry for each class.
    pub transitions: Vec<State>,
    /// The token that wins if the text ends in a state.
    pub accepts: Vec<Option<TokenId>>,
}

/// What is left of each term that can still match, by its index.
type Remains = Vec<(usize, Regex)>;

impl Dfa {
    /// The automaton, not yet minimal, or the token that is most to blame if it grows too large.
    pub(super) fn new(
        terms: &[Term],
        regexes: &mut Regexes,
        alphabet: &Alphabet,
    ) -> Result<Dfa, TokenId> {
        let literal_len = |term: &Term| match &term.kind {
            TermKind::Literal { text, .. } => text.len(),
            _ => 0,
        };
        let spelt: usize = terms.iter().map(literal_len).sum();
        let max_states = (MAX_STATES + spelt).min(usize::from(State::MAX) - alphabet.len());
        let max_work = MAX_WORK + 4 * spelt * alphabet.len();
        regexes.work = 0;

        let mut dfa =
            Dfa { alphabet: alphabet.clone(), transitions: Vec::new(), accepts: Vec::new() };
        let mut states: Vec<Remains> =
            vec![vec![], terms.iter().map(|t| t.regex).enumerate().collect::<Vec<_>>()];
        let mut ids: HashMap<Remains, State> = HashMap::new();
        while let Some(remains) = states.get(dfa.len()) {
            if states.len() > max_states || regexes.work > max_work {
                return Err(terms[most_varied(&states)].token);
            }
            let matching = remains.iter().find(|&&(_, rest)| regexes.nullable(rest));
            let winner = matching.filter(|_| dfa.len() != usize::from(START)).map(|m| &terms[m.0]);
            // A line comment that begins like a nested one must not take its place.
            let opened = winner.is_some_and(|term| term.kind == TermKind::Opener);
            let mut edges = Vec::new();
            for &(term, rest) in remains {
                if !(opened && terms[term].kind == TermKind::Pattern) {
                    let derivatives = regexes.derivatives(rest, alphabet);
                    edges.extend(derivatives.iter().map(|&(class, rest)| (class, (term, rest))));
                }
            }
            regexes.work += edges.len();
            let targets = group_by_class(&mut edges, |next| {
                *ids.entry(next.to_vec()).or_insert_with(|| {
                    states.push(next.to_vec());
                    (states.len() - 1) as State
                })
            });
            dfa.push_state(winner.map(|term| term.token), &targets);
        }
        Ok(dfa)
    }

    fn push_state(&mut self, accepted: Option<TokenId>, targets: &[(Class, State)]) {
        let row = self.transitions.len();
        self.transitions.resize(row + self.alphabet.len(), DEAD);
        for &(class, target) in targets {
            self.transitions[row + usize::from(class)] = target;
        }
        self.accepts.push(accepted);
    }

    pub fn len(&self) -> usize {
        self.accepts.len()
    }

    pub fn states(&self) -> impl Iterator<Item = State> + use<> {
        0..self.len() as State
    }

    pub fn row(&self, state: State) -> &[State] {
        &self.transitions[usize::from(state) * self.alphabet.len()..][..self.alphabet.len()]
    }

    pub fn step(&self, state: State, c: char) -> State {
        self.row(state)[usize::from(self.alphabet.class(c))]
    }

    pub fn accepted(&self, state: State) -> Option<TokenId> {
        self.accepts[usize::from(state)]
    }

    /// The token that wins if `text` is all there is of it.
    pub fn winner(&self, text: &str) -> Option<TokenId> {
        self.accepted(text.chars().fold(START, |state, c| self.step(state, c)))
    }

    /// For each state, the token that the fewest further characters complete, or `End` for none.
    pub fn nearest_tokens(&self) -> Vec<TokenId> {
        let token = |state| self.accepted(state).unwrap_or(TokenId::END);
        let goals = self.states().filter(|&state| token(state) != TokenId::END);
        let found = nearest(&self.predecessors(), goals);
        found.into_iter().map(|goal| token(goal.map_or(DEAD, |(state, _)| state))).collect()
    }

    /// For each state, those with an edge to it.
    pub fn predecessors(&self) -> Vec<Vec<State>> {
        let mut predecessors = vec![Vec::new(); self.len()];
        for state in self.states() {
            for &target in self.row(state).iter().filter(|&&target| target != DEAD) {
                let list = &mut predecessors[usize::from(target)];
                if list.last() != Some(&state) {
                    list.push(state);
                }
            }
        }
        predecessors
    }
}

/// For each state, the nearest of `goals` that it can reach, and in how many steps.
pub(crate) fn nearest(
    predecessors: &[Vec<State>],
    goals: impl Iterator<Item = State>,
) -> Vec<Option<(State, usize)>> {
    let mut found = vec![None; predecessors.len()];
    let mut queue: std::collections::VecDeque<_> = goals.map(|goal| (goal, goal, 0)).collect();
    while let Some((state, goal, steps)) = queue.pop_front() {
        let state = usize::from(state);
        if found[state].is_none() {
            found[state] = Some((goal, steps));
            queue.extend(predecessors[state].iter().map(|&before| (before, goal, steps + 1)));
        }
    }
    found
}

/// The term that has the most different remains.
fn most_varied(states: &[Remains]) -> usize {
    let mut remains = states.concat();
    remains.sort();
    remains.dedup();
    let mut counts = BTreeMap::new();
    for (term, _) in remains {
        *counts.entry(term).or_insert(0usize) += 1;
    }
    counts.into_iter().max_by_key(|&(_, count)| count).map_or(0, |(term, _)| term)
}
