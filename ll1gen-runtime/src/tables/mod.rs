//! A grammar's plan as data. Error recovery reads it, and so does the interpreter.

mod extensions;
mod op;
pub mod situation;

use alloc::borrow::Cow;
use core::ops::Range;

pub use extensions::Extensions;
pub(crate) use op::{Control, Requirement, Test};
pub use op::{Op, Place, UNNAMED};
pub use situation::{Conditions, Spelling};

/// A token or a rule: how the grammar spells it, and how messages speak of it.
#[derive(Clone, Debug)]
pub struct Name {
    pub text: Cow<'static, str>,
    pub description: Cow<'static, str>,
    pub is_literal: bool,
}

impl Name {
    pub const fn new(text: &'static str, description: &'static str) -> Name {
        let (text, description) = (Cow::Borrowed(text), Cow::Borrowed(description));
        Name { text, description, is_literal: false }
    }

    pub const fn literal(text: &'static str, description: &'static str) -> Name {
        let (text, description) = (Cow::Borrowed(text), Cow::Borrowed(description));
        Name { text, description, is_literal: true }
    }
}

/// The function of a rule.
#[derive(Clone, Copy, Debug)]
pub struct Function {
    pub rule: u16,
    /// The index of its first operation.
    pub entry: u32,
    /// How many marks it holds at once.
    pub marks: u32,
    /// Of the rules that could start at an error, a message names the one with the highest.
    pub prominence: u32,
}

impl Function {
    /// The number of words that one takes in [`Tables::functions`].
    const WORDS: usize = 4;

    pub fn encode(self) -> [u32; Function::WORDS] {
        [self.rule.into(), self.entry, self.marks, self.prominence]
    }
}

#[derive(Clone, Debug)]
pub struct Tables {
    /// The end of input, the invalid token, the tokens of rules, and from `first_trivia` the trivia.
    pub tokens: Cow<'static, [Name]>,
    pub first_trivia: u16,
    pub rules: Cow<'static, [Name]>,
    /// The messages of error productions.
    pub mistakes: Cow<'static, [Cow<'static, str>]>,
    /// Each opening token, with a token that closes it.
    pub brackets: Cow<'static, [(u16, u16)]>,
    /// The operators that cannot be chained.
    pub nonassoc: Cow<'static, [u16]>,
    /// The function of each start rule.
    pub starts: Cow<'static, [u16]>,
    pub nesting_limit: u32,
    /// Encoded [`Function`]s.
    pub functions: Cow<'static, [u32]>,
    /// Encoded [`Op`]s.
    pub code: Cow<'static, [u32]>,
    /// Bit sets of the tokens before `first_trivia`, each in as few words as those need.
    pub sets: Cow<'static, [u64]>,
}

impl Tables {
    #[inline]
    pub fn function(&self, index: u16) -> Function {
        let words = self.functions.as_chunks::<{ Function::WORDS }>().0[usize::from(index)];
        Function { rule: words[0] as u16, entry: words[1], marks: words[2], prominence: words[3] }
    }

    #[inline(never)]
    pub(crate) fn is_opener(&self, kind: u16) -> bool {
        self.brackets.iter().any(|pair| pair.0 == kind)
    }

    #[inline(never)]
    pub(crate) fn is_closer(&self, kind: u16) -> bool {
        self.brackets.iter().any(|pair| pair.1 == kind)
    }

    // Inlined, decoding and the caller's `match` become one jump.
    #[inline(always)]
    pub fn op(&self, index: u32) -> (Op, u32) {
        let words = self.code.as_chunks::<{ Op::WORDS }>().0[index as usize];
        (Op::decode(words[0], words[1]), words[2])
    }

    /// The first operation from `place` on that depends on the input, or `None` if the function returns
    /// before any.
    #[inline(never)]
    pub(crate) fn next_to_read(&self, mut place: Place) -> Option<Place> {
        loop {
            let (control, next) = self.control(place.at);
            place.at = match control {
                Control::Pass => next,
                Control::Test(Test::Level(test)) if test.admits(place.level) => next,
                Control::Test(Test::Level(_)) => place.at + 1,
                Control::Return => return None,
                _ => return Some(place),
            };
        }
    }

    /// What an operation means for the language, and the operation after it. It is not inlined, and so
    /// is for code that seldom runs.
    #[inline(never)]
    pub(crate) fn control(&self, index: u32) -> (Control, u32) {
        let (op, next) = self.op(index);
        (op.control(), next)
    }

    #[inline]
    pub(crate) fn set_words(&self) -> usize {
        usize::from(self.first_trivia).div_ceil(64)
    }

    #[inline]
    pub fn set(&self, index: u32) -> &[u64] {
        &self.sets[index as usize * self.set_words()..][..self.set_words()]
    }

    /// Follows the jumps and the tests of the current token's `kind` from `at` on, within `ops`.
    #[inline]
    pub(crate) fn past_tests_of(&self, kind: u16, mut at: u32, ops: &Range<u32>) -> u32 {
        let (words, column) = (self.set_words(), &self.sets[usize::from(kind / 64)..]);
        let holds = |set: u32| column[set as usize * words] >> (kind % 64) & 1 == 1;
        while ops.contains(&at) {
            at = match self.op(at) {
                (Op::IfAt { ahead: 0, set }, _) if !holds(set) => at + 1,
                (Op::IfAt { ahead: 0, .. } | Op::Jump, next) => next,
                _ => break,
            };
        }
        at
    }

    pub(crate) fn token(&self, kind: u16) -> &Name {
        &self.tokens[usize::from(kind)]
    }

    pub(crate) fn rule(&self, rule: u16) -> &Name {
        &self.rules[usize::from(rule)]
    }

    #[doc(hidden)]
    pub fn ops(&self) -> impl Iterator<Item = Op> {
        (0..self.op_count() as u32).map(|at| self.op(at).0)
    }

    pub(crate) fn op_count(&self) -> usize {
        self.code.len() / Op::WORDS
    }
}

#[inline]
pub(crate) fn contains(set: &[u64], kind: u16) -> bool {
    set.get(usize::from(kind / 64)).is_some_and(|word| word >> (kind % 64) & 1 == 1)
}

/// The token of a set that has exactly one.
pub(crate) fn only_member(set: &[u64]) -> Option<u16> {
    let mut used = set.iter().enumerate().filter(|(_, word)| **word != 0);
    let (index, word) = used.next()?;
    let is_single = word.is_power_of_two() && used.next().is_none();
    is_single.then(|| (64 * index) as u16 + word.trailing_zeros() as u16)
}
