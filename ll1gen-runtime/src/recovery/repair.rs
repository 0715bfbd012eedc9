//! The search for the edit after which the input parses best.
//!
//! Candidates run on through the following tokens side by side. One that fails before another
//! does would need a second mistake to explain the input, and is that much less likely. Edits of
//! several tokens are tried only if no edit of one token lasts.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidates::{Candidates, Move, REACH_BACK, Repair};
use super::likelihood::Habits;
use super::scout::Scout;
use super::site::Site;
use crate::order::Order;
use crate::tokens::Lexeme;

/// How many tokens past the error the candidates run.
const HORIZON: usize = 1000;
/// A small edit that gets this far past the error is not compared with large ones.
const CONVINCING: usize = 100;
/// How many tokens a repair must get past the error and past itself.
const LEAST_PROGRESS: usize = 3;
/// The same for a large edit, of which there are so many that some get a little way by chance.
const LARGE_PROGRESS: usize = 30;
/// The odds that another mistake follows within the horizon.
const ANOTHER_MISTAKE: f64 = 1e-4;
/// Those odds shrink by `CROWDING` for each token by which it is nearer than `CLOSE`.
const CLOSE: usize = 6;
const CROWDING: f64 = 0.3;
/// A repair is a rival to the best if it lasts as long and has these odds beside it.
const RIVAL: f64 = 0.05;

/// Work is counted in tokens offered to scouts. The budget starts at `SAVINGS` and grows with each
/// token that parses, so that all repair together is linear.
const SAVINGS: usize = 4_000_000;
const EARNINGS: usize = 4;
/// With less than this, the search is narrow: small edits, near the error, with a short trial.
const COMFORT: usize = SAVINGS / 2;
/// With less than this, the last repairs are tried again first, and mostly nothing else.
const HARDSHIP: usize = SAVINGS / 4;
const MOST_REMEMBERED: usize = 8;

pub(super) struct Repairer {
    habits: Habits,
    budget: usize,
    /// Recent repairs, latest first, each with how far before its error it starts.
    remembered: Vec<(usize, Repair)>,
}

struct Trial {
    repair: Repair,
    likelihood: f64,
    /// The site's token at which it fails; `usize::MAX` if it does not.
    reach: usize,
}

impl Repairer {
    pub fn new(tokens: &[Lexeme]) -> Repairer {
        Repairer { habits: Habits::new(tokens), budget: SAVINGS, remembered: Vec::new() }
    }

    pub fn earn(&mut self, tokens: usize) {
        self.budget = self.budget.saturating_add(tokens.saturating_mul(EARNINGS));
    }

    /// The best repair, and then its rivals.
    pub fn search(&mut self, site: &Site) -> Vec<Repair> {
        if self.budget < HARDSHIP {
            let again = Candidates::again(site, &self.remembered);
            let trials = self.race(site, again, CLOSE + LEAST_PROGRESS);
            if !trials.is_empty() || self.budget < HARDSHIP / 2 {
                return best(site, trials);
            }
        }
        let repairs = self.search_widely(site);
        if let Some(repair) = repairs.first().filter(|repair| repair.kind == Move::Splice) {
            let new = (site.error - repair.at, Repair { at: 0, ..repair.clone() });
            self.remembered.retain(|old| *old != new);
            self.remembered.truncate(MOST_REMEMBERED - 1);
            self.remembered.insert(0, new);
        }
        repairs
    }

    fn search_widely(&mut self, site: &Site) -> Vec<Repair> {
        let is_thorough = self.budget >= COMFORT;
        let (back, horizon) = if is_thorough { (REACH_BACK, HORIZON) } else { (1, CONVINCING) };
        let mut trials = self.race(site, Candidates::small(site, back), horizon);
        if is_thorough && trials.iter().all(|trial| trial.reach < site.error + CONVINCING) {
            // Where a small edit gets somewhere, what stops it is a mistake of its own.
            let is_sound = |trial: &&Trial| progress(site, &trial.repair, trial.reach) >= CLOSE;
            let next = trials.iter().filter(is_sound).map(|trial| trial.reach).max();
            let mut large = Candidates::large(site);
            large.found.retain(|(repair, _)| next.is_none_or(|next| repair.resumes() < next));
            let lasts =
                |trial: &Trial| progress(site, &trial.repair, trial.reach) >= LARGE_PROGRESS;
            trials.extend(self.race(site, large, horizon).into_iter().filter(lasts));
        }
        best(site, trials)
    }

    /// The candidates that make enough progress.
    fn race(&mut self, site: &Site, candidates: Candidates, horizon: usize) -> Vec<Trial> {
        let (repairs, scouts): (Vec<Repair>, Vec<Scout>) = candidates.found.into_iter().unzip();
        let starts = repairs.iter().map(Repair::resumes).zip(scouts);
        let (reaches, work) = reaches(site, starts, site.error + horizon);
        self.budget = self.budget.saturating_sub(candidates.work + work);
        let trials = repairs.into_iter().zip(reaches);
        let trials =
            trials.filter(|(repair, reach)| progress(site, repair, *reach) >= LEAST_PROGRESS);
        let judged = |(repair, reach)| Trial {
            likelihood: self.habits.likelihood(site, &repair),
            repair,
            reach,
        };
        trials.map(judged).collect()
    }
}

fn progress(site: &Site, repair: &Repair, reach: usize) -> usize {
    reach.saturating_sub(repair.resumes().max(site.error))
}

/// Runs each scout from its token until it fails, and returns where that is, and the work done.
/// Scouts that become equal run on as one.
fn reaches(
    site: &Site,
    starts: impl Iterator<Item = (usize, Scout)>,
    horizon: usize,
) -> (Vec<usize>, usize) {
    let mut waiting: Vec<_> = starts.enumerate().collect();
    waiting.order_by_key(|(_, (start, _))| Reverse(*start));
    let mut reaches = alloc::vec![usize::MAX; waiting.len()];
    let (mut running, mut merges, mut work) = (Vec::new(), Vec::new(), 0);
    for at in 0..site.tokens.len().min(horizon) {
        while let Some((index, (_, scout))) = waiting.pop_if(|(_, (start, _))| *start == at) {
            running.push((scout, index));
        }
        // The last one left has won, once it has come far enough.
        let contenders = usize::from(at > site.error + CONVINCING);
        if running.len() <= contenders && waiting.is_empty() {
            break;
        }
        work += running.len();
        running.retain_mut(|(scout, index)| {
            let goes_on = scout.take_from(site.stack, &site.tokens[at..]);
            reaches[*index] = if goes_on { usize::MAX } else { at };
            goes_on
        });
        running.sort_unstable();
        running.dedup_by(|later, kept| {
            merges.extend((later.0 == kept.0).then_some((later.1, kept.1)));
            later.0 == kept.0
        });
    }
    merges.iter().rev().for_each(|&(merged, kept)| reaches[merged] = reaches[kept]);
    (reaches, work)
}

fn best(site: &Site, mut trials: Vec<Trial>) -> Vec<Repair> {
    let furthest = trials.iter().map(|trial| trial.reach).max().unwrap_or(0);
    for trial in &mut trials {
        if trial.reach < furthest {
            trial.likelihood *= ANOTHER_MISTAKE;
        }
        for _ in progress(site, &trial.repair, trial.reach)..CLOSE {
            trial.likelihood *= CROWDING;
        }
    }
    // The bits of numbers that are not negative are in the same order as the numbers.
    trials.order_by_key(|trial| Reverse(trial.likelihood.to_bits()));
    let Some(&Trial { likelihood, reach, .. }) = trials.first() else { return Vec::new() };
    trials.retain(|trial| trial.reach >= reach && trial.likelihood >= likelihood * RIVAL);
    trials.into_iter().map(|trial| trial.repair).collect()
}
