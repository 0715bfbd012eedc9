//! Tests a short text against one token, before there is a lexer.

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::grammar::{Pattern, Token, TokenKind, look};

/// Offsets in the text, one bit each.
type Offsets = u128;

/// Whether the token matches the whole text. This is an approximation: a text too long for
/// `Offsets` matches no pattern, lazy loops count as greedy, conditions hold, and recursion
/// matches nothing.
pub(in crate::notation) fn matches(token: &Token, text: &str) -> bool {
    match &token.kind {
        TokenKind::Literal { .. } => token.name == text,
        TokenKind::Pattern(pattern) if text.len() < Offsets::BITS as usize => {
            let mut matcher = Matcher { text, known: HashMap::new() };
            matcher.after(Part::Pattern(pattern), 1) >> text.len() & 1 == 1
        }
        _ => false,
    }
}

#[derive(Clone, Copy)]
enum Part<'p> {
    Pattern(&'p Pattern),
    Hir(&'p Hir),
}

struct Matcher<'t> {
    text: &'t str,
    /// A memo by the address of a part and the start, so that shared fragments and nested loops
    /// take polynomial time.
    known: HashMap<(*const Pattern, *const Hir, usize), Offsets>,
}

impl Matcher<'_> {
    /// Where a match that begins at one of `starts` can end.
    fn after(&mut self, part: Part, starts: Offsets) -> Offsets {
        let mut ends = 0;
        for start in (0..=self.text.len()).filter(|start| starts >> start & 1 == 1) {
            let key = match part {
                Part::Pattern(pattern) => (pattern as _, std::ptr::null(), start),
                Part::Hir(hir) => (std::ptr::null(), hir as _, start),
            };
            let found = self.known.get(&key).copied().unwrap_or_else(|| match part {
                Part::Pattern(pattern) => self.pattern(pattern, 1 << start),
                Part::Hir(hir) => self.hir(hir, start),
            });
            self.known.insert(key, found);
            ends |= found;
        }
        ends
    }

    fn pattern(&mut self, pattern: &Pattern, start: Offsets) -> Offsets {
        match pattern {
            Pattern::Regex(hir) => self.after(Part::Hir(hir), start),
            Pattern::Sequence(parts) => {
                parts.iter().fold(start, |at, part| self.after(Part::Pattern(part), at))
            }
            Pattern::Choice(parts) => {
                parts.iter().fold(0, |ends, part| ends | self.after(Part::Pattern(part), start))
            }
            Pattern::Repeat { pattern, min, max, .. } => {
                self.repeat(Part::Pattern(pattern), *min, *max, start)
            }
            Pattern::Except(pattern, exception) => {
                self.after(Part::Pattern(pattern), start)
                    & !self.after(Part::Pattern(exception), start)
            }
            Pattern::Ahead { .. } | Pattern::After { .. } => start,
            Pattern::End | Pattern::Recursion(_) => 0,
        }
    }

    fn hir(&mut self, hir: &Hir, offset: usize) -> Offsets {
        let start = 1 << offset;
        let rest = &self.text[offset..];
        match hir.kind() {
            HirKind::Empty | HirKind::Look(_) => start,
            HirKind::Literal(literal) if rest.as_bytes().starts_with(&literal.0) => {
                start << literal.0.len()
            }
            HirKind::Literal(_) => 0,
            HirKind::Class(class) => rest
                .chars()
                .next()
                .filter(|&c| holds(class, c))
                .map_or(0, |c| start << c.len_utf8()),
            HirKind::Capture(_) if look::is_condition(hir) => start,
            HirKind::Capture(capture) => self.after(Part::Hir(&capture.sub), start),
            HirKind::Concat(parts) => {
                parts.iter().fold(start, |at, part| self.after(Part::Hir(part), at))
            }
            HirKind::Alternation(parts) => {
                parts.iter().fold(0, |ends, part| ends | self.after(Part::Hir(part), start))
            }
            HirKind::Repetition(inner) => {
                self.repeat(Part::Hir(&inner.sub), inner.min, inner.max, start)
            }
        }
    }

    /// Nothing changes after more rounds than the text has bytes.
    fn repeat(&mut self, part: Part, min: u32, max: Option<u32>, start: Offsets) -> Offsets {
        let enough = self.text.len() as u32 + 1;
        let mut at = (0..min.min(enough)).fold(start, |at, _| self.after(part, at));
        for _ in 0..max.map_or(enough, |max| (max - min).min(enough)) {
            at |= self.after(part, at);
        }
        at
    }
}

fn holds(class: &Class, c: char) -> bool {
    match class {
        Class::Unicode(class) => {
            class.iter().any(|range| (range.start()..=range.end()).contains(&c))
        }
        Class::Bytes(class) => {
            class.iter().any(|range| (range.start().into()..=range.end().into()).contains(&c))
        }
    }
}
