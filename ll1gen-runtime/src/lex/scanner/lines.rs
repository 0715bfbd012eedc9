//! What a scanner does about line ends, brackets and indentation.

use super::{Bookmark, Scanner, Text};
use crate::collections::Stack;
use crate::lex::layout::{Line, Margin, Shift};
use crate::lex::tokens::{END, Fault, INVALID, Tokens};

impl Scanner<'_> {
    /// The kind that a line break has at `bookmark`: the end of a line, or trivia.
    #[inline(always)]
    pub(super) fn break_line(&self, bookmark: &mut Bookmark) -> u16 {
        let Some(layout) = &self.lexer.layout else { return INVALID };
        if bookmark.line != Line::MayEnd || !bookmark.openers.is_empty() {
            return layout.skipped_as;
        }
        bookmark.line = Line::Fresh;
        layout.seen_as
    }

    /// Whether the next token begins a line, so that tokens for indentation may have to come first.
    #[inline(always)]
    pub(super) fn awaits_margin(&self, bookmark: Bookmark) -> bool {
        !matches!(bookmark.line, Line::GoesOn | Line::MayEnd) && self.indentation().is_some()
    }

    /// Keeps track of the line and of the brackets.
    #[inline(always)]
    pub(super) fn note(&mut self, bookmark: &mut Bookmark, kind: u16) {
        let role = self.roles[usize::from(kind)];
        bookmark.line = if role.may_end_line { Line::MayEnd } else { Line::GoesOn };
        if role.is_bracket {
            bookmark.openers = self.after_bracket(bookmark.openers, kind);
        }
    }

    fn after_bracket(&mut self, openers: Stack, kind: u16) -> Stack {
        let brackets = self.lexer.layout.as_ref().map_or(&[][..], |layout| layout.brackets);
        match self.stacks.pop(openers) {
            Some((open, outer)) if brackets.contains(&(open, kind)) => outer,
            _ if brackets.iter().any(|pair| pair.0 == kind) => self.stacks.push(openers, kind),
            _ => openers,
        }
    }

    /// Adds the token for indentation that must come before the first token of a line, if there is
    /// one. That first token is at `here`. The trivia before it began at `before`, and at the index
    /// `mark` in `out`.
    pub(super) fn shift(
        &mut self,
        text: &Text<'_>,
        here: Bookmark,
        before: Bookmark,
        mark: usize,
        out: &mut Tokens,
    ) -> Option<(Bookmark, u16)> {
        let (indent, _) = self.indentation()?;
        if here.line == Line::Fresh {
            let margin = Margin::of(text.source.as_bytes(), before.offset(), here.offset())?;
            match margin.shift(here.levels, &self.margins) {
                Shift::Deeper { is_exact } => {
                    out.push(indent, here.offset());
                    let levels = self.margins.push(here.levels, margin);
                    return Some((
                        Bookmark { levels, line: Line::judged(is_exact), ..here },
                        indent,
                    ));
                }
                // A block ends with its last line, and not with the comments before the next.
                Shift::Back { to, is_exact } if to != here.levels => {
                    out.truncate(mark);
                    let mut bookmark = Bookmark { line: Line::Leaving { to, is_exact }, ..before };
                    let kind = self.leave(&mut bookmark, out);
                    return Some((bookmark, kind));
                }
                Shift::Back { is_exact: true, .. } => return None,
                Shift::Back { is_exact: false, .. } => {}
            }
        }
        out.push_broken(indent, here.offset(), Fault::Misindented);
        Some((Bookmark { line: Line::GoesOn, ..here }, INVALID))
    }

    /// Closes the innermost block.
    pub(super) fn leave(&mut self, bookmark: &mut Bookmark, out: &mut Tokens) -> u16 {
        let dedent = self.indentation().map_or(INVALID, |(_, dedent)| dedent);
        bookmark.levels = self.margins.pop(bookmark.levels).unwrap_or_default().1;
        if let Line::Leaving { to, is_exact } = bookmark.line
            && to == bookmark.levels
        {
            bookmark.line = Line::judged(is_exact);
        }
        out.push(dedent, bookmark.offset());
        dedent
    }

    /// At the end of the input, the last line ends and then the blocks do.
    #[cold]
    pub(super) fn finish(
        &mut self,
        bookmark: &mut Bookmark,
        before: Bookmark,
        mark: usize,
        out: &mut Tokens,
    ) -> u16 {
        let kind = match self.lexer.layout.filter(|_| bookmark.openers.is_empty()) {
            Some(layout) if bookmark.line == Line::MayEnd => {
                bookmark.line = Line::Fresh;
                layout.seen_as
            }
            Some(_) if !bookmark.levels.is_empty() => {
                out.truncate(mark);
                let line = Line::Leaving { to: Stack::default(), is_exact: true };
                *bookmark = Bookmark { line, ..before };
                return self.leave(bookmark, out);
            }
            _ => END,
        };
        out.push(kind, bookmark.offset());
        kind
    }
}
