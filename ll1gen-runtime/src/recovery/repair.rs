//! The search for the edit after which the input parses best.
//!
//! Every single edit at the error or just before it is a candidate. All run on through the
//! following tokens side by side, and the likeliest of those that last longest wins.

use alloc::vec;
use alloc::vec::Vec;

use super::Site;
use super::expected::Expected;
use super::scout::{Ahead, Scout};
use crate::tokens::END;

/// How many tokens before the error an edit may start.
pub(super) const REACH_BACK: usize = 2;
/// How many tokens past the error a repair must get, unless it reaches the end.
const MIN_PROGRESS: usize = 4;
/// How far candidates run while more than one is left.
const HORIZON: usize = 400;

/// Likeliest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Move {
    Respell,
    Swap,
    Insert,
    Delete,
    Replace,
}

#[derive(Clone, Debug)]
pub(super) struct Repair {
    pub kind: Move,
    /// The index among the site's tokens at which it starts.
    pub at: usize,
    pub removed: usize,
    pub inserted: Vec<u16>,
}

/// The tokens that trials may still take. It grows with the input, so all repair is linear.
pub(super) struct Budget(usize);

impl Budget {
    pub fn new() -> Budget {
        Budget(2_000_000)
    }

    pub fn earn(&mut self, tokens: usize) {
        self.0 = self.0.saturating_add(tokens * 16);
    }

    fn spend(&mut self, trials: usize) -> Option<()> {
        self.0 = self.0.saturating_sub(trials);
        (self.0 > 0).then_some(())
    }
}

pub(super) fn search(site: &Site, budget: &mut Budget) -> Option<Repair> {
    if budget.0 < 10_000 {
        return None;
    }
    let mut repairs = candidates(site);
    // All candidates are brought to this token, and race from there.
    let mut next = (site.error + 2).min(site.tokens.len() - 1);
    budget
        .spend(repairs.len() * next + REACH_BACK * usize::from(site.input.tables.first_trivia))?;
    let started = repairs.iter().enumerate().map(|(rank, r)| Some((try_out(site, r, next)?, rank)));
    let mut runners: Vec<(Scout, usize)> = started.flatten().collect();
    let mut best = None;
    while !runners.is_empty() {
        runners.sort_unstable();
        runners.dedup_by(|later, earlier| later.0 == earlier.0);
        if next >= site.error + MIN_PROGRESS || next == site.tokens.len() {
            best = runners.iter().map(|&(_, rank)| rank).min();
            if runners.len() == 1 || next == site.tokens.len() || next > site.error + HORIZON {
                break;
            }
        }
        budget.spend(runners.len())?;
        runners.retain_mut(|(scout, _)| scout.take_from(site.stack, &site.tokens[next..]));
        next += 1;
    }
    Some(repairs.swap_remove(best?))
}

/// Likeliest first.
fn candidates(site: &Site) -> Vec<Repair> {
    let tables = site.input.tables;
    let mut repairs = Vec::new();
    for at in (site.error.saturating_sub(REACH_BACK)..=site.error).rev() {
        let mut add =
            |kind, removed, inserted| repairs.push(Repair { kind, at, removed, inserted });
        let found = site.tokens[at].kind;
        let mut choices = Expected::at(site, at).0;
        // A token that ends what is open is likelier to be forgotten than an operator.
        choices.sort_by_key(|choice| (choice.depth, tables.token(choice.kind).is_literal));
        for kind in choices.iter().map(|choice| choice.kind).filter(|&kind| kind != END) {
            add(Move::Insert, 0, vec![kind]);
            if found != END && found != kind {
                let name = tables.token(kind);
                let is_near = name.is_literal
                    && !tables.token(found).is_literal
                    && is_misspelling(site.text(at), &name.text);
                add(if is_near { Move::Respell } else { Move::Replace }, 1, vec![kind]);
            }
        }
        if found != END {
            add(Move::Delete, 1, Vec::new());
            if site.tokens[at + 1].kind != END {
                add(Move::Swap, 2, vec![site.tokens[at + 1].kind, found]);
            }
        }
    }
    repairs.sort_by_key(|repair| (repair.kind > Move::Swap, site.error - repair.at, repair.kind));
    repairs
}

/// The scout that has taken the repaired tokens up to the site's token `until`.
fn try_out(site: &Site, repair: &Repair, until: usize) -> Option<Scout> {
    let kinds = |range: core::ops::Range<usize>| site.tokens[range].iter().map(|token| token.kind);
    let mut repaired = kinds(0..repair.at)
        .chain(repair.inserted.iter().copied())
        .chain(kinds(repair.at + repair.removed..site.tokens.len()));
    let mut scout = Scout::new(site.stack);
    for _ in 0..until + repair.inserted.len() - repair.removed {
        let kind = repaired.next()?;
        scout.take(site.stack, kind, &mut Ahead(repaired.clone())).then_some(())?;
    }
    Some(scout)
}

/// Whether `word` is `keyword` but for case and one letter dropped, added, changed or transposed.
fn is_misspelling(word: &str, keyword: &str) -> bool {
    if word.len() > keyword.len() + 4 || !keyword.starts_with(char::is_alphabetic) {
        return false;
    }
    let fold = |text: &str| -> Vec<char> { text.chars().flat_map(char::to_lowercase).collect() };
    let (word, keyword) = (fold(word), fold(keyword));
    let same = word.iter().zip(&keyword).take_while(|(a, b)| a == b).count();
    match (&word[same..], &keyword[same..]) {
        ([a, b, word @ ..], [c, d, keyword @ ..]) if (a, b, word) == (d, c, keyword) => true,
        (word, keyword) => {
            let (word_tail, keyword_tail) = (word.get(1..), keyword.get(1..));
            word_tail == keyword_tail || word_tail == Some(keyword) || keyword_tail == Some(word)
        }
    }
}
