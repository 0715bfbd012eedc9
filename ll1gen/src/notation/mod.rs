//! From the text of grammar files to a resolved grammar.
//!
//! `own` and `published` read one file into a `syntax` tree, `include` gathers the files, and
//! `resolve` turns their names into rules and tokens.

mod directive;
mod include;
mod own;
mod published;
mod reading;
mod resolve;
mod spelling;
mod syntax;

pub(crate) use reading::{Reading, add_decoded};
pub(crate) use spelling::in_our_notation;
pub(crate) use syntax::is_in_capitals;

use std::path::Path;
use std::str::FromStr;
use std::{fmt, io};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::Grammar;
use crate::source::{FileId, Sources};

/// A way of writing grammars. It is detected for each file, unless it is given.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Notation {
    /// `ll1gen`: our own, `list = item { "," item } ;`
    Ll1gen,
    /// `arrow`: that of textbooks, `E' -> + T E' | ε`
    Arrow,
    /// `w3c`: `[1] Name ::= [a-z] NameChar*`
    W3c,
    /// `iso`: ISO 14977, `item list = item, {",", item};`
    Iso,
    /// `wirth`: `list = item {"," item}.`
    Wirth,
    /// `bracket`: as in the Lua manual, `list ::= item {‘,’ item} [‘,’]`
    Bracket,
    /// `pgen`: as in Python's grammar file, `list: item (',' item)* [',']`
    Pgen,
    /// `angle`: BNF, `<list> ::= <item> | <list> "," <item>`
    Angle,
}

const NAMES: [(Notation, &str); 8] = [
    (Notation::Ll1gen, "ll1gen"),
    (Notation::Arrow, "arrow"),
    (Notation::W3c, "w3c"),
    (Notation::Iso, "iso"),
    (Notation::Wirth, "wirth"),
    (Notation::Bracket, "bracket"),
    (Notation::Pgen, "pgen"),
    (Notation::Angle, "angle"),
];

impl fmt::Display for Notation {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(NAMES[*self as usize].1)
    }
}

impl FromStr for Notation {
    /// A message that lists the names.
    type Err = String;

    fn from_str(text: &str) -> Result<Notation, String> {
        let found = NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text));
        found.map(|&(notation, _)| notation).ok_or_else(|| {
            let names = NAMES.map(|(_, name)| name).join(", ");
            format!("unknown notation `{text}`; the notations are {names}")
        })
    }
}

/// Reads `root`, which is in `sources`, and the files that it includes, which are added.
/// Gives no grammar if there is an error.
pub(crate) fn load(
    root: FileId,
    sources: &mut Sources,
    notation: Option<Notation>,
    read: &mut dyn FnMut(&Path) -> io::Result<Vec<u8>>,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let mut found = Vec::new();
    let files = include::gather(root, sources, notation, read, &mut found);
    // Names in a damaged file would only give errors that follow from the damage.
    let grammar =
        if has_errors(&found) { None } else { resolve::grammar(files, sources, &mut found) };
    let grammar = grammar.filter(|_| !has_errors(&found));
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    diagnostics.append(&mut found);
    grammar
}

#[cfg(test)]
mod tests;
