//! The library's one error type.

use std::path::Path;
use std::{fmt, io};

use crate::diagnostic::Level;
use crate::diagnostic::wording::counted;
use crate::notation::Reading;

/// Why there is no parser: errors in the grammar, or a file that cannot be read or written.
///
/// Errors in the grammar are shown with file, line and snippet. `Debug` prints the same as
/// `Display`, so they read as well through `unwrap`, or `?` in `main`, as when they are printed.
#[derive(Clone)]
pub struct Error {
    report: String,
}

impl Error {
    pub(crate) fn new(report: impl Into<String>) -> Error {
        Error { report: report.into() }
    }

    pub(crate) fn io(verb: &str, path: &Path, cause: &io::Error) -> Error {
        Error::new(format!("cannot {verb} {}: {cause}", path.display()))
    }

    /// Warnings are included, since a misspelt name may be what explains an error.
    pub(crate) fn in_grammar(reading: &Reading) -> Error {
        let errors = reading.rendered(Level::Error);
        let summary =
            format!("{} has {}", reading.path().display(), counted(errors.len(), "error"));
        Error::new([vec![summary], errors, reading.rendered(Level::Warning)].concat().join("\n\n"))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl std::error::Error for Error {}
