//! Shows a diagnostic with its place and a snippet.

use ll1gen_runtime::Snippets;
use ll1gen_runtime::for_generator::{Message, Severity};

use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, SourceFile, Sources, Span};

pub(crate) struct Renderer<'s> {
    pub sources: &'s Sources,
    /// For each file.
    snippets: Vec<Snippets<'s>>,
}

impl<'s> Renderer<'s> {
    pub fn new(sources: &'s Sources) -> Renderer<'s> {
        let snippets =
            |file: &'s SourceFile| Snippets::new(&file.path.to_string_lossy(), &file.text);
        Renderer { sources, snippets: sources.files().iter().map(snippets).collect() }
    }

    pub fn position(&self, file: FileId, offset: usize) -> ll1gen_runtime::Position {
        self.snippets[file.0 as usize].position(offset)
    }

    /// `file:line:column`
    pub fn place(&self, span: Span) -> String {
        let position = self.position(span.file, span.range().start);
        format!("{}:{position}", self.sources[span.file].path.display())
    }

    pub fn with_snippet(&self, diagnostic: &Diagnostic, colour: bool) -> String {
        let related = diagnostic.related.iter().map(|(span, label)| (*span, label));
        let mut by_file: Vec<(FileId, Vec<_>)> = Vec::new();
        for (span @ Span { file, .. }, label) in
            [(diagnostic.span, &diagnostic.label)].into_iter().chain(related)
        {
            match by_file.iter_mut().find(|(known, _)| *known == file) {
                Some((_, labels)) => labels.push((span.range(), label.as_str())),
                None => by_file.push((file, vec![(span.range(), label)])),
            }
        }
        let files =
            by_file.into_iter().map(|(file, labels)| (&self.snippets[file.0 as usize], labels));
        let message = Message {
            severity: severity(diagnostic.level),
            title: &diagnostic.message,
            files: files.collect(),
            notes: &diagnostic.notes,
            help: diagnostic.help.as_deref(),
        };
        message.render(colour)
    }
}

/// A message that has no place in a file.
pub(crate) fn without_snippet(level: Level, title: &str, colour: bool) -> String {
    Message { severity: severity(level), title, files: Vec::new(), notes: &[], help: None }
        .render(colour)
}

fn severity(level: Level) -> Severity {
    match level {
        Level::Error => Severity::Error,
        Level::Warning => Severity::Warning,
        Level::Note => Severity::Note,
    }
}
