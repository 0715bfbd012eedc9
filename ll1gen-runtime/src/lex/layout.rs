//! Line ends and indentation as tokens.

use core::cmp::Ordering;

use crate::collections::{Stack, StackPool};

const TAB_STOP: u32 = 8;

/// What `%newline` and `%indent` declare.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    pub(crate) newline: u16,
    pub(crate) seen_as: u16,
    pub(crate) skipped_as: u16,
    pub(crate) brackets: &'a [(u16, u16)],
    pub(crate) blocks: &'a [(u16, u16)],
    pub(crate) after: &'a [u16],
    pub(crate) not_before: &'a [u16],
    pub(crate) also: &'a [u16],
    pub(crate) indentation: Option<(u16, u16)>,
}

impl<'a> Layout<'a> {
    /// The lexicon's token `newline` becomes `seen_as` where it ends a line that has a token, and
    /// the trivia `skipped_as` elsewhere.
    pub const fn new(newline: u16, seen_as: u16, skipped_as: u16) -> Layout<'a> {
        Layout {
            newline,
            seen_as,
            skipped_as,
            brackets: &[],
            blocks: &[],
            after: &[],
            not_before: &[],
            also: &[],
            indentation: None,
        }
    }

    /// No line ends between one of these openers and its closer.
    pub const fn outside(self, brackets: &'a [(u16, u16)]) -> Layout<'a> {
        Layout { brackets, ..self }
    }

    /// Lines end again between one of these openers and its closer. The innermost open pair of
    /// these and those of [`Layout::outside`] decides.
    pub const fn inside(self, blocks: &'a [(u16, u16)]) -> Layout<'a> {
        Layout { blocks, ..self }
    }

    /// A line ends only after one of these tokens.
    pub const fn after(self, after: &'a [u16]) -> Layout<'a> {
        Layout { after, ..self }
    }

    /// A line does not end if the next token is one of these.
    pub const fn not_before(self, not_before: &'a [u16]) -> Layout<'a> {
        Layout { not_before, ..self }
    }

    /// Trivia of these kinds counts as a line break if it holds one. The line end is then an empty
    /// token before it.
    pub const fn also(self, also: &'a [u16]) -> Layout<'a> {
        Layout { also, ..self }
    }

    /// Adds empty tokens where a line begins deeper than the one before, or less deep.
    pub const fn with_indentation(self, indent: u16, dedent: u16) -> Layout<'a> {
        Layout { indentation: Some((indent, dedent)), ..self }
    }

    /// The openers and closers of `outside` and of `inside`.
    pub(crate) fn pairs(&self) -> impl Iterator<Item = &'a (u16, u16)> + use<'a> {
        self.brackets.iter().chain(self.blocks)
    }
}

/// How far a line is indented.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Margin {
    columns: u32,
    characters: u32,
}

impl Margin {
    /// The margin of the line that the token at `start` begins, after trivia from the offset
    /// `from`. `None` if the token before it stands on that line too.
    pub fn of(text: &[u8], from: usize, start: usize) -> Option<Margin> {
        let is_break = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let line = match text[from..start].iter().rposition(is_break) {
            Some(last) => from + last + 1,
            None => {
                let before = text[..from].iter().rposition(|byte| !matches!(byte, b' ' | b'\t'));
                let before = &text[..before.map_or(0, |last| last + 1)];
                let is_first = before == "\u{feff}".as_bytes();
                (is_first || before.last().is_none_or(is_break)).then_some(before.len())?
            }
        };
        let mut margin = Margin::default();
        for byte in &text[line..] {
            let Margin { columns, characters } = margin;
            margin = match byte {
                b' ' => Margin { columns: columns.saturating_add(1), characters: characters + 1 },
                b'\t' => {
                    let columns = (columns - columns % TAB_STOP).saturating_add(TAB_STOP);
                    Margin { columns, characters: characters + 1 }
                }
                b'\x0C' => Margin::default(),
                _ => break,
            };
        }
        Some(margin)
    }

    /// What a line with this margin means, where `levels` are those of the open blocks.
    pub fn shift(self, mut levels: Stack, margins: &StackPool<Margin>) -> Shift {
        let mut inner: Option<(Margin, Stack)> = None;
        loop {
            let (level, outer) = margins.pop(levels).unwrap_or_default();
            // As in Python, the meaning must not depend on the width of a tab.
            let is_clear =
                self.columns.cmp(&level.columns) == self.characters.cmp(&level.characters);
            return match (self.columns.cmp(&level.columns), inner) {
                (Ordering::Less, _) => {
                    (inner, levels) = (Some((level, levels)), outer);
                    continue;
                }
                (Ordering::Equal, _) => Shift::Back { to: levels, is_exact: is_clear },
                (Ordering::Greater, None) => Shift::Deeper { is_exact: is_clear },
                (Ordering::Greater, Some((deeper, deeper_levels))) => {
                    let is_outer = self.columns - level.columns < deeper.columns - self.columns;
                    Shift::Back {
                        to: if is_outer { levels } else { deeper_levels },
                        is_exact: false,
                    }
                }
            };
        }
    }
}

/// A line that is not exactly on a level is taken as on the nearest.
pub(crate) enum Shift {
    Deeper { is_exact: bool },
    Back { to: Stack, is_exact: bool },
}

/// How far a logical line has come.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Line {
    /// It has no token yet.
    #[default]
    Fresh,
    /// Blocks are being closed before its first token.
    Leaving {
        to: Stack,
        is_exact: bool,
    },
    /// Its first token is still to come, after an error about its margin.
    Misindented,
    /// A line break here is trivia.
    GoesOn,
    MayEnd,
}

impl Line {
    /// The state of a line once its margin has been compared with those of the open blocks.
    pub fn judged(is_exact: bool) -> Line {
        if is_exact { Line::GoesOn } else { Line::Misindented }
    }
}
