//! Algorithms on graphs whose nodes are numbered from zero. None of them recurses.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};
use std::hash::Hash;

use super::TokenSet;

/// The strongly connected components of a graph.
#[derive(Clone, Debug)]
pub(crate) struct Components {
    /// The nodes of each component, sorted. A component comes after every one that it has an edge
    /// to.
    pub members: Vec<Vec<usize>>,
    /// For each node, an index into `members`.
    pub of: Vec<usize>,
}

impl Components {
    /// Tarjan's algorithm.
    pub fn new(edges: &[Vec<usize>]) -> Components {
        const NONE: usize = usize::MAX;
        let mut found = Components { members: Vec::new(), of: vec![NONE; edges.len()] };
        // The lowest place in `open` that a node is known to reach.
        let mut low = vec![NONE; edges.len()];
        let mut open = Vec::new();
        let mut path: Vec<_> = Vec::new();
        for root in 0..edges.len() {
            if low[root] == NONE {
                path.push((root, open.len(), 0));
            }
            while let Some((node, place, edge)) = path.pop() {
                if low[node] == NONE {
                    low[node] = place;
                    open.push(node);
                }
                match edges[node].get(edge) {
                    Some(&next) if low[next] == NONE => {
                        path.extend([(node, place, edge), (next, open.len(), 0)]);
                    }
                    Some(&next) => {
                        if found.of[next] == NONE {
                            low[node] = low[node].min(low[next]);
                        }
                        path.push((node, place, edge + 1));
                    }
                    None if low[node] == place => found.add(open.split_off(place)),
                    None => {}
                }
            }
        }
        found
    }

    fn add(&mut self, mut members: Vec<usize>) {
        members.sort();
        for &member in &members {
            self.of[member] = self.members.len();
        }
        self.members.push(members);
    }

    /// Adds to each node's set the sets of all the nodes that it reaches.
    pub fn propagate(&self, edges: &[Vec<usize>], sets: &mut [TokenSet]) {
        for members in &self.members {
            let mut union = TokenSet::default();
            for &node in members.iter().chain(members.iter().flat_map(|&member| &edges[member])) {
                union.add(&sets[node]);
            }
            for &member in members {
                sets[member] = union.clone();
            }
        }
    }
}

/// The same graph with every edge turned round.
pub(crate) fn reversed(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut reversed = vec![Vec::new(); edges.len()];
    for (from, targets) in edges.iter().enumerate() {
        targets.iter().for_each(|&to| reversed[to].push(from));
    }
    reversed
}

/// For each node, whether there is a path to it from one of `roots`.
pub(crate) fn reachable(edges: &[Vec<usize>], roots: &[usize]) -> Vec<bool> {
    let mut reached = vec![false; edges.len()];
    let mut pending = roots.to_vec();
    while let Some(node) = pending.pop() {
        if !std::mem::replace(&mut reached[node], true) {
            pending.extend(&edges[node]);
        }
    }
    reached
}

/// The labels on a cheapest path from `start` to a goal. An edge is a cost, a label and a target;
/// the target `None` is a goal. Of equal paths, the one whose edges were offered first wins.
pub(crate) fn cheapest_path<Node: Copy + Ord + Hash, Label: Copy>(
    start: Node,
    edges: &dyn Fn(Node) -> Vec<(u64, Label, Option<Node>)>,
) -> Option<Vec<Label>> {
    let mut trail: Vec<Option<(Label, usize)>> = vec![None];
    let mut pending = BinaryHeap::from([Reverse((0, 0, Some(start)))]);
    let mut done = HashSet::new();
    while let Some(Reverse((cost, index, node))) = pending.pop() {
        let Some(node) = node else {
            let back = std::iter::successors(trail[index], |&(_, earlier)| trail[earlier]);
            let mut labels: Vec<_> = back.map(|(label, _)| label).collect();
            labels.reverse();
            return Some(labels);
        };
        if done.insert(node) {
            for (price, label, target) in edges(node) {
                pending.push(Reverse((price.saturating_add(cost), trail.len(), target)));
                trail.push(Some((label, index)));
            }
        }
    }
    None
}

/// The nodes that `roots` reach, in the post-order of a depth-first search.
pub(crate) fn postorder(edges: &[Vec<usize>], roots: &[usize]) -> Vec<usize> {
    let (mut order, mut seen) = (Vec::new(), vec![false; edges.len()]);
    let mut path = Vec::new();
    for &root in roots {
        path.extend((!std::mem::replace(&mut seen[root], true)).then_some((root, 0)));
        while let Some((node, edge)) = path.pop() {
            let Some(&next) = edges[node].get(edge) else {
                order.push(node);
                continue;
            };
            path.push((node, edge + 1));
            path.extend((!std::mem::replace(&mut seen[next], true)).then_some((next, 0)));
        }
    }
    order
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn components_come_after_those_they_reach() {
        let edges = [vec![1], vec![2, 3], vec![0], vec![4], vec![3, 5], vec![], vec![0]];
        assert_eq!(Components::new(&edges).members, [&[5][..], &[3, 4], &[0, 1, 2], &[6]]);
    }

    #[test]
    fn a_long_cycle_needs_no_stack() {
        let edges: Vec<_> = (0..200_000).map(|node| vec![(node + 1) % 200_000]).collect();
        assert_eq!(Components::new(&edges).members.len(), 1);
    }
}
