//! Gathers the rules and directives of a file and of all that it includes.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Component, Path, PathBuf};

use super::directive::{Directives, Effect};
use super::syntax::{File, Rule, Word};
use super::{Notation, own, published};
use crate::diagnostic::Diagnostic;
use crate::source::encoding;
use crate::source::{FileId, Sources, Span};

const MAX_INCLUDE_DEPTH: usize = 32;
const MAX_FILES: usize = 1000;
const MAX_FILE_BYTES: usize = 16 << 20;

#[derive(Debug, Default)]
pub(super) struct Files {
    pub root: FileId,
    /// In the order of the text, with an included file in the place of its `%include`.
    pub rules: Vec<Rule>,
    pub directives: Directives,
    /// What each file includes, directly or not.
    included: BTreeMap<FileId, BTreeSet<FileId>>,
}

impl Files {
    /// Whether what is said at `outer` prevails over what is said at `inner`.
    pub fn overrides(&self, outer: Span, inner: Span) -> bool {
        self.included.get(&outer.file).is_some_and(|files| files.contains(&inner.file))
    }
}

pub(super) fn gather(
    root: FileId,
    sources: &mut Sources,
    notation: Option<Notation>,
    read: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Files {
    let seen = BTreeMap::from_iter([(normalize(&sources[root].path), root)]);
    let files = Files { root, ..Files::default() };
    let mut gatherer = Gatherer { sources, read, diagnostics, files, seen, open: Vec::new() };
    gatherer.file(root, notation);
    gatherer.files
}

struct Gatherer<'a> {
    sources: &'a mut Sources,
    read: &'a mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    diagnostics: &'a mut Vec<Diagnostic>,
    files: Files,
    seen: BTreeMap<PathBuf, FileId>,
    /// The chain of files that are being read, outermost first.
    open: Vec<FileId>,
}

impl Gatherer<'_> {
    fn file(&mut self, id: FileId, notation: Option<Notation>) {
        let file = read_file(id, &self.sources[id].text, notation, self.diagnostics);
        let mut rules = file.rules.into_iter().peekable();
        self.open.push(id);
        for directive in &file.directives {
            let earlier =
                std::iter::from_fn(|| rules.next_if(|rule| rule.name.span < directive.name.span));
            self.files.rules.extend(earlier);
            match self.files.directives.add(directive) {
                Ok(Effect::Recorded) => {}
                Ok(Effect::Define(rule)) => self.files.rules.push(rule),
                Ok(Effect::Include(path, notation)) => self.include(id, &path, notation),
                Err(error) => self.diagnostics.push(*error),
            }
        }
        self.files.rules.extend(rules);
        self.open.pop();
    }

    /// A file that is included twice is read once.
    fn include(&mut self, from: FileId, name: &Word, notation: Option<Notation>) {
        let path = self.sources[from].path.parent().unwrap_or(Path::new("")).join(&name.text);
        let id = match self.seen.get(&normalize(&path)) {
            Some(&id) if self.open.contains(&id) => return self.cycle(id, name),
            Some(&id) => id,
            None => {
                let Some(id) = self.add_source(path, name.span) else { return };
                self.file(id, notation);
                id
            }
        };
        let inner = self.files.included.get(&id).cloned().unwrap_or_default();
        self.files.included.entry(from).or_default().extend(inner.into_iter().chain(Some(id)));
    }

    fn cycle(&mut self, id: FileId, name: &Word) {
        let chain = self.open.iter().skip_while(|&&open| open != id).chain(Some(&id));
        let paths: Vec<_> = chain.map(|&id| self.sources[id].path.display().to_string()).collect();
        let message = format!("`%include` cycle: `{}` includes itself", name.text);
        self.diagnostics.push(Diagnostic::error(name.span, message).note(paths.join(" includes ")));
    }

    fn add_source(&mut self, path: PathBuf, span: Span) -> Option<FileId> {
        let bytes = if self.open.len() >= MAX_INCLUDE_DEPTH || self.seen.len() >= MAX_FILES {
            Err(format!("more than {MAX_FILES} files, or {MAX_INCLUDE_DEPTH} levels of `%include`"))
        } else {
            (self.read)(&path).map_err(|error| format!("cannot read `{}`: {error}", path.display()))
        };
        let bytes =
            bytes.map_err(|why| self.diagnostics.push(Diagnostic::error(span, why))).ok()?;
        match encoding::decode(&bytes) {
            Ok(text) => {
                let id = self.sources.add(path.clone(), text);
                self.seen.insert(normalize(&path), id);
                Some(id)
            }
            Err(error) => {
                let bad = error.offset..error.offset + char::REPLACEMENT_CHARACTER.len_utf8();
                let id = self.sources.add(path, error.text);
                self.diagnostics.push(Diagnostic::error(Span::new(id, bad), error.message));
                None
            }
        }
    }
}

fn read_file(
    id: FileId,
    text: &str,
    notation: Option<Notation>,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    if text.len() > MAX_FILE_BYTES {
        let message = format!("a grammar file can have at most {} MiB", MAX_FILE_BYTES >> 20);
        diagnostics.push(Diagnostic::error(Span::new(id, 0..0), message));
        return File::default();
    }
    let text = with_plain_line_ends(text);
    match notation.unwrap_or_else(|| published::detect(&text)) {
        Notation::Ll1gen => own::read(id, &text, diagnostics),
        chosen => published::read(id, &text, chosen, notation.is_none(), diagnostics),
    }
}

/// Leaves LF as the only line end, and no byte-order mark, with every offset as it was.
fn with_plain_line_ends(text: &str) -> String {
    let text = text.replace("\r\n", " \n").replace('\r', "\n");
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!("\n\n\n{rest}"),
        None => text,
    }
}

/// Resolves `.` and `..` by the text alone. A cycle through links ends at the limit on depth.
fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => _ = normal.pop(),
            _ => normal.push(component),
        }
    }
    normal
}
