//! Suppresses cascading errors: those that only follow from the error before.

use super::repair::{Repair, Slip};
use super::token::line_end;
use super::tuning::{CONVINCING, LEAST_PROGRESS, LONGEST_LINE};
use super::window::Window;
use crate::lex::tokens::{END, INVALID};

#[derive(Clone, Copy, Default)]
pub(super) struct Cascade {
    /// An error within this many tokens of the last is not reported.
    quiet: usize,
    /// Whether text was skipped, so that the count of open brackets may be wrong.
    has_lost_count: bool,
    /// Where the last line ends that was indented anew.
    reindented: usize,
    margin: Margin,
}

/// What the last repair did to the beginning of a line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Margin {
    #[default]
    Untouched,
    /// It edited the start of the line, which may have shifted the margin.
    Shifted,
    /// It changed a margin of this length, which the other lines of the block will have too.
    Changed(usize),
}

impl Cascade {
    /// Whether an error after `taken` more tokens is too near the last to be told apart from it.
    pub fn is_too_near(&self, window: &Window, taken: usize) -> bool {
        taken < self.quiet || window.token(window.error).start() < self.reindented
    }

    /// Whether the error, with this repair, follows from earlier ones.
    pub fn explains(&self, window: &Window, taken: usize, repair: Option<&Repair>) -> bool {
        let (tables, found) = (window.reader.tables, window.kind(window.error));
        let drops_closer =
            |repair: &Repair| repair.meant.is_empty() && tables.is_closer(repair.from.token.kind);
        let is_surplus = repair.is_none_or(drops_closer);
        let is_same_margin = match (self.margin, margin(window, repair)) {
            (Margin::Shifted, Margin::Changed(_)) => taken < CONVINCING,
            (earlier, later @ Margin::Changed(_)) => earlier == later,
            _ => false,
        };
        self.is_too_near(window, taken)
            || is_same_margin
            || self.has_lost_count && (found == END || tables.is_closer(found) && is_surplus)
    }

    /// Remembers an error and its repair.
    pub fn note(&mut self, window: &Window, taken: usize, repair: Option<&Repair>) {
        let is_blind =
            |repair: &Repair| repair.edit.is_none() && window.kind(window.error) == INVALID;
        // The whole block after a shifted margin is off.
        let goes_on = self.margin == Margin::Shifted && self.explains(window, taken, repair);
        if window.token(window.error).start() >= self.reindented && !goes_on {
            self.margin = margin(window, repair);
        }
        self.quiet = if repair.is_none_or(is_blind) { LEAST_PROGRESS } else { 0 };
        self.has_lost_count |= repair.is_none();
        if let Some(repair) = repair.filter(|repair| repair.slip == Slip::Indentation) {
            let end = line_end(window.reader.source, repair.span.end, LONGEST_LINE);
            self.reindented = end.map_or(0, |end| end + 1);
        }
    }
}

fn margin(window: &Window, repair: Option<&Repair>) -> Margin {
    let is_first = |back: usize| {
        (window.error.saturating_sub(back + 1)..=window.error - back)
            .any(|at| window.starts_line(at))
    };
    match repair {
        Some(repair) if repair.slip == Slip::Indentation => Margin::Changed(repair.span.len()),
        Some(repair) if repair.back.is_some_and(is_first) => Margin::Shifted,
        _ => Margin::Untouched,
    }
}
