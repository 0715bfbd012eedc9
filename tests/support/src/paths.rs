//! Where the files that tests read are.

use std::path::{Path, PathBuf};

/// A path in the repository.
pub fn in_repository(path: impl AsRef<Path>) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A path in the suites that lie beside the repository. Without them a test is skipped, except in CI.
pub fn shared(path: &str) -> Option<PathBuf> {
    let path = in_repository("../shared").join(path);
    if !path.exists() {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", path.display());
        // Unlike `eprintln!`, this is not captured when the test passes.
        let message = format!("skipped: {} is missing\n", path.display());
        _ = std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes());
    }
    path.exists().then_some(path)
}

/// The files of a folder, in order.
pub fn files_in(folder: impl AsRef<Path>) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(folder).unwrap();
    let mut files: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    files.sort();
    files
}
