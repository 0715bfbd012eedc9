//! What an error leaves in doubt, so that errors which only follow from it are not reported.

use super::repair::{Repair, Slip};
use super::site::Site;
use super::tuning::{CONVINCING, LEAST_PROGRESS, LONGEST_LINE};
use super::word::line_end;
use crate::lex::tokens::{END, INVALID};

#[derive(Clone, Copy, Default)]
pub(super) struct Doubt {
    /// For how many tokens any error may follow from the last.
    quiet: usize,
    /// Text was passed over, and brackets with it.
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
    /// It was at the first token, and a slip there may have shifted the margin.
    Shifted,
    /// It changed one of this length, which the rest of its block will have too.
    Changed(usize),
}

impl Doubt {
    /// Whether an error after `taken` more tokens is too near the last to be told apart from it.
    pub fn is_too_near(&self, site: &Site, taken: usize) -> bool {
        taken < self.quiet || site.word(site.error).start() < self.reindented
    }

    pub fn explains(&self, site: &Site, taken: usize, repair: Option<&Repair>) -> bool {
        let (tables, found) = (site.reader.tables, site.kind(site.error));
        let drops_closer =
            |repair: &Repair| repair.meant.is_empty() && tables.is_closer(repair.from.word.kind);
        let is_surplus = repair.is_none_or(drops_closer);
        let is_same_margin = match (self.margin, margin(site, repair)) {
            (Margin::Shifted, Margin::Changed(_)) => taken < CONVINCING,
            (earlier, later @ Margin::Changed(_)) => earlier == later,
            _ => false,
        };
        self.is_too_near(site, taken)
            || is_same_margin
            || self.has_lost_count && (found == END || tables.is_closer(found) && is_surplus)
    }

    pub fn note(&mut self, site: &Site, taken: usize, repair: Option<&Repair>) {
        let is_blind = |repair: &Repair| repair.edit.is_none() && site.kind(site.error) == INVALID;
        // The whole block after a shifted margin is off.
        let goes_on = self.margin == Margin::Shifted && self.explains(site, taken, repair);
        if site.word(site.error).start() >= self.reindented && !goes_on {
            self.margin = margin(site, repair);
        }
        self.quiet = if repair.is_none_or(is_blind) { LEAST_PROGRESS } else { 0 };
        self.has_lost_count |= repair.is_none();
        if let Some(repair) = repair.filter(|repair| repair.slip == Slip::Indentation) {
            let end = line_end(site.reader.source, repair.span.end, LONGEST_LINE);
            self.reindented = end.map_or(0, |end| end + 1);
        }
    }
}

fn margin(site: &Site, repair: Option<&Repair>) -> Margin {
    let is_first = |back: usize| {
        (site.error.saturating_sub(back + 1)..=site.error - back).any(|at| site.starts_line(at))
    };
    match repair {
        Some(repair) if repair.slip == Slip::Indentation => Margin::Changed(repair.span.len()),
        Some(repair) if repair.back.is_some_and(is_first) => Margin::Shifted,
        _ => Margin::Untouched,
    }
}
