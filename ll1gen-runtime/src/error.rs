//! Syntax errors, as data.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use crate::language::Language;
use crate::position::Position;

/// What is wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token stands where it cannot, or the input ends too early.
    Unexpected,
    /// A token is missing. The span is empty, and lies right after the token before.
    Missing,
    /// A word is nearly a keyword that would fit.
    Misspelt,
    /// Two tokens are in the wrong order.
    Swapped,
    /// Text that is no token: a stray character, an unclosed string, or a bad span of your own lexer.
    InvalidToken,
    /// One of the grammar's error productions matched.
    Mistake,
    /// The input nests more deeply than the nesting limit.
    TooDeep,
    /// The input is 2 GiB or more.
    TooLarge,
    /// Choosing between the readings of the input would take more than linear time.
    TooCostly,
}

/// A change to the source.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct TextEdit {
    /// The bytes to replace; empty for an insertion.
    pub span: Range<usize>,
    /// What takes their place; empty for a deletion.
    pub text: String,
}

impl TextEdit {
    /// What to say under its span.
    #[inline(never)]
    pub(crate) fn label(&self) -> String {
        /// Longer text is not worth reading in a label.
        const LONGEST: usize = 60;
        let (text, is_insertion) = (self.text.trim(), self.span.is_empty());
        match text {
            "" if self.text.contains(['\n', '\r']) && is_insertion => "insert a line break".into(),
            "" if self.text.is_empty() || self.text == " " && !is_insertion => "remove this".into(),
            "" if self.text == " " => "insert a space".into(),
            "" if is_insertion => "indent this line".into(),
            "" => "change this indentation".into(),
            _ if text.len() > LONGEST || text.contains(['\n', '\r']) => "rewrite this".into(),
            _ if is_insertion => format!("insert `{text}`"),
            _ => format!("replace this with `{text}`"),
        }
    }
}

/// Another place that explains an error, such as the bracket that is not closed.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Related {
    /// Its bytes.
    pub span: Range<usize>,
    /// What to say of it.
    pub message: String,
}

/// An error whose tokens are still numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Report {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub message: String,
    /// The token that the parser could not take, and its bytes.
    pub found: Option<(u16, Range<usize>)>,
    pub expected: Vec<u16>,
    pub repair: Option<TextEdit>,
    pub related: Vec<Related>,
}

impl Report {
    #[inline(never)]
    pub fn new(kind: ErrorKind, span: Range<usize>, message: String) -> Report {
        let (expected, related) = (Vec::new(), Vec::new());
        Report { kind, span, message, found: None, expected, repair: None, related }
    }

    pub fn too_large(len: usize, limit: usize) -> Report {
        let message = format!("the input has {len} bytes, and at most {limit} can be parsed");
        Report::new(ErrorKind::TooLarge, 0..0, message)
    }

    pub fn too_costly(span: Range<usize>) -> Report {
        let message = "the grammar gives the text from here on too many readings to choose between";
        Report::new(ErrorKind::TooCostly, span, message.into())
    }

    pub fn bad_token(offset: usize, span: Range<usize>) -> Report {
        let message = format!(
            "the lexer's next token, at bytes {span:?}, is unknown, out of order or not in the text"
        );
        Report::new(ErrorKind::InvalidToken, offset..offset, message)
    }
}

/// A syntax error. `Display` gives one line: ``3:14: expected an expression, found `)` ``.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error<L: Language> {
    kind: ErrorKind,
    span: Range<usize>,
    position: Position,
    message: String,
    found: Option<(L::Token, Range<usize>)>,
    expected: Vec<L::Token>,
    repair: Option<TextEdit>,
    related: Vec<Related>,
}

impl<L: Language> Error<L> {
    /// The reports are in source order.
    #[inline(never)]
    pub(crate) fn from_reports(reports: Vec<Report>, source: &str) -> Vec<Self> {
        let (mut offset, mut position) = (0, Position::START);
        let mut errors = Vec::with_capacity(reports.len());
        for Report { kind, span, message, found, expected, repair, related } in reports {
            (offset, position) = (span.start, position.advanced(source, offset, span.start));
            let found = found.map(|(kind, span)| (L::token(kind), span));
            let expected = expected.into_iter().map(L::token).collect();
            errors.push(Error { kind, span, position, message, found, expected, repair, related });
        }
        errors
    }

    /// What is wrong.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The bytes that the message is about.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// The line and column at which the span starts.
    pub fn position(&self) -> Position {
        self.position
    }

    /// The message, without a position. Its wording may improve from release to release.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The first token that the parser could not take, if the error was found that way.
    pub fn found(&self) -> Option<L::Token> {
        self.found.as_ref().map(|(token, _)| *token)
    }

    /// The bytes of that token. The mistake itself, at [`span`](Self::span), may lie a little earlier.
    pub fn found_span(&self) -> Option<Range<usize>> {
        self.found.as_ref().map(|(_, span)| span.clone())
    }

    /// Exactly the tokens that could have stood in the place of the one that was found.
    pub fn expected(&self) -> &[L::Token] {
        &self.expected
    }

    /// The edit with which parsing went on, if there was one and its text is known.
    pub fn repair(&self) -> Option<&TextEdit> {
        self.repair.as_ref()
    }

    /// Other places that explain the error.
    pub fn related(&self) -> &[Related] {
        &self.related
    }
}

impl<L: Language> core::fmt::Display for Error<L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        write!(f, "{}: {}", self.position, self.message)
    }
}

impl<L: Language> core::error::Error for Error<L> {}
