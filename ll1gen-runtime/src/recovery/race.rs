//! Candidates run on through the input side by side, to see how far each gets.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::reader::{Reader, Reading};
use super::repair::Repair;
use super::tuning::odds::{ANOTHER_SLIP, MISFIT};
use super::tuning::{LARGE_PROGRESS, LONE_HORIZON, power};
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
    /// How many more oddly indented lines it has than the neatest of its rivals.
    pub misfits: usize,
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
struct Runner {
    reading: Reading,
    /// The one whose reading this is.
    index: usize,
    /// Those of the likeliest, were it as neat as this one.
    odds: f64,
}

/// Runs them for up to `horizon` tokens past the offset `error`. Those that come to the same state
/// run on as one.
pub(super) fn race(reader: &Reader, repairs: &[Repair], error: usize, horizon: usize) -> Vec<Run> {
    let offset = |index: usize| repairs[index].resume.spot.offset();
    let mut waiting = Vec::from_iter(0..repairs.len());
    waiting.sort_by_key(|&index| Reverse(offset(index)));
    let mut runs = alloc::vec![Run::default(); repairs.len()];
    let (mut running, mut merges, mut round) = (Vec::<Runner>::new(), Vec::new(), 0);
    // The misfits of the neatest that has come to the end.
    let mut finished = u32::MAX;
    while let Some(here) = running
        .iter()
        .map(|it| it.reading.spot.offset())
        .chain(waiting.last().map(|&next| offset(next)))
        .min()
    {
        while let Some(index) = waiting.pop_if(|index| offset(*index) == here) {
            runs[index].joined = round;
            running.push(Runner {
                reading: repairs[index].resume,
                index,
                odds: repairs[index].odds,
            });
        }
        merge(&mut running, &mut merges);
        let neatest = running.iter().map(|runner| runner.reading.misfits).fold(finished, u32::min);
        let odds = |runner: &Runner| {
            runner.odds * power(MISFIT, (runner.reading.misfits - neatest).min(4) as usize)
        };
        // One that would lose to the leader even if that needed two more slips is given up.
        let is_judged = round >= LARGE_PROGRESS && round % LARGE_PROGRESS == 0;
        let hopeless = if is_judged {
            running.iter().map(odds).fold(0.0, f64::max) * ANOTHER_SLIP * ANOTHER_SLIP
        } else {
            0.0
        };
        let enough = if running.len() == 1 { horizon.min(LONE_HORIZON) } else { horizon };
        let is_over = waiting.is_empty() && round >= enough;
        running.retain_mut(|runner| {
            let run = &mut runs[runner.index];
            run.misfits = (runner.reading.misfits - neatest) as usize;
            if is_over || runner.reading.spot.offset() > here {
                return !is_over;
            }
            let is_hopeless = is_judged && odds(runner) < hopeless;
            let (word, is_taken) = reader.advance(&mut runner.reading);
            run.parsed = if is_taken { word.end() + usize::from(word.kind == END) } else { here };
            if !is_taken || is_hopeless {
                let offset = word.end() + usize::from(word.kind == END);
                (run.reach, run.progress) = (Reach::Offset(offset), round);
            }
            if is_taken && word.kind == END {
                finished = finished.min(runner.reading.misfits);
            }
            is_taken && !is_hopeless && word.kind != END
        });
        round += usize::from(here >= error);
    }
    for &(merged, kept, misfits) in merges.iter().rev() {
        let misfits = runs[kept].misfits + misfits;
        runs[merged] = Run { misfits, joined: runs[merged].joined, ..runs[kept] };
    }
    runs.iter_mut().for_each(|run| run.progress = run.progress.saturating_sub(run.joined));
    runs
}

/// Notes for each runner that is dropped the one that stands for it, and how much neater that is.
fn merge(running: &mut Vec<Runner>, merges: &mut Vec<(usize, usize, usize)>) {
    let state = |runner: &Runner| (runner.reading.spot, runner.reading.config);
    running.sort_unstable_by_key(|runner| (state(runner), runner.reading.misfits, runner.index));
    running.dedup_by(|later, kept| {
        let is_same = state(later) == state(kept);
        if is_same {
            let misfits = (later.reading.misfits - kept.reading.misfits) as usize;
            kept.odds = kept.odds.max(later.odds * power(MISFIT, misfits));
            merges.push((later.index, kept.index, misfits));
        }
        is_same
    });
}
