//! The languages of the race.

use std::path::PathBuf;

use crate::{Result, corpus};

pub struct Language {
    pub name: &'static str,
    /// The files of its corpus, in a shuffled order that is always the same.
    pub files: fn() -> Result<Vec<PathBuf>>,
    pub joining: Joining,
}

/// How many valid files make one.
pub enum Joining {
    /// Each file stands whole between two texts.
    Between(&'static str, &'static str),
    /// After one header, each file follows from its first node of this rule.
    Bodies { header: &'static str, rule: &'static str },
}

pub static LANGUAGES: [Language; 9] = [
    Language {
        name: "Java",
        files: corpus::jdk,
        joining: Joining::Bodies { header: "", rule: "typeDeclaration" },
    },
    Language {
        name: "Go",
        files: || corpus::installed("golang-1.19-src", "/usr/share/go-1.19/src", "go"),
        joining: Joining::Bodies { header: "package all\n", rule: "TopLevelDecl" },
    },
    Language {
        name: "Python",
        files: || corpus::installed("libpython3.11-stdlib", "/usr/lib/python3.11", "py"),
        joining: Joining::Between("", "\n"),
    },
    Language { name: "TOML", files: corpus::cargo_manifests, joining: Joining::Between("", "\n") },
    Language {
        name: "Lua",
        files: || corpus::installed("lua-penlight", "/usr/share/lua/5.1/pl", "lua"),
        joining: Joining::Between("do\n", "\nend\n"),
    },
    Language { name: "SQLite", files: corpus::sql, joining: Joining::Between("", "\n;\n") },
    Language {
        name: "JavaScript",
        files: corpus::npm,
        joining: Joining::Bodies { header: "", rule: "sourceElements" },
    },
    Language {
        name: "Rust",
        files: || corpus::in_crates(&["rs"]),
        joining: Joining::Bodies { header: "", rule: "item" },
    },
    Language {
        name: "PostgreSQL",
        files: corpus::postgresql,
        joining: Joining::Between("", "\n;\n"),
    },
];

impl Language {
    pub fn named(name: &str) -> Option<&'static Language> {
        LANGUAGES.iter().find(|language| language.name.eq_ignore_ascii_case(name))
    }
}
