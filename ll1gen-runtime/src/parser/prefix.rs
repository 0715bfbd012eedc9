//! Finds the longest prefix of an input that is a sentence.

use super::input::{MAX_SOURCE_LEN, beginning};
use super::{Driver, with_lexer};
use crate::lex::scanner::{Bookmark, Text};
use crate::lex::tokens::{END, Tokens};
use crate::position::floor_boundary;
use crate::recogniser::{Configuration, Lookahead, Recogniser};

impl Driver<'_> {
    /// The end of the longest prefix of `source` that is a sentence. If there is none, the end of
    /// the first token that does not fit.
    pub(super) fn end_of_prefix(&mut self, source: &str) -> usize {
        let source = &source[..floor_boundary(source, MAX_SOURCE_LEN)];
        let (setup, lexer) = (self.setup(), self.lexer);
        let (from, first_trivia) = (beginning(source), self.tables.first_trivia);
        let mut tokens = Tokens { source_len: source.len(), ..Tokens::default() };
        self.session.with_recogniser(setup, |recogniser| {
            // A scanner lexes no further than the prefix goes, which keeps a series of calls linear.
            let (mut text, mut bookmark) = (Text::new(source), Bookmark::at(from));
            let scanned = with_lexer(lexer, |lexer| {
                recogniser.with_scanner(lexer, |recogniser, scanner| {
                    longest_sentence(recogniser, setup.start, from, |recogniser, config| {
                        let context = recogniser.context(scanner, config);
                        tokens.truncate(0);
                        let kind = scanner.next(&mut text, &mut bookmark, context, &mut tokens);
                        (kind, tokens.is_last_spaced(first_trivia), bookmark.offset())
                    })
                })
            });
            // A parser of the format `v1` can only lex the whole text.
            scanned.unwrap_or_else(|| {
                lexer.lex(source, from, &mut tokens);
                let mut spans = tokens.spans();
                longest_sentence(recogniser, setup.start, from, |_, _| {
                    let next =
                        spans.by_ref().enumerate().find(|(_, (kind, _))| *kind < first_trivia);
                    next.map_or((END, false, source.len()), |(skipped, (kind, span))| {
                        (kind, skipped > 0, span.end)
                    })
                })
            })
        })
    }
}

/// `next` gives the kind of each token, whether trivia stands before it, and its end.
fn longest_sentence(
    recogniser: &mut Recogniser<'_>,
    function: u16,
    mut end: usize,
    mut next: impl FnMut(&mut Recogniser<'_>, Configuration) -> (u16, bool, usize),
) -> usize {
    let (mut alive, mut longest) = (Some(recogniser.start(function)), None);
    while let Some(config) = alive {
        if recogniser.take(config, Lookahead::of(END)).is_some() {
            longest = Some(end);
        }
        let (kind, is_spaced);
        (kind, is_spaced, end) = next(recogniser, config);
        let lookahead = Lookahead::of(kind).spaced(is_spaced);
        alive = recogniser.take(config, lookahead).filter(|_| kind != END);
    }
    longest.unwrap_or(end)
}
