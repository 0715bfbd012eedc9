//! What a scanner does about line ends, brackets and indentation.

use super::{Bookmark, Scanner, Text};
use crate::collections::Stack;
use crate::lex::context::Context;
use crate::lex::layout::{Line, Margin, Shift};
use crate::lex::tokens::{END, Fault, INVALID, Tokens};
use crate::tables::situation::has_break;

impl Scanner<'_> {
    /// The kind that a line break has at `bookmark`: the end of a line, or trivia.
    #[inline(always)]
    pub(super) fn break_line(&self, bookmark: &mut Bookmark) -> u16 {
        let Some(layout) = &self.lexer.layout else { return INVALID };
        if bookmark.line != Line::MayEnd || self.is_bracketed(bookmark.openers) {
            return layout.skipped_as;
        }
        bookmark.line = Line::Fresh;
        layout.seen_as
    }

    /// Whether the innermost open pair is one of `outside`.
    #[inline(always)]
    fn is_bracketed(&self, openers: Stack) -> bool {
        let blocks = self.lexer.layout.as_ref().map_or(&[][..], |layout| layout.blocks);
        let is_block = |(open, _)| blocks.iter().any(|pair| pair.0 == open);
        !openers.is_empty()
            && (blocks.is_empty() || !self.stacks.pop(openers).is_some_and(is_block))
    }

    /// Applies `not before` and `also` to the lexeme from `here` to `bookmark`. If it is trivia that
    /// ends the line, `bookmark` goes back to its start, and the kind of a line end is returned.
    ///
    /// The first break after a token decides for all that follow it, so trivia is read ahead once.
    #[inline(never)]
    pub(super) fn judge_break(
        &mut self,
        text: &mut Text<'_>,
        here: Bookmark,
        bookmark: &mut Bookmark,
        kind: u16,
        context: Context,
    ) -> Option<u16> {
        let layout = self.lexer.layout.as_ref().filter(|_| here.line == Line::MayEnd)?;
        let span = here.offset()..bookmark.offset();
        let is_within_trivia =
            layout.also.contains(&kind) && has_break(&text.source.as_bytes()[span.clone()]);
        if !(is_within_trivia || kind == layout.newline) || self.is_bracketed(here.openers) {
            return None;
        }
        let context = self.after_trivia(context, text.source, span);
        if !layout.not_before.is_empty()
            && self.peek(text, *bookmark, context).is_some_and(|it| layout.not_before.contains(&it))
        {
            bookmark.line = Line::GoesOn;
            return None;
        }
        is_within_trivia.then(|| {
            *bookmark = Bookmark { line: Line::Fresh, ..here };
            layout.seen_as
        })
    }

    /// The next token, past trivia and line breaks. Under `%contextual` it must be one that can
    /// come next, since the text of any other may be a different token once the line has ended.
    fn peek(&mut self, text: &mut Text<'_>, mut at: Bookmark, context: Context) -> Option<u16> {
        while at.offset() < text.source.len() {
            let (kind, _) = self.lexeme(text, &mut at, context);
            if kind < self.tables.first_trivia && !self.roles[usize::from(kind)].is_newline {
                let can_come = !self.is_contextual() || self.contexts.has(context, kind);
                return can_come.then_some(kind);
            }
        }
        None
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
        let Some(layout) = &self.lexer.layout else { return openers };
        match self.stacks.pop(openers) {
            Some((open, outer)) if layout.pairs().any(|&pair| pair == (open, kind)) => outer,
            _ if layout.pairs().any(|pair| pair.0 == kind) => self.stacks.push(openers, kind),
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
        let kind = match self.lexer.layout.filter(|_| !self.is_bracketed(bookmark.openers)) {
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
