//! The grammar files that have been read, and places in them.

pub(crate) mod encoding;

use std::ops::Range;
use std::path::PathBuf;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct FileId(pub u32);

/// Tells apart the copies of a text that rules with parameters make. The default is the original.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct CopyId(u32);

/// Bytes of one file's text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
    pub copy: CopyId,
}

impl Span {
    pub fn new(file: FileId, range: Range<usize>) -> Span {
        Span { file, start: range.start as u32, end: range.end as u32, copy: CopyId::default() }
    }

    pub fn contains(self, other: Span) -> bool {
        (self.file, self.copy) == (other.file, other.copy)
            && self.start <= other.start
            && other.end <= self.end
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

#[derive(Clone, Debug)]
pub(crate) struct SourceFile {
    /// As the user gave it, or joined to the folder of the including file.
    pub path: PathBuf,
    pub text: String,
}

/// The first file is the one that the user named.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sources {
    files: Vec<SourceFile>,
    /// For each copy, the use of the rule whose body it is from.
    copies: Vec<Option<Span>>,
}

impl Sources {
    pub fn add(&mut self, path: PathBuf, text: String) -> FileId {
        self.files.push(SourceFile { path, text });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn add_copy(&mut self, used_at: Option<Span>) -> CopyId {
        self.copies.push(used_at);
        CopyId(self.copies.len() as u32)
    }

    /// The uses of rules with parameters by which `span` is reached, from the innermost outwards.
    pub fn uses(&self, span: Span) -> impl Iterator<Item = Span> {
        let used_at = |span: &Span| *self.copies.get(span.copy.0.checked_sub(1)? as usize)?;
        std::iter::successors(used_at(&span), used_at)
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }
}

impl std::ops::Index<FileId> for Sources {
    type Output = SourceFile;

    fn index(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }
}
