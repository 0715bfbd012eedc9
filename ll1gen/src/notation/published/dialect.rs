//! What sets the published notations apart.

use super::guess::Guess;
use crate::notation::Notation;

/// Everything that can stand between a rule's name and its body, longest first.
pub(super) const ALL_DEFINES: &[&str] = &["::=", ":=", "-->", "->", "=>", "→", "⟶", "⇒", "=", ":"];
const BNF_DEFINES: &[&str] = &["::=", ":=", "-->", "->", "=>", "→", "⟶", "⇒"];

#[derive(Clone, Copy, Debug)]
pub(super) struct Dialect {
    pub notation: Notation,
    /// For the note that says how a file was read.
    pub title: &'static str,
    pub defines: &'static [&'static str],
    /// What may end a rule; the next rule always does.
    pub terminators: &'static [char],
    /// A rule goes on to its terminator, even over a line that looks like a heading.
    pub terminated: bool,
    /// These begin a comment at the start of a line only; `//`, `/*` and `(*` do so anywhere.
    pub comment_lines: &'static [char],
    /// `#` begins a comment after a rule too.
    pub hash_comments: bool,
    /// `[a-z]` is a class, not an option, and `#x20` is a character.
    pub classes: bool,
    /// Commas part the items, so names can have several words; and `? ... ?` is prose.
    pub commas: bool,
    /// Rules are `<names>`, so a bare word is a terminal.
    pub angles: bool,
    /// Rules of one name add up.
    pub repeated_heads: bool,
    /// Symbols stand between blanks, and punctuation needs no quotes to be a terminal.
    pub bare_symbols: bool,
    /// A backslash escapes, as in C. No notation says so, but many files assume it.
    pub escapes: bool,
    /// As in the SQL standard: brackets stand between blanks, braces only group, and `...` repeats.
    pub dots_repeat: bool,
    /// The user has named a standard, so no guess may change what that standard says.
    pub is_exact: bool,
}

const PLAIN: Dialect = Dialect {
    notation: Notation::Bracket,
    title: "`::=` notation with `{ }` for repetition and `[ ]` for an option",
    defines: BNF_DEFINES,
    terminators: &[';', '.'],
    terminated: false,
    comment_lines: &['#', ';'],
    hash_comments: false,
    classes: false,
    commas: false,
    angles: false,
    repeated_heads: false,
    bare_symbols: false,
    escapes: false,
    dots_repeat: false,
    is_exact: false,
};

impl Dialect {
    /// `text` decides only whether a backslash escapes.
    pub fn new(notation: Notation, text: &str) -> Dialect {
        let base = Dialect { notation, escapes: assumes_escapes(text), ..PLAIN };
        let wirth =
            Dialect { defines: &["::=", "="], terminated: true, comment_lines: &['#'], ..base };
        match notation {
            Notation::Bracket => base,
            Notation::W3c => Dialect {
                title: "W3C EBNF",
                terminators: &[';'],
                classes: true,
                hash_comments: true,
                ..base
            },
            Notation::Wirth | Notation::Ll1gen | Notation::Antlr | Notation::Abnf => {
                Dialect { title: "Wirth's notation", ..wirth }
            }
            Notation::Iso => {
                Dialect { title: "ISO 14977 EBNF", commas: true, repeated_heads: true, ..wirth }
            }
            Notation::Pgen => Dialect {
                title: "`name:` notation with `[ ]` for an option",
                defines: &[":"],
                terminators: &[';'],
                comment_lines: &[],
                hash_comments: true,
                ..base
            },
            Notation::Angle => {
                Dialect { title: "BNF with `<names>`", angles: true, repeated_heads: true, ..base }
            }
            Notation::Arrow => Dialect { title: "arrow notation", repeated_heads: true, ..base },
        }
    }

    /// The dialect for a notation that the user has named: it follows the standard exactly, where
    /// there is one.
    pub fn to_the_letter(self) -> Dialect {
        let is_exact = matches!(self.notation, Notation::W3c | Notation::Iso);
        Dialect { is_exact, escapes: self.escapes && !is_exact, ..self }
    }

    pub fn of_sql(self) -> Dialect {
        let title =
            "the BNF of the SQL standard, with `[ ]` for an option and `...` for repetition";
        Dialect { title, dots_repeat: true, ..self.with_bare_symbols() }
    }

    pub fn with_bare_symbols(self) -> Dialect {
        Dialect { bare_symbols: true, terminators: &[], comment_lines: &['#'], ..self }
    }
}

/// A file that has a backslash alone in quotes, or last in a class, cannot mean it as an escape.
fn assumes_escapes(text: &str) -> bool {
    let ends_item =
        |rest: &str| rest.chars().next().is_none_or(|c| c.is_whitespace() || ",;|)[".contains(c));
    let has_lone = |lone: &str| {
        text.match_indices(lone)
            .any(|(at, _)| !text[..at].ends_with('\\') && ends_item(&text[at + lone.len()..]))
    };
    let lines = || text.lines().filter(|line| !line.contains("@pass"));
    !Guess::NoEscapes.cues().iter().any(|lone| has_lone(lone))
        && Guess::Escapes.cues().iter().any(|escape| lines().any(|line| line.contains(escape)))
}

/// What a backslash and `c` mean where a backslash escapes.
pub(super) fn escaped(c: char) -> Option<char> {
    match c {
        'n' => Some('\n'),
        'r' => Some('\r'),
        't' => Some('\t'),
        'f' => Some('\u{c}'),
        _ => c.is_ascii_punctuation().then_some(c),
    }
}
