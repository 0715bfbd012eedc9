//! The automaton as generated code sees it: with edges on bytes, and with its loops found.

use ll1gen_runtime::for_generator::Prospect;

use super::bytes::Bytes;
use crate::grammar::TokenId;
use crate::lexer::{DEAD, Enclosed, ModeLexer, State, nearest};

/// States are numbered breadth first, and only so many get code; the rest is left to the tables.
const MAX_STATES: usize = 256;

pub(super) struct Graph {
    junctions: Vec<Junction>,
}

#[derive(Default)]
pub(super) struct Junction {
    /// The bytes on which the state stays as it is.
    pub run: Bytes,
    /// To other states; `None` is an edge that only the tables can follow.
    pub edges: Vec<(Bytes, Option<State>)>,
    pub accepted: Option<TokenId>,
    /// That token does not end within a word.
    pub is_word: bool,
    pub may_end_keyword: bool,
    /// Giving up here is more than backing up: it is the body of a string or a comment, or the
    /// token is not yet settled.
    pub needs_tables: bool,
    /// How many other states have an edge to it.
    pub predecessors: usize,
    /// Among the states that share a cycle with this one, that at which their loop begins.
    pub head: Option<State>,
}

impl Graph {
    pub fn new(mode: &ModeLexer, enclosed: &Enclosed) -> Graph {
        let states = mode.dfa.states().take(MAX_STATES);
        let mut junctions: Vec<_> = states.map(|state| junction(mode, enclosed, state)).collect();
        for state in mode.keywords.iter().flat_map(|keyword| keyword.end_states(&mode.dfa)) {
            if let Some(junction) = junctions.get_mut(usize::from(state)) {
                junction.may_end_keyword = !is_doubtful(mode, state);
            }
        }
        let mut graph = Graph { junctions };
        graph.find_loops();
        graph
    }

    fn find_loops(&mut self) {
        let states = 0..self.junctions.len() as State;
        let mut predecessors = vec![Vec::new(); states.len()];
        for state in states.clone() {
            for target in self[state].edges.iter().filter_map(|edge| edge.1) {
                predecessors[usize::from(target)].push(state);
            }
        }
        let ways: Vec<_> =
            states.clone().map(|to| nearest(&predecessors, std::iter::once(to))).collect();
        let reaches = |from: State, to: State| ways[usize::from(to)][usize::from(from)].is_some();
        for state in states.clone() {
            let cycle: Vec<_> = states
                .clone()
                .filter(|&other| reaches(state, other) && reaches(other, state))
                .collect();
            let busiest =
                cycle.iter().rev().copied().max_by_key(|&member| self[member].run.0.len());
            let junction = &mut self.junctions[usize::from(state)];
            junction.head = busiest.filter(|_| cycle.len() > 1);
            junction.predecessors = predecessors[usize::from(state)].len();
        }
    }
}

impl std::ops::Index<State> for Graph {
    type Output = Junction;

    fn index(&self, state: State) -> &Junction {
        &self.junctions[usize::from(state)]
    }
}

/// Whether it takes more than the state to know which token ends there.
fn is_doubtful(mode: &ModeLexer, state: State) -> bool {
    let is_usual = |&(token, prospect): &(TokenId, Prospect)| {
        prospect != Prospect::Deep && mode.dfa.accepted(state) == Some(token)
    };
    !mode.dfa.endings[usize::from(state)].iter().all(is_usual)
}

fn junction(mode: &ModeLexer, enclosed: &Enclosed, state: State) -> Junction {
    let endings = &mode.dfa.endings[usize::from(state)];
    // If the condition of an opener holds, no longer match of a pattern counts.
    let stops_code = |&(token, prospect): &(TokenId, Prospect)| match prospect {
        Prospect::MatchesIf(_) => enclosed.has_opener(token),
        _ => prospect == Prospect::Deep,
    };
    if endings.iter().any(stops_code) {
        return Junction { needs_tables: true, ..Junction::default() };
    }
    let accepted = mode.dfa.accepted(state).filter(|&token| token != TokenId::END);
    let is_unsettled =
        is_doubtful(mode, state) || accepted.is_some_and(|token| enclosed.has_opener(token));
    let mut junction = Junction {
        accepted: accepted.filter(|_| !is_unsettled),
        is_word: endings.iter().any(|ending| ending.1 == Prospect::MatchesWord),
        needs_tables: is_unsettled || mode.tables.bodies[usize::from(state)] != TokenId::END.0,
        ..Junction::default()
    };
    // A state that stays as it is on all other text can take a character a byte at a time.
    let beyond_ascii = sole_target_beyond_ascii(mode, state)
        .filter(|&target| sole_target_beyond_ascii(mode, target) == Some(target));
    let row = mode.dfa.row(state);
    let ascii = (0..0x80).map(|byte| {
        (Bytes(vec![byte]), Some(row[usize::from(mode.tables.classes[usize::from(byte)])]))
    });
    for (bytes, target) in ascii.chain(Some((Bytes::non_ascii(), beyond_ascii))) {
        let target = target.filter(|&target| usize::from(target) < MAX_STATES);
        match junction.edges.iter_mut().find(|edge| edge.1 == target) {
            _ if target == Some(DEAD) => {}
            _ if target == Some(state) => junction.run.0.extend(bytes.0),
            Some(edge) => edge.0.0.extend(bytes.0),
            None => junction.edges.push((bytes, target)),
        }
    }
    junction
}

fn sole_target_beyond_ascii(mode: &ModeLexer, state: State) -> Option<State> {
    let row = mode.dfa.row(state);
    let mut targets = mode.tables.classes[0x80..].iter().map(|&class| row[usize::from(class)]);
    targets.next().filter(|&first| targets.all(|target| target == first))
}
