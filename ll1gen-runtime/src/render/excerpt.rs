//! Which parts of a source a message shows, in a time that does not grow with the source.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use crate::position::{LineIndex, Position, floor_boundary};

/// How many bytes of a line are shown on each side of a label.
const MARGIN: usize = 400;
/// Labels that lie further apart get an excerpt each.
const MAX_EXCERPT: usize = 64 * 1024;

/// Some bytes of a source, and what to say under them, which may be nothing.
pub type Label<'a> = (Range<usize>, &'a str);

/// Some lines, and the labels in them.
#[derive(Debug)]
pub struct Excerpt<'a> {
    pub path: &'a str,
    /// The place of its label, if it is cut out of longer lines.
    pub origin: Option<Position>,
    pub first_line: usize,
    pub text: String,
    pub labels: Vec<Label<'a>>,
}

#[derive(Clone, Debug)]
pub struct Excerpts<'a> {
    path: String,
    source: &'a str,
    lines: LineIndex<'a>,
}

impl<'a> Excerpts<'a> {
    pub fn new(path: &str, source: &'a str) -> Self {
        Excerpts { path: path.to_string(), source, lines: LineIndex::new(source) }
    }

    pub fn position(&self, offset: usize) -> Position {
        self.lines.position(offset)
    }

    /// One excerpt for all labels, or a cutting for each where that would be too big.
    pub fn of<'e>(&'e self, labels: &[Label<'e>]) -> Vec<Excerpt<'e>> {
        let Some(start) = labels.iter().map(|label| label.0.start).min() else { return Vec::new() };
        let end = labels.iter().map(|label| label.0.end).max().unwrap_or_default();
        let (whole, has_whole_lines) = self.widened(start..end);
        if has_whole_lines && whole.len() <= MAX_EXCERPT {
            return alloc::vec![self.excerpt(whole, labels)];
        }
        let cutting = |label: &[Label<'e>]| {
            let Range { start, end } = label[0].0;
            let (part, _) = self.widened(start..end.min(start.saturating_add(MARGIN)));
            Excerpt { origin: Some(self.position(start)), ..self.excerpt(part, label) }
        };
        labels.chunks(1).map(cutting).collect()
    }

    fn excerpt<'e>(&'e self, part: Range<usize>, labels: &[Label<'e>]) -> Excerpt<'e> {
        let inside =
            |at: usize| floor_boundary(self.source, at.clamp(part.start, part.end)) - part.start;
        let moved = |(span, text): &Label<'e>| {
            (inside(span.start)..inside(span.end.max(span.start)), *text)
        };
        // A lone CR ends a line. The last line needs an end, or an empty one would not be shown.
        let lines: Vec<_> =
            self.source[part.clone()].split("\r\n").map(|text| text.replace('\r', "\n")).collect();
        Excerpt {
            path: &self.path,
            origin: None,
            first_line: self.position(part.start).line,
            text: lines.join("\r\n") + "\n",
            labels: labels.iter().map(moved).collect(),
        }
    }

    /// Extends `range` to whole lines, or by `MARGIN` bytes if they are longer, and says which.
    fn widened(&self, range: Range<usize>) -> (Range<usize>, bool) {
        let text = self.source;
        let top = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
        let start = floor_boundary(text, range.start.max(top));
        let end = floor_boundary(text, range.end.max(start));
        let floor = floor_boundary(text, start.saturating_sub(MARGIN).max(top));
        let ceiling = floor_boundary(text, end + MARGIN);
        let line_start = text[floor..start].rfind(['\r', '\n']).map(|index| floor + index + 1);
        let line_end = text[end..ceiling].find(['\r', '\n']).map(|index| end + index);
        let is_whole =
            (line_start.is_some() || floor == top) && (line_end.is_some() || ceiling == text.len());
        (line_start.unwrap_or(floor)..line_end.unwrap_or(ceiling), is_whole)
    }
}
