//! Shows a diagnostic with its place and a snippet, in a time that does not grow with the file.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Origin, Snippet};
use ll1gen_runtime::{LineIndex, Position};

use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Sources, Span};

/// How many bytes of a line are shown on each side of a mark.
const MARGIN: usize = 400;
/// Marks that lie further apart get a snippet each.
const MAX_EXCERPT: usize = 64 * 1024;

struct Mark<'d> {
    kind: AnnotationKind,
    span: Span,
    label: &'d str,
}

pub(crate) struct Renderer<'s> {
    pub sources: &'s Sources,
    /// For each file.
    lines: Vec<LineIndex<'s>>,
}

impl<'s> Renderer<'s> {
    pub fn new(sources: &'s Sources) -> Renderer<'s> {
        let lines = sources.files().iter().map(|file| LineIndex::new(&file.text)).collect();
        Renderer { sources, lines }
    }

    pub fn position(&self, file: FileId, offset: usize) -> Position {
        self.lines[file.0 as usize].position(offset)
    }

    /// `file:line:column`
    #[cfg(feature = "cli")]
    pub fn place(&self, span: Span) -> String {
        let Position { line, column, .. } = self.position(span.file, span.range().start);
        format!("{}:{line}:{column}", self.sources[span.file].path.display())
    }

    pub fn with_snippet(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        use annotate_snippets::Level as Heading;
        let primary =
            Mark { kind: AnnotationKind::Primary, span: diagnostic.span, label: &diagnostic.label };
        let mut by_file = vec![vec![primary]];
        for (span, label) in &diagnostic.related {
            let mark = Mark { kind: AnnotationKind::Context, span: *span, label };
            match by_file.iter_mut().find(|marks| marks[0].span.file == span.file) {
                Some(marks) => marks.push(mark),
                None => by_file.push(vec![mark]),
            }
        }
        let notes = diagnostic.notes.iter().map(|note| Heading::NOTE.message(printable(note)));
        let help = diagnostic.help.iter().map(|help| Heading::HELP.message(printable(help)));
        let group = titled(diagnostic.level, &diagnostic.message);
        let group = by_file.iter().fold(group, |group, marks| self.add_marks(group, marks));
        render(group.elements(notes).elements(help), colour)
    }

    /// Adds one snippet for marks in one file, or a cutting for each where that would be too big.
    fn add_marks<'a>(&self, group: Group<'a>, marks: &[Mark<'a>]) -> Group<'a> {
        let file = &self.sources[marks[0].span.file];
        let path = file.path.display().to_string();
        let start = marks.iter().map(|mark| mark.span.range().start).min().unwrap_or_default();
        let end = marks.iter().map(|mark| mark.span.range().end).max().unwrap_or_default();
        let (excerpt, has_whole_lines) = widened(&file.text, start..end);
        if has_whole_lines && excerpt.len() <= MAX_EXCERPT {
            return group.element(self.snippet(excerpt, marks).path(path));
        }
        marks.chunks(1).fold(group, |group, mark| {
            let Range { start, end } = mark[0].span.range();
            let (cutting, _) = widened(&file.text, start..end.min(start + MARGIN));
            let Position { line, column, .. } = self.position(mark[0].span.file, start);
            let origin = Origin::path(path.clone()).line(line).char_column(column);
            group.element(origin).element(self.snippet(cutting, mark))
        })
    }

    fn snippet<'a>(&self, part: Range<usize>, marks: &[Mark<'a>]) -> Snippet<'a, Annotation<'a>> {
        let file = marks[0].span.file;
        let text = &self.sources[file].text;
        let inside =
            |at: u32| boundary(text, (at as usize).clamp(part.start, part.end)) - part.start;
        let annotations = marks.iter().map(|mark| {
            let label = Some(mark.label).filter(|label| !label.is_empty());
            mark.kind.span(inside(mark.span.start)..inside(mark.span.end)).label(label)
        });
        // A lone CR ends a line. The last line needs an end, or an empty one would not be shown.
        let lines: Vec<_> =
            text[part.clone()].split("\r\n").map(|s| s.replace('\r', "\n")).collect();
        Snippet::source(lines.join("\r\n") + "\n")
            .line_start(self.position(file, part.start).line)
            .annotations(annotations)
    }
}

/// A message that has no place in a file.
#[cfg(feature = "cli")]
pub(crate) fn without_snippet(level: Level, message: &str, colour: bool) -> String {
    render(titled(level, message), colour)
}

fn titled(level: Level, message: &str) -> Group<'_> {
    let level = match level {
        Level::Error => annotate_snippets::Level::ERROR,
        Level::Warning => annotate_snippets::Level::WARNING,
        Level::Note => annotate_snippets::Level::NOTE,
    };
    Group::with_title(level.primary_title(message))
}

fn render(group: Group<'_>, colour: bool) -> String {
    use annotate_snippets::Renderer;
    let text = if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group]);
    // A cutting has its place above it, and the empty place that it is also given must go.
    let is_empty_place =
        |line: &str| line.trim_end_matches("\x1b[0m").ends_with("::: ") && !line.contains('|');
    text.lines().filter(|line| !is_empty_place(line)).collect::<Vec<_>>().join("\n")
}

/// Text from a grammar must not steer the terminal.
fn printable(text: &str) -> String {
    annotate_snippets::normalize_untrusted_str(text).to_string()
}

/// Extends `range` to whole lines, or by `MARGIN` bytes if they are longer, and says which.
fn widened(text: &str, range: Range<usize>) -> (Range<usize>, bool) {
    let top = text.len() - text.strip_prefix('\u{feff}').unwrap_or(text).len();
    let (start, end) = (boundary(text, range.start.max(top)), boundary(text, range.end.max(top)));
    let floor = boundary(text, start.saturating_sub(MARGIN).max(top));
    let ceiling = boundary(text, end + MARGIN);
    let line_start = text[floor..start].rfind(['\r', '\n']).map(|index| floor + index + 1);
    let line_end = text[end..ceiling].find(['\r', '\n']).map(|index| end + index);
    let is_whole =
        (line_start.is_some() || floor == top) && (line_end.is_some() || ceiling == text.len());
    (line_start.unwrap_or(floor)..line_end.unwrap_or(ceiling), is_whole)
}

/// The start of the character at `offset`, or the end of the text.
fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(text: &str, range: Range<usize>) -> String {
        let mut sources = Sources::default();
        let file = sources.add("in.txt".into(), text.to_owned());
        let diagnostic = Diagnostic::error(Span::new(file, range), "wrong").label("here");
        Renderer::new(&sources).with_snippet(&diagnostic, false)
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
