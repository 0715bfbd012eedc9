//! Random texts for tokens, as walks through the automaton.

use std::cell::OnceCell;

use super::{PLEASANT, Sampler, letters};
use crate::grammar::{Grammar, TokenId, TokenKind};
use crate::lexer::{Dfa, START, State, nearest};

/// How many characters at the start of `PLEASANT` are small letters or digits.
const PLAIN: usize = 36;

/// What a walk needs to find its way to a token.
pub(super) struct Walks<'a> {
    grammar: &'a Grammar,
    /// The most pleasant character of each class, best first.
    letters: Vec<char>,
    predecessors: OnceCell<Vec<Vec<State>>>,
    /// For each token, how far each state is from accepting it.
    distances: Vec<OnceCell<Vec<Option<usize>>>>,
}

impl<'a> Walks<'a> {
    pub fn new(dfa: &Dfa, grammar: &'a Grammar) -> Walks<'a> {
        Walks {
            grammar,
            letters: letters(dfa).into_iter().map(|(c, _)| c).collect(),
            predecessors: OnceCell::new(),
            distances: vec![OnceCell::new(); grammar.tokens.len()],
        }
    }
}

impl Sampler<'_> {
    /// A random text of `token`. `below(n)` is a random number less than `n`.
    pub fn random(&self, token: TokenId, below: &mut impl FnMut(usize) -> usize) -> String {
        if !matches!(self.walks.grammar[token].kind, TokenKind::Pattern(_)) {
            return self.shortest(token).into();
        }
        let distances = self.distances(token);
        let distance = |state: State| distances[usize::from(state)];
        let (mut text, mut state) = (String::new(), START);
        for _ in 0..1 + below(8) {
            let pool = if below(4) == 0 { PLEASANT } else { &PLEASANT[..PLAIN] };
            let leads_on = |&c: &char| distance(self.dfa.step(state, c)).is_some();
            let mut choices: Vec<char> = pool.chars().filter(leads_on).collect();
            if choices.is_empty() {
                choices.extend(
                    self.walks.letters.iter().copied().filter(|c| !c.is_control()).filter(leads_on),
                );
            }
            if choices.is_empty() {
                break;
            }
            let c = choices[below(choices.len())];
            text.push(c);
            state = self.dfa.step(state, c);
        }
        while let Some(left @ 1..) = distance(state) {
            let nears = |&&c: &&char| distance(self.dfa.step(state, c)) == Some(left - 1);
            let c = *self.walks.letters.iter().find(nears).expect("some step leads nearer");
            text.push(c);
            state = self.dfa.step(state, c);
        }
        if text.is_empty() { self.shortest(token).into() } else { text }
    }

    fn distances(&self, token: TokenId) -> &[Option<usize>] {
        self.walks.distances[token.index()].get_or_init(|| {
            let predecessors = self.walks.predecessors.get_or_init(|| self.dfa.predecessors());
            let goals = self.dfa.states().filter(|&state| self.dfa.accepted(state) == Some(token));
            nearest(predecessors, goals).iter().map(|goal| goal.map(|(_, steps)| steps)).collect()
        })
    }
}
