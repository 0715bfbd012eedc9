//! The automaton as generated code sees it: with edges on bytes, and with its loops found.

use super::bytes::Bytes;
use crate::grammar::TokenId;
use crate::lexer::{DEAD, Lexer, State, nearest};

/// States are numbered breadth first, and only so many get code; the rest is left to the tables.
const MAX_STATES: usize = 256;

pub(super) struct Graph {
    nodes: Vec<Node>,
}

#[derive(Default)]
pub(super) struct Node {
    /// The bytes on which the state stays as it is.
    pub run: Bytes,
    /// To other states; `None` is an edge that only the tables can follow.
    pub edges: Vec<(Bytes, Option<State>)>,
    pub accepted: Option<TokenId>,
    pub may_end_keyword: bool,
    /// Giving up here is more than backing up: it is the body of a string or a comment, or the
    /// opener of a token that nests.
    pub needs_tables: bool,
    /// How many other states have an edge to it.
    pub predecessors: usize,
    /// Among the states that share a cycle with this one, that at which their loop begins.
    pub head: Option<State>,
}

impl Graph {
    pub fn new(lexer: &Lexer) -> Graph {
        let states = lexer.dfa.states().take(MAX_STATES);
        let mut nodes: Vec<_> = states.map(|state| node(lexer, state)).collect();
        for state in lexer.keywords.iter().flat_map(|keyword| keyword.end_states(&lexer.dfa)) {
            if let Some(node) = nodes.get_mut(usize::from(state)) {
                node.may_end_keyword = true;
            }
        }
        let mut graph = Graph { nodes };
        graph.find_loops();
        graph
    }

    fn find_loops(&mut self) {
        let states = 0..self.nodes.len() as State;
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
            let node = &mut self.nodes[usize::from(state)];
            node.head = busiest.filter(|_| cycle.len() > 1);
            node.predecessors = predecessors[usize::from(state)].len();
        }
    }
}

impl std::ops::Index<State> for Graph {
    type Output = Node;

    fn index(&self, state: State) -> &Node {
        &self.nodes[usize::from(state)]
    }
}

fn node(lexer: &Lexer, state: State) -> Node {
    let accepted = lexer.dfa.accepted(state).filter(|&token| token != TokenId::END);
    let nests = lexer.nested.iter().any(|nested| Some(nested.0) == accepted);
    let mut node = Node {
        accepted: accepted.filter(|_| !nests),
        needs_tables: nests || lexer.tables.bodies[usize::from(state)] != TokenId::END.0,
        ..Node::default()
    };
    // A state that stays as it is on all other text can take a character a byte at a time.
    let beyond_ascii = sole_target_beyond_ascii(lexer, state)
        .filter(|&target| sole_target_beyond_ascii(lexer, target) == Some(target));
    let row = lexer.dfa.row(state);
    let ascii = (0..0x80).map(|byte| {
        (Bytes(vec![byte]), Some(row[usize::from(lexer.tables.classes[usize::from(byte)])]))
    });
    for (bytes, target) in ascii.chain(Some((Bytes::non_ascii(), beyond_ascii))) {
        let target = target.filter(|&target| usize::from(target) < MAX_STATES);
        match node.edges.iter_mut().find(|edge| edge.1 == target) {
            _ if target == Some(DEAD) => {}
            _ if target == Some(state) => node.run.0.extend(bytes.0),
            Some(edge) => edge.0.0.extend(bytes.0),
            None => node.edges.push((bytes, target)),
        }
    }
    node
}

fn sole_target_beyond_ascii(lexer: &Lexer, state: State) -> Option<State> {
    let row = lexer.dfa.row(state);
    let mut targets = lexer.tables.classes[0x80..].iter().map(|&class| row[usize::from(class)]);
    targets.next().filter(|&first| targets.all(|target| target == first))
}
