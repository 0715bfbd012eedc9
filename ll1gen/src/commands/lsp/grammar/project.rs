//! A grammar with all its files, as the editor has them now.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::Path;

use lsp_types::{Location, Position, Uri};

use crate::commands::lsp::service::Changes;
use crate::commands::lsp::text::Text;
use crate::commands::lsp::workspace::{Document, Workspace, identity};
use crate::diagnostic::Diagnostic;
use crate::grammar::Grammar;
use crate::notation::outline::{Mark, Outline};
use crate::notation::{Options, ReadFile, Reading, add_decoded, places};
use crate::source::{FileId, Sources, Span, encoding};

/// The file that includes all the others.
pub(super) const ROOT: FileId = FileId(0);

pub(super) struct Project<'w> {
    pub workspace: &'w Workspace,
    pub sources: Sources,
    pub outline: Outline,
    /// The file that was asked about.
    pub here: FileId,
    files: Vec<(Option<Uri>, Text)>,
}

/// Texts to put in the place of spans, which do not overlap.
pub(super) type Replacements = BTreeMap<Span, String>;

impl<'w> Project<'w> {
    /// A file that another includes is seldom a grammar by itself, so it is read as part of that.
    pub fn of(workspace: &'w Workspace, document: &Document) -> Project<'w> {
        let mut project = Project::outermost(workspace, &document.path).swap_remove(0);
        project.files[project.here.0 as usize].0 = Some(document.uri.clone());
        project
    }

    /// The grammars that have this file, and that no other includes. There is at least one, and
    /// those of open documents come first.
    pub fn outermost(workspace: &'w Workspace, path: &Path) -> Vec<Project<'w>> {
        let open = workspace.documents().map(|document| &document.path);
        let candidates: Vec<_> = open.chain(workspace.grammar_files()).collect();
        let mut seen = BTreeSet::from([identity(path)]);
        let mut found = vec![(Project::new(workspace, path), true)];
        let mut next = 0;
        while let Some((inner, _)) = found.get(next) {
            let inner = inner.sources[ROOT].path.clone();
            for &candidate in
                candidates.iter().filter(|other| may_include(workspace, other, &inner))
            {
                let mut outer = Project::new(workspace, candidate);
                let (Some(FileId(1..)), Some(here)) = (outer.find(&inner), outer.find(path)) else {
                    continue;
                };
                outer.here = here;
                found[next].1 = false;
                if seen.insert(identity(candidate)) {
                    found.push((outer, true));
                }
            }
            next += 1;
        }
        // Where the files include each other, none is outermost.
        found[0].1 |= found.iter().all(|(_, is_outermost)| !is_outermost);
        found
            .into_iter()
            .filter_map(|(project, is_outermost)| is_outermost.then_some(project))
            .collect()
    }

    fn new(workspace: &'w Workspace, root: &Path) -> Project<'w> {
        Project::read(workspace, root, &mut |path| workspace.read(path))
    }

    fn read(workspace: &'w Workspace, root: &Path, read: &mut ReadFile) -> Project<'w> {
        let mut sources = Sources::default();
        // It is added even if it is not text, and then has errors enough.
        let _ = add_decoded(&mut sources, root, &read(root).unwrap_or_default());
        let outline = Outline::new(ROOT, &mut sources, &workspace.include_dirs, read);
        let files = sources.files().iter();
        let files = files.map(|file| {
            (workspace.uri(&file.path), Text::new(file.text.clone(), workspace.encoding))
        });
        Project { workspace, files: files.collect(), sources, outline, here: ROOT }
    }

    /// The project as it would be after these edits.
    pub fn edited(&self, replacements: &Replacements) -> Project<'w> {
        let mut read = |path: &Path| {
            let Some(file) = self.find(path) else { return self.workspace.read(path) };
            let mut text = self.sources[file].text.clone();
            for (span, new) in replacements.iter().rev().filter(|(span, _)| span.file == file) {
                text.replace_range(span.range(), new);
            }
            Ok(text.into_bytes())
        };
        Project::read(self.workspace, &self.sources[ROOT].path, &mut read)
    }

    /// Resolves the names. Spans are those of `sources`, as the same texts are read in the same order.
    pub fn load(&self) -> (Option<Grammar>, Vec<Diagnostic>) {
        let mut read =
            |path: &Path| match self.sources.files().iter().find(|file| file.path == path) {
                Some(file) => Ok(file.text.clone().into_bytes()),
                None => self.workspace.read(path).and(Err(io::ErrorKind::NotFound.into())),
            };
        let root = &self.sources[ROOT];
        let options = Options { include_dirs: &self.workspace.include_dirs, ..Options::default() };
        let (reading, loaded) = Reading::with(&root.path, root.text.as_bytes(), options, &mut read);
        (loaded.map(|(grammar, _)| grammar), reading.diagnostics)
    }

    pub fn find(&self, path: &Path) -> Option<FileId> {
        let wanted = identity(path);
        let index = self.sources.files().iter().position(|file| identity(&file.path) == wanted);
        index.map(|index| FileId(index as u32))
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.files[file.0 as usize].1
    }

    pub fn written(&self, span: Span) -> &str {
        &self.text(span.file).as_str()[span.range()]
    }

    pub fn range(&self, span: Span) -> lsp_types::Range {
        self.text(span.file).range(span.range())
    }

    /// `None` in a file that the editor cannot open.
    pub fn location(&self, span: Span) -> Option<Location> {
        Some(Location::new(self.files[span.file.0 as usize].0.clone()?, self.range(span)))
    }

    /// `None` if one of them is in a file that the editor cannot open.
    pub fn changes(&self, replacements: &Replacements) -> Option<Changes> {
        let mut changes = Changes::new();
        for (span, new) in replacements {
            let edit = self.text(span.file).edit(span.range(), new);
            changes.entry(self.location(*span)?.uri).or_default().push(edit);
        }
        Some(changes)
    }

    /// The marks that touch a position in this file, the later first.
    pub fn marks_at(&self, position: Position) -> impl Iterator<Item = (Span, &Mark)> {
        let offset = self.text(self.here).offset(position) as u32;
        let marks = self.outline.marks_in(self.here).rev();
        marks.filter(move |(span, _)| (span.start..=span.end).contains(&offset))
    }

    /// Where a file names another that has been read.
    pub fn includes(&self, file: FileId) -> impl Iterator<Item = (Span, FileId)> {
        let (from, include_dirs) = (&self.sources[file].path, &self.workspace.include_dirs);
        self.outline.marks_in(file).filter_map(move |(span, mark)| match mark {
            Mark::File(name) => {
                Some((span, places(from, name, include_dirs).iter().find_map(|it| self.find(it))?))
            }
            _ => None,
        })
    }
}

/// A quick test that spares reading every grammar of a workspace at each key stroke.
fn may_include(workspace: &Workspace, outer: &Path, inner: &Path) -> bool {
    const WORDS: [&str; 3] = ["%include", "import", "tokenVocab"];
    let stem = inner.file_stem().unwrap_or_default().to_string_lossy();
    let bytes = workspace.read(outer).unwrap_or_default();
    let text = encoding::decode_file(outer, &bytes).unwrap_or_default();
    let mut lines = text.lines().filter(|line| line.contains(&*stem));
    lines.any(|line| WORDS.iter().any(|word| line.contains(word)))
}
