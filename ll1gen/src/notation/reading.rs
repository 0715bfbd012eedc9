//! Reads a grammar from its files, and keeps what is needed to report on it.

use std::fs;
use std::path::{Path, PathBuf};

use super::{Notation, Options, ReadFile, Written};
use crate::diagnostic::render::Renderer;
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::Grammar;
use crate::source::encoding;
use crate::source::{FileId, Sources, Span};

/// The files of one grammar, and the diagnostics about them so far.
#[derive(Default)]
pub(crate) struct Reading {
    pub sources: Sources,
    pub diagnostics: Vec<Diagnostic>,
    /// Every place where an included file was looked for, even in vain.
    pub includes: Vec<PathBuf>,
}

impl Reading {
    /// Reads `bytes` as the content of `path`. There is a grammar if there was no error.
    pub fn new(path: &Path, bytes: &[u8], notation: Option<Notation>) -> (Self, Option<Grammar>) {
        let options = Options { notation, ..Options::default() };
        let (reading, loaded) = Reading::with(path, bytes, options, &mut |path| fs::read(path));
        (reading, loaded.map(|(grammar, _)| grammar))
    }

    /// Like `new`, but with options, and also returns the rules as they were written.
    pub fn with(
        path: &Path,
        bytes: &[u8],
        options: Options,
        read: &mut ReadFile,
    ) -> (Self, Option<(Grammar, Written)>) {
        let mut reading = Reading::default();
        let Reading { sources, diagnostics, includes } = &mut reading;
        let mut read_include = |path: &Path| {
            includes.push(path.to_owned());
            read(path)
        };
        let root = add_decoded(sources, path, bytes).map_err(|error| diagnostics.push(*error));
        let loaded = root.ok().and_then(|root| {
            super::load_with_text(root, sources, options, &mut read_include, diagnostics)
        });
        (reading, loaded)
    }

    pub fn path(&self) -> &Path {
        &self.sources.files()[0].path
    }

    pub fn at_level(&self, level: Level) -> impl Iterator<Item = &Diagnostic> {
        self.diagnostics.iter().filter(move |diagnostic| diagnostic.level == level)
    }

    /// The diagnostics of one level, each with its snippet.
    pub fn rendered(&self, level: Level) -> Vec<String> {
        let renderer = Renderer::new(&self.sources);
        self.at_level(level).map(|diagnostic| renderer.with_snippet(diagnostic, false)).collect()
    }
}

/// Adds a file to `sources`. One that is not text is added too, so that the error has a snippet.
pub(crate) fn add_decoded(
    sources: &mut Sources,
    path: &Path,
    bytes: &[u8],
) -> Result<FileId, Box<Diagnostic>> {
    match encoding::decode_file(path, bytes) {
        Ok(text) => Ok(sources.add(path.to_owned(), text)),
        Err(error) => {
            let file = sources.add(path.to_owned(), error.text);
            let span = Span::new(file, error.offset..error.offset);
            Err(Box::new(Diagnostic::error(span, error.message)))
        }
    }
}
