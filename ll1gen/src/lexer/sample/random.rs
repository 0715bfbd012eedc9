//! Random texts for tokens, as walks through the automaton.

use std::cell::OnceCell;

use super::Speller;
use super::pleasant::{PLEASANT, letters};
use crate::grammar::{TokenId, TokenKind};
use crate::lexer::{Dfa, START, State, nearest};

/// How many characters at the start of `PLEASANT` are small letters or digits.
const PLAIN: usize = 36;

/// What a walk needs to find its way to a token.
pub(super) struct Walks {
    /// The most pleasant character of each class, best first.
    letters: Vec<char>,
    predecessors: OnceCell<Vec<Vec<State>>>,
    /// For each token, how far each state is from accepting it.
    distances: Vec<OnceCell<Vec<Option<usize>>>>,
}

impl Walks {
    pub fn new(dfa: &Dfa, token_count: usize) -> Walks {
        Walks {
            letters: letters(dfa).into_iter().map(|(c, _)| c).collect(),
            predecessors: OnceCell::new(),
            distances: vec![OnceCell::new(); token_count],
        }
    }
}

impl Speller<'_> {
    /// A random text of `token`. `below(n)` is a random number less than `n`.
    pub fn random(&self, token: TokenId, below: &mut impl FnMut(usize) -> usize) -> String {
        if !matches!(self.grammar[token].kind, TokenKind::Pattern(_)) {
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
            let goals =
                self.dfa.states().filter(|&state| self.tokens_in(state).any(|it| it == token));
            nearest(predecessors, goals).iter().map(|goal| goal.map(|(_, steps)| steps)).collect()
        })
    }
}
