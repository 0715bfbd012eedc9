//! From the text of grammar files to a resolved grammar.
//!
//! `own`, `antlr`, `abnf` and `published` read one file into a `syntax` tree, `include` gathers the files, and
//! `resolve` turns their names into rules and tokens.

mod abnf;
mod antlr;
mod directive;
mod generated;
mod include;
mod other_generators;
#[cfg(feature = "cli")]
pub(crate) mod outline;
mod own;
mod parameters;
mod predicates;
mod published;
mod reading;
mod resolve;
mod spelling;
pub(crate) mod syntax;

pub(crate) use directive::USAGE as DIRECTIVES;
pub(crate) use directive::lexing::NEWLINE_CLAUSES;
pub(crate) use include::{normalize, places};
pub(crate) use own::parser as own_parser;
pub(crate) use reading::{Reading, add_decoded};
pub(crate) use resolve::Written;
pub(crate) use spelling::{in_our_notation, list};
pub(crate) use syntax::is_in_capitals;

use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::{fmt, io};

use crate::diagnostic::{Diagnostic, has_errors};
use crate::grammar::Grammar;
use crate::source::{FileId, Sources};

/// The conditions that have a name, each with where it holds.
pub(crate) const CONDITIONS: [(&str, &str); 4] = [
    ("@adjacent", "no trivia stands before the next token"),
    ("@after", "the last token is one of these"),
    ("@new_line", "a line break stands before the next token, or the input begins or ends"),
    ("@same_line", "no line break stands before the next token"),
];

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
    /// `antlr`: that of ANTLR 4, in `.g4` files, `list : item (',' item)* ;`
    Antlr,
    /// `abnf`: RFC 5234 and 7405, in `.abnf` files, `list = item *("," item)`
    Abnf,
}

const NAMES: [(Notation, &str); 10] = [
    (Notation::Ll1gen, "ll1gen"),
    (Notation::Arrow, "arrow"),
    (Notation::W3c, "w3c"),
    (Notation::Iso, "iso"),
    (Notation::Wirth, "wirth"),
    (Notation::Bracket, "bracket"),
    (Notation::Pgen, "pgen"),
    (Notation::Angle, "angle"),
    (Notation::Antlr, "antlr"),
    (Notation::Abnf, "abnf"),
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

#[derive(Clone, Copy, Default)]
pub(crate) struct Options<'a> {
    /// The notation of the first file; `None` to detect it.
    pub notation: Option<Notation>,
    /// A syntax rule that is to be the only start rule, unless it is one of them already.
    pub start: Option<&'a str>,
    /// Where to look for an included file that is not beside the file that names it.
    pub include_dirs: &'a [PathBuf],
}

/// Gives the content of an included file.
pub(crate) type ReadFile<'a> = dyn FnMut(&Path) -> io::Result<Vec<u8>> + 'a;

/// [`load_with_text`], for tests that want only the grammar.
#[cfg(test)]
pub(crate) fn load(
    root: FileId,
    sources: &mut Sources,
    notation: Option<Notation>,
    read: &mut ReadFile,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Grammar> {
    let options = Options { notation, ..Options::default() };
    load_with_text(root, sources, options, read, diagnostics).map(|(grammar, _)| grammar)
}

/// Reads `root`, which is in `sources`, and the files that it includes, which are added.
/// Gives no grammar if there is an error.
fn load_with_text(
    root: FileId,
    sources: &mut Sources,
    options: Options,
    read: &mut ReadFile,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<(Grammar, Written)> {
    let mut found = Vec::new();
    let files =
        include::gather(root, sources, options.notation, options.include_dirs, read, &mut found);
    let binds_predicates = !files.directives.predicates.is_empty();
    let ours = files.in_our_notation();
    // A name or a header says that a file is ANTLR's or ABNF. The other notations are guessed.
    let guessed = files.notations.iter().filter(|(file, notation)| {
        !matches!(notation, Notation::Antlr | Notation::Abnf)
            && (**file != root || options.notation.is_none())
    });
    let guessed: Vec<_> = guessed.map(|(&file, _)| file).collect();
    // Names in a damaged file would only give errors that follow from the damage.
    let written = (!has_errors(&found))
        .then(|| Written::new(files, options.start, sources, &mut found))
        .flatten();
    let loaded = written.and_then(|written| Some((written.resolve(sources, &mut found)?, written)));
    let loaded = loaded.filter(|_| !has_errors(&found));
    for file in ours.into_iter().filter(|_| loaded.is_none()) {
        own::explain(file, &include::with_plain_line_ends(&sources[file].text), &mut found);
    }
    for file in guessed.into_iter().filter(|_| loaded.is_none()) {
        let text = include::with_plain_line_ends(&sources[file].text);
        other_generators::explain(file, &sources[file].path, &text, &mut found);
    }
    if binds_predicates {
        antlr::excuse_code(&mut found);
    }
    found.sort_by_key(|diagnostic| diagnostic.span);
    found.dedup_by(|a, b| a.span == b.span && a.message == b.message);
    diagnostics.append(&mut found);
    loaded
}

#[cfg(test)]
mod tests;
