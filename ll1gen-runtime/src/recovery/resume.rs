//! Going on where no edit helps, so that the rest of the input is still checked.
//!
//! Tokens are passed over until some earlier reading can take what follows: that of an enclosing
//! line, say, or one from before the start rule seemed to end. The tree is left to panic mode.

use alloc::vec::Vec;

use super::reader::Reading;
use super::search::Effort;
use super::trail::Trail;
use super::tuning::{CLOSE, CONVINCING};
use crate::lex::tokens::END;

/// `None` if the input ends first.
pub(super) fn resumption(trail: &Trail, effort: Effort) -> Option<Reading> {
    let reader = trail.reader;
    let recent =
        trail.recent.iter().rev().take(if effort == Effort::Full { usize::MAX } else { 0 });
    let lines =
        trail.enclosing.iter().rev().map(|step| &step.before).chain(trail.landmarks.iter().rev());
    let mut earlier: Vec<Reading> = Vec::new();
    for reading in [&trail.reading].into_iter().chain(recent.map(|step| &step.before)).chain(lines)
    {
        if earlier.len() < 64 && earlier.iter().all(|known| known.config != reading.config) {
            earlier.push(*reading);
        }
    }
    let mut spot = trail.reading.spot;
    for skipped in 0.. {
        let here = spot;
        let word = reader.lex(trail.reading.config, &mut spot);
        if word.kind == END {
            break;
        } else if reader.is_indentation(word.kind)
            || word.margin.is_none() && (effort < Effort::Some || skipped > CONVINCING)
        {
            continue;
        }
        // A line is a likelier place to go on, so less is asked of it.
        let least = if word.margin.is_some() { CLOSE } else { 3 * CLOSE };
        let most = if effort == Effort::Full { 10 * CONVINCING } else { least };
        let from = |reading: &Reading| reading.spot.skipped_to(here);
        let runs = earlier.iter().rev().map(|it| (reader.stamina(it.config, from(it), most), it));
        if let Some((_, reading)) = runs.max_by_key(|run| run.0).filter(|run| run.0 >= least) {
            return Some(Reading { spot: from(reading), ..*reading });
        }
    }
    None
}
