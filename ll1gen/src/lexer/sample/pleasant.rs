//! The shortest and most readable ways through an automaton.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

use crate::grammar::TokenId;
use crate::lexer::dfa::{DEAD, Dfa, START, State};

/// The printable ASCII characters, most pleasant first.
pub(super) const PLEASANT: &str = "xabcdefghijklmnopqrstuvwyz1234567890XABCDEFGHIJKLMNOPQRSTUVWYZ\
                        _\"'+-.,:;=*/<>()[]{}!?#$%&@^|~`\\ ";

/// The most pleasant character of each class and the cost of using it, cheapest first.
pub(super) fn letters(dfa: &Dfa) -> Vec<(char, usize)> {
    let ascii = PLEASANT.chars().enumerate().map(|(rank, c)| (c, 1000 + rank));
    let starts = || dfa.alphabet.ranges_from('\0').map(|(start, _)| start);
    let visible = std::iter::once('é').chain(starts().filter(|c| c.is_alphanumeric()));
    let others = starts().filter(|c| !c.is_control()).chain(['\n', '\t']).chain(starts());
    let mut seen = vec![false; dfa.alphabet.len()];
    let all = ascii.chain(visible.map(|c| (c, 2500))).chain(others.map(|c| (c, 10_000)));
    all.filter(|&(c, _)| !std::mem::replace(&mut seen[usize::from(dfa.alphabet.class(c))], true))
        .collect()
}

/// The shortest pleasant text of each token that `tokens_of` gives for some state.
pub(in crate::lexer) fn shortest_texts<I: IntoIterator<Item = TokenId>>(
    dfa: &Dfa,
    tokens_of: impl Fn(State) -> I,
) -> BTreeMap<TokenId, String> {
    let ways = cheapest_ways(dfa);
    let mut states: Vec<_> = dfa.states().collect();
    states.sort_by_key(|&state| ways[usize::from(state)].cost);
    let mut texts = BTreeMap::new();
    for state in states {
        for token in tokens_of(state) {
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
