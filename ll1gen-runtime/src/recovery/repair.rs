//! An edit of the input, and the slip that it undoes.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::reader::{ParseState, Step};
use super::token::Token;
use super::tuning::MOST_INDENT_PENALTY;
use crate::error::TextEdit;
use crate::tables::Tables;

/// The kind of mistake that a repair undoes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Slip {
    /// Tokens were left out, added or written in place of others.
    Tokens,
    /// A tag such as `{% end %}` was left out, at the error or before the tag that has the error.
    ClosingTag,
    /// A token was written twice.
    Repeated,
    /// A symbol was written for one that is much like it, as `=` for `:=`.
    Lookalike,
    Misspelt,
    Swapped,
    Quotes(Misquote),
    /// A comment of another language, with the length of its opener.
    Comment(usize),
    /// A comment of this language has no end.
    OpenComment,
    /// Text to the end of a line, or whole lines.
    StrayText,
    Conflict,
    ConflictMarker,
    Indentation,
    /// A condition wants other trivia before a token.
    Gap,
}

impl Slip {
    /// How many badly indented lines may count against a repair of this kind. The margins round a tag
    /// belong to the text of a template, and so tell nothing.
    pub fn most_indent_penalty(self) -> usize {
        if self == Slip::ClosingTag { 0 } else { MOST_INDENT_PENALTY }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Misquote {
    Unclosed,
    Unopened,
    /// There is no quote at either end.
    Bare,
    /// At one end or both stands a quote that does not serve.
    WrongQuote,
    /// The closing quote comes after a symbol that belongs outside.
    Misplaced,
    /// Something in the string needs a backslash.
    Unescaped,
    Surplus,
}

#[derive(Clone)]
pub(super) struct Repair {
    pub slip: Slip,
    /// The first token that it changes, or that it puts something before.
    pub from: Step,
    /// The bytes at fault; empty for an insertion.
    pub span: Range<usize>,
    /// The tokens that it takes away, if it is an edit of tokens and not of text.
    pub removed: Vec<Token>,
    /// The tokens that the parser takes in place of the text up to `resume`.
    pub meant: Vec<Token>,
    /// The state after the edit.
    pub resume: ParseState,
    /// `None` if it makes up a token whose text is not known, such as a name.
    pub edit: Option<TextEdit>,
    /// How many tokens before the error it starts. `None` if it was found at a suspect further
    /// back.
    pub back: Option<usize>,
    /// How likely it is, by the tokens round it alone.
    pub odds: f64,
}

impl Repair {
    pub fn inserted(&self) -> impl ExactSizeIterator<Item = u16> + Clone {
        self.meant.iter().map(|token| token.kind)
    }

    pub fn removed_kinds(&self) -> impl ExactSizeIterator<Item = u16> + Clone {
        self.removed.iter().map(|token| token.kind)
    }

    /// How many tokens it removes, and how many it inserts.
    pub fn shape(&self) -> (usize, usize) {
        (self.removed.len(), self.meant.len())
    }

    /// Whether both undo the same slip.
    pub fn is_like(&self, other: &Repair) -> bool {
        self.slip == other.slip
            && (!self.edits_tokens()
                || self.inserted().eq(other.inserted())
                    && self.removed_kinds().eq(other.removed_kinds()))
    }

    #[inline(never)]
    pub fn changes_bracket(&self, tables: &Tables) -> bool {
        let mut kinds = self.removed_kinds().chain(self.inserted());
        kinds.any(|kind| tables.is_opener(kind) || tables.is_closer(kind))
    }

    pub fn edits_tokens(&self) -> bool {
        matches!(self.slip, Slip::Tokens | Slip::ClosingTag | Slip::Repeated | Slip::Lookalike)
    }
}

/// Puts `text` in place of `span`, with blanks where words would run together.
pub(super) fn text_edit(source: &str, span: Range<usize>, mut text: String) -> TextEdit {
    let (before, after) = (&source[..span.start], &source[span.end..]);
    if would_join(before, if text.is_empty() { after } else { &text }) {
        text.insert(0, ' ');
    }
    if would_join(&text, after) {
        text.push(' ');
    }
    TextEdit { span, text }
}

#[inline(never)]
pub(super) fn would_join(left: &str, right: &str) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    left.ends_with(is_word) && right.starts_with(is_word)
}
