//! The parse check: all candidates parse on side by side, to see how far each gets.

use alloc::vec::Vec;

use super::reader::{ParseState, Reader};
use super::repair::Repair;
use super::tuning::odds::{ANOTHER_SLIP, BAD_INDENT};
use super::tuning::{LARGE_PROGRESS, LONE_HORIZON, power};
use crate::collections::sort_by_key;
use crate::lex::tokens::END;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Reach {
    /// It fails at the token that ends at this offset.
    Offset(usize),
    #[default]
    Unbeaten,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Run {
    pub reach: Reach,
    /// How many tokens it takes past the error and past itself, if it fails.
    progress: usize,
    /// By how much its penalty for indentation exceeds the least of its rivals.
    pub indent_penalty: usize,
    /// The penalty for indentation of all lines that it has parsed, from the start of the input.
    pub total_penalty: u32,
    /// The offset up to which it is known to parse.
    pub parsed: usize,
    /// The round in which it began.
    joined: usize,
}

impl Run {
    pub fn lasts(&self, tokens: usize) -> bool {
        self.progress() >= tokens
    }

    pub fn progress(&self) -> usize {
        if self.reach == Reach::Unbeaten { usize::MAX } else { self.progress }
    }
}

/// One or more repairs that have come to the same state.
struct Branch {
    state: ParseState,
    /// The index of the repair that stands for all of them.
    index: usize,
    /// The best odds among them, each lowered for the penalty that it has above this one.
    odds: f64,
}

impl Branch {
    /// Its odds where the least penalty for indentation is this.
    #[inline(never)]
    fn odds_beside(&self, least_penalty: u32) -> f64 {
        self.odds * power(BAD_INDENT, (self.state.indent_penalty - least_penalty).min(4) as usize)
    }
}

/// Runs them for up to `horizon` tokens past the offset `error`. Those that come to the same state
/// run on as one.
pub(super) fn parse_check(
    reader: &Reader,
    repairs: &[Repair],
    error: usize,
    horizon: usize,
) -> Vec<Run> {
    let offset = |index: usize| repairs[index].resume.position.offset();
    let mut waiting = Vec::from_iter(0..repairs.len());
    sort_by_key(&mut waiting, |&index| !(offset(index) as u64));
    let mut runs = alloc::vec![Run::default(); repairs.len()];
    let (mut running, mut merges, mut round) =
        (Vec::<Branch>::with_capacity(repairs.len()), Vec::new(), 0);
    // The least penalty for indentation among those that have reached the end of the input.
    let mut finished = u32::MAX;
    while let Some(here) = running
        .iter()
        .map(|it| it.state.position.offset())
        .chain(waiting.last().map(|&next| offset(next)))
        .min()
    {
        while let Some(index) = waiting.pop_if(|index| offset(*index) == here) {
            runs[index].joined = round;
            running.push(Branch { state: repairs[index].resume, index, odds: repairs[index].odds });
        }
        merge(&mut running, &mut merges);
        let least_penalty =
            running.iter().map(|branch| branch.state.indent_penalty).fold(finished, u32::min);
        let odds = |branch: &Branch| branch.odds_beside(least_penalty);
        // A branch is given up if it would lose even though the best one needed two more slips.
        let is_judged = round >= LARGE_PROGRESS && round % LARGE_PROGRESS == 0;
        let hopeless = if is_judged {
            running.iter().map(odds).fold(0.0, f64::max) * ANOTHER_SLIP * ANOTHER_SLIP
        } else {
            0.0
        };
        let enough = if running.len() == 1 { horizon.min(LONE_HORIZON) } else { horizon };
        let is_over = waiting.is_empty() && round >= enough;
        running.retain_mut(|branch| {
            let run = &mut runs[branch.index];
            run.indent_penalty = (branch.state.indent_penalty - least_penalty) as usize;
            run.total_penalty = branch.state.indent_penalty;
            if is_over || branch.state.position.offset() > here {
                return !is_over;
            }
            let is_hopeless = is_judged && odds(branch) < hopeless;
            let (token, is_taken) = reader.advance(&mut branch.state);
            run.parsed = if is_taken { token.end() + usize::from(token.kind == END) } else { here };
            if !is_taken || is_hopeless {
                let offset = token.end() + usize::from(token.kind == END);
                (run.reach, run.progress) = (Reach::Offset(offset), round);
            }
            if is_taken && token.kind == END {
                finished = finished.min(branch.state.indent_penalty);
            }
            is_taken && !is_hopeless && token.kind != END
        });
        round += usize::from(here >= error);
    }
    for &(merged, kept, indent_penalty) in merges.iter().rev() {
        let total_penalty = runs[kept].total_penalty + indent_penalty as u32;
        let indent_penalty = runs[kept].indent_penalty + indent_penalty;
        runs[merged] =
            Run { indent_penalty, total_penalty, joined: runs[merged].joined, ..runs[kept] };
    }
    runs.iter_mut().for_each(|run| run.progress = run.progress.saturating_sub(run.joined));
    runs
}

/// Keeps one branch for each state. For each that is dropped, `merges` gets its index, that of the
/// kept one, and the difference of their penalties.
fn merge(running: &mut Vec<Branch>, merges: &mut Vec<(usize, usize, usize)>) {
    let is_same = |one: &ParseState, other: &ParseState| {
        one.config == other.config && one.position == other.position
    };
    let rank = |branch: &Branch| (branch.state.indent_penalty, branch.index);
    for later in (1..running.len()).rev() {
        let Some(kept) =
            running[..later].iter().position(|it| is_same(&it.state, &running[later].state))
        else {
            continue;
        };
        if rank(&running[later]) < rank(&running[kept]) {
            running.swap(later, kept);
        }
        let (dropped, kept) = (running.swap_remove(later), &mut running[kept]);
        let indent_penalty = (dropped.state.indent_penalty - kept.state.indent_penalty) as usize;
        kept.odds = kept.odds.max(dropped.odds * power(BAD_INDENT, indent_penalty));
        merges.push((dropped.index, kept.index, indent_penalty));
    }
}
