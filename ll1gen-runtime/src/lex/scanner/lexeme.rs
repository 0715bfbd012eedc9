//! One token or piece of trivia, in the present mode and context.

use super::{Bookmark, Scanner, Text};
use crate::lex::automaton::{Surroundings, Whole};
use crate::lex::context::{Context, InContext};
use crate::lex::lexer::{Command, Mode};
use crate::lex::lexicon::Found;
use crate::lex::look_around::Place;
use crate::lex::tokens::{Fault, INVALID};

/// How many empty tokens may follow each other. Modes that push each other would never stop.
const MAX_EMPTY_TOKENS: u8 = 32;

impl Scanner<'_> {
    /// Moves past one token or piece of trivia. If it is broken, also says what it began as.
    #[inline]
    pub(super) fn lexeme(
        &mut self,
        text: &mut Text<'_>,
        bookmark: &mut Bookmark,
        context: Context,
    ) -> (u16, Option<(u16, Fault)>) {
        let mut begun = None;
        loop {
            let start = bookmark.offset();
            let found = self.find(text, *bookmark, context);
            let empty = self.lexer.modes[usize::from(bookmark.mode)].empty;
            let (kind, end) = match (found, empty) {
                (Found::Token { kind, end }, _) => (kind, end),
                (_, Some(kind)) if bookmark.empty_tokens < MAX_EMPTY_TOKENS => (kind, start),
                _ => return (INVALID, self.pass_over(text, bookmark, context, found, begun)),
            };
            bookmark.empty_tokens = if end == start { bookmark.empty_tokens + 1 } else { 0 };
            bookmark.offset = end as u32;
            if !self.roles[usize::from(kind)].is_involved {
                return (kind, None);
            }
            match self.obey(bookmark, kind) {
                Some(kind) => return (kind, None),
                None => _ = begun.get_or_insert(kind),
            }
        }
    }

    /// Moves past text that is no token. `begun` is the kind of a token before it that had the
    /// command `More`.
    #[cold]
    fn pass_over(
        &mut self,
        text: &mut Text<'_>,
        bookmark: &mut Bookmark,
        context: Context,
        found: Found,
        begun: Option<u16>,
    ) -> Option<(u16, Fault)> {
        let (source, start) = (text.source, bookmark.offset());
        bookmark.empty_tokens = 0;
        if let Found::Broken { attempted, fault, end } = found {
            bookmark.offset = end as u32;
            return Some((attempted, fault));
        }
        let mut later = source[start..].char_indices().skip(1).map(|(at, _)| start + at);
        let end = later
            .find(|&at| !matches!(self.find(text, bookmark.moved_to(at), context), Found::Nothing));
        bookmark.offset = end.unwrap_or(source.len()) as u32;
        let fault = if start == source.len() { Fault::Unclosed } else { Fault::Malformed(start) };
        begun.map(|attempted| (attempted, fault))
    }

    #[inline(always)]
    fn find(&mut self, text: &mut Text<'_>, bookmark: Bookmark, context: Context) -> Found {
        let start = bookmark.offset();
        let quickly = match self.is_contextual() {
            _ if start < text.memo.seen => None,
            true => self.by_context(text.source, start, context),
            false => self.by_code(text.source, bookmark),
        };
        match quickly {
            Some((kind, end)) => Found::Token { kind, end },
            None => self.find_by_tables(text, start, bookmark.mode, bookmark.last, context),
        }
    }

    #[inline(never)]
    fn find_by_tables(
        &mut self,
        Text { source, memo }: &mut Text<'_>,
        start: usize,
        mode: u16,
        last: u8,
        context: Context,
    ) -> Found {
        let Mode { lexicon, conditional, .. } = self.lexer.modes[usize::from(mode)];
        let mut surroundings = Surroundings::NONE;
        if let (Some((starts, find)), Some(look_around)) = (conditional, self.lexer.look_around) {
            let state = starts[look_around.start(Place::new(source, start, last))];
            surroundings = Surroundings { look_around: Some(look_around), start: state, last };
            if self.lexer.contextual.is_none() {
                return find(lexicon, mode, surroundings, self.tables, (source, memo), start);
            }
        }
        if self.lexer.contextual.is_none() {
            return lexicon.find(&mut Whole { states: &lexicon.states, mode }, source, start, memo);
        }
        let mut find_in = |context| {
            let view = &mut InContext::new(
                lexicon,
                self.tables,
                &mut self.contexts,
                context,
                surroundings,
            );
            lexicon.find(view, source, start, memo)
        };
        match find_in(context) {
            Found::Nothing if context != Context::ANY => find_in(Context::ANY),
            found => found,
        }
    }

    /// Carries out the commands of a token. Returns its kind, unless it asks for more.
    pub(super) fn obey(&mut self, bookmark: &mut Bookmark, kind: u16) -> Option<u16> {
        let mut outcome = Some(kind);
        for command in self.lexer.commands(kind) {
            match command {
                Command::Push(mode) => {
                    bookmark.outer_modes = self.stacks.push(bookmark.outer_modes, bookmark.mode);
                    bookmark.mode = mode;
                }
                Command::Pop => {
                    (bookmark.mode, bookmark.outer_modes) =
                        self.stacks.pop(bookmark.outer_modes).unwrap_or_default();
                }
                Command::Enter(mode) => bookmark.mode = mode,
                Command::As(other) => outcome = Some(other),
                Command::More => outcome = None,
            }
        }
        outcome
    }
}
