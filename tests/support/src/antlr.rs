//! The grammars from ANTLR's collection that lie beside the repository.

use std::path::PathBuf;

use crate::shared;

/// With this variable set, the slow grammars are tested too.
pub const ALL: &str = "LL1GEN_ALL_ANTLR";

pub fn wants_all() -> bool {
    std::env::var_os(ALL).is_some()
}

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
    let Some(folder) = shared("antlr") else { return Vec::new() };
    let index = std::fs::read_to_string(folder.join("index.tsv")).unwrap();
    let entry = |row: &str| {
        let [name, file, start, ..] = row.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{row}")
        };
        Entry { name: name.into(), grammar: folder.join(name).join(file), start: start.into() }
    };
    index.lines().skip(1).map(entry).collect()
}

impl Entry {
    /// A grammar in ll1gen's notation that includes this one, and starts where the examples do.
    pub fn with_start(&self) -> String {
        format!("%include {:?}\n%start {}\n", self.grammar, self.start)
    }

    /// Each input, with ANTLR's tree for it.
    pub fn examples(&self) -> impl Iterator<Item = (String, String)> {
        let read = |file: String| std::fs::read_to_string(self.grammar.with_file_name(file)).ok();
        (1..).map_while(move |n| {
            Some((read(format!("{n}.input"))?, read(format!("{n}.sexpr"))?.trim_end().into()))
        })
    }
}
