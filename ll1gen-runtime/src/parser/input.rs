//! Getting the tokens of an input: from the grammar's lexer, or from the user's.

use alloc::boxed::Box;
use core::cell::RefCell;
use core::ops::Range;

use super::{Driver, Lex, with_lexer};
use crate::error::Report;
use crate::lex::scanner::{Bookmark, Text};
use crate::lex::tokens::{END, Tokens};
use crate::recogniser::Recogniser;
use crate::recovery::{RelexTask, ScannedText};

/// Offsets and token indices are 32 bits wide, and repair adds tokens.
pub(crate) const MAX_SOURCE_LEN: usize = (u32::MAX / 2) as usize;

/// Where the text begins, after a byte-order mark.
pub(crate) fn beginning(source: &str) -> usize {
    source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len()
}

/// The two ways into the scanner, which is the lexer for modes, layout and contexts.
pub(super) struct Scanning {
    /// Adds the tokens of a text from an offset on, the end included.
    lex: fn(&mut Driver<'_>, &str, usize, &mut Tokens),
    /// Runs a task that needs the tokens of a text one at a time.
    pub relex: fn(&dyn Lex, &RefCell<Recogniser<'_>>, &str, RelexTask),
}

impl Scanning {
    pub const PART: Scanning = Scanning {
        lex: |driver, source, from, out| {
            let (setup, text) = (driver.setup(), &mut Text::new(source));
            with_lexer(driver.lexer, |lexer| {
                driver.session.with_recogniser(setup, |recogniser| {
                    recogniser.with_scanner(lexer, |recogniser, scanner| {
                        recogniser.lex(scanner, setup.start, text, Bookmark::at(from), out);
                    });
                });
            });
        },
        relex: |lexer, recogniser, source, task| {
            with_lexer(lexer, |lexer| {
                let mut scanner = recogniser.borrow_mut().lend_scanner(lexer);
                task(&ScannedText::new(&mut scanner, recogniser, source));
                recogniser.borrow_mut().take_back(scanner);
            });
        },
    };
}

impl Driver<'_> {
    /// The tokens that the grammar's lexer finds in `source`.
    pub(super) fn lex(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        let (mut tokens, from) = (self.token_buffer(source)?, beginning(source));
        if from > 0 {
            tokens.push(self.tables.first_trivia, 0);
        }
        match self.parts.scanning {
            Some(scanning) => (scanning.lex)(self, source, from, &mut tokens),
            None => {
                self.lexer.lex(source, from, &mut tokens);
                tokens.push(END, source.len());
            }
        }
        Ok(tokens)
    }

    fn token_buffer(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        if source.len() > MAX_SOURCE_LEN {
            return Err(Report::too_large(source.len(), MAX_SOURCE_LEN).into());
        }
        let mut list = core::mem::take(&mut self.spare_tokens);
        list.clear();
        Ok(Tokens { list, source_len: source.len(), ..Tokens::default() })
    }

    /// Checks the tokens of a user's own lexer, and fills the gaps between them with trivia.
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
