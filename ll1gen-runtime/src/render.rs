//! Messages with the source lines that they are about.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::error::{Error, ErrorKind};
use crate::language::Language;
use crate::position::{LineIndex, floor_boundary};

/// How many bytes of a long line are shown on each side of a span, and how many of a long span.
const CONTEXT: usize = 240;

/// Renders errors in one source as a compiler would: `path:line:column`, the line, and a caret.
#[derive(Clone, Debug)]
pub struct Snippets<'a> {
    path: &'a str,
    source: &'a str,
    lines: LineIndex<'a>,
    color: bool,
}

impl<'a> Snippets<'a> {
    /// For errors in `source`, which was read from `path`.
    pub fn new(path: &'a str, source: &'a str) -> Self {
        Snippets { path, source, lines: LineIndex::new(source), color: false }
    }

    /// Turns ANSI colours on or off. They are off by default.
    #[must_use]
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }

    /// A syntax error, with its related places.
    pub fn error<L: Language>(&self, error: &Error<L>) -> String {
        let label = match error.repair() {
            Some(edit) if edit.text.trim().is_empty() => "remove this".to_string(),
            Some(edit) if edit.span.is_empty() => format!("insert `{}`", edit.text.trim()),
            Some(_) if error.kind() == ErrorKind::Swapped => "swap these".to_string(),
            Some(edit) => format!("replace this with `{}`", edit.text.trim()),
            None => String::new(),
        };
        let mut labels = alloc::vec![(error.span(), label.as_str())];
        labels.extend(error.related().iter().map(|place| (place.span.clone(), &*place.message)));
        self.message(error.message(), &labels)
    }

    /// An error of your own, such as a type error. The first label is its place; a text may be empty.
    pub fn message(&self, message: &str, labels: &[(Range<usize>, &str)]) -> String {
        let mut group = Group::with_title(Level::ERROR.primary_title(message));
        let spans: Vec<_> = labels.iter().map(|(span, _)| self.shortened(span)).collect();
        if let Some(first) = spans.first() {
            let position = self.lines.position(first.start);
            let origin = Origin::path(self.path).line(position.line).char_column(position.column);
            group = group.element(origin);
        }
        let windows = self.windows(&spans);
        let texts: Vec<_> =
            windows.iter().map(|at| with_plain_lines(&self.source[at.clone()])).collect();
        for (window, text) in windows.iter().zip(&texts) {
            let line = self.lines.position(window.start).line;
            let mut snippet = Snippet::source(text).line_start(line);
            for (index, (span, (_, label))) in spans.iter().zip(labels).enumerate() {
                if (window.start..=window.end).contains(&span.start) {
                    let kind =
                        if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
                    let annotation = kind.span(span.start - window.start..span.end - window.start);
                    snippet =
                        snippet.annotation(annotation.label((!label.is_empty()).then_some(*label)));
                }
            }
            group = group.element(snippet);
        }
        let renderer = if self.color { Renderer::styled() } else { Renderer::plain() };
        renderer.render(&[group])
    }

    fn shortened(&self, span: &Range<usize>) -> Range<usize> {
        let mark = self.source.len() - self.source.trim_start_matches('\u{feff}').len();
        let start = floor_boundary(self.source, span.start).max(mark);
        start..floor_boundary(self.source, span.end.clamp(start, start + CONTEXT))
    }

    /// The parts of the source to show, in order: the lines around each span, joined where close.
    fn windows(&self, spans: &[Range<usize>]) -> Vec<Range<usize>> {
        let mut around: Vec<_> = spans.iter().map(|span| self.around(span)).collect();
        around.sort_by_key(|window| window.start);
        let mut joined: Vec<Range<usize>> = Vec::new();
        for window in around {
            match joined.last_mut() {
                Some(last) if window.start <= last.end + 64 * CONTEXT => {
                    last.end = window.end.max(last.end)
                }
                _ => joined.push(window),
            }
        }
        joined
    }

    fn around(&self, span: &Range<usize>) -> Range<usize> {
        let from = floor_boundary(self.source, span.start.saturating_sub(CONTEXT));
        let to = floor_boundary(self.source, span.end + CONTEXT);
        let before = self.source[from..span.start].rsplit(['\n', '\r', '\u{feff}']).next();
        let after = self.source[span.end..to].split(['\n', '\r']).next();
        span.start - before.map_or(0, str::len)..span.end + after.map_or(0, str::len)
    }
}

/// The text with each lone CR as LF, the line end that the renderer knows. Offsets stay the same.
fn with_plain_lines(text: &str) -> String {
    let lines: Vec<_> = text.split("\r\n").map(|part| part.replace('\r', "\n")).collect();
    lines.join("\r\n")
}
