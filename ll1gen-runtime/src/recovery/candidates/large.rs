//! Edits of several tokens. There are very many, so only those are made that could still win.

use alloc::vec::Vec;
use core::cell::Cell;

use super::Candidates;
use crate::collections::{Memo, sort_by_key};
use crate::lex::tokens::END;
use crate::recovery::ceiling::{Ceiling, Insertion};
use crate::recovery::parse_check::Reach;
use crate::recovery::tuning::*;

impl Candidates<'_, '_> {
    /// Adds the edits that start at the error, just before it, or with its line. They must end before
    /// `limit`, and have a chance of odds above `floor`. The states that are followed are taken from
    /// `allowance`.
    pub fn large(&mut self, limit: Reach, mut floor: f64, allowance: &Cell<usize>) {
        let (window, ceiling) = (self.window, Ceiling::new(self.window, self.model));
        self.least_progress = LARGE_PROGRESS;
        for at in (window.error.saturating_sub(REACH_BACK)..=window.error).rev() {
            let mut bounds = ceiling.at(at);
            let is_spared = |&at: &usize| Reach::Offset(window.token(at).end()) < limit;
            bounds.truncate(1 + (at..window.last()).take_while(is_spared).count());
            for (removed, bound) in bounds.iter().enumerate().skip(2) {
                if bound * ceiling.slip(at, removed, &[]) >= floor {
                    self.splice_and_raise(at, removed, &[], &mut floor);
                }
            }
            if at + 1 >= window.error || Some(at) == window.line_start(window.error) {
                self.insertions(at, &ceiling, &bounds, &mut floor, allowance);
            }
        }
    }

    /// Searches the insertions breadth first, keeping one for each configuration. Those that leave
    /// the fewest rules open are extended. `bounds` has an entry for each number of tokens that may
    /// be removed.
    fn insertions(
        &mut self,
        at: usize,
        ceiling: &Ceiling,
        bounds: &[f64],
        floor: &mut f64,
        allowance: &Cell<usize>,
    ) {
        let (window, reader, model) = (self.window, self.window.reader, self.model);
        let removals = |length: usize| {
            let most = MOST_REMOVED.get(length).copied().unwrap_or(0);
            bounds.iter().enumerate().take(most + 1).skip(if length == 1 { 2 } else { 0 })
        };
        // For each configuration, the length of the insertion that leads to it.
        let mut seen = Memo::default();
        let (before, mut level) = (window.before(at), Vec::new());
        level.push((before.config, Insertion::after(before.last)));
        let longest = if window.is_after_line(at) { LOST_LINE } else { MOST_REMOVED.len() - 1 };
        let breadth = MOST_STATES.min(LEAST_STATES + allowance.get() / 2);
        for length in 1..=longest {
            let mut next = Vec::new();
            for (config, inserted) in &level {
                let could_win = |(removed, bound): (usize, &f64)| {
                    let slip = ceiling.slip(at, removed, inserted.kinds());
                    bound * slip * inserted.longer_weight(model) >= *floor
                };
                if length > 1 && !removals(length).any(could_win) {
                    continue;
                }
                allowance.set(allowance.get().saturating_sub(1));
                for (kind, after) in reader.insertable(*config) {
                    if seen.get(after.key()).is_some() {
                        continue;
                    }
                    seen.insert(after.key(), length as u32);
                    let longer = inserted.then(kind, model, reader.tables);
                    for (removed, bound) in removals(length) {
                        let slip = ceiling.slip(at, removed, longer.kinds());
                        if bound * slip * longer.weight >= *floor {
                            self.splice_and_raise(at, removed, longer.kinds(), floor);
                        }
                    }
                    next.push((after, longer));
                }
            }
            sort_by_key(&mut next, |&(config, _)| reader.recogniser.borrow().depth(config) as u64);
            next.truncate(breadth);
            level = next;
        }
    }

    /// Like `splice`. If the input ends soon and parses after the edit, later edits must beat it.
    #[inline(never)]
    fn splice_and_raise(&mut self, at: usize, removed: usize, inserted: &[u16], floor: &mut f64) {
        let (window, count) = (self.window, self.found.len());
        self.splice(at, removed, inserted);
        let Some(repair) = self.found.get(count).filter(|_| window.kind(window.last()) == END)
        else {
            return;
        };
        let mut state = repair.resume;
        for _ in at..=window.last() {
            match window.reader.advance(&mut state) {
                (_, false) => return,
                (token, true) if token.kind == END => {
                    *floor = floor.max(window.least_odds(repair, state.indent_penalty));
                    return;
                }
                _ => {}
            }
        }
    }
}
