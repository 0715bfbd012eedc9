//! Getting the tokens of an input: from the grammar's lexer, or from the user's.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::guide::Guide;
use super::{Backend, Driver};
use crate::error::Report;
use crate::lex::lexer::Lexer;
use crate::lex::scanner::{Bookmark, Scanner, Text};
use crate::lex::tokens::{END, Tokens};
use crate::recogniser::{Recogniser, Scout, Sight};
use crate::recovery::Relexer;
use crate::tree::Tree;

/// Offsets and token indices are 32 bits wide, and repair adds tokens.
const MAX_SOURCE_LEN: usize = (u32::MAX / 2) as usize;

/// Where the text begins, after a byte-order mark.
fn beginning(source: &str) -> usize {
    source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len()
}

impl<'t> Driver<'t> {
    /// Lexes and parses `source`.
    pub(super) fn read<'a>(&mut self, source: &'a str, builds_tree: bool) -> (Tree<'a>, Vec<Report>)
    where
        't: 'a,
    {
        let backend = self.backend;
        let lex = |text: &str, from: usize, out: &mut Tokens| backend.lex(text, from, out);
        self.lex(source, |driver, tokens, scanner| {
            let mut relexer = scanner.map_or(Relexer::Plain(&lex), Relexer::Stateful);
            driver.run(source, tokens, &mut relexer, builds_tree)
        })
    }

    /// Hands the tokens of `source` to `then`, and the scanner if they depend on their places.
    pub(super) fn lex<T>(
        &mut self,
        source: &str,
        then: impl FnOnce(&mut Self, Result<Tokens, Box<Report>>, Option<&mut Scanner<'_>>) -> T,
    ) -> T {
        let mut tokens = match self.token_buffer(source) {
            Ok(tokens) => tokens,
            refusal => return then(self, refusal, None),
        };
        let from = beginning(source);
        if from > 0 {
            tokens.push(self.tables.first_trivia, 0);
        }
        let backend = self.backend;
        backend.with_lexer(|lexer| {
            if let Some(lexer) = lexer.filter(|lexer| lexer.has_state()) {
                return self.with_scanner(lexer, |driver, guide, scanner| {
                    let (text, bookmark) =
                        (&mut Text::new(source), Bookmark::default().moved_to(from));
                    guide.lex(scanner, driver.setup().start, text, bookmark, &mut tokens);
                    then(driver, Ok(tokens), Some(scanner))
                });
            }
            backend.lex(source, from, &mut tokens);
            tokens.push(END, source.len());
            then(self, Ok(tokens), None)
        })
    }

    fn with_scanner<T>(
        &mut self,
        lexer: &Lexer<'_>,
        task: impl FnOnce(&mut Self, &mut Guide<'t>, &mut Scanner<'_>) -> T,
    ) -> T {
        let new = || Guide::new(self.tables, self.extensions);
        let mut guide = self.guide.take().map_or_else(new, |kept| *kept);
        let mut scanner = guide.scanner(lexer, self.tables);
        let outcome = task(self, &mut guide, &mut scanner);
        self.guide = guide.keep(scanner).map(Box::new);
        outcome
    }

    /// The end of the longest prefix of `source` that is a sentence. If there is none, the end of
    /// the first token that does not fit.
    pub(super) fn end_of_prefix(&mut self, source: &str) -> usize {
        let source = &source[..(0..=MAX_SOURCE_LEN.min(source.len()))
            .rfind(|&end| source.is_char_boundary(end))
            .unwrap_or(0)];
        let (from, first_trivia) = (beginning(source), self.tables.first_trivia);
        let mut tokens = Tokens { source_len: source.len(), ..Tokens::default() };
        let backend = self.backend;
        backend.with_lexer(|lexer| match lexer {
            Some(lexer) => self.with_scanner(lexer, |driver, _, scanner| {
                let (mut text, mut bookmark) =
                    (Text::new(source), Bookmark::default().moved_to(from));
                driver.longest_sentence(from, |recogniser, scout| {
                    let context = recogniser.context(scanner, scout);
                    tokens.truncate(0);
                    let kind = scanner.next(&mut text, &mut bookmark, context, &mut tokens);
                    (kind, tokens.is_last_spaced(first_trivia), bookmark.offset())
                })
            }),
            None => {
                backend.lex(source, from, &mut tokens);
                let mut spans = tokens.spans();
                self.longest_sentence(from, |_, _| {
                    let mut rest = spans.by_ref().enumerate();
                    let next = rest.find(|(_, (kind, _))| *kind < first_trivia);
                    next.map_or((END, false, source.len()), |(skipped, (kind, span))| {
                        (kind, skipped > 0, span.end)
                    })
                })
            }
        })
    }

    /// `next` gives the kind of each token, whether trivia stands before it, and its end.
    fn longest_sentence(
        &mut self,
        mut end: usize,
        mut next: impl FnMut(&mut Recogniser<'t>, Scout) -> (u16, bool, usize),
    ) -> usize {
        let function = self.setup().start;
        let new = || Recogniser::new(self.tables, self.extensions);
        let recogniser = self.scouts.get_or_insert_with(new);
        let (mut alive, mut longest) = (Some(recogniser.start(function)), None);
        while let Some(scout) = alive {
            if recogniser.take(scout, Sight::of(END)).is_some() {
                longest = Some(end);
            }
            let (kind, is_spaced);
            (kind, is_spaced, end) = next(recogniser, scout);
            alive =
                recogniser.take(scout, Sight::of(kind).spaced(is_spaced)).filter(|_| kind != END);
        }
        recogniser.trim();
        longest.unwrap_or(end)
    }

    fn token_buffer(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        if source.len() > MAX_SOURCE_LEN {
            return Err(Report::too_large(source.len(), MAX_SOURCE_LEN).into());
        }
        let mut list = core::mem::take(&mut self.spare_tokens);
        list.clear();
        Ok(Tokens { list, source_len: source.len(), ..Tokens::default() })
    }

    pub(super) fn adopt(
        &mut self,
        source: &str,
        given: &mut dyn Iterator<Item = (u16, Range<usize>)>,
    ) -> Result<Tokens, Box<Report>> {
        let mut tokens = self.token_buffer(source)?;
        let mut done = 0;
        for (kind, span) in given.take_while(|&(kind, _)| kind != END) {
            let is_known = usize::from(kind) < self.tables.tokens.len();
            if !is_known || span.start < done || source.get(span.clone()).is_none() {
                return Err(Report::bad_token(done, span).into());
            }
            if span.start > done {
                tokens.push(self.tables.first_trivia, done);
            }
            tokens.push(kind, span.start);
            done = span.end;
        }
        if source.len() > done {
            tokens.push(self.tables.first_trivia, done);
        }
        tokens.push(END, source.len());
        Ok(tokens)
    }
}

impl Backend<'_> {
    /// A parser of the format `v1` has no [`Lexer`].
    fn with_lexer<T>(self, task: impl FnOnce(Option<&Lexer<'_>>) -> T) -> T {
        match self {
            Backend::Generated { lexer, .. } => task(lexer),
            Backend::Interpreted(lender) => {
                let (mut task, mut outcome) = (Some(task), None);
                lender.lend(&mut |lexer| outcome = task.take().map(|task| task(Some(lexer))));
                outcome.expect("a lexer is lent once")
            }
        }
    }

    /// For a lexer with no state.
    pub(super) fn lex(self, source: &str, from: usize, out: &mut Tokens) {
        match self {
            Backend::Generated { lex, .. } => lex(source, from, out),
            Backend::Interpreted(lender) => {
                lender.lend(&mut |lexer| lexer.interpret(source, from, out))
            }
        }
    }
}
