//! Moving parts of a function into functions of their own: the reverse of inlining.
//!
//! A part has one entry and one exit, and shares no variable with the rest. Parts are moved where
//! several arms would otherwise have to `break` to the same code, and where a function is very long.
//! The tables know nothing of this, since the parser takes the same steps either way.

use std::collections::BTreeSet;

use super::graph::{dominators, known_tokens, live_marks};
use super::structure::{Block, Structure, lines, structure};
use super::tidy::compact;
use super::untangle::untangled;
use crate::analysis::graph::reversed;
use crate::flow::{Flow, MarkId, Op, Step};
use crate::grammar::TokenSet;

/// By the estimate of [`lines`], which leaves out that long lines are broken.
const MOST_LINES: usize = 110;
/// A shorter arm reads better where it stands.
const FEWEST_STEPS: usize = 5;

/// Each with the tokens that it can begin at.
type Parts = Vec<(Flow, TokenSet)>;

/// The steps from `entry` up to `exit`, which is not one of them.
struct Region {
    entry: usize,
    exit: usize,
    steps: BTreeSet<usize>,
}

/// Adds the parts that it takes out of `flow` to `parts`, and returns what is left.
pub(super) fn outline(
    mut flow: Flow,
    at_entry: &TokenSet,
    all: &TokenSet,
    parts: &mut Parts,
) -> (Flow, Block) {
    let mut current = structure(&flow).expect("the function is finished");
    while current.labelled_blocks() > 1 || lines(&current.body) > MOST_LINES {
        let (finder, known) = (Finder::new(&flow), known_tokens(&flow, at_entry, all));
        let take_out = |regions: &[Region]| {
            let mut rest = flow.clone();
            for (index, region) in (parts.len()..).zip(regions) {
                finder.replace_by_call(&mut rest, region, index);
            }
            compact(&mut rest);
            untangled(&mut rest).map(|structure| (rest, structure))
        };
        let has_fewer_blocks = |region: Region| {
            let regions = vec![region];
            let (rest, new) = take_out(&regions)?;
            (new.labelled_blocks() < current.labelled_blocks()).then_some((regions, (rest, new)))
        };
        let is_shorter = || {
            let regions = finder.longest_arms(lines(&current.body).saturating_sub(MOST_LINES));
            let (rest, new) = take_out(&regions)?;
            let is_better = lines(&new.body) < lines(&current.body)
                && new.labelled_blocks() <= current.labelled_blocks().max(1);
            is_better.then_some((regions, (rest, new)))
        };
        let better = finder.continuations(&current).find_map(has_fewer_blocks).or_else(is_shorter);
        let Some((regions, rest)) = better else { break };
        parts.extend(regions.iter().map(|it| (it.copy(&flow), known[it.entry].clone())));
        (flow, current) = rest;
    }
    (flow, current.body)
}

impl Region {
    fn copy(&self, flow: &Flow) -> Flow {
        let mut part = flow.clone();
        part.steps[self.exit] = Step::Return;
        part.steps[0] = Step::Do(Op::Jump, self.entry);
        compact(&mut part);
        part
    }
}

struct Finder<'a> {
    flow: &'a Flow,
    edges: Vec<Vec<usize>>,
    sources: Vec<Vec<usize>>,
    /// For each step, the first one that all ways from it pass.
    joins: Vec<Option<usize>>,
    dominators: Vec<Option<usize>>,
    live: Vec<BTreeSet<MarkId>>,
}

impl<'a> Finder<'a> {
    fn new(flow: &'a Flow) -> Self {
        let edges = flow.edges();
        let sources = reversed(&edges);
        let joins = dominators(&sources, edges.len() - 1);
        Finder {
            flow,
            dominators: dominators(&edges, 0),
            edges,
            sources,
            joins,
            live: live_marks(flow),
        }
    }

    /// The code after each labelled block, if there are several.
    fn continuations(&self, structure: &Structure) -> impl Iterator<Item = Region> {
        let is_tangled = structure.labelled_blocks() > 1;
        let targets: BTreeSet<_> = structure.breaks.iter().map(|&(_, to)| to).collect();
        targets.into_iter().filter(move |_| is_tangled).filter_map(|entry| self.region(entry))
    }

    /// Arms that do not overlap, the longest first, until they have about `excess` lines.
    fn longest_arms(&self, mut excess: usize) -> Vec<Region> {
        let switches = self.flow.steps.iter().filter(|step| matches!(step, Step::Switch(_)));
        let entries: BTreeSet<_> = switches.flat_map(Step::successors).collect();
        let mut arms: Vec<_> = entries.into_iter().filter_map(|entry| self.region(entry)).collect();
        // A part that is most of the function would only be that function under another name.
        arms.retain(|arm| (FEWEST_STEPS..=self.edges.len() * 2 / 3).contains(&arm.steps.len()));
        arms.retain(|arm| self.is_end_of_arm(arm.exit));
        arms.sort_by_key(|arm| std::cmp::Reverse(arm.steps.len()));
        let mut taken: Vec<Region> = Vec::new();
        for arm in arms {
            if excess > 0 && taken.iter().all(|other| other.steps.is_disjoint(&arm.steps)) {
                excess = excess.saturating_sub(arm.steps.len());
                taken.push(arm);
            }
        }
        taken.sort_by_key(|arm| arm.entry);
        taken
    }

    /// Whether nodes are closed at most, before ways meet.
    fn is_end_of_arm(&self, step: usize) -> bool {
        match self.flow.steps[step] {
            _ if self.sources[step].len() > 1 => true,
            Step::Do(Op::Close(..), next) => self.is_end_of_arm(next),
            _ => false,
        }
    }

    /// The largest region that begins at `entry` and could be a function.
    fn region(&self, entry: usize) -> Option<Region> {
        let (mut steps, mut written) = (BTreeSet::new(), BTreeSet::new());
        let (mut from, mut best) = (entry, None);
        while let Some(exit) = self.joins[from].filter(|&exit| exit != from && entry > 0) {
            let (mut pending, mut added) = (vec![from], Vec::new());
            while let Some(step) = pending.pop() {
                if step != exit && steps.insert(step) {
                    added.push(step);
                    pending.extend(&self.edges[step]);
                }
            }
            let ops = || added.iter().filter_map(|&step| self.flow.op(step));
            let is_entered = |&step: &usize| !self.dominates(entry, step);
            let is_callers = |mark| self.live[entry].contains(&mark);
            if ops().filter_map(Op::mark_read).any(is_callers) || added.iter().any(is_entered) {
                break;
            }
            written.extend(ops().filter_map(Op::mark_written));
            let is_closed = |&step: &usize| {
                step == entry || self.sources[step].iter().all(|from| steps.contains(from))
            };
            if written.is_disjoint(&self.live[exit]) && steps.iter().all(is_closed) {
                best = Some(Region { entry, exit, steps: steps.clone() });
            }
            from = exit;
        }
        best
    }

    fn dominates(&self, one: usize, other: usize) -> bool {
        let above = |&step: &usize| self.dominators[step].filter(|_| step > one);
        std::iter::successors(Some(other), above).any(|step| step == one)
    }

    /// Each way into the region gets a call of its own, so that none has to `break` to it.
    fn replace_by_call(&self, flow: &mut Flow, region: &Region, part: usize) {
        let call = Step::Do(Op::Part(part), region.exit);
        flow.steps[region.entry] = call.clone();
        let users = self.sources[region.entry].iter().filter(|it| !region.steps.contains(it));
        for &user in BTreeSet::from_iter(users).into_iter().skip(1) {
            let copy = flow.push(call.clone());
            flow.steps[user].redirect(|target| if target == region.entry { copy } else { target });
        }
    }
}
