//! Near a syntax error the tree is only the parser's best guess, and not worth a second message.

use std::collections::HashSet;
use std::ops::Range;

use super::{SyntaxToken, key};
use crate::syntax::{Error, Parse, Token};

pub struct Doubts<'a> {
    source: &'a str,
    /// The syntax errors that leave room for doubt, in order.
    spans: Vec<Range<usize>>,
    /// Names that were skipped, or declared in some scope: an error can move the end of a scope.
    pub names: HashSet<String>,
    /// The places at which a name is wanted, and not just any value or type.
    nameless: Vec<usize>,
    /// How many declarations so far have lost their name.
    lost_names: usize,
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
        let wants_name = |error: &&Error| {
            error.expected().contains(&Token::Name) && !error.expected().contains(&Token::Integer)
        };
        let nameless =
            parse.errors().iter().filter(wants_name).map(|error| error.span().start).collect();
        Doubts {
            source,
            spans: spans.collect(),
            names: skipped.map(key).collect(),
            nameless,
            lost_names: 0,
        }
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

    pub fn note_broken_declaration(&mut self, span: Range<usize>) {
        let first = self.nameless.partition_point(|&at| at < span.start);
        let end = self.nameless.partition_point(|&at| at <= span.end);
        self.lost_names += self.nameless.drain(first..end).count();
    }

    /// Whether an earlier syntax error may be why the name is unknown.
    pub fn excuse(&mut self, name: SyntaxToken<'_>) -> bool {
        if self.lost_names > 0 && self.names.insert(key(name)) {
            self.lost_names -= 1;
        }
        self.spans.first().is_some_and(|error| error.start < name.span().start)
            && self.names.contains(&key(name))
    }
}
