//! A token as recovery sees it: with its place in its line, and with whether a repair made it up.

use core::ops::Range;

use crate::lex::tokens::END;
use crate::recogniser::Lookahead;
use crate::tables::situation::{GAP, NEW_LINE, SPACED, TEXT};

/// What stands between a token and the one before.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Gap {
    #[default]
    Nothing,
    Blank,
    /// A line ends in the gap, or with this token.
    Break,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Origin {
    #[default]
    Written,
    Inserted,
    /// It stands for text that began with a token of this kind.
    InPlaceOf(u16),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Token {
    pub kind: u16,
    start: u32,
    end: u32,
    /// How many pieces of trivia stand before it.
    pub trivia: u32,
    pub gap: Gap,
    /// The flags `NEW_LINE` and `TEXT`, as far as the grammar has conditions on them.
    pub situation: u16,
    /// The indentation of its line, if it begins one.
    pub margin: Option<u8>,
    pub origin: Origin,
}

impl Token {
    #[inline(never)]
    pub fn written(source: &str, kind: u16, span: Range<usize>, trivia: usize) -> Token {
        let (before, text) = (&source.as_bytes()[..span.start], &source.as_bytes()[span.clone()]);
        let is_layout = kind == END || text.first().is_none_or(is_break);
        let margin = if is_layout { None } else { margin(before) };
        let gap = match trivia {
            _ if is_layout || margin.is_some() => Gap::Break,
            0 => Gap::Nothing,
            _ => Gap::Blank,
        };
        Token { kind, trivia: trivia as u32, gap, margin, ..Token::default() }.over(span)
    }

    pub fn inserted(kind: u16, offset: usize) -> Token {
        Token { kind, origin: Origin::Inserted, ..Token::default() }.over(offset..offset)
    }

    pub fn replaced_by(self, kind: u16) -> Token {
        Token {
            kind,
            origin: Origin::InPlaceOf(self.kind),
            situation: self.situation & !TEXT,
            ..self
        }
    }

    #[inline]
    pub fn lookahead(self) -> Lookahead {
        Lookahead::of(self.kind).spaced(self.trivia > 0).with(self.situation)
    }

    /// The flags of its situation that speak of the trivia before it.
    pub fn gap_flags(self) -> u16 {
        self.lookahead().situation() & GAP
    }

    pub fn with_gap(self, gap: u16) -> Token {
        let trivia = if gap & SPACED == 0 { 0 } else { self.trivia.max(1) };
        Token { trivia, situation: self.situation & !GAP | gap & NEW_LINE, ..self }
    }

    pub fn over(self, span: Range<usize>) -> Token {
        Token { start: span.start as u32, end: span.end as u32, ..self }
    }

    pub fn start(self) -> usize {
        self.start as usize
    }

    pub fn end(self) -> usize {
        self.end as usize
    }

    pub fn span(self) -> Range<usize> {
        self.start()..self.end()
    }
}

/// The width of the blanks that `before` ends with, if they begin a line.
fn margin(before: &[u8]) -> Option<u8> {
    let start =
        before.iter().rposition(|byte| !matches!(byte, b' ' | b'\t')).map_or(0, |at| at + 1);
    let widen = |width: u8, &blank| (width | if blank == b'\t' { 7 } else { 0 }).saturating_add(1);
    before[..start].last().is_none_or(is_break).then(|| before[start..].iter().fold(0, widen))
}

fn is_break(byte: &u8) -> bool {
    matches!(byte, b'\n' | b'\r')
}

/// Where the line round `offset` ends, before its line break. `None` if that is over `most` bytes on.
#[inline(never)]
pub(super) fn line_end(source: &str, offset: usize, most: usize) -> Option<usize> {
    let rest = &source.as_bytes()[offset..];
    let found = rest.iter().take(most).position(is_break);
    found.or((rest.len() <= most).then_some(rest.len())).map(|length| offset + length)
}

/// Where the blanks before `offset` begin.
#[inline(never)]
pub(super) fn before_blanks(source: &str, offset: usize) -> usize {
    source[..offset].trim_end_matches([' ', '\t']).len()
}

/// Where the next line begins, if one ends at `offset`.
#[inline(never)]
pub(super) fn past_break(source: &str, offset: usize) -> usize {
    let rest = &source[offset..];
    offset
        + ["\r\n", "\n", "\r"].iter().find(|end| rest.starts_with(*end)).map_or(0, |end| end.len())
}
