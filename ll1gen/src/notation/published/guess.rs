//! The guesses by which the reader departs from the literal meaning of a file.
//!
//! Each guess that is made gets a note. If the user has named a standard, no guess is made that
//! would change what the standard says.

use crate::diagnostic::{Diagnostic, Level};
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Guess {
    Escapes,
    NoEscapes,
    MinusAsRange,
    LooseBlanks,
    WordForEmpty,
    WordsAsProse,
    CommentAsProse,
    Elision,
    BracesOnlyGroup,
    TripledQuote,
    TerminalsHeading,
}

struct Row {
    /// Whether ISO 14977 or the W3C gives the same text another meaning.
    defies_standards: bool,
    /// The words that trigger the guess, in lower case.
    cues: &'static [&'static str],
    note: &'static str,
}

impl Guess {
    #[rustfmt::skip]
    fn row(self) -> Row {
        let (defies_standards, cues, note): (_, &[_], _) = match self {
            Guess::Escapes => (true, &[r"\n", r"\r", r"\t", r"\\", r#"\"""#, r"\''"],
                r"a backslash is taken as an escape, as in C: `\t` is a tab"),
            Guess::NoEscapes => (true, &[r"'\'", r#""\""#, r"‘\’", r"“\”", r"`\`", r"\]"],
                "a backslash is taken as an ordinary character"),
            Guess::MinusAsRange => (true, &[],
                "a minus between two characters is taken as a range, not as an exception"),
            Guess::LooseBlanks => (true, &[],
                "a blank between the words of a keyword is taken to match any white space"),
            Guess::WordForEmpty => (true, &["λ", "є", "∈", "empty", "eps", "epsilon", r"\epsilon", "lambda", "nothing"],
                "this word has no rule, and is taken to mean the empty text"),
            Guess::WordsAsProse => (true, &["any", "except", "see", "characters", "arbitrary", "defined", "whose"],
                "these words have no rules, and are taken as a description in prose"),
            Guess::CommentAsProse => (true, &["empty", "nothing", "none", "epsilon", "ε"],
                "a comment in place of an alternative is taken as a description in prose"),
            Guess::Elision => (false, &["…", "...", ".."],
                "the dots are taken for the letters or digits between their neighbours"),
            Guess::BracesOnlyGroup => (false, &[],
                "braces with `?`, `*` or `+` after them are taken to group, and not to repeat"),
            Guess::TripledQuote => (false, &[],
                "three or four quotation marks are taken for one in quotes"),
            Guess::TerminalsHeading => (false, &["terminal"],
                "the rules under this heading are taken as tokens"),
        };
        Row { defies_standards, cues, note }
    }

    pub fn defies_standards(self) -> bool {
        self.row().defies_standards
    }

    /// The words that trigger the guess; for `CommentAsProse`, those that rule it out.
    pub fn cues(self) -> &'static [&'static str] {
        self.row().cues
    }

    pub fn has_cue(self, word: &str) -> bool {
        self.cues().contains(&word.to_lowercase().as_str())
    }

    pub fn note(self, span: Span) -> Diagnostic {
        Diagnostic::new(Level::Note, span, self.row().note)
    }
}
