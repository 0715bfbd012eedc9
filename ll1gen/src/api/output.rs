//! Writes generated files.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{fs, io, process};

/// Whether a file's `content` is `text`, allowing for a checkout that turned line ends into CRLF.
pub(crate) fn is_current(content: &[u8], text: &str) -> bool {
    content == text.as_bytes()
        || str::from_utf8(content).is_ok_and(|content| content.replace("\r\n", "\n") == text)
}

/// Leaves a file that is current untouched, so that nothing is rebuilt for it. Otherwise the file
/// is replaced in one step: no reader, and no failure, ever sees half of it.
pub(crate) fn write(path: &Path, text: &str) -> io::Result<()> {
    match fs::metadata(path) {
        // A pipe or a device must be written to, not replaced.
        Ok(old) if !old.is_file() => fs::write(path, text),
        Ok(_) if fs::read(path).is_ok_and(|content| is_current(&content, text)) => Ok(()),
        // The target of a symbolic link is replaced, and the link stays.
        Ok(old) => replace(&fs::canonicalize(path)?, text, Some(old.permissions())),
        Err(_) => replace(path, text, None),
    }
}

fn replace(path: &Path, text: &str, permissions: Option<fs::Permissions>) -> io::Result<()> {
    static DRAFTS: AtomicUsize = AtomicUsize::new(0);
    let number = DRAFTS.fetch_add(1, Ordering::Relaxed);
    let draft = path.with_file_name(format!(".ll1gen-{}-{number}.tmp", process::id()));
    let result = fs::write(&draft, text)
        .and_then(|()| permissions.map_or(Ok(()), |kept| fs::set_permissions(&draft, kept)))
        .and_then(|()| fs::rename(&draft, path));
    if result.is_err() {
        // The first failure is the one worth reporting.
        let _ = fs::remove_file(&draft);
    }
    result
}
