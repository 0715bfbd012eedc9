//! Copying a few steps where that saves a labelled block, as a person would.

use super::structure::{Structure, structure};
use super::tidy::compact;
use crate::analysis::graph::reversed;
use crate::flow::{Flow, Step};

/// The longest run of steps that is copied, and the most copies that are made of it.
const LONGEST_RUN: usize = 3;
const MOST_COPIES: usize = 4;
/// Each try structures the function anew, so a larger one is left as it is.
const MOST_STEPS: usize = 300;

/// `None` if the function nests too deeply.
pub(super) fn untangled(flow: &mut Flow) -> Option<Structure> {
    let mut best = structure(flow)?;
    while !best.breaks.is_empty() && flow.steps.len() <= MOST_STEPS {
        let sources = reversed(&flow.edges());
        let is_small_meeting = |&step: &usize| {
            (2..=MOST_COPIES).contains(&sources[step].len())
                && sources[step].iter().all(|&from| from < step)
        };
        // Either ways that meet early do so later, or a way that breaks to the end returns itself.
        let meetings = (0..flow.steps.len())
            .filter(is_small_meeting)
            .map(|step| (step, sources[step][1..].to_vec(), false));
        let returns = best.breaks.iter().map(|&(from, to)| (to, vec![from], true));
        let better = meetings.chain(returns).find_map(|(start, users, must_return)| {
            let run = run_from(flow, &sources, start, must_return)?;
            let mut copy = flow.clone();
            for user in users {
                copy_run(&mut copy, &run, user);
            }
            compact(&mut copy);
            let structure = structure(&copy).filter(|new| new.breaks.len() < best.breaks.len())?;
            Some((copy, structure))
        });
        let Some(better) = better else { break };
        (*flow, best) = better;
    }
    Some(best)
}

/// The steps from `start` to the next meeting of ways, or to the `Return`, if they are few.
fn run_from(
    flow: &Flow,
    sources: &[Vec<usize>],
    start: usize,
    must_return: bool,
) -> Option<Vec<usize>> {
    let (mut run, mut step) = (Vec::new(), start);
    while run.len() < LONGEST_RUN {
        let Step::Do(_, next) = flow.steps[step] else { break };
        run.push(step);
        if flow.steps[next] == Step::Return {
            return must_return.then_some(run);
        }
        if !must_return && sources[next].len() > 1 {
            return Some(run);
        }
        step = next;
    }
    None
}

fn copy_run(flow: &mut Flow, run: &[usize], user: usize) {
    let mut from = user;
    for &step in run {
        let copy = flow.push(flow.steps[step].clone());
        flow.steps[from].redirect(|target| if target == step { copy } else { target });
        from = copy;
    }
}
