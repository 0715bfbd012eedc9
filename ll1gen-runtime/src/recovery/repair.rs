//! The search for the edit after which the input parses best.
//!
//! Candidates run on through the following tokens side by side. One that fails before another
//! does would need a second mistake to explain the input, and is that much less likely. Edits of
//! several tokens are tried only if no edit of one token lasts.

use alloc::vec::Vec;
use core::cmp::Reverse;

use super::candidates::{Candidates, REACH_BACK, Repair};
use super::likelihood::Habits;
use super::precedents::Precedents;
use super::site::Site;
use crate::lex::tokens::Lexeme;
use crate::recogniser::Scout;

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
/// A mistake that has been made this often is a habit. Its repair need only get past the error.
const HABIT: usize = 2;
/// Each time that a repair has been made, up to `MOST_REPEATS`, it is this much likelier.
const REPEAT: f64 = 4.0;
const MOST_REPEATS: usize = 5;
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

pub(super) struct Repairer {
    habits: Habits,
    budget: usize,
    precedents: Precedents,
}

struct Trial {
    repair: Repair,
    likelihood: f64,
    /// The site's token at which it fails; `usize::MAX` if it does not.
    reach: usize,
    is_habit: bool,
}

impl Repairer {
    pub fn new(tokens: &[Lexeme]) -> Repairer {
        Repairer { habits: Habits::new(tokens), budget: SAVINGS, precedents: Precedents::default() }
    }

    pub fn earn(&mut self, tokens: usize) {
        self.budget = self.budget.saturating_add(tokens.saturating_mul(EARNINGS));
    }

    /// The best repair, and then its rivals.
    pub fn search(&mut self, site: &Site) -> Vec<Repair> {
        if self.budget < HARDSHIP {
            let again = Candidates::again(site, &self.precedents);
            let trials = self.race(site, again, CLOSE + LEAST_PROGRESS);
            if !trials.is_empty() || self.budget < HARDSHIP / 2 {
                return best(site, trials);
            }
        }
        let repairs = self.search_widely(site);
        if let Some(repair) = repairs.first() {
            self.precedents.add(site, repair);
        }
        repairs
    }

    fn search_widely(&mut self, site: &Site) -> Vec<Repair> {
        let is_thorough = self.budget >= COMFORT;
        let (back, horizon) = if is_thorough { (REACH_BACK, HORIZON) } else { (1, CONVINCING) };
        let mut trials = self.race(site, Candidates::small(site, back), horizon);
        if is_thorough && !trials.iter().any(|trial| is_convincing(site, trial)) {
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
        let (reaches, work) = reaches(site, &repairs, scouts, site.error + horizon);
        self.budget = self.budget.saturating_sub(candidates.work + work);
        let judged = |(repair, reach)| {
            let repeats = self.precedents.times(site, &repair).min(MOST_REPEATS);
            let is_habit = repeats >= HABIT;
            let least_progress = if is_habit { 1 } else { LEAST_PROGRESS };
            (progress(site, &repair, reach) >= least_progress).then(|| {
                let once = self.habits.likelihood(site, &repair, is_habit);
                let likelihood = (0..repeats).fold(once, |odds, _| odds * REPEAT);
                Trial { repair, likelihood, reach, is_habit }
            })
        };
        repairs.into_iter().zip(reaches).filter_map(judged).collect()
    }
}

/// Whether there is no need to look for a larger edit.
fn is_convincing(site: &Site, trial: &Trial) -> bool {
    let enough = if changes_bracket(site, &trial.repair) { HORIZON } else { CONVINCING };
    trial.is_habit || trial.reach >= site.error + enough
}

/// Such an edit may be found out only much later, at the bracket's other end.
fn changes_bracket(site: &Site, repair: &Repair) -> bool {
    let tables = site.input.tables;
    let mut kinds = site.kinds(repair.at..repair.resumes()).chain(repair.inserted.iter().copied());
    kinds.any(|kind| tables.is_opener(kind) || tables.is_closer(kind))
}

fn progress(site: &Site, repair: &Repair, reach: usize) -> usize {
    reach.saturating_sub(repair.resumes().max(site.error))
}

/// Runs each repair's scout until it fails, and returns where that is, and the work done.
/// Scouts that become equal run on as one.
fn reaches(
    site: &Site,
    repairs: &[Repair],
    scouts: Vec<Scout>,
    horizon: usize,
) -> (Vec<usize>, usize) {
    let mut waiting: Vec<_> = repairs.iter().map(Repair::resumes).zip(scouts).enumerate().collect();
    waiting.sort_by_key(|(_, (start, _))| Reverse(*start));
    let mut reaches = alloc::vec![usize::MAX; waiting.len()];
    let (mut running, mut merges, mut work) = (Vec::new(), Vec::new(), 0);
    for at in 0..site.tokens.len().min(horizon) {
        while let Some((index, (_, scout))) = waiting.pop_if(|(_, (start, _))| *start == at) {
            running.push((scout, index));
        }
        // The last one left has won, once it has come far enough.
        let is_settled = match running[..] {
            [] => true,
            [(_, last)] => at > site.error + CONVINCING && !changes_bracket(site, &repairs[last]),
            _ => false,
        };
        if is_settled && waiting.is_empty() {
            break;
        }
        work += running.len();
        running.retain_mut(|(scout, index)| {
            let goes_on = site.read(*scout, at).map(|next| *scout = next).is_some();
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
    trials.sort_by_key(|trial| Reverse(trial.likelihood.to_bits()));
    let Some(&Trial { likelihood, reach, .. }) = trials.first() else { return Vec::new() };
    trials.retain(|trial| trial.reach >= reach && trial.likelihood >= likelihood * RIVAL);
    trials.into_iter().map(|trial| trial.repair).collect()
}
