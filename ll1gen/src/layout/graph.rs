//! Facts about the graph of one function.

use std::collections::BTreeSet;

use crate::analysis::graph::{postorder, reversed};
use crate::flow::{Flow, MarkId, Step};
use crate::grammar::TokenSet;

/// The immediate dominator of each node that `root` reaches; the root's is itself.
/// This is the algorithm of Cooper, Harvey and Kennedy.
pub(super) fn dominators(edges: &[Vec<usize>], root: usize) -> Vec<Option<usize>> {
    let (order, sources) = (postorder(edges, &[root]), reversed(edges));
    let mut rank = vec![0; edges.len()];
    for (place, &node) in order.iter().enumerate() {
        rank[node] = place;
    }
    let mut dominator = vec![None; edges.len()];
    dominator[root] = Some(root);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &node in order.iter().rev().skip(1) {
            let meet = |mut a: usize, mut b: usize| {
                while a != b {
                    let lower = if rank[a] < rank[b] { &mut a } else { &mut b };
                    *lower = dominator[*lower].unwrap_or(root);
                }
                a
            };
            let known = sources[node].iter().copied().filter(|&source| dominator[source].is_some());
            let found = known.reduce(meet);
            changed |= std::mem::replace(&mut dominator[node], found) != found;
        }
    }
    dominator
}

/// The steps that `from` leads to without passing one of `stops`.
pub(super) fn region(edges: &[Vec<usize>], from: usize, stops: &[usize]) -> BTreeSet<usize> {
    let (mut region, mut pending) = (BTreeSet::new(), edges[from].clone());
    while let Some(step) = pending.pop() {
        if !stops.contains(&step) && region.insert(step) {
            pending.extend(&edges[step]);
        }
    }
    region
}

/// For each step, the marks that are read later without being set again.
pub(super) fn live_marks(flow: &Flow) -> Vec<BTreeSet<MarkId>> {
    let mut live = vec![BTreeSet::new(); flow.steps.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, step) in flow.steps.iter().enumerate().rev() {
            let mut marks: BTreeSet<_> =
                step.successors().flat_map(|next| &live[next]).copied().collect();
            if let Step::Do(op, _) = step {
                op.mark_written().inspect(|mark| _ = marks.remove(mark));
                marks.extend(op.mark_read());
            }
            changed |= marks != live[index];
            live[index] = marks;
        }
    }
    live
}

/// For each step, those of `all` tokens that the current one can be there.
pub(super) fn known_tokens(flow: &Flow, at_entry: &TokenSet, all: &TokenSet) -> Vec<TokenSet> {
    let mut known = vec![TokenSet::default(); flow.steps.len()];
    known[0] = at_entry.clone();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (index, step) in flow.steps.iter().enumerate() {
            let mut here = known[index].clone();
            let mut pass = |target: usize, tokens: &TokenSet| {
                changed |= known[target].add(tokens) && target <= index;
            };
            match step {
                Step::Do(op, next) => pass(*next, if op.keeps_token() { &here } else { all }),
                Step::Switch(switch) => {
                    for arm in &switch.arms {
                        let tokens = here.intersection(arm.tokens.as_ref().unwrap_or(all));
                        pass(arm.target, &tokens);
                        if arm.conditions.is_empty() {
                            here = here.difference(&tokens);
                        }
                    }
                    if let Some(default) = switch.default {
                        pass(default, &here);
                    }
                }
                Step::Return => {}
            }
        }
    }
    known
}
