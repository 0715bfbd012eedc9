//! Texts for tokens, for examples and generated sentences.

mod random;

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use super::Lexer;
use super::dfa::{DEAD, Dfa, START, State};
use crate::grammar::{Grammar, TokenId, TokenKind};

/// The printable ASCII characters, most pleasant first.
const PLEASANT: &str = "xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ\
                        _\"'+-.,:;=*/<>()[]{}!?#$%&@^|~`\\ ";

/// Gives texts that the lexer takes for the tokens that were asked for.
pub(crate) struct Sampler<'a> {
    dfa: &'a Dfa,
    shortest: Vec<String>,
    /// Texts of trivia, best first, and last the empty text.
    separators: Vec<String>,
    walks: random::Walks<'a>,
}

impl<'a> Sampler<'a> {
    pub fn new(lexer: &'a Lexer, grammar: &'a Grammar) -> Sampler<'a> {
        let dfa = &lexer.modes[0].whole;
        let mut found = shortest_texts(dfa);
        let text = |id: TokenId| {
            let name = &grammar[id].name;
            match &grammar[id].kind {
                TokenKind::End | TokenKind::Gap => String::new(),
                TokenKind::Nested { open, close } => format!("{open} {close}"),
                TokenKind::Literal { .. } if dfa.winner(name) == Some(id) => name.clone(),
                _ => found.remove(&id).unwrap_or_else(|| name.clone()),
            }
        };
        let shortest: Vec<_> = grammar.token_ids().map(text).collect();

        let first_trivia = grammar.first_trivia();
        let trivia = &shortest[first_trivia.index()..];
        let candidates = [" ", "\n", "\t"].into_iter().chain(trivia.iter().map(String::as_str));
        let skipped = candidates.filter(|text| dfa.winner(text).is_some_and(|t| t > first_trivia));
        let separators: Vec<_> = skipped.chain(Some("")).map(String::from).collect();
        Sampler { dfa, shortest, separators, walks: random::Walks::new(dfa, grammar) }
    }

    /// The shortest pleasant text of `token`; for one that the lexer never makes, its name.
    pub fn shortest(&self, token: TokenId) -> &str {
        &self.shortest[token.index()]
    }

    /// What to put after each of `texts` so that it stays one token: a blank where the grammar
    /// skips one, other trivia where that is needed, and nothing after the last.
    fn separators(&self, texts: &[impl AsRef<str>]) -> Vec<&str> {
        // Where a token ends depends only on what follows it, so this works from the back.
        let mut reversed: Vec<char> = Vec::new();
        let mut chosen = Vec::new();
        for text in texts.iter().rev().map(AsRef::as_ref) {
            let fits = |separator: &&String| {
                let after = || reversed.iter().rev().copied();
                self.stays_whole(separator, after())
                    && self.stays_whole(text, separator.chars().chain(after()))
            };
            let separator = match text.is_empty() || reversed.is_empty() {
                true => "",
                false => self.separators.iter().find(fits).unwrap_or(&self.separators[0]),
            };
            reversed.extend(text.chars().chain(separator.chars()).rev());
            chosen.push(separator);
        }
        chosen.reverse();
        chosen
    }

    /// The texts of tokens, joined so that they lex as the same tokens, if the grammar allows it.
    pub fn join(&self, texts: &[impl AsRef<str>]) -> String {
        let pieces = texts.iter().zip(self.separators(texts));
        pieces.flat_map(|(text, separator)| [text.as_ref(), separator]).collect()
    }

    /// Whether no longer match begins with `text` when `after` follows it.
    fn stays_whole(&self, text: &str, after: impl Iterator<Item = char>) -> bool {
        let end = text.chars().fold(START, |state, c| self.dfa.step(state, c));
        let mut onward = after.scan(end, |state, c| {
            *state = self.dfa.step(*state, c);
            Some(*state).filter(|&state| state != DEAD)
        });
        text.is_empty() || onward.all(|state| self.dfa.accepted(state).is_none())
    }
}

/// The most pleasant character of each class and the cost of using it, cheapest first.
fn letters(dfa: &Dfa) -> Vec<(char, usize)> {
    let ascii = PLEASANT.chars().enumerate().map(|(rank, c)| (c, 1000 + rank));
    let starts = || dfa.alphabet.ranges_from('\0').map(|(start, _)| start);
    let visible = std::iter::once('é').chain(starts().filter(|c| c.is_alphanumeric()));
    let others = starts().filter(|c| !c.is_control()).chain(['\n', '\t']).chain(starts());
    let mut seen = vec![false; dfa.alphabet.len()];
    let all = ascii.chain(visible.map(|c| (c, 2500))).chain(others.map(|c| (c, 10_000)));
    all.filter(|&(c, _)| !std::mem::replace(&mut seen[usize::from(dfa.alphabet.class(c))], true))
        .collect()
}

/// The shortest pleasant text of each token that wins somewhere.
pub(super) fn shortest_texts(dfa: &Dfa) -> BTreeMap<TokenId, String> {
    let ways = cheapest_ways(dfa);
    let mut states: Vec<_> = dfa.states().collect();
    states.sort_by_key(|&state| ways[usize::from(state)].cost);
    let mut texts = BTreeMap::new();
    for state in states {
        if let Some(token) = dfa.accepted(state) {
            texts.entry(token).or_insert_with(|| spell(&ways, state));
        }
    }
    texts
}

/// The shortest pleasant text that leads to each of `states`.
pub(crate) fn ways_into(dfa: &Dfa, states: impl Iterator<Item = State>) -> Vec<String> {
    let ways = cheapest_ways(dfa);
    states.map(|state| spell(&ways, state)).collect()
}

/// A way from the start to some state, by its last step.
#[derive(Clone, Copy)]
struct Way {
    cost: usize,
    from: State,
    by: char,
}

/// Dijkstra's algorithm.
fn cheapest_ways(dfa: &Dfa) -> Vec<Way> {
    let with_class = |(c, cost)| (c, cost, usize::from(dfa.alphabet.class(c)));
    let letters: Vec<_> = letters(dfa).into_iter().map(with_class).collect();
    let mut ways = vec![Way { cost: usize::MAX, from: START, by: '\0' }; dfa.len()];
    let mut queue = BinaryHeap::from([Reverse((0, START))]);
    while let Some(Reverse((cost, from))) = queue.pop() {
        let row = dfa.row(from);
        for &(by, price, class) in &letters {
            let (target, cost) = (row[class], cost + price);
            if target != DEAD && cost < ways[usize::from(target)].cost {
                ways[usize::from(target)] = Way { cost, from, by };
                queue.push(Reverse((cost, target)));
            }
        }
    }
    ways
}

fn spell(ways: &[Way], mut state: State) -> String {
    let mut reversed = Vec::new();
    while state != START {
        let way = ways[usize::from(state)];
        reversed.push(way.by);
        state = way.from;
    }
    reversed.into_iter().rev().collect()
}
