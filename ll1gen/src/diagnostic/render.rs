//! Shows a diagnostic with its place and a snippet.

use ll1gen_runtime::for_generator::{Excerpts, Message, Severity};

use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, SourceFile, Sources, Span};

pub(crate) struct Renderer<'s> {
    pub sources: &'s Sources,
    /// For each file.
    excerpts: Vec<Excerpts<'s>>,
}

impl<'s> Renderer<'s> {
    pub fn new(sources: &'s Sources) -> Renderer<'s> {
        let excerpts =
            |file: &'s SourceFile| Excerpts::new(&file.path.to_string_lossy(), &file.text);
        Renderer { sources, excerpts: sources.files().iter().map(excerpts).collect() }
    }

    pub fn position(&self, file: FileId, offset: usize) -> ll1gen_runtime::Position {
        self.excerpts[file.0 as usize].position(offset)
    }

    /// `file:line:column`
    pub fn place(&self, span: Span) -> String {
        let position = self.position(span.file, span.range().start);
        format!("{}:{position}", self.sources[span.file].path.display())
    }

    pub fn with_snippet(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let related = diagnostic.other_places(self.sources);
        let mut by_file: Vec<(FileId, Vec<_>)> = Vec::new();
        for (span @ Span { file, .. }, label) in
            [(diagnostic.span, diagnostic.label.as_str())].into_iter().chain(related)
        {
            match by_file.iter_mut().find(|(known, _)| *known == file) {
                Some((_, labels)) => labels.push((span.range(), label)),
                None => by_file.push((file, vec![(span.range(), label)])),
            }
        }
        let mut excerpts = Vec::new();
        for (file, labels) in by_file {
            excerpts.extend(self.excerpts[file.0 as usize].of(&labels));
        }
        let message = Message {
            severity: severity(diagnostic.level),
            title: &diagnostic.message,
            excerpts,
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
        };
        draw(message, colour)
    }
}

/// A message that has no place in a file.
pub(crate) fn without_snippet(level: Level, title: &str, colour: bool) -> String {
    let (severity, excerpts) = (severity(level), Vec::new());
    draw(Message { severity, title, excerpts, notes: &[], help: None }, colour)
}

fn draw(message: Message, colour: bool) -> String {
    ll1gen_runtime::for_generator::draw!(message, colour)
}

fn severity(level: Level) -> Severity {
    match level {
        Level::Error => Severity::Error,
        Level::Warning => Severity::Warning,
        Level::Note => Severity::Note,
    }
}
