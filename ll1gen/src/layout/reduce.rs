//! Giving every loop a single entry, as Rust's loops have. Mutual left recursion makes loops with
//! several: the way from each other entry to the chosen one is copied in front of the loop.

use std::collections::{BTreeSet, HashMap};

use super::tidy::compact;
use crate::analysis::graph::{Components, reversed};
use crate::flow::{Flow, Step};

/// Copies can multiply, so a function may grow by only this many steps.
const MOST_COPIES: usize = 4000;

/// Whether it succeeded.
pub(super) fn reduce(flow: &mut Flow) -> bool {
    let most_steps = flow.steps.len() + MOST_COPIES;
    while let Some((steps, entries)) = tangled_loop(flow) {
        let edges = flow.edges();
        let way_in = |head: usize| {
            let mut pending: Vec<_> = entries.iter().copied().collect();
            let mut way = BTreeSet::new();
            while let Some(step) = pending.pop() {
                if step != head && steps.contains(&step) && way.insert(step) {
                    pending.extend(&edges[step]);
                }
            }
            way
        };
        let heads = steps.iter().filter(|&&step| matches!(flow.steps[step], Step::Switch(_)));
        let ways = heads.take(64).chain(entries.first()).map(|&head| way_in(head));
        let way = ways.min_by_key(|way| way.len()).expect("a loop has an entry");
        let copies: HashMap<usize, usize> =
            way.into_iter().map(|step| (step, flow.push(flow.steps[step].clone()))).collect();
        for (_, step) in
            flow.steps.iter_mut().enumerate().filter(|(index, _)| !steps.contains(index))
        {
            step.redirect(|target| copies.get(&target).copied().unwrap_or(target));
        }
        compact(flow);
        if flow.steps.len() > most_steps {
            return false;
        }
    }
    true
}

/// The steps and the entries of an outermost loop that has several entries.
fn tangled_loop(flow: &Flow) -> Option<(BTreeSet<usize>, BTreeSet<usize>)> {
    let mut edges = flow.edges();
    let sources = reversed(&edges);
    loop {
        let mut loops = Components::new(&edges).members;
        loops.retain(|steps| steps.len() > 1);
        if loops.is_empty() {
            return None;
        }
        for steps in loops.into_iter().map(BTreeSet::from_iter) {
            let is_entry =
                |&step: &usize| step == 0 || sources[step].iter().any(|from| !steps.contains(from));
            let entries: BTreeSet<usize> = steps.iter().copied().filter(is_entry).collect();
            if entries.len() > 1 {
                return Some((steps, entries));
            }
            // Without the edges to its head, the loops inside it show.
            for &step in steps.iter() {
                edges[step].retain(|target| !entries.contains(target));
            }
        }
    }
}
