//! Inputs as people save them: with CR or CRLF line ends, or no-break spaces from a web page.
//!
//! These are replaced only where the grammar has no use for them, and never silently.

use ll1gen_runtime::{Dynamic, Parse};

use crate::diagnostic::Diagnostic;
use crate::grammar::TokenId;
use crate::source::{FileId, Span};

const NO_BREAK_SPACE: char = '\u{a0}';

/// A text with LF for its line ends, and blanks for its no-break spaces.
pub(super) struct Tidied {
    pub text: String,
    /// For each byte that was dropped, the offset in `text` after which the original offsets are
    /// one higher.
    lost: Vec<usize>,
    /// The first character that was replaced, and its offset.
    first: (usize, char),
}

impl Tidied {
    /// `None` unless the text has such characters, and they may have spoilt the parse.
    pub fn new(parse: &Parse<'_, Dynamic>) -> Option<Tidied> {
        let source = parse.source();
        // With CR alone, a comment that runs to the next LF swallows the file and gives no error.
        let only_cr = source.contains('\r') && !source.contains('\n');
        if parse.errors().is_empty() && !only_cr || !source.contains(['\r', NO_BREAK_SPACE]) {
            return None;
        }
        let invalid = parse.root().tokens().filter(|token| token.kind() == TokenId::INVALID.0);
        let line_ends = only_cr || invalid.clone().any(|token| token.text().contains('\r'));
        let (mut text, mut lost, mut first) = (String::new(), Vec::new(), None);
        for token in parse.root().tokens() {
            for (index, character) in token.text().char_indices() {
                let offset = token.span().start + index;
                match character {
                    '\r' if line_ends && source[offset..].starts_with("\r\n") => {
                        lost.push(text.len() + 1)
                    }
                    '\r' if line_ends => text.push('\n'),
                    NO_BREAK_SPACE if token.kind() == TokenId::INVALID.0 => {
                        text.push(' ');
                        lost.push(text.len());
                    }
                    _ => {
                        text.push(character);
                        continue;
                    }
                }
                first.get_or_insert((offset, character));
            }
        }
        Some(Tidied { text, lost, first: first? })
    }

    /// Whether the parse of the tidied text has fewer errors, or as many and sees more tokens.
    pub fn helps(before: &Parse<'_, Dynamic>, after: &Parse<'_, Dynamic>) -> bool {
        let tokens =
            |parse: &Parse<'_, _>| parse.root().tokens().filter(|t| !t.is_trivia()).count();
        (after.errors().len(), tokens(before)) < (before.errors().len(), tokens(after))
    }

    /// The offset in the text as it was.
    pub fn original(&self, offset: usize) -> usize {
        offset + self.lost.partition_point(|&from| from <= offset)
    }

    pub fn warning(&self, file: FileId) -> Diagnostic {
        let (offset, character) = self.first;
        let (message, escape) = match character {
            NO_BREAK_SPACE => ("no-break spaces are read as blanks", r"\u{a0}"),
            _ => ("CR and CRLF line ends are read as LF", r"\r"),
        };
        Diagnostic::warning(Span::new(file, offset..offset + character.len_utf8()), message)
            .label("the first is here")
            .help(format!(
                "a generated parser takes its input as it is; allow for `{escape}` in the tokens"
            ))
    }
}
