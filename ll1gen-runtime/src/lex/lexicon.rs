//! The table-driven lexer. It defines what the tokens of any text are; the code of a generated
//! lexer is a short cut for the usual cases, and leaves all others to this one.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::lex::keywords::Keywords;
use crate::lex::scan::Match;
use crate::lex::tokens::{END, Fault, Tokens};

const DEAD: u16 = 0;
const START: u16 = 1;
/// Failed runs are remembered once in this many bytes.
const STRIDE: usize = 32;

/// A deterministic automaton over classes of characters. State 0 is dead and state 1 the start.
#[derive(Clone, Copy, Debug)]
pub struct Automaton<'a> {
    /// The class of each ASCII character, and then of each range in `ranges`.
    pub classes: &'a [u16],
    /// The first code points of the ranges that make up the rest of Unicode, from 128 up.
    pub ranges: &'a [u32],
    /// For each state, a row with the next state for each class.
    pub transitions: &'a [u16],
    /// For each state, the kind of token that ends there, or 0.
    pub accepts: &'a [u16],
    /// For each state, the kind of string or comment in whose body it lies, or 0.
    pub bodies: &'a [u16],
}

/// The tokens of a language.
#[derive(Clone, Copy, Debug)]
pub struct Lexicon<'a> {
    automaton: Automaton<'a>,
    class_count: usize,
    first_trivia: u16,
    keywords: Option<&'a Keywords<'a>>,
    nested: &'a [(u16, &'a str, &'a str)],
}

/// How far the automaton gets from some offset.
#[derive(Clone, Copy)]
struct Run {
    /// The kind and the end of the longest match.
    longest: Option<(u16, usize)>,
    stop: usize,
    /// The offset at which it was first in a body.
    opened: Option<usize>,
    /// The last state that lay in a body, and its offset.
    body: Option<(u16, usize)>,
}

/// Runs that went on for a while and matched nothing more. Another that comes to the same offset
/// in the same state will end alike, and knowing that keeps longest match linear.
#[derive(Default)]
struct Failures {
    known: BTreeMap<(usize, u16), Run>,
    /// Where the present run has been since it last matched.
    trail: Vec<(usize, u16)>,
}

impl<'a> Lexicon<'a> {
    /// Tokens of the kind `first_trivia` and above are skipped by the parser.
    pub const fn new(automaton: Automaton<'a>, first_trivia: u16) -> Lexicon<'a> {
        let class_count = automaton.transitions.len() / automaton.accepts.len();
        Lexicon { automaton, class_count, first_trivia, keywords: None, nested: &[] }
    }

    /// Adds keywords, which win ties. The automaton must be able to read each to its end.
    pub const fn with_keywords(self, keywords: &'a Keywords<'a>) -> Lexicon<'a> {
        Lexicon { keywords: Some(keywords), ..self }
    }

    /// Adds tokens that nest, as kind, opener and closer. The automaton matches their openers.
    pub const fn with_nested(self, nested: &'a [(u16, &'a str, &'a str)]) -> Lexicon<'a> {
        Lexicon { nested, ..self }
    }

    /// Adds the tokens of `source[from..]` to `out`. `short_cut` matches the token that begins
    /// a text, or declines. It must decline the empty text, and not read further than the
    /// automaton would.
    pub fn lex(
        &self,
        source: &str,
        from: usize,
        out: &mut Tokens,
        short_cut: impl Fn(&[u8]) -> Match<'_> + Copy,
    ) {
        let mut at = from;
        while at < source.len() {
            at = out.fill(source.as_bytes(), at, short_cut);
            if at < source.len() {
                at = self.lex_stretch(source, at, at + 1, out);
            }
        }
    }

    /// Like `lex`, with no short cut.
    pub fn interpret(&self, source: &str, from: usize, out: &mut Tokens) {
        self.lex_stretch(source, from, source.len(), out);
    }

    /// Lexes up to `seen`, and on through all text that has been looked at: were the short cut
    /// to read that again and again, lexing would take quadratic time.
    #[inline(never)]
    fn lex_stretch(&self, source: &str, mut at: usize, mut seen: usize, out: &mut Tokens) -> usize {
        let mut failures = Failures::default();
        while at < seen {
            let run = self.run(source, at, &mut failures);
            seen = seen.max(run.stop);
            at = match (self.broken(source, run, &mut failures), run.longest) {
                (Some(kind), _) => {
                    let (fault, end) = self.read_broken(source, at);
                    out.push_broken(kind, at, fault);
                    end
                }
                (None, Some((kind, end))) => self.push_match(source, kind, at, end, out),
                (None, None) => {
                    out.push_invalid(at);
                    at + source[at..].chars().next().map_or(1, char::len_utf8)
                }
            };
        }
        at
    }

    fn step(&self, state: u16, c: char) -> u16 {
        let Automaton { classes, ranges, transitions, .. } = self.automaton;
        let index = match c as u32 {
            code @ ..128 => code as usize,
            code => 127 + ranges.partition_point(|&first| first <= code),
        };
        transitions[usize::from(state) * self.class_count + usize::from(classes[index])]
    }

    fn accepted(&self, state: u16) -> Option<u16> {
        Some(self.automaton.accepts[usize::from(state)]).filter(|&kind| kind != END)
    }

    fn in_body(&self, state: u16) -> bool {
        self.automaton.bodies[usize::from(state)] != END
    }

    fn run(&self, source: &str, start: usize, failures: &mut Failures) -> Run {
        let mut run = Run { longest: None, stop: start, opened: None, body: None };
        let mut state = START;
        for c in source[start..].chars() {
            state = self.step(state, c);
            if state == DEAD {
                break;
            }
            run.stop += c.len_utf8();
            if let Some(kind) = self.accepted(state) {
                run.longest = Some((kind, run.stop));
                failures.trail.clear();
                continue;
            }
            if self.in_body(state) {
                run.opened.get_or_insert(run.stop);
                run.body = Some((state, run.stop));
            }
            if run.stop % STRIDE < c.len_utf8() {
                if let Some(known) = failures.known.get(&(run.stop, state)) {
                    run.body = known.body.filter(|&(_, at)| at >= run.stop).or(run.body);
                    run.stop = known.stop;
                    break;
                }
                failures.trail.push((run.stop, state));
            }
        }
        if !failures.trail.is_empty() {
            failures.remember(start, run);
        }
        run.longest = self.keyword(source.as_bytes(), start, run).or(run.longest);
        run
    }

    /// The longest keyword that is no shorter than the automaton's match.
    fn keyword(&self, text: &[u8], start: usize, run: Run) -> Option<(u16, usize)> {
        let keywords = self.keywords?;
        let shortest = run.longest.map_or(start + 1, |(_, end)| end);
        let mut ends = (shortest..=run.stop.min(start + keywords.max_len)).rev();
        ends.find_map(|end| Some((keywords.find(&text[start..], &text[end..])?, end)))
    }

    /// The kind of string or comment that `run` failed to finish, if it is better taken as one
    /// bad token than backed out of.
    fn broken(&self, source: &str, run: Run, failures: &mut Failures) -> Option<u16> {
        let (body, body_at) = run.body?;
        let attempted = self.automaton.bodies[usize::from(body)];
        let Some((shorter, end)) = run.longest else { return Some(attempted) };
        if body_at <= end || shorter >= self.first_trivia {
            return None;
        }
        // As with `/*`, which would otherwise be a division and a product.
        let endless_comment = attempted >= self.first_trivia && run.stop == source.len();
        // As with `'it''s`, where backing up would only move the error off the opening quote.
        let string_goes_on = run.opened.is_some_and(|opened| opened < end)
            && self.run(source, end, failures).longest.is_none();
        (endless_comment || string_goes_on).then_some(attempted)
    }

    /// Reads a broken string or comment to its end, passing over what does not belong in it.
    fn read_broken(&self, source: &str, start: usize) -> (Fault, usize) {
        let (mut state, mut body) = (START, DEAD);
        let mut first_bad = None;
        let mut quote = None;
        let mut after_quote = false;
        for (at, c) in source[start..].char_indices().map(|(i, c)| (start + i, c)) {
            let mut next = self.step(state, c);
            let closes = Some(c) == quote && self.in_body(state);
            if next == DEAD {
                let fault =
                    Fault::Malformed(*first_bad.get_or_insert(at - usize::from(after_quote)));
                if after_quote || self.accepted(state).is_some() {
                    return (fault, at);
                } else if closes {
                    return (fault, at + 1);
                }
                next = match self.step(body, c) {
                    DEAD if matches!(c, '\n' | '\r') => {
                        let after_return = at > start + 1 && source[..at].ends_with('\r');
                        return (Fault::Unclosed, at - usize::from(after_return));
                    }
                    DEAD => body,
                    next => next,
                };
            }
            (state, after_quote) = (next, closes);
            if self.in_body(state) {
                if body == DEAD && matches!(c, '"' | '\'' | '`') {
                    quote = Some(c);
                }
                body = state;
            }
        }
        let closed = first_bad.filter(|_| self.accepted(state).is_some());
        (closed.map_or(Fault::Unclosed, Fault::Malformed), source.len())
    }

    /// Adds a token and returns its end, which for one that nests lies beyond the opener's `end`.
    fn push_match(
        &self,
        source: &str,
        kind: u16,
        start: usize,
        end: usize,
        out: &mut Tokens,
    ) -> usize {
        let end = match self.nested.iter().find(|nested| nested.0 == kind) {
            Some((_, open, close)) => {
                balance(source.as_bytes(), end, open.as_bytes(), close.as_bytes())
            }
            None => Some(end),
        };
        match end {
            Some(_) => out.push(kind, start),
            None => out.push_broken(kind, start, Fault::Unclosed),
        }
        end.unwrap_or(source.len())
    }
}

impl Failures {
    fn remember(&mut self, start: usize, run: Run) {
        while let Some(passed) = self.known.first_entry().filter(|entry| entry.key().0 < start) {
            passed.remove();
        }
        self.known.extend(self.trail.drain(..).map(|place| (place, run)));
    }
}

/// The end of the `close` that balances an `open` which ended at `at`.
fn balance(text: &[u8], mut at: usize, open: &[u8], close: &[u8]) -> Option<usize> {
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
