//! From the graph of states to functions, loops and matches.
//!
//! The code need not cover the automaton: wherever that is tangled or large, it declines, and the
//! tables lex the token. No function calls itself, directly or not.

use super::bytes::Bytes;
use super::graph::Graph;
use crate::grammar::TokenId;
use crate::lexer::{START, State};

const MAX_FUNCTIONS: usize = 64;
/// Arms in the whole lexer.
const MAX_ARMS: usize = 600;
/// Matches within one another.
const MAX_DEPTH: usize = 4;
/// The bytes in a slice pattern, and the ways to choose among its alternatives, all of which the
/// compiler goes through.
const MAX_PATTERN: (usize, usize) = (12, 100);
/// The slice patterns that may stand in for one edge.
const MAX_PATTERNS: usize = 4;
/// Steps in a function that is inlined.
const MAX_INLINED: usize = 48;

pub(super) struct Function {
    pub state: State,
    pub body: Move,
    /// Itself or through a call; it must then be told where the token starts.
    pub looks_up_keywords: bool,
    /// In steps, with those of the calls that are inlined.
    size: usize,
}

#[derive(PartialEq)]
pub(super) enum Move {
    /// Leave the token to the tables.
    Decline,
    Accept(TokenId),
    /// Accept the token, unless a word goes on.
    Word(TokenId),
    /// Accept the keyword that has been read, or else this token, or else decline.
    Keyword(Option<TokenId>),
    /// The function with this index.
    Call(usize),
    /// Go back to the start of the function.
    Repeat,
    /// Pass over the bytes on which this state stays as it is.
    Skip(State, Box<Move>),
    Match {
        arms: Vec<(Vec<Bytes>, Move)>,
        otherwise: Box<Move>,
    },
}

impl Move {
    /// This step and all within it.
    pub fn all(&self) -> Vec<&Move> {
        let inner = match self {
            Move::Skip(_, then) => then.all(),
            Move::Match { arms, otherwise } => arms
                .iter()
                .flat_map(|(_, step)| step.all())
                .chain(otherwise.all())
                .collect::<Vec<_>>(),
            _ => Vec::new(),
        };
        [vec![self], inner].concat()
    }
}

impl Function {
    fn new(state: State, body: Move) -> Function {
        Function { state, body, looks_up_keywords: false, size: 0 }
    }

    /// A call would send every token's kind and end through memory, but inlining must not
    /// multiply the code without bound.
    pub fn is_inlined(&self) -> bool {
        self.size <= MAX_INLINED
    }
}

/// The first function is that of the start state.
pub(super) fn functions(graph: &Graph) -> Vec<Function> {
    let mut shaper = Shaper { graph, called: vec![START], path: Vec::new(), arms: 0 };
    let mut functions = Vec::new();
    while let Some(&state) = shaper.called.get(functions.len()) {
        functions.push(Function::new(state, shaper.expand(state)));
    }
    sum_up(&mut functions, 0);
    functions
}

/// Works out what depends on the callees of a function, and first does so for them.
fn sum_up(functions: &mut [Function], index: usize) {
    let steps = functions[index].body.all();
    let mut looks_up_keywords = steps.iter().any(|step| matches!(step, Move::Keyword(_)));
    let mut size = steps.len();
    let callee = |step: &&Move| if let Move::Call(callee) = step { Some(*callee) } else { None };
    for callee in steps.iter().filter_map(callee).collect::<Vec<_>>() {
        if functions[callee].size == 0 {
            sum_up(functions, callee);
        }
        looks_up_keywords |= functions[callee].looks_up_keywords;
        size += if functions[callee].is_inlined() { functions[callee].size } else { 0 };
    }
    (functions[index].looks_up_keywords, functions[index].size) = (looks_up_keywords, size);
}

/// Puts the widest arm after the narrow ones, where it need not leave out their bytes.
fn simplify(arms: &mut [(Vec<Bytes>, Move)]) {
    arms.sort_by_key(|(pattern, _)| (pattern.len(), pattern[0].0.len()));
    let single = arms.partition_point(|(pattern, _)| pattern.len() == 1);
    if let Some(((widest, _), others)) = arms[..single].split_last_mut() {
        let taken: Vec<_> = others.iter().flat_map(|(pattern, _)| &pattern[0].0).copied().collect();
        widest[0].fill_gaps(&taken);
    }
}

struct Shaper<'g> {
    graph: &'g Graph,
    called: Vec<State>,
    /// The states being expanded, from that of the function on.
    path: Vec<State>,
    arms: usize,
}

impl Shaper<'_> {
    fn expand(&mut self, state: State) -> Move {
        let junction = &self.graph[state];
        let otherwise = match junction.accepted {
            accepted if junction.may_end_keyword => Move::Keyword(accepted),
            Some(token) if junction.is_word => Move::Word(token),
            Some(token) => Move::Accept(token),
            None => Move::Decline,
        };
        self.path.push(state);
        let mut arms = Vec::new();
        for (bytes, target) in &junction.edges {
            let edge = (vec![bytes.clone()], *target);
            // The first match must stay one of single bytes, to become a jump table.
            let patterns = self.lengthen(&edge).filter(|_| state != START).unwrap_or(vec![edge]);
            for (pattern, target) in patterns {
                self.arms += 1;
                arms.push((pattern, target.map_or(Move::Decline, |target| self.enter(target))));
            }
        }
        self.path.pop();

        if otherwise == Move::Decline {
            arms.retain(|(_, step)| *step != Move::Decline);
        }
        if state == START {
            // Letters first: testing for them before the jump table is the more predictable.
            arms.sort_by_key(|(pattern, _)| pattern[0].0.len() < 26);
        } else {
            simplify(&mut arms);
        }
        let step = match arms.is_empty() {
            true => otherwise,
            false => Move::Match { arms, otherwise: Box::new(otherwise) },
        };
        match junction.run.0.is_empty() || step == Move::Decline {
            true => step,
            false => Move::Skip(state, Box::new(step)),
        }
    }

    /// Patterns that follow `edge` on through states in which nothing can end. If none of them
    /// fits, the text ends in the state before, so backing up costs nothing.
    fn lengthen(
        &self,
        edge: &(Vec<Bytes>, Option<State>),
    ) -> Option<Vec<(Vec<Bytes>, Option<State>)>> {
        let (pattern, target) = edge;
        let junction = &self.graph[(*target)?];
        let has_own_code =
            junction.accepted.is_some() || junction.may_end_keyword || junction.needs_tables;
        if has_own_code || !junction.run.0.is_empty() || junction.head == *target {
            return None;
        }
        let mut patterns = Vec::new();
        for (bytes, next) in &junction.edges {
            let longer = ([pattern, std::slice::from_ref(bytes)].concat(), *next);
            let ways: usize = longer.0.iter().map(|bytes| bytes.ranges().len()).product();
            if longer.0.len() > MAX_PATTERN.0 || ways > MAX_PATTERN.1 {
                return None;
            }
            patterns.extend(self.lengthen(&longer).unwrap_or(vec![longer]));
            if patterns.len() > MAX_PATTERNS {
                return None;
            }
        }
        Some(patterns)
    }

    fn enter(&mut self, state: State) -> Move {
        let junction = &self.graph[state];
        let function = self.path[0];
        let has_room = self.arms < MAX_ARMS;
        let may_nest = has_room && self.path.len() < MAX_DEPTH && !self.path.contains(&state);
        let is_head = junction.head == Some(state);
        let in_same_loop = junction.head.is_some() && junction.head == self.graph[function].head;
        let is_simple = junction.run.0.is_empty() && junction.predecessors == 1 && !is_head;

        if state == function && is_head {
            Move::Repeat
        } else if junction.edges.is_empty() || may_nest && (is_simple || in_same_loop && !is_head) {
            self.expand(state)
        } else if in_same_loop && !is_head {
            Move::Decline
        } else if let Some(index) = self.called.iter().position(|&called| called == state) {
            Move::Call(index)
        } else if has_room && self.called.len() < MAX_FUNCTIONS {
            self.called.push(state);
            Move::Call(self.called.len() - 1)
        } else {
            Move::Decline
        }
    }
}
