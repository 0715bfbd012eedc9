//! Longest match, in linear time.

use alloc::vec::Vec;

use crate::collections::Memo;
use crate::lex::automaton::{DEAD, DfaView};

/// Failed runs are remembered once in this many bytes.
const STRIDE: usize = 32;

/// How far the automaton gets from some offset.
#[derive(Clone, Copy, Default)]
pub(crate) struct Run {
    /// The kind and the end of the longest match.
    pub longest: Option<(u16, usize)>,
    pub stop: usize,
    /// The offset at which it first was in the body of a string or a comment.
    pub opened: Option<usize>,
    /// The kind of the last body that it was in, and the last offset there.
    pub body: Option<(u16, usize)>,
    /// Some token nests more deeply than the automaton can follow.
    pub went_deep: bool,
}

/// Runs that went on for a while and matched nothing more. Another run that comes to the same state
/// at the same offset will end alike. This is Reps's way to keep longest match linear.
#[derive(Default)]
pub(crate) struct Failures {
    /// Where each of them stopped, and the last body that it was in.
    known: Memo<(u32, Option<(u16, u32)>)>,
    /// The keys that the present run has passed since it last matched.
    passed: Vec<u64>,
}

impl Failures {
    pub fn run(&mut self, view: &mut impl DfaView, source: &str, start: usize) -> Run {
        let mut run = Run { stop: start, ..Run::default() };
        let mut state = view.start();
        let mut chars = source[start..].chars();
        while let Some(c) = chars.next() {
            state = view.step(state, c);
            if state == DEAD {
                break;
            }
            run.stop += c.len_utf8();
            if view.is_deep(state) {
                run.went_deep = true;
                self.passed.clear();
            }
            if let Some(kind) = view.accepted(state, chars.as_str()) {
                run.longest = Some((kind, run.stop));
                self.passed.clear();
                continue;
            }
            if let Some(kind) = view.body(state) {
                run.opened.get_or_insert(run.stop);
                run.body = Some((kind, run.stop));
            }
            if run.stop % STRIDE < c.len_utf8() {
                // An offset takes 26 bits once it is divided, which leaves 22 for the view.
                let key = (u64::from(view.id()) << 16 | u64::from(state)) << 26
                    | (run.stop / STRIDE) as u64;
                if let Some((stop, body)) = self.known.get(key) {
                    let body = body.map(|(kind, at)| (kind, at as usize));
                    run.body = body.filter(|&(_, at)| at >= run.stop).or(run.body);
                    run.stop = stop as usize;
                    break;
                }
                self.passed.push(key);
            }
        }
        while let Some(key) = self.passed.pop() {
            self.known.insert(key, (run.stop as u32, run.body.map(|(kind, at)| (kind, at as u32))));
        }
        run
    }
}
