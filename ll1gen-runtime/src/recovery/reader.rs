//! Reading the input a token at a time, in any number of ways at once.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::expected::{Expected, Vocabulary};
use super::lexing::{LayoutKinds, Lexing, Spot, last_token};
use super::nesting::{Bracket, Outer, Standing, Taken};
use super::spelling::Kind;
use super::tuning::BYTES_PER_STEP;
use super::word::{Origin, Word};
use crate::lex::tokens::{END, Fault, INVALID, Tokens};
use crate::recogniser::memo::Memo;
use crate::recogniser::{Recogniser, Route, Scout, Sight};
use crate::tables::Tables;

/// All that is known after some tokens. It is free to copy, so any edit can be tried from it.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub scout: Scout,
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
    pub lexing: &'a dyn Lexing,
    pub layout: LayoutKinds,
    pub recogniser: &'a RefCell<Recogniser<'t>>,
    pub outer: RefCell<Outer>,
    /// Counted in tokens.
    pub work: Cell<usize>,
    vocabulary: Vocabulary,
    /// Those that are known, and the index of each by its scout.
    expected: RefCell<(Vec<Rc<Expected>>, Memo<usize>)>,
    scratch: RefCell<Tokens>,
}

impl<'a, 't> Reader<'a, 't> {
    pub fn new(
        tables: &'a Tables,
        source: &'a str,
        lexing: &'a dyn Lexing,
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

    /// For the start rule with this function, after `lexemes` pieces of trivia.
    pub fn start(&self, function: u16, offset: usize, lexemes: u32) -> Reading {
        let scout = self.recogniser.borrow_mut().start(function);
        let spot = self.lexing.moved(Spot::default(), offset);
        Reading { scout, spot, bracket: Bracket::default(), misfits: 0, last: [END; 2], lexemes }
    }

    /// Adds the next token to `out`, with the trivia before it, and moves `spot` past it.
    #[inline]
    pub fn lex_into(&self, scout: Scout, spot: &mut Spot, out: &mut Tokens) -> Word {
        let (count, from) = (out.list.len(), spot.offset());
        self.lexing.next(spot, (&mut self.recogniser.borrow_mut(), scout), out);
        self.charge(1 + (spot.offset() - from) / BYTES_PER_STEP);
        let (kind, span) = last_token(out, *spot).unwrap_or_default();
        Word::written(self.source, kind, span, out.list.len() - count - 1)
    }

    #[inline]
    pub fn lex(&self, scout: Scout, spot: &mut Spot) -> Word {
        let scratch = &mut *self.scratch.borrow_mut();
        scratch.list.clear();
        scratch.broken.clear();
        self.lex_into(scout, spot, scratch)
    }

    /// The next token of another text, in the state that the source has at `spot`.
    pub fn lex_scrap(&self, text: &str, scout: Scout, spot: &mut Spot) -> Option<Word> {
        let mut tokens = Tokens::default();
        self.charge(4 + text.len() / 8);
        self.lexing.next_in(text, spot, (&mut self.recogniser.borrow_mut(), scout), &mut tokens);
        let (kind, span) = last_token(&tokens, *spot)?;
        Some(Word::written(text, kind, span, tokens.list.len() - 1))
    }

    /// The kind of token that all of `text` would be here, which is the end if it is trivia.
    pub fn kind_of(&self, text: &str, here: &Reading) -> Option<u16> {
        let word = self.lex_scrap(text, here.scout, &mut self.lexing.moved(here.spot, 0))?;
        let is_trivia = word.start() == text.len();
        let kind = if is_trivia { END } else { word.kind };
        (is_trivia || word.span() == (0..text.len())).then_some(kind)
    }

    /// What an invalid token began as, and what is wrong with it.
    pub fn fault(&self, step: &Step) -> Option<(u16, Fault)> {
        (step.word.kind == INVALID).then_some(())?;
        self.lex(step.before.scout, &mut { step.before.spot });
        self.scratch.borrow().fault(step.word.start())
    }

    /// Whether the token can come next. If so, `reading` has taken it, but has not moved.
    #[inline]
    pub fn take(&self, reading: &mut Reading, word: Word) -> bool {
        let (before, mut recogniser) = (reading.scout, self.recogniser.borrow_mut());
        let Some(scout) = recogniser.take(before, sight(word)) else { return false };
        let debt = recogniser.debt(scout);
        drop(recogniser);
        // Such a token goes on with a rule that has begun, or could not stand outside the bracket.
        let divides = |outside: Option<Scout>| {
            outside.is_some_and(|scout| {
                self.recogniser.borrow_mut().take(scout, sight(word)).is_none()
            }) || self.route(before, word.kind).begins.is_empty()
        };
        let standing = |line: Scout| {
            let recogniser = &mut self.recogniser.borrow_mut();
            match recogniser.take(line, sight(word)).map(|afresh| recogniser.depth(afresh)) {
                Some(depth) if depth < recogniser.depth(scout) => Standing::Continuation,
                Some(_) => Standing::Sibling,
                None => Standing::Stranger,
            }
        };
        let taken = Taken { word, before, debt, divides: &divides, standing: &standing };
        // Outside brackets, the indentation may be part of the grammar.
        let is_free = reading.bracket.depth == 0 && self.layout.indentation.is_some();
        let fit = reading.bracket.take(&taken, &mut self.outer.borrow_mut(), self.tables);
        reading.misfits += if is_free { 0 } else { fit as u32 };
        reading.lexemes += word.trivia + 1;
        (reading.scout, reading.last) = (scout, [reading.last[1], word.kind]);
        true
    }

    /// Takes the next token of the input, and says whether it could. It moves past it either way.
    #[inline]
    pub fn advance(&self, reading: &mut Reading) -> (Word, bool) {
        let word = self.lex(reading.scout, &mut reading.spot);
        (word, self.take(reading, word))
    }

    /// Takes a token that is not in the input.
    pub fn assume(&self, reading: &mut Reading, word: Word) -> bool {
        self.charge(1);
        self.lexing.assume(&mut reading.spot, word.kind);
        self.take(reading, word)
    }

    /// How many tokens, up to `most`, can be taken from here. The end counts for all of them.
    pub fn stamina(&self, mut scout: Scout, mut spot: Spot, most: usize) -> usize {
        for count in 0..most {
            let word = self.lex(scout, &mut spot);
            match self.recogniser.borrow_mut().take(scout, sight(word)) {
                Some(_) if word.kind == END => break,
                Some(next) => scout = next,
                None => return count,
            }
        }
        most
    }

    pub fn expected(&self, scout: Scout) -> Rc<Expected> {
        let (known, indices) = &mut *self.expected.borrow_mut();
        let index = indices.get(scout.key()).unwrap_or_else(|| {
            let recogniser = &mut self.recogniser.borrow_mut();
            let expected = Expected::after(recogniser, scout, self.tables, &self.vocabulary);
            self.charge(8 * expected.kinds().len());
            indices.insert(scout.key(), known.len());
            known.push(expected.into());
            known.len() - 1
        });
        known[index].clone()
    }

    /// The tokens that an edit may put here, each with the scout after it.
    pub fn insertable(&self, scout: Scout) -> Vec<(u16, Scout)> {
        self.charge(usize::from(self.tables.first_trivia) / 4);
        let recogniser = &mut self.recogniser.borrow_mut();
        let kinds =
            (INVALID + 1..self.tables.first_trivia).filter(|&kind| !self.is_indentation(kind));
        let taken = |kind| Some((kind, recogniser.take(scout, Sight::of(kind).strict())?));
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

    pub fn route(&self, scout: Scout, kind: u16) -> Route {
        self.charge(8);
        self.recogniser.borrow_mut().route(scout, Sight::of(kind))
    }

    #[inline]
    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}

#[inline]
fn sight(word: Word) -> Sight {
    Sight::of(word.kind).spaced(word.trivia > 0)
}
