//! The list of the grammars that lie beside the repository.

use std::path::{Path, PathBuf};

/// With this variable set, the slow grammars are tested too.
pub const ALL: &str = "LL1GEN_ALL_ANTLR";

/// One grammar, with its examples.
pub struct Entry {
    /// That of its folder.
    pub name: String,
    /// The combined grammar, or the parser grammar.
    pub grammar: PathBuf,
    /// The rule that the examples are for.
    pub start: String,
}

/// Empty if the folder is missing, which in CI it must not be.
pub fn entries() -> Vec<Entry> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/antlr");
    let Ok(index) = std::fs::read_to_string(folder.join("index.tsv")) else {
        assert!(std::env::var_os("CI").is_none(), "{} is missing", folder.display());
        // Unlike `eprintln!`, this is not captured when the test passes.
        let message = format!("skipped: {} is missing\n", folder.display());
        _ = std::io::Write::write_all(&mut std::io::stderr(), message.as_bytes());
        return Vec::new();
    };
    let entry = |row: &str| {
        let [name, file, start, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        Entry { name: name.into(), grammar: folder.join(name).join(file), start: start.into() }
    };
    index.lines().skip(1).map(entry).collect()
}

impl Entry {
    /// Each input, with ANTLR's tree for it.
    pub fn examples(&self) -> impl Iterator<Item = (String, String)> {
        let read = |file: String| std::fs::read_to_string(self.grammar.with_file_name(file)).ok();
        (1..).map_while(move |n| {
            Some((read(format!("{n}.input"))?, read(format!("{n}.sexpr"))?.trim_end().into()))
        })
    }
}
