//! The brackets that are open, and how well the indentation agrees with them.
//!
//! A bracket is open from the token after which its closer must come. So `function` is an opener
//! although its `end` stands in another rule, and `<` is none where it compares.

use alloc::vec::Vec;

use super::word::{Origin, Word};
use crate::recogniser::{Configuration, PendingClosers};
use crate::tables::Tables;

/// A token that opens more brackets than this counts as opening one.
const MOST_OPENED: u32 = 4;

/// The innermost open bracket of a reading. The outermost is the input itself.
#[derive(Clone, Copy, Default)]
pub(super) struct Bracket {
    pub opener: Word,
    /// The tables know `opener` as one of this bracket's closer.
    pub is_paired: bool,
    /// How many brackets are open.
    pub depth: u32,
    /// The margin of the line that opened it, at which its closer belongs.
    pub anchor: u8,
    /// The margin at which its lines belong, once there is one.
    body: Option<u8>,
    /// That of the last line that began directly in it, or else the anchor.
    pub margin: u8,
    /// The readings before the last line that is not a divider.
    pub last_line: Option<Configuration>,
    /// An opener within it that took a closer which lines up with this one.
    pub robber: Option<Word>,
    /// The first closer within it that is indented further than its opener.
    pub early_closer: Option<Word>,
    /// An index into `Outer`.
    outer: u32,
}

/// The brackets round the innermost, which all readings share.
pub(super) type Outer = Vec<Bracket>;

/// A token that has been taken.
pub(super) struct Taken<'a> {
    pub word: Word,
    pub before: Configuration,
    /// What is owed after it.
    pub closers: PendingClosers,
    /// Whether it parts the body of a bracket, as `else` does, given a line outside it.
    pub divides: &'a dyn Fn(Option<Configuration>) -> bool,
    /// What it is to the line that began with these readings.
    pub standing: &'a dyn Fn(Configuration) -> Standing,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It begins another like it.
    Sibling,
    /// It goes on with it, although it could have begun one like it.
    Continuation,
    /// It could not have begun that line.
    Stranger,
}

/// How a line is indented. Each is as bad as its number.
#[derive(Clone, Copy)]
pub(super) enum Fit {
    Right = 0,
    /// It continues a line, or is less deep than the one before.
    Odd = 1,
    /// It is no deeper than its opener, or deeper than the line before for no reason. Or it is a
    /// closer that does not line up, or continues a line and is no deeper.
    Wrong = 2,
}

impl Bracket {
    /// If the token begins a line, says how badly that is indented for its brackets.
    #[inline]
    pub fn take(&mut self, taken: &Taken, outer: &mut Outer, tables: &Tables) -> Fit {
        let Taken { word, closers, .. } = *taken;
        let pairs =
            || closers.first.is_some_and(|first| tables.brackets.contains(&(word.kind, first)));
        if closers.count < self.depth {
            let misfits = match word.margin {
                Some(margin) => margin != self.anchor,
                None => {
                    word.origin == Origin::Inserted
                        && self.body.is_some_and(|body| body <= self.anchor)
                }
            };
            while closers.count < self.depth {
                self.close(word, outer);
            }
            return if misfits { Fit::Wrong } else { Fit::Right };
        }
        // A heading may promise a closer long before its opener comes, as `procedure` does.
        let opens_late = closers.count == self.depth && !self.is_paired && pairs();
        let fit = word
            .margin
            .map_or(Fit::Right, |margin| self.begin_line(margin, taken, opens_late, outer));
        while closers.count > self.depth {
            outer.push(*self);
            // A grammar can make a token owe any number of closers, or leave no way to the end.
            let depth = if closers.count - self.depth > MOST_OPENED {
                closers.count
            } else {
                self.depth + 1
            };
            let (anchor, outer) = (self.margin, outer.len() as u32 - 1);
            let is_paired = depth == closers.count && pairs();
            let inner = Bracket { opener: word, is_paired, depth, outer, ..Bracket::default() };
            *self = Bracket { anchor, margin: anchor, ..inner };
        }
        if opens_late {
            self.anchor = word.margin.unwrap_or(self.anchor);
            *self =
                Bracket { opener: word, is_paired: true, body: None, margin: self.anchor, ..*self };
        }
        fit
    }

    pub fn outer(&self, outer: &Outer) -> Option<Bracket> {
        (self.depth > 0).then(|| outer[self.outer as usize])
    }

    /// How much of `Outer` it refers to.
    pub fn outer_count(&self) -> usize {
        self.outer as usize + 1
    }

    fn begin_line(&mut self, margin: u8, taken: &Taken, opens_late: bool, outer: &Outer) -> Fit {
        self.margin = margin;
        let is_level = self.depth > 0 && margin == self.anchor && self.body != Some(margin);
        if opens_late || is_level && (taken.divides)(outer[self.outer as usize].last_line) {
            return Fit::Right;
        }
        let standing = self.last_line.map_or(Standing::Sibling, taken.standing);
        if standing != Standing::Sibling && self.body.is_some_and(|body| margin > body) {
            return Fit::Odd;
        }
        self.last_line = Some(taken.before);
        match self.body.replace(margin) {
            Some(body) if margin == body && standing != Standing::Continuation => Fit::Right,
            Some(body) if margin < body && margin > self.anchor => Fit::Odd,
            None if self.depth == 0 || margin > self.anchor => Fit::Right,
            Some(body) if margin < body && self.depth == 0 => Fit::Odd,
            _ => Fit::Wrong,
        }
    }

    fn close(&mut self, closer: Word, outer: &Outer) {
        let inner = core::mem::replace(self, outer[self.outer as usize]);
        let Some(margin) = closer.margin.filter(|_| closer.origin == Origin::Written) else {
            return;
        };
        if margin > inner.anchor {
            self.early_closer = self.early_closer.or(inner.early_closer).or(Some(closer));
        } else if margin < inner.anchor {
            self.robber = self.robber.or(inner.robber).or(Some(inner.opener));
        }
    }
}
