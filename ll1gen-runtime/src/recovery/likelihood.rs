//! How likely it is that a repair restores what the author meant: how often people make its kind
//! of mistake, times how much more the repaired tokens resemble the rest of the same input.

use alloc::vec::Vec;

use super::candidates::{Move, Repair};
use super::site::Site;
use super::spelling::is_word;
use crate::lex::tokens::{END, INVALID, Lexeme};

// The odds of each mistake, beside those of leaving out one token.
const MISSPELLING: f64 = 100.0;
const SWAP: f64 = 0.003;
const STRAY_TOKEN: f64 = 0.03;
const SURPLUS_CLOSER: f64 = 0.05;
/// An opener is hardly ever stray: it is its closer that is forgotten.
const STRAY_OPENER: f64 = 0.0003;
const WRONG_TOKEN: f64 = 0.1;
/// A word or a value is less often stray than punctuation is.
const STRAY_WORD: f64 = 0.05;
/// For each line break within one mistake.
const LINE_BREAK: f64 = 0.01;
/// For each token after the first that one mistake leaves out or adds.
const FURTHER_TOKEN: f64 = 0.3;
/// A token is likelier to be left out at the end of a line, and whole lines to be stray.
const AT_LINE_END: f64 = 4.0;
/// For each token that the parser takes before it notices a mistake.
const UNNOTICED: f64 = 0.25;
/// The chance that a stray or wrong token resembles the one beside it or the right one.
const LOOKALIKE: f64 = 0.5;

const SLOT_BITS: u32 = 14;

/// How often each run of up to three kinds of token occurs in the input.
pub(super) struct Habits {
    /// Indexed by a hash of the run. A collision only makes a run seem commoner.
    counts: Vec<u32>,
    total: usize,
}

impl Habits {
    pub fn new(tokens: &[Lexeme]) -> Habits {
        let mut habits = Habits { counts: alloc::vec![0; 1 << SLOT_BITS], total: tokens.len() };
        let mut run = [END; 3];
        for token in tokens {
            run = [run[1], run[2], token.kind];
            for from in 0..run.len() {
                let slot = habits.slot(&run[from..]);
                habits.counts[slot] += 1;
            }
        }
        habits
    }

    pub fn likelihood(&self, site: &Site, repair: &Repair, is_habit: bool) -> f64 {
        let Repair { at, ref inserted, .. } = *repair;
        let before = site.taken.iter().chain(&site.tokens[..at]).rev().map(|token| token.kind);
        let mut context = [END; 2];
        context.iter_mut().rev().zip(before).for_each(|(slot, kind)| *slot = kind);
        let after = site.kinds(repair.resumes()..site.tokens.len()).take(context.len());
        let written = site.kinds(at..repair.resumes()).chain(after.clone());
        let meant = inserted.iter().copied().chain(after);
        let unnoticed = site.error - at;
        let mut resemblance = self.chance(context, meant, 0) / self.chance(context, written, 1);
        // Whoever always makes a mistake leaves no right example for its repair to resemble.
        if is_habit || mends_lookalike(site, repair) {
            resemblance = resemblance.max(1.0);
        }
        (0..unnoticed).fold(self.mistake(site, repair), |odds, _| odds * UNNOTICED) * resemblance
    }

    fn mistake(&self, site: &Site, repair: &Repair) -> f64 {
        let Repair { at, removed, ref inserted, .. } = *repair;
        let ends_line = site.starts_line(repair.resumes());
        let breaks = (at + 1..repair.resumes()).filter(|&at| site.starts_line(at));
        let spread: f64 = breaks.map(|_| LINE_BREAK).product();
        let tables = site.input.tables;
        let odds = match (repair.kind, removed, &inserted[..]) {
            // Short words are near each other by chance.
            (Move::Respell, 1, _) if site.text(at).len() < 2 => return MISSPELLING / 100.0,
            (Move::Respell, ..) => return MISSPELLING,
            (Move::Swap, ..) => return SWAP * spread,
            (_, 1, []) if at > 0 && site.text(at) == site.text(at - 1) => return LOOKALIKE,
            _ if mends_lookalike(site, repair) => return LOOKALIKE,
            (_, 1, []) if at == site.error && tables.is_closer(site.kind(at)) => {
                return SURPLUS_CLOSER;
            }
            (_, 1, []) if at < site.error && tables.is_opener(site.kind(at)) => STRAY_OPENER,
            (_, 0, _) if ends_line => AT_LINE_END,
            (_, 0, _) => 1.0,
            (_, 2.., []) if ends_line && site.starts_line(at) => STRAY_TOKEN * AT_LINE_END,
            (_, _, []) if site.text(at).contains(char::is_alphanumeric) => STRAY_TOKEN * STRAY_WORD,
            (_, _, []) => STRAY_TOKEN,
            _ => WRONG_TOKEN,
        };
        let strays = site.kinds(at..at + removed).map(|kind| self.frequency(kind, 0));
        let further = (1..removed.max(inserted.len())).map(|_| FURTHER_TOKEN);
        strays.chain(further).product::<f64>() * odds * spread
    }

    /// The chance that `kinds` follow `context`. Each of their runs is counted `own` times less, so
    /// that a mistake does not vouch for itself.
    fn chance(&self, context: [u16; 2], kinds: impl Iterator<Item = u16>, own: u32) -> f64 {
        /// How many sightings a context needs to count for as much as a shorter one.
        const DOUBT: f64 = 4.0;
        let mut run = [END, context[0], context[1]];
        let chances = kinds.map(|kind| {
            run = [run[1], run[2], kind];
            [&run[1..], &run].iter().fold(self.frequency(kind, own), |shorter, run| {
                let context = self.count(&run[..run.len() - 1], own);
                (self.count(run, own).min(context) + DOUBT * shorter) / (context + DOUBT)
            })
        });
        chances.product()
    }

    fn frequency(&self, kind: u16, own: u32) -> f64 {
        /// Stands in for the tokens of a longer input, in which every kind would occur.
        const UNSEEN: f64 = 50.0;
        let count = if kind == INVALID { 0.0 } else { self.count(&[kind], own) };
        (count + 1.0) / (self.total as f64 + UNSEEN)
    }

    fn count(&self, run: &[u16], own: u32) -> f64 {
        self.counts[self.slot(run)].saturating_sub(own).into()
    }

    fn slot(&self, run: &[u16]) -> usize {
        let key = run.iter().fold(1, |key: u64, &kind| key << 16 | u64::from(kind));
        (key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - SLOT_BITS)) as usize
    }
}

/// Whether it replaces a symbol by one with a character more or less, as `=` by `:=`, or one
/// separator by the other.
fn mends_lookalike(site: &Site, repair: &Repair) -> bool {
    let (1, &[kind]) = (repair.removed, &repair.inserted[..]) else { return false };
    let (written, meant) = (site.text(repair.at), &*site.name(kind).text);
    matches!((written, meant), (",", ";") | (";", ","))
        || !is_word(meant)
            && written.len().abs_diff(meant.len()) == 1
            && (meant.contains(written) || written.contains(meant))
}
