//! Longest match, in linear time.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::lex::automaton::{DEAD, Lens};

/// Failed runs are remembered once in this many bytes.
const STRIDE: usize = 32;

/// How far the automaton gets from some offset.
#[derive(Clone, Copy)]
pub(crate) struct Run {
    /// The kind and the end of the longest match.
    pub longest: Option<(u16, usize)>,
    pub stop: usize,
    /// The offset at which it was first in a body.
    pub opened: Option<usize>,
    /// The kind of the last body that it was in, and the last offset there.
    pub body: Option<(u16, usize)>,
    /// Some token nests more deeply than the automaton can follow.
    pub went_deep: bool,
}

/// An offset, a state and a lens.
type Place = (usize, u16, u32);

/// Runs that went on for a while and matched nothing more. Another that comes to the same place
/// will end alike, and knowing that keeps longest match linear.
#[derive(Default)]
pub(crate) struct Failures {
    known: BTreeMap<Place, Run>,
    /// Where the present run has been since it last matched.
    trail: Vec<Place>,
}

impl Failures {
    pub fn run(&mut self, lens: &mut impl Lens, source: &str, start: usize) -> Run {
        let mut run =
            Run { longest: None, stop: start, opened: None, body: None, went_deep: false };
        let mut state = lens.start();
        let mut chars = source[start..].chars();
        while let Some(c) = chars.next() {
            state = lens.step(state, c);
            if state == DEAD {
                break;
            }
            run.stop += c.len_utf8();
            if lens.is_deep(state) {
                run.went_deep = true;
                self.trail.clear();
            }
            if let Some(kind) = lens.accepted(state, chars.as_str()) {
                run.longest = Some((kind, run.stop));
                self.trail.clear();
                continue;
            }
            if let Some(kind) = lens.body(state) {
                run.opened.get_or_insert(run.stop);
                run.body = Some((kind, run.stop));
            }
            if run.stop % STRIDE < c.len_utf8() {
                let place = (run.stop, state, lens.id());
                if let Some(known) = self.known.get(&place) {
                    run.body = known.body.filter(|&(_, at)| at >= run.stop).or(run.body);
                    run.stop = known.stop;
                    break;
                }
                self.trail.push(place);
            }
        }
        if !self.trail.is_empty() {
            self.remember(start, run);
        }
        run
    }

    fn remember(&mut self, start: usize, run: Run) {
        if self.known.last_key_value().is_some_and(|(place, _)| place.0 < start) {
            self.known.clear();
        }
        self.known.extend(self.trail.drain(..).map(|place| (place, run)));
    }
}
