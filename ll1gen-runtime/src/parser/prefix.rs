//! Finds the longest prefix of an input that is a sentence.

use core::ops::Range;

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
        let lookahead = |kind, is_spaced, trivia: Range<usize>, end| {
            let (bytes, conditions) = (source.as_bytes(), setup.extensions.conditions);
            let situation = conditions
                .map_or(0, |it| it.situation(&bytes[trivia.clone()], &bytes[trivia.end..end]));
            (Lookahead::of(kind).spaced(is_spaced).with(situation), end)
        };
        self.session.with_recogniser(setup, |recogniser| {
            // A scanner lexes no further than the prefix goes, which keeps a series of calls linear.
            let (mut text, mut bookmark) = (Text::new(source), Bookmark::at(from));
            let scanned = with_lexer(lexer, |lexer| {
                recogniser.with_scanner(lexer, |recogniser, scanner| {
                    longest_sentence(recogniser, setup.start, from, |recogniser, config| {
                        let (context, last_end) =
                            (recogniser.context(scanner, config), bookmark.offset());
                        tokens.truncate(0);
                        let kind = scanner.next(&mut text, &mut bookmark, context, &mut tokens);
                        let (is_spaced, trivia) =
                            (tokens.is_last_spaced(first_trivia), last_end..tokens.last_start());
                        lookahead(kind, is_spaced, trivia, bookmark.offset())
                    })
                })
            });
            // A parser of the format `v1` can only lex the whole text. It has no conditions.
            scanned.unwrap_or_else(|| {
                lexer.lex(source, from, &mut tokens);
                let mut spans = tokens.spans().filter(|(kind, _)| *kind < first_trivia);
                longest_sentence(recogniser, setup.start, from, |_, _| {
                    let (kind, end) =
                        spans.next().map_or((END, source.len()), |it| (it.0, it.1.end));
                    (Lookahead::of(kind), end)
                })
            })
        })
    }
}

/// `next` gives each token, and its end.
fn longest_sentence(
    recogniser: &mut Recogniser<'_>,
    function: u16,
    mut end: usize,
    mut next: impl FnMut(&mut Recogniser<'_>, Configuration) -> (Lookahead, usize),
) -> usize {
    let (mut alive, mut longest) = (Some(recogniser.start(function)), None);
    while let Some(config) = alive {
        if recogniser.take(config, Lookahead::of(END)).is_some() {
            longest = Some(end);
        }
        let lookahead;
        (lookahead, end) = next(recogniser, config);
        alive = recogniser.take(config, lookahead).filter(|_| lookahead.kind() != END);
    }
    longest.unwrap_or(end)
}
