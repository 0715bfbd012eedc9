//! The files as the editor has them: open ones from its buffers, and the others from the disk.

use std::collections::{BTreeMap, VecDeque};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};
use std::{fs, io};

use lsp_types::Uri;

use super::text::{Encoding, Text};
use super::uri;
use crate::notation::normalize;

/// The extensions of the files that count as grammars without being open or included.
pub(super) const EXTENSIONS: [&str; 4] = ["ebnf", "bnf", "abnf", "g4"];

pub(super) struct Document {
    pub uri: Uri,
    pub path: PathBuf,
    pub version: i32,
    pub text: Text,
    identity: PathBuf,
}

/// A copy is cheap, and stays as it was while the editor goes on.
#[derive(Clone, Default)]
pub(super) struct Workspace {
    pub encoding: Encoding,
    pub folders: Vec<PathBuf>,
    /// The further places for the files that a grammar includes.
    pub include_dirs: Vec<PathBuf>,
    documents: BTreeMap<Uri, Arc<Document>>,
    listing: Arc<OnceLock<Vec<PathBuf>>>,
}

impl Workspace {
    pub fn new(include_dirs: Vec<PathBuf>) -> Workspace {
        Workspace { include_dirs, ..Workspace::default() }
    }

    pub fn documents(&self) -> impl Iterator<Item = &Arc<Document>> {
        self.documents.values()
    }

    pub fn document(&self, uri: &Uri) -> Option<&Arc<Document>> {
        self.documents.get(uri)
    }

    pub fn put(&mut self, uri: Uri, version: i32, text: Text) {
        let path = uri::to_path(&uri);
        let document =
            Document { uri: uri.clone(), identity: identity(&path), path, version, text };
        self.documents.insert(uri, Arc::new(document));
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(uri);
    }

    /// A byte-order mark on the disk is left out, as an editor's columns do not count it.
    pub fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some(document) = self.open_at(path) {
            return Ok(document.text.as_str().into());
        }
        // A pipe or a device, named half-way through typing a path, might never end.
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        let bytes = fs::read(path)?;
        Ok(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes).to_vec())
    }

    /// `None` for what the editor cannot open.
    pub fn uri(&self, path: &Path) -> Option<Uri> {
        match self.open_at(path) {
            Some(document) => Some(document.uri.clone()),
            None => uri::from_path(&normalize(path)).filter(|_| path.is_file()),
        }
    }

    /// The grammar files in the workspace's folders, and beside the open documents.
    pub fn grammar_files(&self) -> &[PathBuf] {
        self.listing.get_or_init(|| {
            let beside = self.documents().filter_map(|document| document.path.parent());
            let beside =
                beside.filter(|folder| folder.is_absolute()).map(|f| (f.to_owned(), false));
            let whole = self.folders.iter().map(|folder| (folder.clone(), true));
            list_grammars(beside.chain(whole).collect())
        })
    }

    /// Forgets the list of grammar files, since some may have come or gone.
    pub fn list_again(&mut self) {
        self.listing = Arc::default();
    }

    fn open_at(&self, path: &Path) -> Option<&Arc<Document>> {
        let identity = identity(path);
        self.documents().find(|document| document.identity == identity)
    }
}

/// A canonical path, which is the same for all paths to one file, even before that is first saved.
pub(super) fn identity(path: &Path) -> PathBuf {
    let unsaved = || Some(fs::canonicalize(path.parent()?).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(unsaved).unwrap_or_else(|| normalize(path))
}

/// Each folder comes with whether to go into those that it holds.
fn list_grammars(mut folders: VecDeque<(PathBuf, bool)>) -> Vec<PathBuf> {
    const PASSED_OVER: [&str; 2] = ["target", "node_modules"];
    /// An editor may take a home folder for its workspace.
    const MAX_ENTRIES: usize = 20_000;
    let (mut found, mut seen) = (Vec::new(), 0);
    while let Some((folder, goes_deeper)) = folders.pop_front() {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten().take(MAX_ENTRIES - seen) {
            seen += 1;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                if goes_deeper && !name.starts_with('.') && !PASSED_OVER.contains(&name.as_str()) {
                    folders.push_back((path, true));
                }
            } else if EXTENSIONS.iter().any(|known| path.extension() == Some(known.as_ref())) {
                found.push(path);
            }
        }
    }
    found.sort();
    found.dedup();
    found
}
