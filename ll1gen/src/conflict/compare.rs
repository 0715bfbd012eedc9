//! Whether one parser refuses what another takes, for a generator that tries a change to a grammar.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use super::{Recogniser, Sight};
use crate::lex::tokens::{END, INVALID};
use crate::tables::{Extensions, Tables};

/// The shortest tokens that begin with `prefix`, and that the first tables allow and the second do not.
/// `start` is the index of the start rule. It gives up after `most_states` pairs of states.
pub fn first_loss(
    tables: [&Tables; 2],
    start: usize,
    prefix: &[u16],
    most_states: usize,
) -> Option<Vec<u16>> {
    let [mut wide, mut narrow] = tables.map(|tables| Recogniser::new(tables, Extensions::NONE));
    let scouts = (wide.start(tables[0].starts[start]), narrow.start(tables[1].starts[start]));
    let (mut pending, mut seen) = (VecDeque::from([(scouts, Vec::new())]), BTreeSet::new());
    while let Some((scouts, read)) = pending.pop_front().filter(|_| seen.len() < most_states) {
        let kinds =
            prefix.get(read.len()).map_or(0..tables[0].first_trivia, |&kind| kind..kind + 1);
        for kind in kinds.filter(|&kind| kind != INVALID) {
            let sight = Sight::of(kind).strict();
            let Some(allowed) = wide.take(scouts.0, sight) else { continue };
            let longer = [&read[..], &[kind]].concat();
            let Some(kept) = narrow.take(scouts.1, sight) else { return Some(longer) };
            if kind != END && (longer.len() <= prefix.len() || seen.insert((allowed, kept))) {
                pending.push_back(((allowed, kept), longer));
            }
        }
    }
    None
}
