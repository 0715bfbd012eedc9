//! The lexer for modes, layout, contexts and conditions. All of its state is in a [`Bookmark`], so it can go on
//! from any earlier token.

mod lexeme;
mod lines;

use alloc::vec::Vec;
use core::ops::Range;

use crate::collections::{Stack, StackPool};
use crate::lex::context::{Context, ContextTable, Contexts, NextTokens};
use crate::lex::layout::{Layout, Line, Margin};
use crate::lex::lexer::{Command, Lexer};
use crate::lex::lexicon::LexMemo;
use crate::lex::tokens::{END, INVALID, Tokens};
use crate::tables::Tables;
use crate::tables::situation::has_break;

/// A text that is being lexed.
pub(crate) struct Text<'s> {
    pub source: &'s str,
    memo: LexMemo,
}

impl<'s> Text<'s> {
    pub fn new(source: &'s str) -> Text<'s> {
        Text { source, memo: LexMemo::default() }
    }
}

/// A place in a text, with all that the lexer remembers there. The default is the beginning.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bookmark {
    offset: u32,
    mode: u16,
    outer_modes: Stack,
    empty_tokens: u8,
    /// The group of the last token, for the conditions that ask about it.
    last: u8,
    line: Line,
    levels: Stack,
    /// The open pairs of `outside` and `inside`.
    openers: Stack,
}

impl Bookmark {
    /// The lexer's first state, at this offset.
    #[inline]
    pub fn at(offset: usize) -> Bookmark {
        Bookmark::default().moved_to(offset)
    }

    /// The end of the last token, before any trivia.
    #[inline]
    pub fn offset(self) -> usize {
        self.offset as usize
    }

    /// The same state elsewhere, or in another text.
    #[inline]
    pub fn moved_to(self, offset: usize) -> Bookmark {
        Bookmark { offset: offset as u32, ..self }
    }
}

/// What a kind of token does besides being a token.
#[derive(Clone, Copy, Default)]
struct Role {
    /// It has commands, or a line may end at it by `not before` or `also`.
    is_involved: bool,
    is_newline: bool,
    is_bracket: bool,
    may_end_line: bool,
}

/// Lexes one token at a time, for a lexer with modes, layout or contexts.
pub struct Scanner<'l> {
    lexer: &'l Lexer<'l>,
    tables: &'l Tables,
    contexts: Contexts,
    roles: Vec<Role>,
    /// It holds both the stacks of modes and those of open brackets.
    stacks: StackPool<u16>,
    margins: StackPool<Margin>,
}

impl<'l> Scanner<'l> {
    /// `contexts` are those of an earlier scanner for the same lexer, or none.
    pub(crate) fn new(
        lexer: &'l Lexer<'l>,
        tables: &'l Tables,
        mut contexts: Contexts,
    ) -> Scanner<'l> {
        if let Some(contextual) = lexer.contextual.filter(|_| contexts.len() == 0) {
            contexts.add_any(contextual, lexer.layout, tables);
        }
        let may_end_line = lexer.layout.is_some_and(|layout| layout.after.is_empty());
        let mut roles = alloc::vec![Role { may_end_line, ..Role::default() }; tables.tokens.len()];
        for &(kind, _) in lexer.all_commands() {
            roles[usize::from(kind)].is_involved = true;
        }
        if let Some(layout @ Layout { newline, after, not_before, also, .. }) = lexer.layout {
            roles[usize::from(newline)].is_newline = true;
            roles[usize::from(newline)].is_involved |= !not_before.is_empty();
            for &kind in also {
                roles[usize::from(kind)].is_involved = true;
            }
            for kind in layout.pairs().flat_map(|&(open, close)| [open, close]) {
                roles[usize::from(kind)].is_bracket = true;
            }
            for &kind in after.iter().chain([&INVALID]) {
                roles[usize::from(kind)].may_end_line = true;
            }
        }
        let (stacks, margins) = Default::default();
        Scanner { lexer, tables, contexts, roles, stacks, margins }
    }

    /// Adds to `out` the trivia at `bookmark` and then one token, and returns the kind of that.
    /// Where no token of `context` matches, it is the best of [`Context::ANY`], or else invalid.
    #[inline]
    pub(crate) fn next(
        &mut self,
        text: &mut Text<'_>,
        bookmark: &mut Bookmark,
        context: Context,
        out: &mut Tokens,
    ) -> u16 {
        let kind = self.scan(text, bookmark, context, out);
        self.set_last(bookmark, kind);
        kind
    }

    #[inline]
    fn set_last(&self, bookmark: &mut Bookmark, kind: u16) {
        if let Some(look_around) = self.lexer.look_around {
            bookmark.last = look_around.group(kind);
        }
    }

    fn scan(
        &mut self,
        text: &mut Text<'_>,
        bookmark: &mut Bookmark,
        mut context: Context,
        out: &mut Tokens,
    ) -> u16 {
        if let Line::Leaving { .. } = bookmark.line {
            return self.leave(bookmark, out);
        }
        let (before, mark) = (*bookmark, out.list.len());
        loop {
            let here = *bookmark;
            let start = here.offset();
            if start == text.source.len() {
                return self.finish(bookmark, before, mark, out);
            }
            let (mut kind, fault) = self.lexeme(text, bookmark, context);
            let role = self.roles[usize::from(kind)];
            if role.is_involved
                && let Some(line_end) = self.judge_break(text, here, bookmark, kind, context)
            {
                out.push(line_end, start);
                return line_end;
            }
            if role.is_newline {
                kind = self.break_line(bookmark);
            }
            if kind >= self.tables.first_trivia {
                if bookmark.offset() > start {
                    out.push(kind, start);
                    context = self.after_trivia(context, text.source, start..bookmark.offset());
                }
                continue;
            }
            if !role.is_newline
                && self.awaits_margin(here)
                && let Some(shifted) = self.shift(text, here, before, mark, out)
            {
                (*bookmark, kind) = shifted;
                return kind;
            }
            if !role.is_newline {
                self.note(bookmark, kind);
            }
            match fault {
                Some((attempted, fault)) => out.push_broken(attempted, start, fault),
                None => out.push(kind, start),
            }
            return kind;
        }
    }

    /// Adds all tokens from `bookmark` to `out`, the end included. `taken` is told of each, of
    /// whether trivia stands before it and of its bytes, and gives the context of the next.
    #[inline(always)]
    pub(crate) fn rest(
        &mut self,
        text: &mut Text<'_>,
        mut bookmark: Bookmark,
        mut context: Context,
        out: &mut Tokens,
        short_cut: impl Fn(&Self, Bookmark, Context) -> Option<(u16, usize)>,
        mut taken: impl FnMut(&mut Self, u16, bool, Range<usize>) -> Context,
    ) {
        let first_trivia = self.tables.first_trivia;
        loop {
            // This loop does what `next` would, for the tokens that are not involved and need no
            // indentation.
            let mut is_usual = !self.awaits_margin(bookmark) && bookmark.offset() >= text.memo.seen;
            let (mut is_spaced, mark) = (false, out.list.len());
            while is_usual && let Some((mut kind, end)) = short_cut(self, bookmark, context) {
                let role = self.roles[usize::from(kind)];
                if role.is_involved {
                    break;
                } else if role.is_newline {
                    kind = self.break_line(&mut bookmark);
                    is_usual = !self.awaits_margin(bookmark);
                } else if kind < first_trivia {
                    self.note(&mut bookmark, kind);
                }
                let span = bookmark.offset()..end;
                out.push(kind, span.start);
                (bookmark.offset, bookmark.empty_tokens) = (end as u32, 0);
                context = match kind < first_trivia {
                    true => taken(self, kind, is_spaced, span),
                    false => self.after_trivia(context, text.source, span),
                };
                is_spaced = kind >= first_trivia;
            }
            let mut moved = bookmark;
            // Short cuts do not ask for the last token, so the loop has not kept track of it.
            if self.lexer.look_around.is_some()
                && let Some(last) = out.list[mark..].iter().rfind(|it| it.kind < first_trivia)
            {
                self.set_last(&mut moved, last.kind);
            }
            match self.next(text, &mut moved, context, out) {
                END => return,
                kind => {
                    let span = out.last_start()..moved.offset();
                    context = taken(self, kind, out.is_last_spaced(first_trivia), span);
                }
            }
            bookmark = moved;
        }
    }

    /// The kind and the end of the next lexeme, if the code of its mode finds that.
    #[inline(always)]
    pub(crate) fn by_code(&self, source: &str, bookmark: Bookmark) -> Option<(u16, usize)> {
        let short_cut = self.lexer.modes[usize::from(bookmark.mode)].short_cut?;
        let (kind, rest) = short_cut(&source.as_bytes()[bookmark.offset()..])?;
        Some((kind, source.len() - rest.len()))
    }

    /// Like `by_code` under `%contextual`, if the code or the verdicts of the context find it.
    #[inline(always)]
    pub(crate) fn by_context(
        &self,
        source: &str,
        start: usize,
        context: Context,
    ) -> Option<(u16, usize)> {
        self.contexts.short_cut(context, || self.lexer.modes[0].lexicon, source, start)
    }

    /// Changes `bookmark` as if a token of this kind had been read there.
    pub(crate) fn assume(&mut self, bookmark: &mut Bookmark, kind: u16) {
        let accepts = self.lexer.modes[usize::from(bookmark.mode)].lexicon.states.automaton.accepts;
        let mut commands = self.lexer.all_commands().iter();
        let maker = commands.find(|it| it.1 == Command::As(kind) && accepts.contains(&it.0));
        self.obey(
            bookmark,
            maker.filter(|_| !accepts.contains(&kind)).map_or(kind, |maker| maker.0),
        );
        self.set_last(bookmark, kind);
        match self.lexer.layout {
            Some(layout) if layout.newline == kind => bookmark.line = Line::Fresh,
            _ => self.note(bookmark, kind),
        }
    }

    /// What each state of the lexer means in each context that this scanner has been given.
    pub fn context_tables(&self) -> Vec<ContextTable> {
        self.contexts.describe(self.lexer.modes[0].lexicon, self.tables)
    }

    pub(crate) fn into_contexts(self) -> Contexts {
        self.contexts
    }

    pub(crate) fn is_contextual(&self) -> bool {
        self.lexer.contextual.is_some()
    }

    /// The words that stand both in `%tight` rules and in others.
    pub(crate) fn sometimes_tight(&self) -> &'l [u16] {
        self.lexer.contextual.map_or(&[], |contextual| contextual.sometimes_tight)
    }

    /// `tight` are those of the sometimes tight words that a `%tight` rule would take.
    pub(crate) fn context(&mut self, next_tokens: &NextTokens, tight: Vec<u16>) -> Context {
        let contextual = self.lexer.contextual.unwrap_or_default();
        self.contexts.add_next_tokens(
            next_tokens,
            tight,
            contextual,
            self.lexer.layout,
            self.tables,
        )
    }

    /// The kind that rules see where a line ends.
    pub(crate) fn line_end(&self) -> Option<u16> {
        self.lexer.layout.map(|layout| layout.seen_as)
    }

    /// The kinds of the tokens that open and close a block.
    pub(crate) fn indentation(&self) -> Option<(u16, u16)> {
        self.lexer.layout.as_ref()?.indentation
    }

    #[inline]
    fn after_trivia(&self, context: Context, source: &str, trivia: Range<usize>) -> Context {
        let has_break = || has_break(&source.as_bytes()[trivia]);
        if context == Context::ANY {
            context
        } else {
            self.contexts.after_trivia(context, has_break)
        }
    }
}
