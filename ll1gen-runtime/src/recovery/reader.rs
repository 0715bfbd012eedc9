//! Reading the input a token at a time, in any number of ways at once.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::expected::{Expected, Vocabulary};
use super::lexing::{LayoutKinds, Spot, TokenSource, last_token};
use super::nesting::{Bracket, Outer, Standing, Taken};
use super::spelling::Kind;
use super::tuning::BYTES_PER_STEP;
use super::word::{Origin, Word};
use crate::collections::Memo;
use crate::lex::tokens::{END, Fault, INVALID, Lexeme, Tokens};
use crate::recogniser::{Configuration, Lookahead, Recogniser, Route};
use crate::tables::Tables;

/// All that is known after some tokens. It is free to copy, so any edit can be tried from it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub config: Configuration,
    pub spot: Spot,
    pub bracket: Bracket,
    /// How badly the lines so far are indented for their brackets, in sum.
    pub misfits: u32,
    /// The kinds of the last two tokens.
    pub last: [u16; 2],
    /// How many tokens there have been, trivia included.
    pub lexemes: u32,
}

/// A token, and the reading before it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub before: Reading,
    pub word: Word,
}

pub(super) struct Reader<'a, 't> {
    pub tables: &'a Tables,
    pub source: &'a str,
    pub lexing: &'a dyn TokenSource,
    pub layout: LayoutKinds,
    pub recogniser: &'a RefCell<Recogniser<'t>>,
    pub outer: RefCell<Outer>,
    /// Counted in tokens.
    pub work: Cell<usize>,
    vocabulary: Vocabulary,
    /// The key is a configuration.
    expected: RefCell<Memo<Rc<Expected>>>,
    scratch: RefCell<Tokens>,
}

impl<'a, 't> Reader<'a, 't> {
    pub fn new(
        tables: &'a Tables,
        source: &'a str,
        lexing: &'a dyn TokenSource,
        recogniser: &'a RefCell<Recogniser<'t>>,
    ) -> Self {
        let (layout, vocabulary) = (lexing.layout(), Vocabulary::new(tables));
        let (outer, work, expected, scratch) = Default::default();
        Reader {
            tables,
            source,
            lexing,
            layout,
            recogniser,
            outer,
            work,
            vocabulary,
            expected,
            scratch,
        }
    }

    /// The state before the input, for the start rule with this function. If the tokens of the
    /// first pass begin with a byte-order mark, it lies after that.
    pub fn start(&self, function: u16, first_pass: &[Lexeme]) -> Reading {
        let has_mark = first_pass[0].kind == self.tables.first_trivia;
        let (offset, lexemes) = if has_mark { (first_pass[1].start as usize, 1) } else { (0, 0) };
        let config = self.recogniser.borrow_mut().start(function);
        let spot = self.lexing.moved(Spot::default(), offset);
        Reading { config, spot, bracket: Bracket::default(), misfits: 0, last: [END; 2], lexemes }
    }

    /// Adds the next token to `out`, with the trivia before it, and moves `spot` past it.
    #[inline]
    pub fn lex_into(&self, config: Configuration, spot: &mut Spot, out: &mut Tokens) -> Word {
        let (count, from) = (out.list.len(), spot.offset());
        self.lexing.next(spot, (&mut self.recogniser.borrow_mut(), config), out);
        self.charge(1 + (spot.offset() - from) / BYTES_PER_STEP);
        let (kind, span) = last_token(out, *spot).unwrap_or_default();
        Word::written(self.source, kind, span, out.list.len() - count - 1)
    }

    #[inline]
    pub fn lex(&self, config: Configuration, spot: &mut Spot) -> Word {
        let scratch = &mut *self.scratch.borrow_mut();
        scratch.list.clear();
        scratch.broken.clear();
        self.lex_into(config, spot, scratch)
    }

    /// The next token of another text, in the state that the source has at `spot`.
    pub fn lex_scrap(&self, text: &str, config: Configuration, spot: &mut Spot) -> Option<Word> {
        let mut tokens = Tokens::default();
        self.charge(4 + text.len() / 8);
        self.lexing.next_in(text, spot, (&mut self.recogniser.borrow_mut(), config), &mut tokens);
        let (kind, span) = last_token(&tokens, *spot)?;
        Some(Word::written(text, kind, span, tokens.list.len() - 1))
    }

    /// The kind of token that all of `text` would be here, which is the end if it is trivia.
    pub fn kind_of(&self, text: &str, here: &Reading) -> Option<u16> {
        let word = self.lex_scrap(text, here.config, &mut self.lexing.moved(here.spot, 0))?;
        let is_trivia = word.start() == text.len();
        let kind = if is_trivia { END } else { word.kind };
        (is_trivia || word.span() == (0..text.len())).then_some(kind)
    }

    /// What an invalid token began as, and what is wrong with it.
    pub fn fault(&self, step: &Step) -> Option<(u16, Fault)> {
        (step.word.kind == INVALID).then_some(())?;
        self.lex(step.before.config, &mut { step.before.spot });
        self.scratch.borrow().fault(step.word.start())
    }

    /// Whether the token can come next. If so, `reading` has taken it, but has not moved.
    #[inline]
    pub fn take(&self, reading: &mut Reading, word: Word) -> bool {
        let (before, mut recogniser) = (reading.config, self.recogniser.borrow_mut());
        let Some(config) = recogniser.take(before, lookahead(word)) else { return false };
        let closers = recogniser.pending_closers(config);
        drop(recogniser);
        // Such a token goes on with a rule that has begun, or could not stand outside the bracket.
        let divides = |outside: Option<Configuration>| {
            outside.is_some_and(|config| {
                self.recogniser.borrow_mut().take(config, lookahead(word)).is_none()
            }) || self.route(before, word.kind).begins.is_empty()
        };
        let standing = |line: Configuration| {
            let recogniser = &mut self.recogniser.borrow_mut();
            match recogniser.take(line, lookahead(word)).map(|afresh| recogniser.depth(afresh)) {
                Some(depth) if depth < recogniser.depth(config) => Standing::Continuation,
                Some(_) => Standing::Sibling,
                None => Standing::Stranger,
            }
        };
        let taken = Taken { word, before, closers, divides: &divides, standing: &standing };
        // Outside brackets, the indentation may be part of the grammar.
        let is_free = reading.bracket.depth == 0 && self.layout.indentation.is_some();
        let fit = reading.bracket.take(&taken, &mut self.outer.borrow_mut(), self.tables);
        reading.misfits += if is_free { 0 } else { fit as u32 };
        reading.lexemes += word.trivia + 1;
        (reading.config, reading.last) = (config, [reading.last[1], word.kind]);
        true
    }

    /// Takes the next token of the input, and says whether it could. It moves past it either way.
    #[inline]
    pub fn advance(&self, reading: &mut Reading) -> (Word, bool) {
        let word = self.lex(reading.config, &mut reading.spot);
        (word, self.take(reading, word))
    }

    /// Takes a token that is not in the input.
    pub fn assume(&self, reading: &mut Reading, word: Word) -> bool {
        self.charge(1);
        self.lexing.assume(&mut reading.spot, word.kind);
        self.take(reading, word)
    }

    /// How many tokens, up to `most`, can be taken from here. The end counts for all of them.
    pub fn stamina(&self, mut config: Configuration, mut spot: Spot, most: usize) -> usize {
        for count in 0..most {
            let word = self.lex(config, &mut spot);
            match self.recogniser.borrow_mut().take(config, lookahead(word)) {
                Some(_) if word.kind == END => break,
                Some(next) => config = next,
                None => return count,
            }
        }
        most
    }

    pub fn expected(&self, config: Configuration) -> Rc<Expected> {
        let mut known = self.expected.borrow_mut();
        let expected = known.get_or_insert_with(config.key(), || {
            let recogniser = &mut self.recogniser.borrow_mut();
            let expected = Expected::after(recogniser, config, self.tables, &self.vocabulary);
            self.charge(8 * expected.kinds().len());
            expected.into()
        });
        expected.clone()
    }

    /// The tokens that an edit may put here, each with the scout after it.
    pub fn insertable(&self, config: Configuration) -> Vec<(u16, Configuration)> {
        self.charge(usize::from(self.tables.first_trivia) / 4);
        let recogniser = &mut self.recogniser.borrow_mut();
        let kinds =
            (INVALID + 1..self.tables.first_trivia).filter(|&kind| !self.is_indentation(kind));
        let taken = |kind| Some((kind, recogniser.take(config, Lookahead::of(kind).strict())?));
        let mut all = Vec::from_iter(kinds.filter_map(taken));
        self.vocabulary.drop_aliases(&mut all);
        all
    }

    pub fn is_indentation(&self, kind: u16) -> bool {
        self.layout.indentation.is_some_and(|(indent, dedent)| kind == indent || kind == dedent)
    }

    pub fn text(&self, word: Word) -> &'a str {
        match word.origin {
            Origin::Written => &self.source[word.span()],
            _ => Kind::of(self.tables, word.kind).text,
        }
    }

    pub fn route(&self, config: Configuration, kind: u16) -> Route {
        self.charge(8);
        self.recogniser.borrow_mut().route(config, Lookahead::of(kind))
    }

    #[inline]
    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}

#[inline]
fn lookahead(word: Word) -> Lookahead {
    Lookahead::of(word.kind).spaced(word.trivia > 0)
}
