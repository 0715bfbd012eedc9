//! What a condition can ask about a token, apart from its kind.
//!
//! Take `call = NAME @same_line "(" ")"`. To that rule, a `(` on the same line and a `(` on a new
//! one are two terminals. So each token has a *situation*, which is a word of the flags below, and
//! every condition that is not about kinds is a test of some of those bits.

use alloc::borrow::Cow;

/// The number of the token's text among `Conditions::spellings`, from 1. It is 0 for other texts.
pub const TEXT: u16 = 0x7F << 1;
/// Trivia stands before the token.
pub const SPACED: u16 = 1 << 8;
/// That trivia holds a line break, or the token is the first of the input or its end.
pub const NEW_LINE: u16 = 1 << 9;
/// The class of the token before this one. Two tokens are in one class if no `@after` tells them
/// apart.
pub const LAST: u16 = 0x3F << 10;

/// The flags that speak of the trivia.
pub(crate) const GAP: u16 = SPACED | NEW_LINE;

/// The situation in which the bits of `field` hold this number.
pub const fn with_number(field: u16, number: u16) -> u16 {
    number << field.trailing_zeros()
}

pub(crate) const fn number(field: u16, situation: u16) -> u16 {
    (situation & field) >> field.trailing_zeros()
}

/// A text that a condition asks for, and that is no token of the grammar.
#[derive(Clone, Debug)]
pub struct Spelling {
    pub(crate) text: Cow<'static, str>,
    ignores_case: bool,
}

impl Spelling {
    pub const fn new(text: Cow<'static, str>, ignores_case: bool) -> Spelling {
        Spelling { text, ignores_case }
    }

    #[inline]
    fn matches(&self, text: &[u8]) -> bool {
        let own = self.text.as_bytes();
        if self.ignores_case { own.eq_ignore_ascii_case(text) } else { own == text }
    }
}

/// What the conditions of one grammar ask about.
#[derive(Clone, Debug)]
pub struct Conditions {
    /// The flags that any condition tests.
    pub(crate) mask: u16,
    pub(crate) spellings: Cow<'static, [Spelling]>,
    /// How many of those, from the first on, an `@after` asks for.
    last_spellings: u16,
    /// The class of each kind of token. Those that it leaves out have the class 0.
    classes: Cow<'static, [u8]>,
}

impl Conditions {
    /// For a grammar whose only conditions are those of `%tight`.
    pub(crate) const TIGHT: &Conditions =
        &Conditions::new(SPACED, Cow::Borrowed(&[]), 0, Cow::Borrowed(&[]));

    pub const fn new(
        mask: u16,
        spellings: Cow<'static, [Spelling]>,
        last_spellings: u16,
        classes: Cow<'static, [u8]>,
    ) -> Conditions {
        Conditions { mask, spellings, last_spellings, classes }
    }

    /// The flags `NEW_LINE` and `TEXT` of a token that has this text, and this trivia before it.
    #[inline(never)]
    pub(crate) fn situation(&self, trivia: &[u8], text: &[u8]) -> u16 {
        let line = if has_break(trivia) { NEW_LINE } else { 0 };
        (line | self.text(text)) & self.mask
    }

    #[inline]
    pub(crate) fn text(&self, text: &[u8]) -> u16 {
        let index = self.spellings.iter().position(|spelling| spelling.matches(text));
        with_number(TEXT, index.map_or(0, |index| index as u16 + 1))
    }

    /// The flags `LAST` of whatever comes after a token of this kind and situation.
    #[inline]
    pub(crate) fn after(&self, kind: u16, situation: u16) -> u16 {
        let class = self.classes.get(usize::from(kind)).map_or(0, |&class| u16::from(class));
        let text = Some(number(TEXT, situation)).filter(|&text| text <= self.last_spellings);
        with_number(LAST, class * (self.last_spellings + 1) + text.unwrap_or(0))
    }

    /// The text that the token has, if a condition asks for that text.
    #[inline]
    pub(crate) fn spelling(&self, situation: u16) -> Option<&str> {
        self.numbered(number(TEXT, situation))
    }

    /// Like `spelling`, for the token before.
    #[inline]
    pub(crate) fn last_spelling(&self, situation: u16) -> Option<&str> {
        self.numbered(number(LAST, situation) % (self.last_spellings + 1))
    }

    /// The flags `TEXT` that a token can have, and first those of a token that has none of the texts.
    pub(crate) fn texts(&self) -> impl Iterator<Item = u16> + use<> {
        (0..=self.spellings.len() as u16).map(|number| with_number(TEXT, number))
    }

    #[inline]
    fn numbered(&self, number: u16) -> Option<&str> {
        self.spellings.get(usize::from(number.checked_sub(1)?)).map(|it| &*it.text)
    }
}

#[inline]
pub(crate) fn has_break(text: &[u8]) -> bool {
    text.iter().any(|byte| matches!(byte, b'\n' | b'\r'))
}
