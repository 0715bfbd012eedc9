//! For each cycle of calls in a parser's tables, a sentence that can go round it any number of times.
//!
//! Tests of tokens are not followed exactly, so a few of the sentences are not in the language.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

use ll1gen_runtime::for_generator::{Op, UNNAMED};
use ll1gen_runtime::v2::Tables;

/// A function, with the level of precedence that it is called at.
type Callee = (u16, u16);

/// The tokens before something, and those after it.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Around(Vec<u16>, Vec<u16>);

impl Around {
    fn holding(&self, inner: &Around) -> Around {
        Around([&self.0[..], &inner.0].concat(), [&inner.1[..], &self.1].concat())
    }

    fn before(tokens: &[u16]) -> Around {
        Around(tokens.to_vec(), Vec::new())
    }
}

pub struct Cycle {
    outside: Around,
    level: Around,
    inside: Vec<u16>,
}

impl Cycle {
    pub fn tokens(&self, depth: usize) -> Vec<u16> {
        let (Around(before, after), Around(open, close)) = (&self.outside, &self.level);
        [
            before.clone(),
            open.repeat(depth),
            self.inside.clone(),
            close.repeat(depth),
            after.clone(),
        ]
        .concat()
    }
}

/// The shortest cycle through each call, from the first start rule. Those that read the same tokens
/// count as one.
pub fn cycles(tables: &Tables) -> Vec<Cycle> {
    let start = (tables.starts[0], 0);
    let sentences = shortest_sentences(tables, start);
    let calls: BTreeMap<_, _> =
        sentences.keys().map(|&it| (it, calls(tables, it, &sentences))).collect();
    let below = |callee| shortest_paths(callee, &|caller| calls[&caller].clone());
    let (mut seen, mut cycles) = (BTreeSet::new(), Vec::new());
    for (callee, outside) in below(start) {
        for (caller, down) in below(callee) {
            let back = calls[&caller]
                .iter()
                .filter(|call| call.0 == callee)
                .map(|call| down.holding(&call.1));
            let Some(level) = back.min_by_key(|it| it.0.len() + it.1.len()) else { continue };
            let mut tokens = [&level.0[..], &level.1].concat();
            tokens.sort();
            if seen.insert(tokens) {
                cycles.push(Cycle {
                    outside: outside.clone(),
                    level,
                    inside: sentences[&callee].clone(),
                });
            }
        }
    }
    cycles
}

/// An edge between two operations of a function, with the call that it makes or the token that it takes.
struct Edge {
    from: u32,
    to: u32,
    callee: Option<Callee>,
    token: Option<u16>,
}

const RETURNED: u32 = u32::MAX;

fn edges(tables: &Tables, (function, level): Callee) -> Vec<Edge> {
    let (mut pending, mut seen) = (vec![(tables.function(function).entry, 0)], BTreeSet::new());
    let mut edges = Vec::new();
    while let Some((from, call_level)) = pending.pop() {
        if from == RETURNED || !seen.insert(from) {
            continue;
        }
        let (op, next) = tables.op(from);
        let (mut callee, mut token, mut next_level) = (None, None, 0);
        let mut targets = vec![next];
        match op {
            Op::Expect { token: UNNAMED, accepts } => {
                let words = tables.set(accepts);
                token = (0..).find(|&it| words[usize::from(it / 64)] >> (it % 64) & 1 == 1);
            }
            Op::Expect { token: kind, .. } => token = Some(kind),
            Op::Call { function, .. }
            | Op::CallAlone { function, .. }
            | Op::LastCall { function }
            | Op::Tail { function } => callee = Some((function, call_level)),
            Op::WithLevel { level } => next_level = level,
            Op::IfAt { .. } | Op::IfTouching | Op::Choose => targets.push(from + 1),
            Op::IfLevelAtMost { level: most } if level > most => targets = vec![from + 1],
            Op::IfLevelIs { level: wanted } if level != wanted => targets = vec![from + 1],
            Op::Recover { .. } | Op::Mistaken => targets.clear(),
            Op::Return => targets = vec![RETURNED],
            _ => {}
        }
        for to in targets {
            edges.push(Edge { from, to, callee, token });
            pending.push((to, next_level));
        }
    }
    edges
}

type Sentences = BTreeMap<Callee, Vec<u16>>;

/// The fewest tokens from the entry of a function to each of its operations, or from each to its end.
fn reads(edges: &[Edge], sentences: &Sentences, is_forward: bool) -> BTreeMap<u32, Around> {
    let mut steps: BTreeMap<u32, Vec<_>> = BTreeMap::new();
    for edge in edges {
        let read =
            edge.callee.map_or(Some(Vec::from_iter(edge.token)), |it| sentences.get(&it).cloned());
        match read {
            Some(read) if is_forward => {
                steps.entry(edge.from).or_default().push((edge.to, Around::before(&read)))
            }
            Some(read) => {
                steps.entry(edge.to).or_default().push((edge.from, Around(Vec::new(), read)))
            }
            None => {}
        }
    }
    let start = if is_forward { edges[0].from } else { RETURNED };
    shortest_paths(start, &|op| steps.get(&op).cloned().unwrap_or_default())
}

/// A short sentence of everything that `start` leads to, and that can end.
fn shortest_sentences(tables: &Tables, start: Callee) -> Sentences {
    let (mut functions, mut pending) = (BTreeMap::new(), vec![start]);
    while let Some(callee) = pending.pop() {
        functions.entry(callee).or_insert_with(|| {
            let edges = edges(tables, callee);
            pending.extend(edges.iter().filter_map(|edge| edge.callee));
            edges
        });
    }
    let (mut sentences, mut is_growing) = (Sentences::new(), true);
    while std::mem::take(&mut is_growing) {
        for (&callee, edges) in functions.iter().rev() {
            if !sentences.contains_key(&callee)
                && let Some(read) = reads(edges, &sentences, true).remove(&RETURNED)
            {
                is_growing = sentences.insert(callee, read.0).is_none();
            }
        }
    }
    sentences
}

/// Each call that a function makes, with the fewest tokens that it reads round it.
fn calls(tables: &Tables, caller: Callee, sentences: &Sentences) -> Vec<(Callee, Around)> {
    let edges = edges(tables, caller);
    let (before, after) = (reads(&edges, sentences, true), reads(&edges, sentences, false));
    let call = |edge: &Edge| {
        let callee = edge.callee.filter(|callee| sentences.contains_key(callee))?;
        Some((callee, before.get(&edge.from)?.holding(after.get(&edge.to)?)))
    };
    edges.iter().filter_map(call).collect()
}

/// Dijkstra's algorithm, where a path is as long as its tokens.
fn shortest_paths<N: Copy + Ord>(
    start: N,
    edges: &dyn Fn(N) -> Vec<(N, Around)>,
) -> BTreeMap<N, Around> {
    let (mut best, mut pending) =
        (BTreeMap::new(), BinaryHeap::from([Reverse((0, start, Around::default()))]));
    while let Some(Reverse((_, node, path))) = pending.pop() {
        if best.contains_key(&node) {
            continue;
        }
        for (next, step) in edges(node).into_iter().filter(|(next, _)| !best.contains_key(next)) {
            let longer = path.holding(&step);
            pending.push(Reverse((longer.0.len() + longer.1.len(), next, longer)));
        }
        best.insert(node, path);
    }
    best
}
