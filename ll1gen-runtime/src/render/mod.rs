//! Messages with the source lines that they are about.

mod excerpt;
#[cfg(feature = "render")]
mod snippets;

use alloc::string::{String, ToString};
use alloc::vec::Vec;

pub use excerpt::{Excerpt, Excerpts};
#[cfg(feature = "render")]
pub use snippets::Snippets;

use crate::error::{Error, ErrorKind};
use crate::language::Language;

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

/// The first label of the first excerpt is the place of the whole message.
#[derive(Debug)]
pub struct Message<'a> {
    pub severity: Severity,
    pub title: &'a str,
    pub excerpts: Vec<Excerpt<'a>>,
    pub notes: &'a [String],
    pub help: Option<&'a str>,
}

/// Draws a [`Message`] with the caller's `annotate_snippets`. The generator does so without the
/// feature `render`, so that Cargo builds one runtime for a build script and its crate.
#[doc(hidden)]
#[macro_export]
macro_rules! __draw {
    ($message:expr, $color:expr) => {{
        use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
        use $crate::for_generator::{Excerpt, Message, Severity};

        let Message { severity, title, excerpts, notes, help } = $message;
        let level = match severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Note => Level::NOTE,
        };
        let mut group = Group::with_title(level.primary_title(title));
        let mut kind = AnnotationKind::Primary;
        for Excerpt { path, origin, first_line, text, labels } in excerpts {
            let mut snippet = Snippet::source(text).line_start(first_line);
            for (span, text) in labels {
                let label = Some(text).filter(|text| !text.is_empty());
                snippet = snippet.annotation(kind.span(span).label(label));
                kind = AnnotationKind::Context;
            }
            group = match origin.map(|at| Origin::path(path).line(at.line).char_column(at.column)) {
                Some(origin) => group.element(origin).element(snippet),
                None => group.element(snippet.path(path)),
            };
        }
        // Text from a file must not steer the terminal.
        let printable = annotate_snippets::normalize_untrusted_str;
        let notes = notes.iter().map(|note| Level::NOTE.message(printable(note)));
        let help = help.map(|help| Level::HELP.message(printable(help)));
        let renderer = if $color { Renderer::styled() } else { Renderer::plain() };
        let text = renderer.render(&[group.elements(notes).elements(help)]);
        // A cutting has its place above it, and the empty place that it is also given must go.
        let is_empty_place =
            |line: &str| line.trim_end_matches("\x1b[0m").ends_with("::: ") && !line.contains('|');
        text.lines().filter(|line| !is_empty_place(line)).collect::<Vec<_>>().join("\n")
    }};
}
