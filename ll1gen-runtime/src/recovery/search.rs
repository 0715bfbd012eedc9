//! The search for the edit after which the input parses best.
//!
//! An edit that fails sooner than another would need a second slip to explain the input, and is
//! that much less likely. Larger and more distant edits are tried only if no small one is
//! convincing.

use alloc::vec::Vec;
use core::cell::Cell;

use super::candidates::{Candidates, MoreCandidates};
use super::history::History;
use super::main_parse::MainParse;
use super::ngrams::NgramModel;
use super::parse_check::{Reach, Run, parse_check};
use super::repair::{Repair, Slip};
use super::tuning::odds::{
    ANOTHER_SLIP, BAD_INDENT, LEAST_SECOND, MOST_SECOND, PLAUSIBLE, REPEAT, RIVAL, SURPLUS_CLOSER,
};
use super::tuning::*;
use super::window::Window;
use crate::collections::sort_by_key;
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
    model: NgramModel,
    history: History,
    more: Option<MoreCandidates>,
    /// The budget before the first error.
    initial: usize,
    granted: usize,
    /// How many more states the searches for insertions may follow, beyond the least.
    states: Cell<usize>,
}

/// A repair that has passed the parse check, with its result there.
struct Trial {
    repair: Repair,
    run: Run,
}

impl Trial {
    /// The likeliest has the least rank.
    fn rank(&self) -> u64 {
        // Odds are never negative, so their bits are in the same order as they are.
        !self.repair.odds.to_bits()
    }
}

impl Search {
    pub fn new(model: NgramModel, source: &str, more: Option<MoreCandidates>) -> Search {
        let initial = MOST_BUDGET.min(LEAST_BUDGET + model.total() * INITIAL_PER_TOKEN);
        let breaks = source.trim().matches('\n').take(MOST_BREAKS).count();
        let states = Cell::new(model.total() / TOKENS_PER_STATE + breaks * STATES_PER_BREAK);
        Search { model, history: History::default(), more, initial, granted: initial, states }
    }

    /// Adds to the budget for tokens that have parsed. Reading them was counted as work, and that
    /// is given back.
    pub fn add_budget(&mut self, tokens: usize) {
        self.granted = self.granted.saturating_add(tokens.saturating_mul(BUDGET_PER_TOKEN + 1));
    }

    #[inline(never)]
    pub fn effort(&self, main: &MainParse) -> Effort {
        match 8 * self.budget(main).min(self.initial) / self.initial {
            0 => Effort::Least,
            1 => Effort::Little,
            2 | 3 => Effort::Some,
            _ => Effort::Full,
        }
    }

    fn budget(&self, main: &MainParse) -> usize {
        self.granted.saturating_sub(main.reader.work.get())
    }

    /// The best repair, and then its rivals.
    pub fn run(&mut self, main: &MainParse, window: &Window) -> Vec<Repair> {
        let effort = self.effort(main);
        let mut repairs = Vec::new();
        if effort <= Effort::Little {
            let again = self.candidates(window, &Candidates::again);
            repairs = self.best(window, self.trials(window, again, CLOSE + LEAST_PROGRESS), effort);
        }
        if repairs.is_empty() && effort > Effort::Least {
            repairs = self.search_widely(main, window, effort);
            repairs.iter().take(1).for_each(|repair| self.history.add(repair));
        }
        match window.reader.fault(window.error_step()) {
            Some((attempted, fault)) if repairs.is_empty() && fault != Fault::Misindented => {
                self.candidates(window, &|all| all.as_attempted(attempted))
            }
            _ => repairs,
        }
    }

    fn search_widely(&self, main: &MainParse, window: &Window, effort: Effort) -> Vec<Repair> {
        let is_thorough = effort == Effort::Full;
        let (back, horizon) = if is_thorough { (REACH_BACK, HORIZON) } else { (1, CONVINCING) };
        let broken =
            window.reader.fault(window.error_step()).filter(|it| it.1 != Fault::Misindented);
        if broken.is_some_and(|(attempted, _)| attempted >= window.reader.tables.first_trivia) {
            let mut trials =
                self.trials(window, self.candidates(window, &Candidates::open_comment), horizon);
            trials.retain(|trial| trial.run.lasts(LARGE_PROGRESS));
            return self.best(window, trials, effort);
        }
        // A margin that matches no block is wrong whatever else is.
        let is_misindented =
            window.kind(window.error) == INVALID && window.is_indentation(window.error);
        let small = self.candidates(window, &|all| {
            // A broken string is repaired by itself, and no earlier token is touched.
            if broken.is_some() {
                all.small(0);
            } else if !is_misindented {
                all.small(back);
                self.more.iter().for_each(|more| more(all, back));
                all.closings(window.error);
                if window.error > 0 && window.reader.tables.is_opener(window.kind(window.error - 1))
                {
                    all.closings(window.error - 1);
                }
            }
            all.quotes();
            all.stray_text();
            all.indentation(&main.enclosing);
        });
        let trials = self.trials(window, small, horizon);
        if !is_thorough
            || broken.is_some()
            || is_misindented
            || trials.iter().any(|trial| self.convinces(window, trial))
        {
            return self.best(window, trials, effort);
        }
        // If a small edit gets some way, what stops it is a separate slip, and no large edit may
        // cover that.
        let next = trials
            .iter()
            .filter(|it| it.run.lasts(CLOSE) && it.repair.slip != Slip::StrayText)
            .map(|it| it.run.reach)
            .max();
        let lasting = trials.iter().filter(|trial| trial.run.reach == Reach::Unbeaten);
        let floor = lasting
            .map(|it| window.least_odds(&it.repair, it.run.total_penalty))
            .fold(0.0, f64::max);
        let mut distant = self.distant(main, window);
        let limit = next.unwrap_or(Reach::Unbeaten);
        let mut large = self.candidates(window, &|all| all.large(limit, floor, &self.states));
        if distant.is_empty() && large.is_empty() {
            return self.best(window, trials, effort);
        }
        let mut all = repairs_of(trials);
        all.append(&mut distant);
        let small = all.len();
        all.append(&mut large);
        self.best(window, self.trials_with_large(window, all, small, horizon), effort)
    }

    /// The candidates that edit a bracket earlier in the line, or where the indentation is odd.
    fn distant(&self, main: &MainParse, window: &Window) -> Vec<Repair> {
        let mut repairs = Vec::new();
        if let Some(last) = window.error.checked_sub(REACH_BACK + 1) {
            repairs = self.candidates(window, &|all| {
                all.brackets(window.line_start(last).unwrap_or(0)..=last)
            });
        }
        let error = window.before(window.error).lexemes;
        for suspect in &main.suspects {
            if (error - suspect.from.lexemes) as usize <= self.budget(main) / 8 {
                let there = Window::at_suspect(window.reader, suspect, CLOSE);
                repairs.append(&mut self.candidates(&there, &|all| all.brackets(0..=there.error)));
            }
        }
        repairs
    }

    #[inline(never)]
    fn candidates<'a, 't>(
        &'a self,
        window: &'a Window<'a, 't>,
        add: &dyn Fn(&mut Candidates<'a, 't>),
    ) -> Vec<Repair> {
        let mut candidates = Candidates::new(window, &self.model, &self.history);
        add(&mut candidates);
        candidates.found
    }

    /// The candidates that make enough progress.
    fn trials(&self, window: &Window, repairs: Vec<Repair>, horizon: usize) -> Vec<Trial> {
        self.trials_with_large(window, repairs, usize::MAX, horizon)
    }

    /// Like `trials`, where those from the index `first_large` on are large edits.
    #[inline(never)]
    fn trials_with_large(
        &self,
        window: &Window,
        repairs: Vec<Repair>,
        first_large: usize,
        horizon: usize,
    ) -> Vec<Trial> {
        let runs = parse_check(
            window.reader,
            &repairs,
            window.before(window.error).position.offset(),
            horizon,
        );
        let mut trials = Vec::with_capacity(repairs.len());
        for (index, repair) in repairs.into_iter().enumerate() {
            let least =
                if index < first_large { self.least_progress(&repair) } else { LARGE_PROGRESS };
            if runs[index].lasts(least) {
                trials.push(Trial { repair, run: runs[index] });
            }
        }
        trials
    }

    fn least_progress(&self, repair: &Repair) -> usize {
        match repair.slip {
            Slip::Indentation if repair.back <= Some(2) => 0,
            Slip::Indentation | Slip::StrayText => CLOSE,
            Slip::Comment(_) | Slip::Conflict => 1,
            _ if self.history.times(repair) >= HABIT => 1,
            _ => LEAST_PROGRESS,
        }
    }

    /// Whether there is no need to look further. An edit of a bracket may be right in kind, and
    /// yet in the wrong place.
    fn convinces(&self, window: &Window, Trial { repair, run }: &Trial) -> bool {
        self.history.times(repair) >= HABIT
            || !repair.changes_bracket(window.reader.tables)
                && repair.slip != Slip::StrayText
                && repair.odds >= PLAUSIBLE
                && run.lasts(CONVINCING)
    }

    /// The likeliest repair, counting any second slip that it needs, and then its rivals.
    fn best(&self, window: &Window, mut trials: Vec<Trial>, effort: Effort) -> Vec<Repair> {
        let furthest = trials.iter().map(|trial| trial.run.reach).max().unwrap_or_default();
        // A repair that removes lines loses their penalties too, so it does not set the standard.
        let is_measure = |it: &&Trial| {
            it.run.reach == furthest && !window.reader.source[it.repair.span.clone()].contains('\n')
        };
        let least_penalty =
            trials.iter().filter(is_measure).map(|trial| trial.run.indent_penalty).min();
        for Trial { repair, run } in &mut trials {
            let indent_penalty = run.indent_penalty.saturating_sub(least_penalty.unwrap_or(0));
            repair.odds *= power(BAD_INDENT, indent_penalty.min(repair.slip.most_indent_penalty()));
            repair.odds *= if run.reach < furthest { ANOTHER_SLIP } else { 1.0 };
        }
        let lasting = trials.iter().filter(|it| it.run.reach == furthest);
        let lasting = lasting.map(|it| it.repair.odds).fold(0.0, f64::max);
        let mut failing = Vec::from_iter(trials.iter_mut().filter(|it| it.run.reach < furthest));
        sort_by_key(&mut failing, |trial| trial.rank());
        let mut searches = if effort == Effort::Full { SECOND_SEARCHES } else { 0 };
        for trial in failing {
            let is_worthwhile = searches > 0
                && (furthest != Reach::Unbeaten || trial.repair.odds * MOST_SECOND > lasting);
            searches -= usize::from(is_worthwhile);
            trial.repair.odds *= if is_worthwhile {
                self.second_slip(window, &trial.repair, furthest)
            } else {
                LEAST_SECOND
            };
        }
        let best = trials.iter().min_by_key(|trial| trial.rank());
        let Some((odds, reach)) = best.map(|it| (it.repair.odds, it.run.reach)) else {
            return Vec::new();
        };
        trials.retain(|trial| trial.run.reach >= reach && trial.repair.odds >= odds * RIVAL);
        sort_by_key(&mut trials, Trial::rank);
        repairs_of(trials)
    }

    /// The odds of the best small edit at the error that comes after `repair`.
    fn second_slip(&self, window: &Window, repair: &Repair, furthest: Reach) -> f64 {
        let Some(next) = Window::at_next_error(window.reader, repair.resume, 3 * CONVINCING) else {
            return LEAST_SECOND;
        };
        let small = self.candidates(&next, &|all| {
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
            let most = if second.changes_bracket(window.reader.tables) {
                SURPLUS_CLOSER
            } else {
                MOST_SECOND
            };
            let odds = (second.odds * if is_alike { REPEAT } else { 1.0 }).min(most);
            match furthest {
                // The rivals need a second slip as well.
                _ if Reach::Offset(run.parsed) >= furthest => odds / ANOTHER_SLIP,
                // A slip that occurs twice probably occurs again, which explains why this fails
                // later.
                _ if run.reach >= furthest || is_alike => odds,
                _ => odds * ANOTHER_SLIP,
            }
        });
        odds.fold(LEAST_SECOND, f64::max)
    }
}

#[inline(never)]
fn repairs_of(trials: Vec<Trial>) -> Vec<Repair> {
    trials.into_iter().map(|trial| trial.repair).collect()
}
