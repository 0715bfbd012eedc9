//! Diagnostics on standard error, in the format that the user chose.

use std::env;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::Instant;

use clap::ValueEnum;
use ll1gen_runtime::Position;
use serde_json::{Value, json};

use super::progress;
use crate::diagnostic::render::{self, Renderer};
use crate::diagnostic::{Diagnostic, Level};
use crate::notation::Reading;
use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum MessageFormat {
    /// With source snippets
    Human,
    /// One line each: file:line:column: level: message
    Short,
    /// One JSON object a line
    Json,
}

pub(super) struct Console {
    format: MessageFormat,
    colour: bool,
    started: Instant,
}

impl Console {
    pub fn new(format: MessageFormat) -> Console {
        Console { format, colour: wants_colour(&io::stderr()), started: Instant::now() }
    }

    /// Does `work`, which prints nothing, and tells a person at a terminal of it if it takes long.
    pub fn with_progress<T>(&self, doing: &str, work: impl FnOnce() -> T) -> T {
        if self.format == MessageFormat::Json || !is_capable_terminal(&io::stderr()) {
            return work();
        }
        progress::show(io::stderr(), self.started, doing, work)
    }

    /// Prints what has been said about a grammar, gravest first, down to the level `least`.
    pub fn report(&self, reading: &Reading, least: Level) {
        let renderer = Renderer::new(&reading.sources);
        for level in [Level::Error, Level::Warning, Level::Note] {
            for diagnostic in reading.at_level(level).filter(|_| level <= least) {
                self.diagnostic(&renderer, diagnostic, []);
            }
        }
    }

    /// The fields of `extra` are added to the JSON format.
    pub fn diagnostic(
        &self,
        renderer: &Renderer<'_>,
        diagnostic: &Diagnostic,
        extra: impl IntoIterator<Item = (&'static str, Value)>,
    ) {
        // A note takes one line, unless it advises a change and shows why.
        let has_example = diagnostic.help.is_some() && !diagnostic.notes.is_empty();
        print_line(match self.format {
            MessageFormat::Human if diagnostic.level != Level::Note || has_example => {
                renderer.with_snippet(diagnostic, self.colour) + "\n"
            }
            MessageFormat::Human | MessageFormat::Short => {
                one_line(&renderer.place(diagnostic.span), diagnostic.level, &diagnostic.message)
            }
            MessageFormat::Json => {
                let mut object = to_json(renderer, diagnostic);
                extra.into_iter().for_each(|(name, value)| object[name] = value);
                object.to_string()
            }
        });
    }

    /// Prints a message about `file` as a whole.
    pub fn about_file(&self, level: Level, file: &Path, message: &str) {
        let file = file.display().to_string();
        print_line(match self.format {
            MessageFormat::Human => {
                render::without_snippet(level, &format!("{file}: {message}"), self.colour)
            }
            MessageFormat::Short => one_line(&file, level, message),
            MessageFormat::Json => {
                let level = level.name();
                json!({ "file": file, "start": 0, "end": 0, "level": level, "message": message })
                    .to_string()
            }
        });
    }
}

/// Colour goes only to a terminal, and not even there if `NO_COLOR` is set.
pub(super) fn wants_colour(stream: &impl IsTerminal) -> bool {
    is_capable_terminal(stream) && env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
}

fn is_capable_terminal(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && env::var_os("TERM").is_none_or(|value| value != "dumb")
}

fn print_line(line: String) {
    // If standard error is closed there is nowhere left to say so; the exit status still tells.
    let _ = io::stderr().write_all((line + "\n").as_bytes());
}

fn one_line(place: &str, level: Level, message: &str) -> String {
    format!("{place}: {}: {message}", level.name()).replace(char::is_control, " ")
}

fn to_json(renderer: &Renderer<'_>, diagnostic: &Diagnostic) -> Value {
    let located = |span: Span, message: &str| {
        let Position { line, column, .. } = renderer.position(span.file, span.start as usize);
        json!({
            "file": renderer.sources[span.file].path.display().to_string(),
            "start": span.start,
            "end": span.end,
            "line": line,
            "column": column,
            "message": message,
        })
    };
    let mut object = located(diagnostic.span, &diagnostic.message);
    object["level"] = diagnostic.level.name().into();
    object["label"] = Some(&*diagnostic.label).filter(|label| !label.is_empty()).into();
    let related = diagnostic.other_places(renderer.sources).into_iter();
    object["related"] = related.map(|(span, text)| located(span, text)).collect();
    object["notes"] = diagnostic.notes.clone().into();
    object["help"] = diagnostic.help.clone().into();
    object
}
