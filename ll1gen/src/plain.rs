//! Diagnostics as plain text, for build scripts.
//!
//! The commands draw theirs with annotate-snippets, which every user's build would otherwise have to
//! compile. The layout is the same, but each label has a row of its own.

use std::ops::Range;

use ll1gen_runtime::LineIndex;

use crate::diagnostic::Diagnostic;
use crate::lean::{IntoVec, Order};
use crate::source::{FileId, Sources, Span};

/// How many bytes of a line are shown on each side of the start of a label.
const MARGIN: usize = 200;

pub(crate) struct Plain<'s> {
    sources: &'s Sources,
    /// For each file.
    lines: Vec<LineIndex<'s>>,
}

struct Label<'d> {
    span: Span,
    line: usize,
    marker: &'static str,
    text: &'d str,
}

impl<'s> Plain<'s> {
    pub fn new(sources: &'s Sources) -> Plain<'s> {
        let lines = sources.files().iter().map(|file| LineIndex::new(&file.text)).into_vec();
        Plain { sources, lines }
    }

    pub fn show(&self, diagnostic: &Diagnostic) -> String {
        let mut labels = vec![self.label(diagnostic.span, "^", &diagnostic.label)];
        for (span, text) in &diagnostic.related {
            labels.push(self.label(*span, "-", text));
        }
        let home = diagnostic.span.file;
        labels.order_by_key(|label| (label.span.file != home, label.span.file, label.line));
        let width = labels.iter().fold(1, |width, label| label.line.to_string().len().max(width));
        let gutter = " ".repeat(width);

        let mut out = format!("{}: {}", diagnostic.level.name(), printable(&diagnostic.message));
        let mut shown: Option<(FileId, usize, Range<usize>)> = None;
        for &Label { span, line, marker, text } in &labels {
            let part = self.line_around(span);
            match &shown {
                Some((file, ..)) if *file != span.file => {
                    out += &self.heading(&gutter, ":::", span)
                }
                Some((_, last, _)) if last + 1 < line => out += "\n...",
                Some(_) => {}
                None => out += &self.heading(&gutter, "-->", diagnostic.span),
            }
            let source = &self.sources[span.file].text;
            if shown != Some((span.file, line, part.clone())) {
                out += format!("\n{line:width$} | {}", printable(&source[part.clone()])).trim_end();
            }
            let columns = |end: u32| {
                let before = source.get(part.start..(end as usize).min(part.end));
                printable(before.unwrap_or_default()).chars().count()
            };
            let indent = columns(span.start);
            let markers = marker.repeat(columns(span.end).saturating_sub(indent).max(1));
            out += format!("\n{gutter} | {:indent$}{markers} {}", "", printable(text)).trim_end();
            shown = Some((span.file, line, part));
        }

        if !diagnostic.notes.is_empty() || diagnostic.help.is_some() {
            out += &format!("\n{gutter} |");
        }
        let mut footer = |kind: &str, text: &str| {
            let text = printable(text).replace('\n', &format!("\n{gutter}         "));
            out += &format!("\n{gutter} = {kind}: {text}");
        };
        for note in &diagnostic.notes {
            footer("note", note);
        }
        if let Some(help) = &diagnostic.help {
            footer("help", help);
        }
        out
    }

    fn label<'d>(&self, span: Span, marker: &'static str, text: &'d str) -> Label<'d> {
        let line = self.lines[span.file.0 as usize].position(span.range().start).line;
        Label { span, line, marker, text }
    }

    fn heading(&self, gutter: &str, arrow: &str, span: Span) -> String {
        let position = self.lines[span.file.0 as usize].position(span.range().start);
        format!(
            "\n{gutter}{arrow} {}:{position}\n{gutter} |",
            self.sources[span.file].path.display()
        )
    }

    /// The line on which `span` starts, or the part of it that is near.
    fn line_around(&self, span: Span) -> Range<usize> {
        let text = &self.sources[span.file].text;
        let at = span.range().start.min(text.len());
        let is_break = |offset: usize| matches!(text.as_bytes()[offset], b'\n' | b'\r');
        let is_near =
            |offset: usize| offset.abs_diff(at) < MARGIN || !text.is_char_boundary(offset);
        let (mut start, mut end) = (at, at);
        while start > 0 && !is_break(start - 1) && is_near(start) {
            start -= 1;
        }
        while end < text.len() && !is_break(end) && is_near(end) {
            end += 1;
        }
        start..end
    }
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    let mut out = String::new();
    for character in text.chars() {
        match character {
            '\t' => out += "    ",
            '\u{feff}' => {}
            '\n' => out.push(character),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => out.push('\u{fffd}'),
            _ => out.push(if character.is_control() { '\u{fffd}' } else { character }),
        }
    }
    out
}

#[cfg(test)]
mod tests {
    use super::*;

    fn shown(texts: &[&str], diagnostic: &Diagnostic) -> String {
        let mut sources = Sources::default();
        for (index, text) in texts.iter().enumerate() {
            sources.add(format!("{index}.ebnf").into(), text.to_string());
        }
        Plain::new(&sources).show(diagnostic)
    }

    #[test]
    fn labels_share_a_line_and_other_files_get_a_heading() {
        let at = |file, range| Span::new(FileId(file), range);
        let diagnostic = Diagnostic::error(at(0, 12..14), "wrong")
            .label("here")
            .related(at(1, 0..9), "and there")
            .related(at(0, 15..16), "and beside it")
            .related(at(0, 0..1), "and above")
            .note("two\nlines")
            .help("mend it");
        insta::assert_snapshot!(shown(&["a ;\r\nb ;\r\n\t\x1bé c", "d\re"], &diagnostic), @r"
        error: wrong
         --> 0.ebnf:3:3
          |
        1 | a ;
          | - and above
        ...
        3 |     �é c
          |      ^ here
          |        - and beside it
         ::: 1.ebnf:1:1
          |
        1 | d
          | - and there
          |
          = note: two
                  lines
          = help: mend it
        ");
    }

    #[test]
    fn any_span_can_be_shown_and_a_long_line_is_cut() {
        for text in ["", "\n", "\u{feff}漢\r\n\t😀\r", &"é".repeat(600)] {
            for start in 0..text.len() + 2 {
                let diagnostic = Diagnostic::error(Span::new(FileId(0), start..start + 3), "wrong");
                let shown = shown(&[text], &diagnostic);
                assert!(shown.contains('^') && shown.len() < 700, "{shown}");
            }
        }
    }
}
