//! Finds the errors that the rule functions will meet in panic mode.
//!
//! The recogniser reads up to an error, and so knows exactly what was expected there. Where parsing
//! goes on depends on the sync sets of the callers, which the recogniser does not have. So a walker
//! catches up and goes through the error exactly as the rule functions will, and the recogniser
//! goes on from the walker's call stack.

use alloc::vec::Vec;

use super::lexing::TokenList;
use super::reader::{ParseState, Reader, Step};
use super::tuning::LEAST_PROGRESS;
use super::{Diagnosis, Input, message};
use crate::engine::{Chooser, Engine, Session, Walker};
use crate::lex::tokens::END;
use crate::recogniser::{Configuration, Recogniser};
use crate::tables::Place;

/// Finds every error, with no repair.
pub(super) fn all_errors<'t>(input: &Input<'_, 't>, session: &mut Session<'t>) -> Diagnosis {
    let walker = Walker::in_panic_mode(input.setup, &input.tokens.list, session.situations.clone());
    let mut panic =
        Panic { walker, chooser: input.chooser, start: input.setup.start, frames: Vec::new() };
    errors(input, session, &mut |before, list, recogniser| {
        panic.past_error(before, list, recogniser)
    })
}

/// Finds only the first error.
pub(super) fn first_error<'t>(input: &Input<'_, 't>, session: &mut Session<'t>) -> Diagnosis {
    errors(input, session, &mut |_, _, _| None)
}

/// Is given the state before an error, and tells where to go on.
type Resume<'a> = &'a mut dyn FnMut(ParseState, &TokenList, &mut Recogniser) -> Option<ParseState>;

fn errors<'t>(input: &Input<'_, 't>, session: &mut Session<'t>, resume: Resume) -> Diagnosis {
    session.share_recogniser(input.setup, |recogniser| {
        recogniser.borrow_mut().forget_tokens();
        let list = input.token_list();
        let reader = &Reader::new(input, &list, recogniser);
        let mut state = reader.start(input.setup.start, &input.tokens.list);
        // An error is not reported while `quiet` is above zero, as it may follow from the one before.
        let (mut reports, mut quiet) = (Vec::new(), 0usize);
        loop {
            let before = state;
            match reader.advance(&mut state) {
                (token, true) if token.kind == END => break,
                (_, true) => quiet = quiet.saturating_sub(1),
                (token, false) if input.ends_at(token, reader, &mut reports) => break,
                (token, false) => {
                    if quiet == 0 {
                        reports.push(message::without_repair(
                            reader,
                            &Step { before, token },
                            input.gaps.map(|it| it.report),
                        ));
                    }
                    let resumed = resume(before, &list, &mut recogniser.borrow_mut());
                    let Some(resumed) = resumed else { break };
                    (state, quiet) = (resumed, LEAST_PROGRESS - 1);
                }
            }
        }
        Diagnosis { reports, tokens: input.tokens.list.clone(), ..Diagnosis::default() }
    })
}

struct Panic<'t> {
    walker: Walker<'t, false>,
    chooser: Option<Chooser>,
    start: u16,
    /// The walker's call stack after the last error, with the configuration up to each frame.
    frames: Vec<(Place, Configuration)>,
}

impl<'t> Panic<'t> {
    /// The state after the first token that is taken from the error on. `None` if there is none.
    fn past_error(
        &mut self,
        before: ParseState,
        list: &TokenList,
        recogniser: &mut Recogniser,
    ) -> Option<ParseState> {
        let error = list.index(before.position);
        let choose = &mut |engine: &mut Engine<'t>, place, callers: &[Place]| {
            self.chooser.is_some_and(|chooser| chooser(engine, recogniser, place, callers))
        };
        while self.walker.take_token(choose) {
            if self.walker.last_taken() >= error {
                let position = list.position(self.walker.last_taken() + 1);
                let config = self.configuration(recogniser).before(self.walker.last_situation());
                return Some(ParseState { config, position, ..before });
            }
        }
        None
    }

    /// The configuration for the walker's call stack.
    fn configuration(&mut self, recogniser: &mut Recogniser) -> Configuration {
        let places = self.walker.places.iter().zip(&self.frames);
        let same = places.take_while(|(new, old)| **new == old.0).count();
        self.frames.truncate(same);
        let mut config =
            self.frames.last().map_or_else(|| recogniser.finish(self.start), |it| it.1);
        for &place in &self.walker.places[same..] {
            config = recogniser.called(config, place);
            self.frames.push((place, config));
        }
        config
    }
}
