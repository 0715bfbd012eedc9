//! Loads the grammar from the disk, and tells when its files change.

use std::fs;
use std::path::{Path, PathBuf};

use ll1gen_runtime::{Dynamic, Parse, Parser};

use super::lexicon::Lexicon;
use crate::commands::lsp::text::Text;
use crate::diagnostic::Level;
use crate::diagnostic::render::Renderer;
use crate::notation::outline::key;
use crate::notation::{Notation, Options, Reading};
use crate::pipeline::Compiled;

/// Where a language comes from.
pub(in crate::commands) struct Origin {
    pub path: PathBuf,
    pub notation: Option<Notation>,
    /// In place of the grammar's first start rule.
    pub start: Option<String>,
    pub include_dirs: Vec<PathBuf>,
}

pub(super) struct Loaded {
    compiled: Compiled,
    /// The same grammar with its contextual keywords reserved, if it has any. Where the other takes
    /// such a word, this one tells whether that is as a keyword or only as a name.
    pub reserved: Option<Compiled>,
    pub lexicon: Lexicon,
}

impl Loaded {
    fn new(compiled: Compiled) -> Loaded {
        let mut grammar = compiled.grammar.clone();
        let words = grammar.tokens.iter_mut().flat_map(|token| token.contextual_words.drain(..));
        let reserved =
            (words.count() > 0).then(|| Compiled::new(grammar, &mut Vec::new())).flatten();
        Loaded { lexicon: Lexicon::new(&compiled.grammar), compiled, reserved }
    }

    pub fn parser(&self) -> Parser<'_, Dynamic> {
        self.compiled.parser()
    }

    pub fn parse<'a>(&'a self, text: &'a Text) -> Parse<'a, Dynamic> {
        self.parser().parse(text.as_str())
    }
}

/// Each file that was asked for, with what it held. A time stamp can miss a quick second change.
#[derive(Default)]
pub(super) struct Watched(Vec<(PathBuf, Option<Vec<u8>>)>);

impl Watched {
    pub fn have_changed(&self) -> bool {
        self.0.iter().any(|(path, bytes)| fs::read(path).ok() != *bytes)
    }

    fn read(&mut self, path: &Path) -> std::io::Result<Vec<u8>> {
        let bytes = fs::read(path);
        self.0.push((path.to_owned(), bytes.as_ref().ok().cloned()));
        bytes
    }
}

impl Origin {
    /// The error is a message for the user.
    pub(super) fn load(&self) -> (Watched, Result<Loaded, String>) {
        let mut watched = Watched::default();
        let loaded = self.compile(&mut watched);
        (watched, loaded.map_err(|why| format!("the grammar has no parser: {why}")))
    }

    fn compile(&self, watched: &mut Watched) -> Result<Loaded, String> {
        let bytes = watched
            .read(&self.path)
            .map_err(|cause| format!("{}: {cause}", self.path.display()))?;
        let options = Options {
            notation: self.notation,
            start: self.start.as_deref(),
            include_dirs: &self.include_dirs,
        };
        let (mut reading, loaded) =
            Reading::with(&self.path, &bytes, options, &mut |path| watched.read(path));
        let (mut grammar, _) = loaded.ok_or_else(|| first_error(&reading))?;
        if let Some(name) = &self.start {
            let rule = grammar.rule_ids().find(|&rule| key(&grammar[rule].name) == key(name));
            grammar.starts = vec![rule.ok_or_else(|| format!("there is no syntax rule `{name}`"))?];
        }
        Compiled::new(grammar, &mut reading.diagnostics)
            .map(Loaded::new)
            .ok_or_else(|| first_error(&reading))
    }
}

fn first_error(reading: &Reading) -> String {
    let renderer = Renderer::new(&reading.sources);
    let error = reading.at_level(Level::Error).next();
    error
        .map(|error| format!("{}: {}", renderer.place(error.span), error.message))
        .unwrap_or_default()
}
