//! Tokens that no automaton can read to their end: it only finds where they begin.

use alloc::string::String;
use core::ops::Range;

use crate::lex::automaton::Surroundings;
use crate::lex::look_around::Place;
use crate::lex::machine::{Machine, Program};

/// A token from an opener to the first closer, which may repeat parts of the opener.
#[derive(Clone, Copy, Debug)]
pub struct Delimited<'a> {
    pub(crate) kind: u16,
    opener: u32,
    closer: &'a str,
}

impl<'a> Delimited<'a> {
    /// `opener` is a pattern of the lexicon's program. In `closer`, `$1` to `$9` stand for its
    /// groups, and `$$` for a dollar sign.
    pub const fn new(kind: u16, opener: u32, closer: &'a str) -> Delimited<'a> {
        Delimited { kind, opener, closer }
    }

    /// The closer that goes with the text of an opener.
    pub fn closer(&self, program: Program<'_>, opener: &str) -> String {
        let mut closer = String::new();
        let mut template = self.closer.chars();
        while let Some(c) = template.next() {
            match if c == '$' { template.next().and_then(|c| c.to_digit(10)) } else { None } {
                Some(group) => closer += &opener[program.group(self.opener, opener, group as u8)],
                None => closer.push(c),
            }
        }
        closer
    }
}

/// The end of a delimited token whose opener has these bytes, unless it is never closed.
pub(crate) fn end_of_delimited(
    token: &Delimited<'_>,
    program: Program<'_>,
    source: &str,
    opener: Range<usize>,
) -> Option<usize> {
    let closer = token.closer(program, &source[opener.clone()]);
    Some(opener.end + source[opener.end..].find(&closer)? + closer.len())
}

/// The end of the `close` that balances an `open` which ended at `at`.
pub(crate) fn balance(text: &[u8], mut at: usize, open: &[u8], close: &[u8]) -> Option<usize> {
    let firsts = [*open.first()?, *close.first()?];
    let mut depth = 1usize;
    while depth > 0 {
        at += text[at..].iter().position(|&byte| byte == firsts[0] || byte == firsts[1])?;
        if text[at..].starts_with(close) {
            (depth, at) = (depth - 1, at + close.len());
        } else if text[at..].starts_with(open) {
            (depth, at) = (depth + 1, at + open.len());
        } else {
            at += 1;
        }
    }
    Some(at)
}

/// How far a recursive pattern gets.
pub(crate) struct Reach {
    pub longest: Option<usize>,
    pub stop: usize,
    /// The input ended while the pattern could still go on.
    pub is_open: bool,
}

/// Runs the pattern `entry` from `start`. `None` if it is so ambiguous that this takes too long.
pub(crate) fn run_recursive(
    program: Program<'_>,
    entry: u32,
    source: &str,
    start: usize,
    surroundings: Surroundings<'_>,
) -> Option<Reach> {
    const LEAST_WORK: usize = 1 << 21;
    const WORK_PER_BYTE: usize = 256;
    let mut machine = Machine::new(program);
    let holds = |at| move |it| surroundings.holds(it, Place::new(source, at, surroundings.last));
    let mut threads = machine.start(entry, &mut holds(start));
    let (mut longest, mut stop) = (None, start);
    let mut chars = source[start..].chars();
    while let Some(c) = chars.next().filter(|_| threads.can_go_on()) {
        if machine.work.saturating_sub(LEAST_WORK) / WORK_PER_BYTE > stop - start {
            return None;
        }
        stop += c.len_utf8();
        threads = machine.step(&threads, c, &mut holds(stop));
        if threads.has_matched() {
            longest = Some(stop);
        }
    }
    if stop == source.len() && machine.matches_at_end(&threads, &mut holds(stop)) {
        longest = Some(stop);
    }
    Some(Reach { longest, stop, is_open: threads.can_go_on() })
}
