//! Tokens on demand, from any byte offset: the text after an edit may lex differently.

use core::cell::RefCell;
use core::ops::Range;

use crate::lex::scanner::{Bookmark, Scanner, Text};
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::{Configuration, Recogniser};

/// A place between two tokens, with all that the lexer remembers there. Ordered by offset.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Spot {
    bookmark: Bookmark,
    /// In a fixed list, the first token from here on. Offsets do not tell empty tokens apart.
    index: u32,
}

impl Spot {
    pub fn offset(self) -> usize {
        self.bookmark.offset()
    }

    /// Passes over the text up to `later`, and remembers nothing of it.
    pub fn skipped_to(self, later: Spot) -> Spot {
        Spot { bookmark: self.bookmark.moved_to(later.offset()), index: later.index }
    }
}

/// The readings for which a token is wanted.
pub(crate) type Asker<'a, 't> = (&'a mut Recogniser<'t>, Configuration);

/// The kinds of token that stand for layout.
#[derive(Clone, Copy, Default)]
pub(crate) struct LayoutKinds {
    pub line_end: Option<u16>,
    /// Those that open and close a block.
    pub indentation: Option<(u16, u16)>,
}

pub(crate) trait TokenSource {
    /// Adds the trivia at `spot` and then one token to `out`, and moves past them.
    fn next(&self, spot: &mut Spot, asker: Asker, out: &mut Tokens);
    /// The same in another text, to see what the source would be with an edit. Adds nothing if
    /// there is no lexer.
    fn next_in(&self, text: &str, spot: &mut Spot, asker: Asker, out: &mut Tokens);
    /// The same state at another offset.
    fn moved(&self, spot: Spot, offset: usize) -> Spot;
    /// As if a token of this kind had been read.
    fn assume(&self, _spot: &mut Spot, _kind: u16) {}
    fn layout(&self) -> LayoutKinds {
        LayoutKinds::default()
    }
}

/// Adds the tokens of a text from an offset on.
pub(crate) type Lex<'a> = &'a dyn Fn(&str, usize, &mut Tokens);

/// Tokens that do not depend on those before. The list serves wherever one of them starts.
pub(crate) struct TokenList<'a> {
    pub source: &'a str,
    pub tokens: &'a Tokens,
    pub first_trivia: u16,
    pub lex: Option<Lex<'a>>,
}

impl TokenList<'_> {
    pub fn spot(&self, index: usize) -> Spot {
        let offset = self.tokens.list[index].start as usize;
        Spot { bookmark: Bookmark::at(offset), index: index as u32 }
    }

    pub fn index(&self, spot: Spot) -> usize {
        spot.index as usize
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

    /// Adds the one token or piece of trivia at `start`, and returns where it ends.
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
    fn next(&self, spot: &mut Spot, _asker: Asker, out: &mut Tokens) {
        let list = &self.tokens.list;
        loop {
            let (index, offset) = (spot.index as usize, spot.offset());
            *spot = match self.lex.filter(|_| list[index].start as usize != offset) {
                Some(lex) => self.moved(*spot, TokenList::lex_one(lex, self.source, offset, out)),
                None => {
                    TokenList::copy(self.tokens, index, self.source.len(), out);
                    self.spot((index + 1).min(list.len() - 1))
                }
            };
            if self.has_token(out) {
                return;
            }
        }
    }

    fn next_in(&self, text: &str, spot: &mut Spot, _asker: Asker, out: &mut Tokens) {
        let Some(lex) = self.lex else { return };
        loop {
            spot.bookmark =
                spot.bookmark.moved_to(TokenList::lex_one(lex, text, spot.offset(), out));
            if self.has_token(out) {
                return;
            }
        }
    }

    fn moved(&self, spot: Spot, offset: usize) -> Spot {
        let index = self.tokens.list.partition_point(|token| (token.start as usize) < offset);
        Spot { bookmark: spot.bookmark.moved_to(offset), index: index as u32 }
    }
}

/// Tokens that depend on modes, layout or what the parser can take.
pub(crate) struct ScannedText<'a, 'l>(RefCell<(&'a mut Scanner<'l>, Text<'a>)>);

impl<'a, 'l> ScannedText<'a, 'l> {
    pub fn new(scanner: &'a mut Scanner<'l>, source: &'a str) -> Self {
        ScannedText(RefCell::new((scanner, Text::new(source))))
    }
}

impl TokenSource for ScannedText<'_, '_> {
    fn next(&self, spot: &mut Spot, (recogniser, config): Asker, out: &mut Tokens) {
        let (scanner, text) = &mut *self.0.borrow_mut();
        let context = recogniser.context(scanner, config);
        scanner.next(text, &mut spot.bookmark, context, out);
    }

    fn next_in(&self, text: &str, spot: &mut Spot, (recogniser, config): Asker, out: &mut Tokens) {
        let scanner = &mut self.0.borrow_mut().0;
        let context = recogniser.context(scanner, config);
        scanner.next(&mut Text::new(text), &mut spot.bookmark, context, out);
    }

    fn moved(&self, spot: Spot, offset: usize) -> Spot {
        Spot { bookmark: spot.bookmark.moved_to(offset), ..spot }
    }

    fn assume(&self, spot: &mut Spot, kind: u16) {
        self.0.borrow_mut().0.assume(&mut spot.bookmark, kind);
    }

    fn layout(&self) -> LayoutKinds {
        let scanner = &self.0.borrow().0;
        LayoutKinds { line_end: scanner.line_end(), indentation: scanner.indentation() }
    }
}

/// The kind and the bytes of the last token in `tokens`, which ends at `spot`.
pub(super) fn last_token(tokens: &Tokens, spot: Spot) -> Option<(u16, Range<usize>)> {
    tokens.list.last().map(|last| (last.kind, last.start as usize..spot.offset()))
}
