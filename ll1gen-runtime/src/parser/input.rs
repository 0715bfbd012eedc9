//! Getting the tokens of an input: from the grammar's lexer, or from the user's.

use alloc::boxed::Box;
use core::ops::Range;

use super::{Backend, Driver};
use crate::error::Report;
use crate::lex::tokens::{END, Tokens};

/// Offsets and token indices are 32 bits wide, and repair adds tokens.
const MAX_SOURCE_LEN: usize = (u32::MAX / 2) as usize;

impl Driver<'_> {
    fn token_buffer(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        if source.len() > MAX_SOURCE_LEN {
            return Err(Report::too_large(source.len(), MAX_SOURCE_LEN).into());
        }
        let mut list = core::mem::take(&mut self.spare_tokens);
        list.clear();
        Ok(Tokens { list, source_len: source.len(), ..Tokens::default() })
    }

    pub(super) fn lex(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        let mut tokens = self.token_buffer(source)?;
        let from = source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len();
        if from > 0 {
            tokens.push(self.tables.first_trivia, 0);
        }
        match self.backend {
            Backend::Generated { lex, .. } => lex(source, from, &mut tokens),
            Backend::Interpreted(lexer) => lexer.lex(source, from, &mut tokens),
        }
        tokens.push(END, source.len());
        Ok(tokens)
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
