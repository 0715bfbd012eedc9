//! Tests a short text against one token, before there is a lexer.

use std::collections::HashMap;

use regex_syntax::hir::{Class, Hir, HirKind};

use crate::grammar::{Pattern, Token, TokenKind};

/// Offsets in the text, one bit each.
type Offsets = u128;

/// A text too long for `Offsets` matches no pattern.
pub(in crate::notation) fn matches(token: &Token, text: &str) -> bool {
    match &token.kind {
        TokenKind::Literal { .. } => token.name == text,
        TokenKind::Pattern(pattern) if text.len() < Offsets::BITS as usize => {
            let mut matcher = Matcher { text, known: HashMap::new() };
            matcher.after(Node::Pattern(pattern), 1) >> text.len() & 1 == 1
        }
        _ => false,
    }
}

#[derive(Clone, Copy)]
enum Node<'p> {
    Pattern(&'p Pattern),
    Hir(&'p Hir),
}

struct Matcher<'t> {
    text: &'t str,
    /// By address and start, so that shared fragments and nested loops take polynomial time.
    known: HashMap<(*const Pattern, *const Hir, usize), Offsets>,
}

impl Matcher<'_> {
    /// Where a match that begins at one of `starts` can end.
    fn after(&mut self, node: Node, starts: Offsets) -> Offsets {
        let mut ends = 0;
        for start in (0..=self.text.len()).filter(|start| starts >> start & 1 == 1) {
            let key = match node {
                Node::Pattern(pattern) => (pattern as _, std::ptr::null(), start),
                Node::Hir(hir) => (std::ptr::null(), hir as _, start),
            };
            let found = self.known.get(&key).copied().unwrap_or_else(|| match node {
                Node::Pattern(pattern) => self.pattern(pattern, 1 << start),
                Node::Hir(hir) => self.hir(hir, start),
            });
            self.known.insert(key, found);
            ends |= found;
        }
        ends
    }

    fn pattern(&mut self, pattern: &Pattern, start: Offsets) -> Offsets {
        match pattern {
            Pattern::Regex(hir) => self.after(Node::Hir(hir), start),
            Pattern::Sequence(parts) => {
                parts.iter().fold(start, |at, part| self.after(Node::Pattern(part), at))
            }
            Pattern::Choice(parts) => {
                parts.iter().fold(0, |ends, part| ends | self.after(Node::Pattern(part), start))
            }
            Pattern::Repeat { pattern, min, max } => {
                self.repeat(Node::Pattern(pattern), *min, *max, start)
            }
            Pattern::Except(pattern, exception) => {
                self.after(Node::Pattern(pattern), start)
                    & !self.after(Node::Pattern(exception), start)
            }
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
            HirKind::Capture(capture) => self.after(Node::Hir(&capture.sub), start),
            HirKind::Concat(parts) => {
                parts.iter().fold(start, |at, part| self.after(Node::Hir(part), at))
            }
            HirKind::Alternation(parts) => {
                parts.iter().fold(0, |ends, part| ends | self.after(Node::Hir(part), start))
            }
            HirKind::Repetition(inner) => {
                self.repeat(Node::Hir(&inner.sub), inner.min, inner.max, start)
            }
        }
    }

    /// Nothing changes after more rounds than the text has bytes.
    fn repeat(&mut self, node: Node, min: u32, max: Option<u32>, start: Offsets) -> Offsets {
        let enough = self.text.len() as u32 + 1;
        let mut at = (0..min.min(enough)).fold(start, |at, _| self.after(node, at));
        for _ in 0..max.map_or(enough, |max| (max - min).min(enough)) {
            at |= self.after(node, at);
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
