//! Gives tokens one at a time and from any offset, as the text after an edit may lex differently.

use core::cell::RefCell;
use core::ops::Range;

use crate::lex::scanner::{Bookmark, Scanner, Text};
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::{Configuration, Recogniser};

/// A place between two tokens, with all that the lexer remembers there. Ordered by offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct LexerPosition {
    bookmark: Bookmark,
    /// In a [`TokenList`], the index of the next token. The offset alone does not tell empty tokens
    /// apart.
    index: u32,
}

impl LexerPosition {
    pub fn offset(self) -> usize {
        self.bookmark.offset()
    }

    /// Moves to `later`, and keeps the lexer's state as it is here.
    pub fn skipped_to(self, later: LexerPosition) -> LexerPosition {
        LexerPosition { bookmark: self.bookmark.moved_to(later.offset()), index: later.index }
    }
}

/// The kinds of token that stand for layout.
#[derive(Clone, Copy, Default)]
pub(crate) struct LayoutKinds {
    pub line_end: Option<u16>,
    /// Those that open and close a block.
    pub indentation: Option<(u16, u16)>,
}

pub(crate) trait TokenSource {
    /// Adds the trivia at `position` and then one token to `out`, and moves past them.
    fn next(&self, position: &mut LexerPosition, config: Configuration, out: &mut Tokens);
    /// Like `next` in another text, to see what the source would be with an edit. It adds nothing
    /// if there is no lexer.
    fn next_in(
        &self,
        text: &str,
        position: &mut LexerPosition,
        config: Configuration,
        out: &mut Tokens,
    );
    /// The position at another offset, with the same state of the lexer.
    fn moved(&self, position: LexerPosition, offset: usize) -> LexerPosition;
    /// Changes the lexer's state as if a token of this kind had been read.
    fn assume(&self, _spot: &mut LexerPosition, _kind: u16) {}
    /// Whether the token at an offset depends on what stands before it.
    fn has_state(&self) -> bool {
        false
    }
    fn layout(&self) -> LayoutKinds {
        LayoutKinds::default()
    }
}

/// Adds the tokens of a text from an offset on.
pub(crate) type Lex<'a> = &'a dyn Fn(&str, usize, &mut Tokens);

/// The tokens of a lexer with no state. They are copied from the first pass wherever one of those
/// starts, and lexed anew elsewhere.
pub(crate) struct TokenList<'a> {
    pub source: &'a str,
    pub tokens: &'a Tokens,
    pub first_trivia: u16,
    pub lex: Option<Lex<'a>>,
}

impl TokenList<'_> {
    pub fn position(&self, index: usize) -> LexerPosition {
        let offset = self.tokens.list[index].start as usize;
        LexerPosition { bookmark: Bookmark::at(offset), index: index as u32 }
    }

    pub fn index(&self, position: LexerPosition) -> usize {
        position.index as usize
    }

    /// Copies a token of `from`, and returns where it ends.
    #[inline]
    fn copy(from: &Tokens, index: usize, limit: usize, out: &mut Tokens) -> usize {
        let Lexeme { start, kind } = from.list[index];
        out.list.push(Lexeme { start, kind });
        if kind == INVALID
            && let Ok(at) = from.broken.binary_search_by_key(&start, |broken| broken.start)
        {
            out.broken.push(from.broken[at]);
        }
        from.list.get(index + 1).map_or(limit, |next| next.start as usize)
    }

    /// Adds the one token or piece of trivia at `start`, and returns where it ends. `lex` takes a
    /// whole text, so it is given a growing part until that has two more tokens.
    #[cold]
    fn lex_one(lex: Lex, text: &str, start: usize, out: &mut Tokens) -> usize {
        let mut window = 64;
        loop {
            let end = (start + window..text.len()).find(|&end| text.is_char_boundary(end));
            let (part, mut found) = (&text[..end.unwrap_or(text.len())], Tokens::default());
            lex(part, start, &mut found);
            if found.list.is_empty() {
                found.push(END, start);
            }
            if end.is_none() || found.list.len() > 2 {
                return TokenList::copy(&found, 0, part.len(), out);
            }
            window *= 4;
        }
    }

    fn has_token(&self, out: &Tokens) -> bool {
        out.list.last().is_some_and(|last| last.kind < self.first_trivia)
    }
}

impl TokenSource for TokenList<'_> {
    fn next(&self, position: &mut LexerPosition, _: Configuration, out: &mut Tokens) {
        let list = &self.tokens.list;
        loop {
            let (index, offset) = (position.index as usize, position.offset());
            *position = match self.lex.filter(|_| list[index].start as usize != offset) {
                Some(lex) => {
                    self.moved(*position, TokenList::lex_one(lex, self.source, offset, out))
                }
                None => {
                    TokenList::copy(self.tokens, index, self.source.len(), out);
                    self.position((index + 1).min(list.len() - 1))
                }
            };
            if self.has_token(out) {
                return;
            }
        }
    }

    fn next_in(
        &self,
        text: &str,
        position: &mut LexerPosition,
        _: Configuration,
        out: &mut Tokens,
    ) {
        let Some(lex) = self.lex else { return };
        loop {
            position.bookmark =
                position.bookmark.moved_to(TokenList::lex_one(lex, text, position.offset(), out));
            if self.has_token(out) {
                return;
            }
        }
    }

    fn moved(&self, position: LexerPosition, offset: usize) -> LexerPosition {
        let index = self.tokens.list.partition_point(|token| (token.start as usize) < offset);
        LexerPosition { bookmark: position.bookmark.moved_to(offset), index: index as u32 }
    }
}

/// Tokens that depend on modes, layout or what the parser can take.
pub(crate) struct ScannedText<'a, 'l, 't> {
    scanner: RefCell<(&'a mut Scanner<'l>, Text<'a>)>,
    recogniser: &'a RefCell<Recogniser<'t>>,
}

impl<'a, 'l, 't> ScannedText<'a, 'l, 't> {
    pub fn new(
        scanner: &'a mut Scanner<'l>,
        recogniser: &'a RefCell<Recogniser<'t>>,
        source: &'a str,
    ) -> Self {
        ScannedText { scanner: RefCell::new((scanner, Text::new(source))), recogniser }
    }
}

impl TokenSource for ScannedText<'_, '_, '_> {
    fn next(&self, position: &mut LexerPosition, config: Configuration, out: &mut Tokens) {
        let (scanner, text) = &mut *self.scanner.borrow_mut();
        let context = self.recogniser.borrow_mut().known_context(scanner, config);
        scanner.next(text, &mut position.bookmark, context, out);
    }

    fn next_in(
        &self,
        text: &str,
        position: &mut LexerPosition,
        config: Configuration,
        out: &mut Tokens,
    ) {
        let scanner = &mut self.scanner.borrow_mut().0;
        let context = self.recogniser.borrow_mut().known_context(scanner, config);
        scanner.next(&mut Text::new(text), &mut position.bookmark, context, out);
    }

    fn moved(&self, position: LexerPosition, offset: usize) -> LexerPosition {
        LexerPosition { bookmark: position.bookmark.moved_to(offset), ..position }
    }

    fn assume(&self, position: &mut LexerPosition, kind: u16) {
        self.scanner.borrow_mut().0.assume(&mut position.bookmark, kind);
    }

    fn has_state(&self) -> bool {
        true
    }

    fn layout(&self) -> LayoutKinds {
        let scanner = &self.scanner.borrow().0;
        LayoutKinds { line_end: scanner.line_end(), indentation: scanner.indentation() }
    }
}

/// The kind and the bytes of the last token in `tokens`, which ends at `position`.
pub(super) fn last_token(tokens: &Tokens, position: LexerPosition) -> Option<(u16, Range<usize>)> {
    tokens.list.last().map(|last| (last.kind, last.start as usize..position.offset()))
}
