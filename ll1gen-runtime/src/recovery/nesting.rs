//! The brackets that are open, and how well the indentation agrees with them.
//!
//! A bracket is open from the token after which its closer must come. So `function` is an opener
//! although its `end` stands in another rule, and `<` is none where it compares.

use alloc::vec::Vec;

use super::token::{Origin, Token};
use crate::recogniser::{Configuration, PendingClosers};
use crate::tables::Tables;

/// A token that opens more brackets than this counts as opening one.
const MOST_OPENED: u32 = 4;

/// An open bracket. The input as a whole counts as the outermost one, with the depth 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Bracket {
    pub opener: Token,
    /// Whether the tables list `opener` and this bracket's closer as a pair.
    pub is_paired: bool,
    /// How many brackets are open.
    pub depth: u32,
    /// The margin of the line that opened it, at which its closer belongs.
    pub opener_margin: u8,
    /// The margin at which its lines belong, once there is one.
    body: Option<u8>,
    /// The margin of the last line that began directly in it, or else that of its opener.
    pub margin: u8,
    /// The configuration before its last line, leaving aside lines such as `else`.
    pub last_line: Option<Configuration>,
    /// An inner opener whose closer lines up with this bracket. It is probably the one that is
    /// unclosed.
    pub unclosed_inner: Option<Token>,
    /// The first closer within it that is indented further than its opener.
    pub early_closer: Option<Token>,
    /// An index into `Outer`.
    outer: u32,
}

/// The brackets round the innermost ones. All parse states share this list.
pub(super) type Outer = Vec<Bracket>;

/// A token that has been taken.
pub(super) struct Taken<'a> {
    pub token: Token,
    pub before: Configuration,
    /// The closers that must still come after it.
    pub closers: PendingClosers,
    /// Whether it divides the body of a bracket, as `else` does. The argument is the configuration
    /// before a line outside the bracket.
    pub divides: &'a dyn Fn(Option<Configuration>) -> bool,
    /// How its line relates to an earlier one, given the configuration before that.
    pub relation: &'a dyn Fn(Configuration) -> LineRelation,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LineRelation {
    /// The token begins another line of the same kind.
    Sibling,
    /// The token continues the earlier line, although it could have begun one of the same kind.
    Continuation,
    /// The token could not have begun the earlier line.
    Unrelated,
}

/// How well a line is indented. The number is its penalty.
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
    /// Opens and closes brackets for a token. If that begins a line, says how well the line is
    /// indented.
    #[inline]
    pub fn take(&mut self, taken: &Taken, outer: &mut Outer, tables: &Tables) -> Fit {
        let Taken { token, closers, .. } = *taken;
        let pairs =
            || closers.first.is_some_and(|first| tables.brackets.contains(&(token.kind, first)));
        if closers.count < self.depth {
            let indent_penalty = match token.margin {
                Some(margin) => margin != self.opener_margin,
                None => {
                    token.origin == Origin::Inserted
                        && self.body.is_some_and(|body| body <= self.opener_margin)
                }
            };
            while closers.count < self.depth {
                self.close(token, outer);
            }
            return if indent_penalty { Fit::Wrong } else { Fit::Right };
        }
        // A closer may be pending long before its opener comes, as `end` is after Pascal's
        // `procedure`.
        let opens_late = closers.count == self.depth && !self.is_paired && pairs();
        let fit = token
            .margin
            .map_or(Fit::Right, |margin| self.begin_line(margin, taken, opens_late, outer));
        while closers.count > self.depth {
            outer.push(*self);
            // One token can make any number of closers pending, or leave no way to the end.
            let depth = if closers.count - self.depth > MOST_OPENED {
                closers.count
            } else {
                self.depth + 1
            };
            let (opener_margin, outer) = (self.margin, outer.len() as u32 - 1);
            let is_paired = depth == closers.count && pairs();
            let inner = Bracket { opener: token, is_paired, depth, outer, ..Bracket::default() };
            *self = Bracket { opener_margin, margin: opener_margin, ..inner };
        }
        if opens_late {
            self.opener_margin = token.margin.unwrap_or(self.opener_margin);
            *self = Bracket {
                opener: token,
                is_paired: true,
                body: None,
                margin: self.opener_margin,
                ..*self
            };
        }
        fit
    }

    pub fn outer(&self, outer: &Outer) -> Option<Bracket> {
        (self.depth > 0).then(|| outer[self.outer as usize])
    }

    /// How long the list of outer brackets must be for this one.
    pub fn outer_count(&self) -> usize {
        self.outer as usize + 1
    }

    fn begin_line(&mut self, margin: u8, taken: &Taken, opens_late: bool, outer: &Outer) -> Fit {
        self.margin = margin;
        let is_level = self.depth > 0 && margin == self.opener_margin && self.body != Some(margin);
        if opens_late || is_level && (taken.divides)(outer[self.outer as usize].last_line) {
            return Fit::Right;
        }
        let relation = self.last_line.map_or(LineRelation::Sibling, taken.relation);
        if relation != LineRelation::Sibling && self.body.is_some_and(|body| margin > body) {
            return Fit::Odd;
        }
        self.last_line = Some(taken.before);
        match self.body.replace(margin) {
            Some(body) if margin == body && relation != LineRelation::Continuation => Fit::Right,
            Some(body) if margin < body && margin > self.opener_margin => Fit::Odd,
            None if self.depth == 0 || margin > self.opener_margin => Fit::Right,
            Some(body) if margin < body && self.depth == 0 => Fit::Odd,
            _ => Fit::Wrong,
        }
    }

    fn close(&mut self, closer: Token, outer: &Outer) {
        let inner = core::mem::replace(self, outer[self.outer as usize]);
        let Some(margin) = closer.margin.filter(|_| closer.origin == Origin::Written) else {
            return;
        };
        if margin > inner.opener_margin {
            self.early_closer = self.early_closer.or(inner.early_closer).or(Some(closer));
        } else if margin < inner.opener_margin {
            self.unclosed_inner =
                self.unclosed_inner.or(inner.unclosed_inner).or(Some(inner.opener));
        }
    }
}
