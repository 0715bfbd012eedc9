//! Near a syntax error the tree is only the parser's best guess, and not worth a second message.

use std::collections::HashSet;
use std::ops::Range;

use super::{SyntaxToken, key};
use crate::syntax::{Error, Parse};

pub struct Doubts<'a> {
    source: &'a str,
    /// The syntax errors that leave room for doubt, in order.
    spans: Vec<Range<usize>>,
    /// Names that were skipped, or declared in some scope: an error can move the end of a scope.
    pub names: HashSet<String>,
}

impl<'a> Doubts<'a> {
    pub fn new(parse: &'a Parse<'_>) -> Doubts<'a> {
        let source = parse.source();
        let is_plain = |error: &Error| {
            let semicolon = error.repair().filter(|edit| edit.text.trim() == ";");
            semicolon.is_some_and(|edit| source[edit.span.end..].starts_with(['\r', '\n']))
        };
        let spans = parse.errors().iter().filter(|error| !is_plain(error)).map(Error::span);
        let skipped = parse.root().tokens().filter(|token| token.is_skipped());
        Doubts { source, spans: spans.collect(), names: skipped.map(key).collect() }
    }

    pub fn exist(&self) -> bool {
        !self.spans.is_empty()
    }

    /// Whether there is a syntax error in the span, or beside it on its line.
    pub fn touch(&self, span: Range<usize>) -> bool {
        let start = self.source[..span.start].trim_end_matches([' ', '\t']).len();
        let end = self.source.len() - self.source[span.end..].trim_start_matches([' ', '\t']).len();
        let next = self.spans.partition_point(|error| error.end < start);
        self.spans.get(next).is_some_and(|error| error.start <= end)
    }

    /// Whether an earlier syntax error may be why the name is unknown.
    pub fn excuse(&self, name: SyntaxToken<'_>) -> bool {
        self.spans.first().is_some_and(|error| error.start < name.span().start)
            && self.names.contains(&key(name))
    }
}
