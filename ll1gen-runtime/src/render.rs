//! Messages with the source lines that they are about, in a time that does not grow with the file.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Origin, Renderer, Snippet};

use crate::error::{Error, ErrorKind};
use crate::language::Language;
use crate::position::{LineIndex, Position, floor_boundary};

/// How many bytes of a line are shown on each side of a label.
const MARGIN: usize = 400;
/// Labels that lie further apart get a snippet each.
const MAX_EXCERPT: usize = 64 * 1024;

/// Some bytes of a source, and what to say under them, which may be nothing.
type Label<'a> = (Range<usize>, &'a str);

/// Renders errors in one source as a compiler would: `path:line:column`, the line, and a caret.
#[derive(Clone, Debug)]
pub struct Snippets<'a> {
    path: String,
    source: &'a str,
    lines: LineIndex<'a>,
    color: bool,
}

impl<'a> Snippets<'a> {
    /// For errors in `source`, which was read from `path`.
    pub fn new(path: &str, source: &'a str) -> Self {
        Snippets { path: path.to_string(), source, lines: LineIndex::new(source), color: false }
    }

    /// Turns ANSI colours on or off. They are off by default.
    #[must_use]
    pub fn color(mut self, color: bool) -> Self {
        self.color = color;
        self
    }

    /// The line and column of a byte offset.
    pub fn position(&self, offset: usize) -> Position {
        self.lines.position(offset)
    }

    /// A syntax error, with its repair and its related places.
    pub fn error<L: Language>(&self, error: &Error<L>) -> String {
        let label = place_label(error);
        let mut labels = alloc::vec![(error.span(), label.as_str())];
        labels.extend(error.related().iter().map(|place| (place.span.clone(), &*place.message)));
        self.message(error.message(), &labels)
    }

    /// An error of your own, such as a type error. The first label is its place; a text may be empty.
    pub fn message(&self, message: &str, labels: &[(Range<usize>, &str)]) -> String {
        let files = Vec::from_iter((!labels.is_empty()).then(|| (self, labels.to_vec())));
        let message =
            Message { severity: Severity::Error, title: message, files, notes: &[], help: None };
        message.render(self.color)
    }

    /// Adds one snippet for all labels, or a cutting for each where that would be too big.
    fn add_to<'g>(&self, group: Group<'g>, labels: &[Label<'g>], has_place: bool) -> Group<'g> {
        let start = labels.iter().map(|label| label.0.start).min().unwrap_or_default();
        let end = labels.iter().map(|label| label.0.end).max().unwrap_or_default();
        let (excerpt, has_whole_lines) = self.widened(start..end);
        if has_whole_lines && excerpt.len() <= MAX_EXCERPT {
            return group.element(self.snippet(excerpt, labels, has_place).path(self.path.clone()));
        }
        labels.chunks(1).enumerate().fold(group, |group, (index, label)| {
            let Range { start, end } = label[0].0;
            let (cutting, _) = self.widened(start..end.min(start.saturating_add(MARGIN)));
            let Position { line, column, .. } = self.position(start);
            let origin = Origin::path(self.path.clone()).line(line).char_column(column);
            group.element(origin).element(self.snippet(cutting, label, has_place && index == 0))
        })
    }

    /// With `has_place`, the first label is the place of the whole message.
    fn snippet<'g>(
        &self,
        part: Range<usize>,
        labels: &[Label<'g>],
        has_place: bool,
    ) -> Snippet<'g, Annotation<'g>> {
        let inside =
            |at: usize| floor_boundary(self.source, at.clamp(part.start, part.end)) - part.start;
        let annotations = labels.iter().enumerate().map(|(index, (span, text))| {
            let is_place = has_place && index == 0;
            let kind = if is_place { AnnotationKind::Primary } else { AnnotationKind::Context };
            let span = inside(span.start)..inside(span.end.max(span.start));
            kind.span(span).label(Some(*text).filter(|text| !text.is_empty()))
        });
        // A lone CR ends a line. The last line needs an end, or an empty one would not be shown.
        let lines: Vec<_> =
            self.source[part.clone()].split("\r\n").map(|text| text.replace('\r', "\n")).collect();
        Snippet::source(lines.join("\r\n") + "\n")
            .line_start(self.position(part.start).line)
            .annotations(annotations)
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

/// What the repair of an error does.
pub fn repair_label<L: Language>(error: &Error<L>) -> String {
    match error.repair() {
        None => String::new(),
        Some(_) if error.kind() == ErrorKind::Swapped => "swap these".to_string(),
        Some(edit) => edit.label(),
    }
}

/// What to say under the span of an error. A repair that lies elsewhere is among its related places.
pub fn place_label<L: Language>(error: &Error<L>) -> String {
    let is_here = error.repair().is_some_and(|edit| edit.span == error.span());
    if is_here { repair_label(error) } else { String::new() }
}

#[derive(Clone, Copy, Debug)]
pub enum Severity {
    Error,
    Warning,
    Note,
}

/// A message with places in any number of files. The first label of the first is its own place.
#[derive(Debug)]
pub struct Message<'a> {
    pub severity: Severity,
    pub title: &'a str,
    pub files: Vec<(&'a Snippets<'a>, Vec<Label<'a>>)>,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

impl Message<'_> {
    pub fn render(&self, color: bool) -> String {
        let level = match self.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(self.title));
        for (index, (file, labels)) in self.files.iter().enumerate() {
            group = file.add_to(group, labels, index == 0);
        }
        // Text from a file must not steer the terminal.
        let printable = |text| annotate_snippets::normalize_untrusted_str(text).to_string();
        let notes = self.notes.iter().map(|note| Level::NOTE.message(printable(note)));
        let help = self.help.map(|help| Level::HELP.message(printable(help)));
        let renderer = if color { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.render(&[group.elements(notes).elements(help)]);
        // A cutting has its place above it, and the empty place that it is also given must go.
        let is_empty_place =
            |line: &str| line.trim_end_matches("\x1b[0m").ends_with("::: ") && !line.contains('|');
        text.lines().filter(|line| !is_empty_place(line)).collect::<Vec<_>>().join("\n")
    }
}

#[cfg(test)]
mod tests {
    use alloc::format;

    use super::*;

    fn shown(text: &str, range: Range<usize>) -> String {
        Snippets::new("in.txt", text).message("wrong", &[(range, "here")])
    }

    #[test]
    fn line_ends_and_a_bom_do_not_shift_the_place() {
        let clean = shown("a\nb c\n", 4..5);
        assert!(clean.contains("in.txt:2:3"), "{clean}");
        assert_eq!(shown("a\r\nb c\r\n", 5..6), clean);
        assert_eq!(shown("a\rb c", 4..5), clean);
        assert_eq!(shown("\u{feff}b c", 5..6), shown("b c", 2..3));
    }

    #[test]
    fn a_huge_line_is_cut_and_keeps_its_column() {
        let text = format!("\n{}!{}", "é".repeat(100_000), "x".repeat(100_000));
        let shown = shown(&text, 200_001..200_002);
        assert!(shown.contains("in.txt:2:100001") && shown.contains("é!x"), "{shown}");
        assert!(shown.len() < 1000 && !shown.contains(":::"), "{shown}");
    }

    #[test]
    fn any_span_can_be_shown() {
        for text in ["", "\n", "\u{feff}", "\u{feff}漢\r\n\t😀\r", "a\n\nb\n"] {
            for start in 0..text.len() + 2 {
                for end in start..text.len() + 2 {
                    assert!(shown(text, start..end).contains("in.txt:"), "{text:?} {start}..{end}");
                }
            }
        }
    }
}
