//! A deterministic automaton over classes of characters, built from derivatives.

use std::collections::HashMap;

use ll1gen_runtime::for_generator::Prospect;

use super::alphabet::{Alphabet, Class};
use super::regex::{Regex, Regexes, group_by_class};
use super::terms::{Term, TermKind};
use crate::grammar::{TokenId, TokenSet};

pub(crate) type State = u16;

pub(crate) const DEAD: State = 0;
pub(crate) const START: State = 1;

/// The limits on states and on work, beyond what the literals account for.
pub(super) const MAX_STATES: usize = 5_000;
const MAX_WORK: usize = 1_500_000;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Dfa {
    pub alphabet: Alphabet,
    /// A row for each state, with an entry for each class.
    pub transitions: Vec<State>,
    /// For each state, the tokens that end there, of which the earlier wins.
    pub endings: Vec<Vec<Ending>>,
    /// If a token has conditions, the states in which tokens begin, by what precedes them. `START`
    /// is then for those who do not know that.
    pub starts: Vec<State>,
}

pub(crate) type Ending = (TokenId, Prospect);

pub(super) fn is_match((_, prospect): &Ending) -> bool {
    matches!(prospect, Prospect::Matches | Prospect::MatchesWord)
}

pub(super) fn may_match(ending: &Ending) -> bool {
    is_match(ending) || matches!(ending.1, Prospect::MatchesIf(_))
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
            TermKind::Literal { text, .. } | TermKind::Word { text, .. } => text.len(),
            _ => 0,
        };
        let spelt: usize = terms.iter().map(literal_len).sum();
        let max_states = (MAX_STATES + spelt).min(usize::from(State::MAX) - alphabet.len());
        let max_work = MAX_WORK + 4 * spelt * alphabet.len();
        regexes.work = 0;

        let start_count = terms.iter().map(|term| term.starts.len()).max().unwrap_or(0);
        let starts = (START + 1..).take(start_count).collect();
        let mut dfa = Dfa {
            alphabet: alphabet.clone(),
            transitions: Vec::new(),
            endings: Vec::new(),
            starts,
        };
        let mut states: Vec<Remains> =
            vec![vec![], terms.iter().map(|t| t.regex).enumerate().collect::<Vec<_>>()];
        for start in 0..start_count {
            let regex = |term: &Term| term.starts.get(start).copied().unwrap_or(term.regex);
            states.push(terms.iter().map(regex).enumerate().collect());
        }
        let mut ids: HashMap<Remains, State> = HashMap::new();
        while let Some(remains) = states.get(dfa.len()) {
            if states.len() > max_states || regexes.work > max_work {
                return Err(terms[most_varied(&states)].token);
            }
            let ending =
                if dfa.len() <= usize::from(START) + start_count { &[] } else { &remains[..] };
            let winner = ending.iter().find(|it| regexes.nullable(it.1)).map(|it| &terms[it.0]);
            let mut endings = Vec::new();
            for &(term, rest) in ending {
                let Term { token, prospect, .. } = terms[term];
                endings.extend(regexes.nullable(rest).then_some((token, prospect)));
                endings.extend(regexes.rare_prospects(&rest).map(|rare| (token, rare)));
            }
            // A line comment that begins like a nested one must not take its place.
            let opened = winner.is_some_and(|term| term.kind == TermKind::Opener);
            let mut edges = Vec::new();
            for &(term, rest) in remains {
                if !(opened
                    && matches!(terms[term].kind, TermKind::Pattern | TermKind::Word { .. }))
                {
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
            dfa.push_state(endings, &targets);
        }
        Ok(dfa)
    }

    pub(super) fn push_state(&mut self, endings: Vec<Ending>, targets: &[(Class, State)]) {
        let row = self.transitions.len();
        self.transitions.resize(row + self.alphabet.len(), DEAD);
        for &(class, target) in targets {
            self.transitions[row + usize::from(class)] = target;
        }
        self.endings.push(endings);
    }

    /// Forgets the endings that lose to another of their sort.
    pub(super) fn winners_only(mut self) -> Dfa {
        for endings in &mut self.endings {
            let mut is_settled = false;
            endings.retain(|ending| {
                let loses = is_settled && may_match(ending);
                is_settled |= is_match(ending);
                !loses
            });
            // Those with conditions keep their order, as the first that holds wins.
            endings.sort_by_key(|ending| ending.1.min(Prospect::MatchesIf(0)));
            endings.dedup_by_key(|ending| ending.1);
        }
        self
    }

    /// For each state, the endings that are no plain match.
    pub(super) fn rare_endings(&self) -> Vec<Vec<Ending>> {
        let rare =
            |endings: &Vec<Ending>| endings.iter().copied().filter(|it| !is_match(it)).collect();
        self.endings.iter().map(rare).collect()
    }

    /// The tokens that match in `state`, best first.
    pub fn matching(&self, state: State) -> impl Iterator<Item = TokenId> + use<'_> {
        self.endings[usize::from(state)].iter().filter(|it| is_match(it)).map(|ending| ending.0)
    }

    /// Like `matching`, with the tokens that match only before some texts.
    pub fn candidates(&self, state: State) -> impl Iterator<Item = TokenId> + use<'_> {
        self.endings[usize::from(state)].iter().filter(|it| may_match(it)).map(|ending| ending.0)
    }

    pub fn len(&self) -> usize {
        self.endings.len()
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
        self.matching(state).next()
    }

    /// The token that wins if `text` is all there is of it.
    pub fn winner(&self, text: &str) -> Option<TokenId> {
        self.accepted(text.chars().fold(START, |state, c| self.step(state, c)))
    }

    /// For each state, the token that the fewest further characters complete, or `End` for none.
    pub fn nearest_tokens(&self) -> Vec<TokenId> {
        let token = |state| self.candidates(state).next().unwrap_or(TokenId::END);
        let goals = self.states().filter(|&state| token(state) != TokenId::END);
        let found = nearest(&self.predecessors(), goals);
        found.into_iter().map(|goal| token(goal.map_or(DEAD, |(state, _)| state))).collect()
    }

    /// For each state, the tokens that end there or further on.
    pub(super) fn reachable(&self) -> Vec<TokenSet> {
        let predecessors = self.predecessors();
        let mut reachable = vec![TokenSet::default(); self.len()];
        for state in self.states() {
            for &(token, _) in &self.endings[usize::from(state)] {
                let mut pending = vec![state];
                while let Some(state) = pending.pop() {
                    if reachable[usize::from(state)].insert(token) {
                        pending.extend(&predecessors[usize::from(state)]);
                    }
                }
            }
        }
        reachable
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
    let mut counts = HashMap::new();
    for (term, _) in remains {
        *counts.entry(term).or_insert(0usize) += 1;
    }
    counts.into_iter().max_by_key(|&(term, count)| (count, term)).map_or(0, |(term, _)| term)
}
