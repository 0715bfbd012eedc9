//! Finding the errors that the rule functions will meet in panic mode.
//!
//! At each error a walker catches up and goes through it exactly as they will, and the trail goes
//! on from where that ends.

use alloc::vec::Vec;

use super::lexing::Listed;
use super::reader::Reading;
use super::trail::Trail;
use crate::engine::{Chooser, Engine, OnError, Setup, Walker};
use crate::recogniser::{Recogniser, Scout};
use crate::tables::Place;

pub(super) struct Panic<'t> {
    walker: Walker<'t>,
    start: u16,
    /// The walker's frames after its last panic, each with the scout that it makes.
    frames: Vec<(Place, Scout)>,
}

impl<'t> Panic<'t> {
    pub fn new(setup: Setup<'t>, listed: &Listed) -> Self {
        let tokens = listed.tokens.list.clone();
        let engine = Engine::new(setup, Chooser::default(), tokens, None, OnError::Panic);
        Panic { walker: Walker::new(engine), start: setup.start, frames: Vec::new() }
    }

    /// The reading after the first token that is taken past the trail's end, unless the walker finishes.
    pub fn past_error(&mut self, trail: &Trail, listed: &Listed) -> Option<Reading> {
        let error = listed.index(trail.reading.spot);
        loop {
            self.walker.take_token().then_some(())?;
            if self.walker.last_taken() >= error {
                let scout = self.scout(&mut trail.reader.recogniser.borrow_mut());
                let spot = listed.spot(self.walker.last_taken() + 1);
                return Some(Reading { scout, spot, ..trail.reading });
            }
        }
    }

    fn scout(&mut self, recogniser: &mut Recogniser) -> Scout {
        let places = self.walker.places().zip(&self.frames);
        let same = places.take_while(|(new, old)| *new == old.0).count();
        self.frames.truncate(same);
        let mut scout = self.frames.last().map_or_else(|| recogniser.finish(self.start), |it| it.1);
        for place in self.walker.places().skip(same) {
            scout = recogniser.called(scout, place);
            self.frames.push((place, scout));
        }
        scout
    }
}
