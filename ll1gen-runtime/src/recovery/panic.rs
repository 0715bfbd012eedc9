//! Finds the errors that the rule functions will meet in panic mode.
//!
//! The recogniser reads up to an error, and so knows exactly what was expected there. Where parsing
//! goes on depends on the sync sets of the callers, which the recogniser does not have. So a walker
//! catches up and goes through the error exactly as the rule functions will, and the recogniser
//! goes on from the walker's call stack.

use alloc::vec::Vec;

use super::lexing::TokenList;
use super::reader::{Reader, Reading, Step};
use super::tuning::LEAST_PROGRESS;
use super::{Diagnosis, Input, message};
use crate::engine::{Chooser, Engine, OnError, Session, Walker};
use crate::lex::tokens::END;
use crate::recogniser::{Configuration, Recogniser};
use crate::tables::Place;

/// Finds every error, with no repair.
pub(super) fn all_errors<'t>(input: &Input<'_, 't>, reader: &Reader<'_, 't>) -> Diagnosis {
    reader.recogniser.borrow_mut().forget_tokens();
    let (mut panic, list) = (Panic::new(input), input.token_list(None));
    errors(input, reader, &mut |reading| panic.past_error(reader, reading, &list))
}

/// Finds only the first error.
pub(super) fn first_error<'t>(input: &Input<'_, 't>, reader: &Reader<'_, 't>) -> Diagnosis {
    errors(input, reader, &mut |_| None)
}

/// `resume` is given the state before an error, and tells where to go on.
fn errors<'t>(
    input: &Input<'_, 't>,
    reader: &Reader<'_, 't>,
    resume: &mut dyn FnMut(Reading) -> Option<Reading>,
) -> Diagnosis {
    let mut reading = reader.start(input.setup.start, &input.tokens.list);
    // An error is not reported while `quiet` is above zero, as it may follow from the one before.
    let (mut reports, mut quiet) = (Vec::new(), 0usize);
    loop {
        let before = reading;
        match reader.advance(&mut reading) {
            (word, true) if word.kind == END => break,
            (_, true) => quiet = quiet.saturating_sub(1),
            (word, false) if input.ends_at(word, reader, &mut reports) => break,
            (word, false) => {
                if quiet == 0 {
                    reports.push(message::without_repair(reader, &Step { before, word }));
                }
                let Some(resumed) = resume(before) else { break };
                (reading, quiet) = (resumed, LEAST_PROGRESS - 1);
            }
        }
    }
    Diagnosis { reports, tokens: input.tokens.list.clone(), changes: Vec::new() }
}

struct Panic<'t> {
    walker: Walker<'t>,
    chooser: Option<Chooser>,
    start: u16,
    /// The walker's call stack after the last error, with the configuration up to each frame.
    frames: Vec<(Place, Configuration)>,
}

impl<'t> Panic<'t> {
    fn new(&Input { tokens, setup, chooser, .. }: &Input<'_, 't>) -> Self {
        let engine =
            Engine::new(setup, Session::default(), tokens.list.clone(), None, OnError::Panic);
        Panic { walker: Walker::new(engine), chooser, start: setup.start, frames: Vec::new() }
    }

    /// The state after the first token that is taken from the error on. `None` if there is none.
    fn past_error(
        &mut self,
        reader: &Reader,
        before: Reading,
        list: &TokenList,
    ) -> Option<Reading> {
        let (recogniser, error) = (&mut *reader.recogniser.borrow_mut(), list.index(before.spot));
        let choose = &mut |engine: &mut Engine<'t>, place, callers: &[Place]| {
            self.chooser.is_some_and(|chooser| chooser(engine, recogniser, place, callers))
        };
        while self.walker.take_token(choose) {
            if self.walker.last_taken() >= error {
                let spot = list.spot(self.walker.last_taken() + 1);
                return Some(Reading { config: self.configuration(recogniser), spot, ..before });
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
