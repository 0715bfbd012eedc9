//! Finds a place to go on where no edit helps, so that the rest of the input is still checked.
//!
//! Tokens are skipped until some earlier state can take what follows: that of an enclosing line,
//! say, or one from before the start rule seemed to end. The tree of this part is left to panic
//! mode.

use alloc::vec::Vec;

use super::main_parse::MainParse;
use super::reader::ParseState;
use super::search::Effort;
use super::tuning::{CLOSE, CONVINCING};
use crate::lex::tokens::END;

/// The state to go on with, or `None` if the input ends first.
pub(super) fn resumption(main: &MainParse, effort: Effort) -> Option<ParseState> {
    let reader = main.reader;
    let recent = main.recent.iter().rev().take(if effort == Effort::Full { usize::MAX } else { 0 });
    let lines =
        main.enclosing.iter().rev().map(|step| &step.before).chain(main.restarts.iter().rev());
    let mut earlier: Vec<ParseState> = Vec::new();
    for state in [&main.state].into_iter().chain(recent.map(|step| &step.before)).chain(lines) {
        if earlier.len() < 64 && earlier.iter().all(|known| known.config != state.config) {
            earlier.push(*state);
        }
    }
    let mut position = main.state.position;
    for skipped in 0.. {
        let here = position;
        let token = reader.lex(main.state.config, &mut position);
        if token.kind == END {
            break;
        } else if reader.is_indentation(token.kind)
            || token.margin.is_none() && (effort < Effort::Some || skipped > CONVINCING)
        {
            continue;
        }
        // A line is a likelier place to go on, so less is asked of it.
        let least = if token.margin.is_some() { CLOSE } else { 3 * CLOSE };
        let most = if effort == Effort::Full { 10 * CONVINCING } else { least };
        let from = |state: &ParseState| state.position.skipped_to(here);
        let runs =
            earlier.iter().rev().map(|it| (reader.parse_distance(it.config, from(it), most), it));
        if let Some((_, state)) = runs.max_by_key(|run| run.0).filter(|run| run.0 >= least) {
            return Some(ParseState { position: from(state), ..*state });
        }
    }
    None
}
