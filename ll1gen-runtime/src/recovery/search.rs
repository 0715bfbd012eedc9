//! The search for the edit after which the input parses best.
//!
//! One that fails before another does would need a second slip to explain the input, and is that
//! much less likely. Larger and more distant edits are tried only if no small one convinces.

use alloc::vec::Vec;

use super::candidates::Candidates;
use super::habits::Habits;
use super::precedents::Precedents;
use super::race::{Reach, Run, race};
use super::repair::{Repair, Slip};
use super::site::Site;
use super::trail::Trail;
use super::tuning::odds::{
    ANOTHER_SLIP, LEAST_SECOND, MISFIT, MOST_SECOND, PLAUSIBLE, REPEAT, RIVAL, SURPLUS_CLOSER,
};
use super::tuning::*;
use crate::lex::tokens::{Fault, INVALID};

/// How much a search may do, for what is left of the budget.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Effort {
    /// Only the last repairs are tried again.
    Least,
    /// Small edits follow if those fail.
    Little,
    /// Small edits, near the error, with a short trial.
    Some,
    Full,
}

pub(super) struct Search {
    habits: Habits,
    precedents: Precedents,
    earned: usize,
}

/// A repair that gets somewhere.
struct Trial {
    repair: Repair,
    run: Run,
}

impl Search {
    pub fn new(habits: Habits) -> Search {
        Search { habits, precedents: Precedents::default(), earned: SAVINGS }
    }

    /// Reading them has been counted as work too.
    pub fn earn(&mut self, tokens: usize) {
        self.earned = self.earned.saturating_add(tokens.saturating_mul(EARNINGS + 1));
    }

    pub fn effort(&self, trail: &Trail) -> Effort {
        match 8 * self.budget(trail).min(SAVINGS) / SAVINGS {
            0 => Effort::Least,
            1 => Effort::Little,
            2 | 3 => Effort::Some,
            _ => Effort::Full,
        }
    }

    fn budget(&self, trail: &Trail) -> usize {
        self.earned.saturating_sub(trail.reader.work.get())
    }

    /// The best repair, and then its rivals.
    pub fn run(&mut self, trail: &Trail, site: &Site) -> Vec<Repair> {
        let effort = self.effort(trail);
        let mut repairs = Vec::new();
        if effort <= Effort::Little {
            let again = self.candidates(site, Candidates::again);
            repairs = self.best(site, self.trials(site, again, CLOSE + LEAST_PROGRESS), effort);
        }
        if repairs.is_empty() && effort > Effort::Least {
            repairs = self.widely(trail, site, effort);
            repairs.iter().take(1).for_each(|repair| self.precedents.add(repair));
        }
        match site.reader.fault(site.error_step()) {
            Some((attempted, fault)) if repairs.is_empty() && fault != Fault::Misindented => {
                self.candidates(site, |all| all.as_attempted(attempted))
            }
            _ => repairs,
        }
    }

    fn widely(&self, trail: &Trail, site: &Site, effort: Effort) -> Vec<Repair> {
        let is_thorough = effort == Effort::Full;
        let (back, horizon) = if is_thorough { (REACH_BACK, HORIZON) } else { (1, CONVINCING) };
        let broken = site.reader.fault(site.error_step()).filter(|it| it.1 != Fault::Misindented);
        if broken.is_some_and(|(attempted, _)| attempted >= site.reader.tables.first_trivia) {
            let mut trials =
                self.trials(site, self.candidates(site, Candidates::open_comment), horizon);
            trials.retain(|trial| trial.run.lasts(LARGE_PROGRESS));
            return self.best(site, trials, effort);
        }
        // A margin that matches no block is wrong whatever else is.
        let is_misindented = site.kind(site.error) == INVALID && site.is_indentation(site.error);
        let small = self.candidates(site, |all| {
            // A broken string costs no other token.
            if broken.is_some() {
                all.small(0);
            } else if !is_misindented {
                all.small(back);
                all.closings(site.error);
                if site.error > 0 && site.reader.tables.is_opener(site.kind(site.error - 1)) {
                    all.closings(site.error - 1);
                }
            }
            all.quotes();
            all.stray_text();
            all.indentation(&trail.enclosing);
        });
        let trials = self.trials(site, small, horizon);
        if !is_thorough
            || broken.is_some()
            || is_misindented
            || trials.iter().any(|trial| self.convinces(site, trial))
        {
            return self.best(site, trials, effort);
        }
        // Where a small edit gets somewhere, what stops it is a slip of its own.
        let next = trials
            .iter()
            .filter(|it| it.run.lasts(CLOSE) && it.repair.slip != Slip::StrayText)
            .map(|it| it.run.reach)
            .max();
        let mut all = Vec::from_iter(trials.into_iter().map(|trial| trial.repair));
        all.extend(self.distant(trail, site));
        let small = all.len();
        let spares_next =
            |repair: &Repair| next.is_none_or(|next| Reach::Offset(repair.span.end) < next);
        all.extend(self.candidates(site, Candidates::large).into_iter().filter(spares_next));
        let runs = race(site.reader, &all, site.before(site.error).spot.offset(), horizon);
        let trials = all.into_iter().zip(runs).enumerate().filter(|(index, (repair, run))| {
            run.lasts(if *index < small { self.least_progress(repair) } else { LARGE_PROGRESS })
        });
        self.best(site, trials.map(|(_, (repair, run))| Trial { repair, run }).collect(), effort)
    }

    /// Slips of a bracket, earlier in the line or where the indentation is odd.
    fn distant(&self, trail: &Trail, site: &Site) -> Vec<Repair> {
        let mut repairs = Vec::new();
        if let Some(last) = site.error.checked_sub(REACH_BACK + 1) {
            repairs = self
                .candidates(site, |all| all.brackets(site.line_start(last).unwrap_or(0)..=last));
        }
        let error = site.before(site.error).lexemes;
        for suspect in &trail.suspects {
            if (error - suspect.from.lexemes) as usize <= self.budget(trail) / 8 {
                let there = Site::at_suspect(site.reader, suspect, CLOSE);
                repairs.extend(self.candidates(&there, |all| all.brackets(0..=there.error)));
            }
        }
        repairs
    }

    fn candidates<'a, 't>(
        &'a self,
        site: &'a Site<'a, 't>,
        add: impl FnOnce(&mut Candidates<'a, 't>),
    ) -> Vec<Repair> {
        let mut candidates = Candidates::new(site, &self.habits, &self.precedents);
        add(&mut candidates);
        candidates.found
    }

    /// The candidates that make enough progress.
    fn trials(&self, site: &Site, repairs: Vec<Repair>, horizon: usize) -> Vec<Trial> {
        let runs = race(site.reader, &repairs, site.before(site.error).spot.offset(), horizon);
        let trials = repairs.into_iter().zip(runs).map(|(repair, run)| Trial { repair, run });
        trials.filter(|trial| trial.run.lasts(self.least_progress(&trial.repair))).collect()
    }

    fn least_progress(&self, repair: &Repair) -> usize {
        match repair.slip {
            Slip::Indentation if repair.back <= Some(2) => 0,
            Slip::Indentation | Slip::StrayText => CLOSE,
            Slip::Comment(_) | Slip::Conflict => 1,
            _ if self.precedents.times(repair) >= HABIT => 1,
            _ => LEAST_PROGRESS,
        }
    }

    /// Whether there is no need to look further. An edit of a bracket may be right in kind, and
    /// yet in the wrong place.
    fn convinces(&self, site: &Site, Trial { repair, run }: &Trial) -> bool {
        self.precedents.times(repair) >= HABIT
            || !repair.changes_bracket(site.reader.tables)
                && repair.slip != Slip::StrayText
                && repair.odds >= PLAUSIBLE
                && run.lasts(CONVINCING)
    }
}

impl Search {
    /// The likeliest of all, with what it takes to explain the rest of the input, and then its rivals.
    fn best(&self, site: &Site, mut trials: Vec<Trial>, effort: Effort) -> Vec<Repair> {
        let furthest = trials.iter().map(|trial| trial.run.reach).max().unwrap_or_default();
        // Whatever removes lines is neat for that reason alone.
        let is_measure = |it: &&Trial| {
            it.run.reach == furthest && !site.reader.source[it.repair.span.clone()].contains('\n')
        };
        let neatest = trials.iter().filter(is_measure).map(|trial| trial.run.misfits).min();
        for Trial { repair, run } in &mut trials {
            let misfits = run.misfits.saturating_sub(neatest.unwrap_or(0));
            // The margins round a tag belong to the text, and tell nothing.
            let most = if repair.is_tag(site.reader.tables) { 0 } else { MOST_MISFITS };
            repair.odds *= power(MISFIT, misfits.min(most));
            repair.odds *= if run.reach < furthest { ANOTHER_SLIP } else { 1.0 };
        }
        sort(&mut trials);
        let lasting =
            trials.iter().find(|it| it.run.reach == furthest).map_or(0.0, |it| it.repair.odds);
        let mut searches = if effort == Effort::Full { SECOND_SEARCHES } else { 0 };
        for trial in trials.iter_mut().filter(|trial| trial.run.reach < furthest) {
            let is_worthwhile = searches > 0
                && (furthest != Reach::Unbeaten || trial.repair.odds * MOST_SECOND > lasting);
            searches -= usize::from(is_worthwhile);
            trial.repair.odds *= if is_worthwhile {
                self.second_slip(site, &trial.repair, furthest)
            } else {
                LEAST_SECOND
            };
        }
        sort(&mut trials);
        let Some((odds, reach)) = trials.first().map(|it| (it.repair.odds, it.run.reach)) else {
            return Vec::new();
        };
        trials.retain(|trial| trial.run.reach >= reach && trial.repair.odds >= odds * RIVAL);
        trials.into_iter().map(|trial| trial.repair).collect()
    }

    /// The odds of the best small edit at the error that comes after `repair`.
    fn second_slip(&self, site: &Site, repair: &Repair, furthest: Reach) -> f64 {
        let Some(next) = Site::at_next_error(site.reader, repair.resume, 3 * CONVINCING) else {
            return LEAST_SECOND;
        };
        let small = self.candidates(&next, |all| {
            all.small(if repair.slip == Slip::Indentation { REACH_BACK } else { 2 });
            all.quotes();
            all.indentation(&[]);
        });
        let trials = self.trials(
            &next,
            small,
            if furthest == Reach::Unbeaten { CONVINCING } else { HORIZON },
        );
        let odds = trials.iter().map(|Trial { repair: second, run }| {
            let is_alike = second.is_like(repair);
            // A bracket that seems wrong after an edit is more often the edit's fault.
            let most = if second.changes_bracket(site.reader.tables) {
                SURPLUS_CLOSER
            } else {
                MOST_SECOND
            };
            let odds = (second.odds * if is_alike { REPEAT } else { 1.0 }).min(most);
            match furthest {
                // The rivals need a second slip as well.
                _ if Reach::Offset(run.parsed) >= furthest => odds / ANOTHER_SLIP,
                // Whoever makes a slip twice will make it a third time.
                _ if run.reach >= furthest || is_alike => odds,
                _ => odds * ANOTHER_SLIP,
            }
        });
        odds.fold(LEAST_SECOND, f64::max)
    }
}

fn sort(trials: &mut [Trial]) {
    trials.sort_by(|one, other| other.repair.odds.total_cmp(&one.repair.odds));
}
