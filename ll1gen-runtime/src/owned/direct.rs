//! Plain data straight from the text, with no array of tokens and no tree.
//!
//! A grammar that is LL(1) as it is written has one derivation of each correct input, and generated
//! functions make the data while they find it. They give up at an error and in deep input. The
//! usual passes then start again, so only those decide what is wrong and what is too deep.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use super::{OWNED_STACK_BYTES, OwnRule, StackRange};
use crate::lex::stream::Stream;
use crate::lex::tokens::END;
use crate::parser::{Generated, MAX_SOURCE_LEN, beginning};
use crate::tree::{Symbol, Wanted};

/// What is made directly stays well within the limits of the usual passes: it has this share of
/// their stack, and of the parser's levels of nesting.
const SHARE_OF_LIMITS: u32 = 3;

/// The `c` of a function that makes a value directly. Its verbs are those of a
/// [`Cursor`](crate::tree::Cursor), with tokens for children.
pub struct Direct<'s, L, S> {
    stream: Stream<'s>,
    advance: fn(&mut Stream<'_>),
    /// The offset after the last token that was taken.
    taken: usize,
    stack: StackRange,
    /// A [`Buffers`] for each type that lists hold.
    pub spare: S,
    language: PhantomData<L>,
}

/// The type of a token.
pub trait Leaf<'s> {
    /// A token with this text and these bytes.
    fn leaf(text: Cow<'s, str>, span: Range<usize>) -> Self;
}

/// The use of a rule that is being parsed.
#[derive(Clone, Copy, Debug)]
pub struct Level {
    /// The offset of its first token.
    start: u32,
    /// It is one for the root.
    depth: u32,
    stack_left: u32,
}

impl<'s, L: Generated, S: Default> Direct<'s, L, S> {
    /// Parses all of `source` with the function of a start rule. `advance` is the lexer.
    pub fn parse<T>(
        source: &'s str,
        advance: fn(&mut Stream<'_>),
        start: impl FnOnce(&mut Self, Level) -> Option<T>,
    ) -> Option<T> {
        if source.len() > MAX_SOURCE_LEN {
            return None;
        }
        let stack_left = OWNED_STACK_BYTES as u32 / SHARE_OF_LIMITS;
        let mut direct = Direct {
            stream: Stream::new(source, beginning(source)),
            advance,
            taken: 0,
            stack: StackRange::from_here(stack_left as usize),
            spare: S::default(),
            language: PhantomData,
        };
        direct.bump();
        let data = start(&mut direct, Level { start: 0, depth: 0, stack_left })?;
        (direct.stream.kind == END).then_some(data)
    }

    /// Begins a value of the type `T` inside `outer`, unless that is too deep.
    #[inline]
    pub fn enter<T: OwnRule<'s, L>>(&self, outer: Level) -> Option<Level> {
        let stack_left = outer.stack_left.checked_sub(T::STACK_BYTES.try_into().ok()?)?;
        let fits = outer.depth < L::tables().nesting_limit / SHARE_OF_LIMITS;
        let start = self.stream.span.start as u32;
        (fits && self.stack.holds_here()).then_some(Level {
            start,
            depth: outer.depth + 1,
            stack_left,
        })
    }

    /// The bytes from the start of `level` to the last token that was taken. The root has all.
    #[inline]
    pub fn span(&self, level: Level) -> Range<usize> {
        if level.depth == 1 {
            0..self.stream.source.len()
        } else {
            level.start as usize..self.taken
        }
    }

    /// The kind of the current token. There always is one.
    #[inline]
    pub fn token(&self) -> Option<L::Token> {
        Some(L::token(self.stream.kind))
    }

    /// Whether the current token is wanted.
    #[inline]
    pub fn at(&self, wanted: impl Wanted) -> bool {
        wanted.admits(Symbol::token(self.stream.kind))
    }

    /// Goes to the next token.
    #[inline]
    pub fn bump(&mut self) {
        self.taken = self.stream.span.end;
        (self.advance)(&mut self.stream);
    }

    /// Passes over the current token if it is wanted.
    #[inline]
    pub fn eat(&mut self, wanted: impl Wanted) -> bool {
        let found = self.at(wanted);
        if found {
            self.bump();
        }
        found
    }

    /// Passes over the current token, which must be wanted.
    #[inline]
    pub fn skip(&mut self, wanted: impl Wanted) -> Option<()> {
        self.eat(wanted).then_some(())
    }

    /// Takes the current token, which must be wanted.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn take<T: Leaf<'s>>(&mut self, wanted: impl Wanted) -> Option<T> {
        let span = self.stream.span.clone();
        let text = self.stream.source.get(span.clone())?;
        self.skip(wanted)?;
        Some(T::leaf(text.into(), span))
    }
}

/// Makes the vectors for lists of one type, whose lengths are known only at their ends.
///
/// Data tends to be regular, so a list begins with room for as many items as the last one had that
/// was as deep. It then seldom moves, and lies before its items in memory, in the order of a visit.
pub struct Buffers<T> {
    /// For each depth.
    last_lens: Vec<usize>,
    /// How many lists are being gathered.
    depth: usize,
    items: PhantomData<T>,
}

impl<T> Default for Buffers<T> {
    #[inline]
    fn default() -> Self {
        Buffers { last_lens: Vec::new(), depth: 0, items: PhantomData }
    }
}

impl<T> Buffers<T> {
    /// A list of more bytes than these keeps its spare room, and is no guide to the next.
    const LONG: usize = 1 << 16;

    /// An empty vector.
    #[inline]
    pub fn take(&mut self) -> Vec<T> {
        if self.depth == self.last_lens.len() {
            self.last_lens.push(0);
        }
        self.depth += 1;
        Vec::with_capacity(self.last_lens[self.depth - 1])
    }

    /// The list that was gathered in `buffer`.
    #[inline]
    pub fn finish(&mut self, mut buffer: Vec<T>) -> Vec<T> {
        self.depth -= 1;
        if size_of_val(&buffer[..]) <= Self::LONG {
            self.last_lens[self.depth] = buffer.len();
            buffer.shrink_to_fit();
        }
        buffer
    }
}
