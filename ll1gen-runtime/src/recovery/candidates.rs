//! The edits that are worth a trial.

use alloc::vec;
use alloc::vec::Vec;

use super::expected::Expected;
use super::precedents::Precedents;
use super::site::Site;
use super::spelling::{is_misspelling, is_word};
use crate::lex::tokens::END;
use crate::recogniser::{Scout, Sight};

/// How many tokens before the error an edit may start.
pub(super) const REACH_BACK: usize = 6;
/// How many tokens a large edit may remove, for each number of tokens that it inserts.
const MOST_REMOVED: [usize; 4] = [32, 16, 1, 0];
/// How many tokens may be inserted between two lines, where a whole one may have been lost.
const LOST_LINE: usize = 8;
/// How many of the different states that insertions of one length lead to are followed further.
const MOST_STATES: usize = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Move {
    /// The text that is removed was meant to be what is inserted.
    Respell,
    Swap,
    /// Any other removal or insertion, or both.
    Splice,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Repair {
    pub kind: Move,
    /// The site's token at which it starts.
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<u16>,
}

impl Repair {
    /// The site's first token after it.
    pub fn resumes(&self) -> usize {
        self.at + self.removed
    }
}

/// Repairs after which the parser gets past the error, each with a scout that stands at its end.
pub(super) struct Candidates<'a, 't> {
    site: &'a Site<'a, 't>,
    /// A scout before each token up to the error.
    scouts: Vec<Scout>,
    pub found: Vec<(Repair, Scout)>,
    /// How many tokens have been offered to scouts.
    pub work: usize,
}

impl<'a, 't> Candidates<'a, 't> {
    fn new(site: &'a Site<'a, 't>) -> Self {
        let mut scouts = vec![site.scout];
        for at in 0..site.error {
            scouts.push(site.read(scouts[at], at).unwrap_or(scouts[at]));
        }
        Candidates { site, scouts, found: Vec::new(), work: 0 }
    }

    /// Every slip of one token, at the error or at most `back` tokens before it.
    pub fn small(site: &'a Site<'a, 't>, back: usize) -> Self {
        let mut all = Candidates::new(site);
        for at in all.starts().take(back + 1) {
            for choice in all.expected(all.scouts[at]).0 {
                all.splice(at, 0..=1, choice.scout, &[], &choice.kinds);
                choice.kinds.iter().for_each(|&kind| all.respell(at, kind));
            }
            all.add(Move::Splice, at, 1, &[]);
            if at + 1 < site.end() && site.kind(at) != site.kind(at + 1) {
                all.add(Move::Swap, at, 2, &[site.kind(at + 1), site.kind(at)]);
            }
        }
        all
    }

    /// Earlier repairs, and dropping the token.
    pub fn again(site: &'a Site<'a, 't>, earlier: &Precedents) -> Self {
        let mut all = Candidates::new(site);
        for repair in earlier.iter() {
            if let Some(at) = all.starts().nth(repair.back) {
                all.add(Move::Splice, at, repair.removed.len(), &repair.inserted);
            }
        }
        if let Some(at) = all.starts().next() {
            all.add(Move::Splice, at, 1, &[]);
        }
        all
    }

    /// Edits of several tokens that start at the error, just before it, or with its line.
    pub fn large(site: &'a Site<'a, 't>) -> Self {
        let mut all = Candidates::new(site);
        let line = all.starts().find(|&at| site.starts_line(at));
        for at in all.starts() {
            (2..=MOST_REMOVED[0]).for_each(|removed| all.add(Move::Splice, at, removed, &[]));
            if at + 1 >= site.error || Some(at) == line {
                all.insertions(at);
            }
        }
        all
    }

    /// Nearest first.
    fn starts(&self) -> core::iter::Rev<core::ops::RangeInclusive<usize>> {
        (0..=self.site.error).rev()
    }

    /// Breadth first, with one way to each state. What ends the most rules is tried first.
    fn insertions(&mut self, at: usize) {
        let mut seen = Vec::new();
        let mut level = vec![(self.scouts[at], Vec::new())];
        let longest = if self.site.starts_line(at) { LOST_LINE } else { MOST_REMOVED.len() - 1 };
        for length in 1..=longest {
            let most_removed = MOST_REMOVED.get(length).copied().unwrap_or(0);
            let mut next = Vec::new();
            for (scout, inserted) in &level {
                for choice in self.expected(*scout).0 {
                    if choice.kinds != [END]
                        && let Err(place) = seen.binary_search(&choice.scout)
                    {
                        seen.insert(place, choice.scout);
                        let removed = if length == 1 { 2 } else { 0 }..=most_removed;
                        self.splice(at, removed, choice.scout, inserted, &choice.kinds);
                        next.push((choice.scout, [inserted, &choice.kinds[..1]].concat()));
                    }
                }
            }
            next.sort_by_key(|&(scout, _)| self.site.scouts.depth(scout));
            next.truncate(MOST_STATES);
            level = next;
        }
    }

    fn expected(&mut self, scout: Scout) -> Expected {
        let expected = Expected::briefly(self.site.scouts, scout);
        self.work += 4 * (expected.0.len() + 1);
        expected
    }

    /// Inserts `first` and one of `last`, after which a scout would be `after`.
    fn splice(
        &mut self,
        at: usize,
        removed: core::ops::RangeInclusive<usize>,
        after: Scout,
        first: &[u16],
        last: &[u16],
    ) {
        let site = self.site;
        for removed in removed.take_while(|removed| at + removed <= site.end()) {
            if self.gets_past_error(after, at + removed) {
                let changes = |kind: u16| removed == 0 || kind != site.kind(at + removed - 1);
                for &kind in last.iter().filter(|&&kind| kind != END && changes(kind)) {
                    self.add(Move::Splice, at, removed, &[first, &[kind]].concat());
                }
            }
        }
    }

    /// A literal that is misspelt, is split in two, or has run into the word after it.
    fn respell(&mut self, at: usize, kind: u16) {
        let (site, name) = (self.site, self.site.name(kind));
        if !name.is_literal || at == site.end() {
            return;
        }
        let (found, written) = (site.name(site.kind(at)), site.text(at));
        if !found.is_literal && is_misspelling(written, &name.text) {
            self.add(Move::Respell, at, 1, &[kind]);
        }
        if at + 1 < site.end() && written.len() + site.text(at + 1).len() == name.text.len() {
            let joined = [written, site.text(at + 1)].concat();
            if joined.eq_ignore_ascii_case(&name.text)
                || !is_word(&joined) && is_misspelling(&joined, &name.text)
            {
                self.add(Move::Respell, at, 2, &[kind]);
            }
        }
        if let Some((head, tail)) = written.split_at_checked(name.text.len())
            && !found.is_literal
            && head.eq_ignore_ascii_case(&name.text)
        {
            let is_tail = |kind: &u16| {
                site.name(*kind).is_literal && tail.eq_ignore_ascii_case(&site.name(*kind).text)
            };
            if let Some(second) = (0..site.input.tables.first_trivia).find(is_tail) {
                self.add(Move::Respell, at, 1, &[kind, second]);
            }
        }
    }

    fn add(&mut self, kind: Move, at: usize, removed: usize, inserted: &[u16]) {
        let site = self.site;
        // An input that ends too early was cut off: what it has is not at fault.
        let spares_input = site.error < site.end() || removed == 0 || kind != Move::Splice;
        if at + removed > site.end() || !spares_input {
            return;
        }
        // Cutting into a later line would join a broken part to a sound one, and spoil that too.
        let spans_lines = removed > 2 && (at + 1..at + removed).any(|at| site.starts_line(at));
        if spans_lines && !site.starts_line(at + removed) {
            return;
        }
        self.work += inserted.len();
        let take = |scout, &kind: &u16| site.scouts.take(scout, Sight::of(kind));
        if let Some(scout) = inserted.iter().try_fold(self.scouts[at], take)
            && self.gets_past_error(scout, at + removed)
        {
            self.found.push((Repair { kind, at, removed, inserted: inserted.to_vec() }, scout));
        }
    }

    fn gets_past_error(&mut self, scout: Scout, from: usize) -> bool {
        let read = |scout, at| {
            self.work += 1;
            self.site.read(scout, at)
        };
        (from..=from.max(self.site.error)).try_fold(scout, read).is_some()
    }
}
