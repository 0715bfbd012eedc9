//! Whether one parser refuses an input that another takes, to tell what a fix would cost.

use std::collections::{HashSet, VecDeque};

use ll1gen_runtime::for_generator::{Lookahead, Recogniser};
use ll1gen_runtime::v2::{Extensions, Tables};

use crate::grammar::TokenId;

/// The shortest tokens that begin with `prefix`, and that the first tables allow and the second do
/// not. `start` is the index of the start rule.
///
/// This is a breadth-first search of the product of two recognisers. It gives up after
/// `most_states` pairs of configurations.
pub(super) fn first_loss(
    tables: [&Tables; 2],
    start: usize,
    prefix: &[u16],
    most_states: usize,
) -> Option<Vec<u16>> {
    let [mut wide, mut narrow] = tables.map(|tables| Recogniser::new(tables, Extensions::NONE));
    let configs = (wide.start(tables[0].starts[start]), narrow.start(tables[1].starts[start]));
    let (mut pending, mut seen) = (VecDeque::from([(configs, Vec::new())]), HashSet::new());
    while let Some((configs, read)) = pending.pop_front().filter(|_| seen.len() < most_states) {
        let kinds =
            prefix.get(read.len()).map_or(0..tables[0].first_trivia, |&kind| kind..kind + 1);
        for kind in kinds.filter(|&kind| kind != TokenId::INVALID.0) {
            let lookahead = Lookahead::of(kind).strict();
            let Some(allowed) = wide.take(configs.0, lookahead) else { continue };
            let longer = [&read[..], &[kind]].concat();
            let Some(kept) = narrow.take(configs.1, lookahead) else { return Some(longer) };
            if kind != TokenId::END.0
                && (longer.len() <= prefix.len() || seen.insert((allowed, kept)))
            {
                pending.push_back(((allowed, kept), longer));
            }
        }
    }
    None
}
