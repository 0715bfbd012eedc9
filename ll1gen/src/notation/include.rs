//! Gathers the rules and directives of a file and of all that it includes.

use std::collections::{HashMap, HashSet};
use std::io::ErrorKind;
use std::path::{Component, Path, PathBuf};

use super::directive::{Directives, Effect};
use super::syntax::{Directive, File, Rule, Word};
use super::{Notation, ReadFile, abnf, antlr, own, published};
use crate::diagnostic::Diagnostic;
use crate::source::encoding;
use crate::source::{FileId, Sources, Span};

const MAX_INCLUDE_DEPTH: usize = 32;
const MAX_FILES: usize = 1000;
const MAX_FILE_BYTES: usize = 16 << 20;

#[derive(Debug, Default)]
pub(crate) struct Files {
    pub root: FileId,
    /// In the order of the text, with an included file in the place of its `%include`.
    pub rules: Vec<Rule>,
    pub directives: Directives,
    /// The directives as they were written or implied, in the same order.
    pub written: Vec<Directive>,
    pub comments: Vec<Span>,
    /// The notation of each file, except those that ANTLR imports.
    pub notations: HashMap<FileId, Notation>,
    /// What each file includes, directly or not.
    included: HashMap<FileId, HashSet<FileId>>,
}

impl Files {
    pub fn in_our_notation(&self) -> Vec<FileId> {
        let ours = self.notations.iter().filter(|(_, notation)| **notation == Notation::Ll1gen);
        ours.map(|(&file, _)| file).collect()
    }

    /// Whether the file of `outer` includes that of `inner`, so that its rules and start rules
    /// prevail.
    pub fn overrides(&self, outer: Span, inner: Span) -> bool {
        self.included.get(&outer.file).is_some_and(|files| files.contains(&inner.file))
    }
}

pub(super) fn gather(
    root: FileId,
    sources: &mut Sources,
    notation: Option<Notation>,
    include_dirs: &[PathBuf],
    read: &mut ReadFile,
    diagnostics: &mut Vec<Diagnostic>,
) -> Files {
    let seen = HashMap::from_iter([(normalize(&sources[root].path), root)]);
    let files = Files { root, ..Files::default() };
    let mut gatherer =
        Gatherer { sources, include_dirs, read, diagnostics, files, seen, open: Vec::new() };
    gatherer.file(root, notation);
    let mut files = gatherer.files;
    read_uses(&mut files, sources);
    if files.notations.values().any(|&notation| notation == Notation::Abnf) {
        for directive in abnf::implied_by_tokens(&files.directives) {
            diagnostics.extend(files.directives.add(&directive).err().map(|error| *error));
            files.written.push(directive);
        }
    }
    files
}

/// Reads our files again, now that it is known which `name( … )` are uses and which are sequences.
fn read_uses(files: &mut Files, sources: &Sources) {
    let templates = files.rules.iter().filter(|rule| !rule.parameters.is_empty());
    let templates: HashSet<_> = templates.map(|rule| rule.name.text.clone()).collect();
    if templates.is_empty() {
        return;
    }
    let read =
        |id| own::read(id, &with_plain_line_ends(&sources[id].text), &templates, &mut Vec::new());
    let rules = files.in_our_notation().into_iter().flat_map(|id| read(id).rules);
    let mut rules: HashMap<_, _> = rules.map(|rule| (rule.name.span, rule)).collect();
    for rule in &mut files.rules {
        if let Some(again) = rules.remove(&rule.name.span) {
            *rule = again;
        }
    }
}

struct Gatherer<'a, 'r> {
    sources: &'a mut Sources,
    include_dirs: &'a [PathBuf],
    read: &'a mut ReadFile<'r>,
    diagnostics: &'a mut Vec<Diagnostic>,
    files: Files,
    seen: HashMap<PathBuf, FileId>,
    /// The chain of files that are being read, outermost first.
    open: Vec<FileId>,
}

/// The file that an `%include` or an `import` means.
enum Found {
    /// It has been read before.
    Known(FileId),
    New(FileId),
}

impl Gatherer<'_, '_> {
    fn file(&mut self, id: FileId, notation: Option<Notation>) {
        self.open.push(id);
        let file = self.read_file(id, notation);
        let mut rules = file.rules.into_iter().peekable();
        for directive in file.directives {
            let earlier =
                std::iter::from_fn(|| rules.next_if(|rule| rule.name.span < directive.name.span));
            self.files.rules.extend(earlier);
            match self.files.directives.add(&directive) {
                Ok(Effect::Recorded) => {}
                Ok(Effect::Define(rule)) => self.files.rules.push(rule),
                Ok(Effect::Include(path, notation)) => self.include(id, &path, notation),
                Err(error) => self.diagnostics.push(*error),
            }
            self.files.written.push(directive);
        }
        self.files.rules.extend(rules);
        self.files.comments.extend(file.comments);
        self.open.pop();
    }

    fn read_file(&mut self, id: FileId, notation: Option<Notation>) -> File {
        let Some(text) = self.text(id) else { return File::default() };
        let chosen = notation.unwrap_or_else(|| notation_of(&self.sources[id].path, &text));
        self.files.notations.insert(id, chosen);
        let mut found = Vec::new();
        let mut import = |name: &Word| self.import(id, name);
        let file = read_text(id, &text, chosen, notation.is_some(), &mut import, &mut found);
        self.diagnostics.append(&mut found);
        file
    }

    fn text(&mut self, id: FileId) -> Option<String> {
        let text = &self.sources[id].text;
        if text.len() > MAX_FILE_BYTES {
            let message = format!("a grammar file can have at most {} MiB", MAX_FILE_BYTES >> 20);
            self.diagnostics.push(Diagnostic::error(Span::new(id, 0..0), message));
            return None;
        }
        Some(with_plain_line_ends(text))
    }

    /// ANTLR's `import`, whose rules the reader itself merges.
    fn import(&mut self, from: FileId, name: &Word) -> Option<(FileId, String)> {
        let Found::New(id) = self.find(from, name)? else { return None };
        self.files.included.entry(from).or_default().insert(id);
        Some((id, self.text(id)?))
    }

    /// A file that is included twice is read once.
    fn include(&mut self, from: FileId, name: &Word, notation: Option<Notation>) {
        let id = match self.find(from, name) {
            None => return,
            Some(Found::Known(id)) if self.open.contains(&id) => return self.cycle(id, name),
            Some(Found::Known(id)) => id,
            Some(Found::New(id)) => {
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

    /// Takes the first place that has the file. One that is there but cannot be read is an error.
    fn find(&mut self, from: FileId, name: &Word) -> Option<Found> {
        let places = places(&self.sources[from].path, &name.text, self.include_dirs);
        for path in &places {
            if let Some(&id) = self.seen.get(&normalize(path)) {
                return Some(Found::Known(id));
            }
            let problem = if self.open.len() >= MAX_INCLUDE_DEPTH || self.seen.len() >= MAX_FILES {
                format!("more than {MAX_FILES} files, or {MAX_INCLUDE_DEPTH} levels of `%include`")
            } else {
                match (self.read)(path) {
                    Ok(bytes) => return self.add_source(path.clone(), &bytes).map(Found::New),
                    Err(error) if error.kind() == ErrorKind::NotFound => continue,
                    Err(error) => format!("cannot read `{}`: {error}", path.display()),
                }
            };
            self.diagnostics.push(Diagnostic::error(name.span, problem));
            return None;
        }
        self.diagnostics.push(not_found(name, &places));
        None
    }

    fn add_source(&mut self, path: PathBuf, bytes: &[u8]) -> Option<FileId> {
        match encoding::decode_file(&path, bytes) {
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

/// Where the file that `from` calls `name` is looked for, in order.
pub(crate) fn places(from: &Path, name: &str, include_dirs: &[PathBuf]) -> Vec<PathBuf> {
    let mut places = vec![from.parent().unwrap_or(Path::new("")).join(name)];
    for place in include_dirs.iter().map(|folder| folder.join(name)) {
        if places.iter().all(|earlier| normalize(earlier) != normalize(&place)) {
            places.push(place);
        }
    }
    places
}

fn not_found(name: &Word, places: &[PathBuf]) -> Diagnostic {
    let places: Vec<_> = places.iter().map(|place| format!("`{}`", place.display())).collect();
    Diagnostic::error(name.span, format!("cannot read `{}`: there is no such file", name.text))
        .note(format!("looked for {}", places.join(", then ")))
        .help("name its folder with `--include-dir DIR`, or in Rust with `Builder::include_dir`")
}

/// `text` has plain line ends.
pub(super) fn notation_of(path: &Path, text: &str) -> Notation {
    let has_extension = |name| path.extension().is_some_and(|it| it.eq_ignore_ascii_case(name));
    if has_extension("g4") || antlr::has_header(text) {
        Notation::Antlr
    } else if has_extension("abnf") {
        Notation::Abnf
    } else {
        published::detect(text)
    }
}

/// `text` has plain line ends. A notation that `is_named` is followed to the letter.
pub(super) fn read_text(
    id: FileId,
    text: &str,
    notation: Notation,
    is_named: bool,
    import: &mut antlr::Import,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    match notation {
        Notation::Ll1gen => own::read(id, text, &HashSet::new(), diagnostics),
        Notation::Antlr => antlr::read(id, text, import, diagnostics),
        Notation::Abnf => abnf::read(id, text, diagnostics),
        _ => published::read(id, text, notation, !is_named, diagnostics),
    }
}

/// Leaves LF as the only line end, and no byte-order mark, with every offset as it was.
pub(super) fn with_plain_line_ends(text: &str) -> String {
    let text = text.replace("\r\n", " \n").replace('\r', "\n");
    match text.strip_prefix('\u{feff}') {
        Some(rest) => format!("\n\n\n{rest}"),
        None => text,
    }
}

/// Resolves `.` and `..` by the text alone. A cycle through links ends at the limit on depth.
pub(crate) fn normalize(path: &Path) -> PathBuf {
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
