//! The grammars from ANTLR's collection that lie beside the repository.

use std::path::PathBuf;

use crate::{in_repository, shared};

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
    entries_in("antlr")
}

/// The grammars that need a side file, as they have predicates or base classes.
pub fn entries_with_predicates() -> Vec<Entry> {
    entries_in("antlr-predicates")
}

fn entries_in(suite: &str) -> Vec<Entry> {
    let Some(folder) = shared(suite) else { return Vec::new() };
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

    /// The file that says what its predicates mean. It includes the grammar from [`Entry::folder`].
    pub fn side_file(&self) -> PathBuf {
        in_repository(format!("examples/grammars/antlr/{}.ebnf", self.name))
    }

    pub fn folder(&self) -> PathBuf {
        self.grammar.with_file_name("")
    }

    /// Each input, with ANTLR's tree for it.
    pub fn examples(&self) -> impl Iterator<Item = (String, String)> {
        let read = |file: String| std::fs::read_to_string(self.grammar.with_file_name(file)).ok();
        (1..).map_while(move |n| {
            Some((read(format!("{n}.input"))?, read(format!("{n}.sexpr"))?.trim_end().into()))
        })
    }
}
