//! One token or piece of trivia, in the present mode and context.

use super::{Cursor, Scanner, Text};
use crate::lex::automaton::Whole;
use crate::lex::context::{Context, InContext};
use crate::lex::lexer::Command;
use crate::lex::lexicon::Found;
use crate::lex::tokens::{Fault, INVALID};

/// How many empty tokens may follow each other. Modes that push each other would never stop.
const MAX_EMPTY_TOKENS: u8 = 32;

impl Scanner<'_> {
    /// Moves past one token or piece of trivia. If it is broken, also says what it began as.
    #[inline]
    pub(super) fn lexeme(
        &mut self,
        text: &mut Text<'_>,
        cursor: &mut Cursor,
        context: Context,
    ) -> (u16, Option<(u16, Fault)>) {
        let mut begun = None;
        loop {
            let start = cursor.offset();
            let found = self.find(text, *cursor, context);
            let empty = self.lexer.modes[usize::from(cursor.mode)].empty;
            let (kind, end) = match (found, empty) {
                (Found::Token { kind, end }, _) => (kind, end),
                (_, Some(kind)) if cursor.empty_tokens < MAX_EMPTY_TOKENS => (kind, start),
                _ => return (INVALID, self.pass_over(text, cursor, context, found, begun)),
            };
            cursor.empty_tokens = if end == start { cursor.empty_tokens + 1 } else { 0 };
            cursor.offset = end as u32;
            if !self.roles[usize::from(kind)].has_commands {
                return (kind, None);
            }
            match self.obey(cursor, kind) {
                Some(kind) => return (kind, None),
                None => _ = begun.get_or_insert(kind),
            }
        }
    }

    /// Moves past text that is no token, perhaps after `begun` asked for more.
    #[cold]
    fn pass_over(
        &mut self,
        text: &mut Text<'_>,
        cursor: &mut Cursor,
        context: Context,
        found: Found,
        begun: Option<u16>,
    ) -> Option<(u16, Fault)> {
        let (source, start) = (text.source, cursor.offset());
        cursor.empty_tokens = 0;
        if let Found::Broken { attempted, fault, end } = found {
            cursor.offset = end as u32;
            return Some((attempted, fault));
        }
        let mut later = source[start..].char_indices().skip(1).map(|(at, _)| start + at);
        let end = later
            .find(|&at| !matches!(self.find(text, cursor.moved_to(at), context), Found::Nothing));
        cursor.offset = end.unwrap_or(source.len()) as u32;
        let fault = if start == source.len() { Fault::Unclosed } else { Fault::Malformed(start) };
        begun.map(|attempted| (attempted, fault))
    }

    #[inline(always)]
    fn find(&mut self, text: &mut Text<'_>, cursor: Cursor, context: Context) -> Found {
        let (start, mode) = (cursor.offset(), cursor.mode);
        let quickly = match self.is_contextual() {
            _ if start < text.hindsight.seen => None,
            true => self.by_context(text.source, start, context),
            false => self.by_code(text.source, cursor),
        };
        match quickly {
            Some((kind, end)) => Found::Token { kind, end },
            None => self.find_by_tables(text, start, mode, context),
        }
    }

    #[inline(never)]
    fn find_by_tables(
        &mut self,
        Text { source, hindsight }: &mut Text<'_>,
        start: usize,
        mode: u16,
        context: Context,
    ) -> Found {
        let lexicon = self.lexer.modes[usize::from(mode)].lexicon;
        if self.lexer.contextual.is_none() {
            return lexicon.find(
                &mut Whole { states: &lexicon.states, mode },
                source,
                start,
                hindsight,
            );
        }
        let mut find_in = |context| {
            let lens = &mut InContext::new(lexicon, self.tables, &mut self.contexts, context);
            lexicon.find(lens, source, start, hindsight)
        };
        match find_in(context) {
            Found::Nothing if context != Context::ANY => find_in(Context::ANY),
            found => found,
        }
    }

    /// Carries out the commands of a token. Returns its kind, unless it asks for more.
    pub(super) fn obey(&mut self, cursor: &mut Cursor, kind: u16) -> Option<u16> {
        let mut outcome = Some(kind);
        for command in self.lexer.commands(kind) {
            match command {
                Command::Push(mode) => {
                    cursor.outer_modes = self.stacks.push(cursor.outer_modes, cursor.mode);
                    cursor.mode = mode;
                }
                Command::Pop => {
                    (cursor.mode, cursor.outer_modes) =
                        self.stacks.pop(cursor.outer_modes).unwrap_or_default();
                }
                Command::Enter(mode) => cursor.mode = mode,
                Command::As(other) => outcome = Some(other),
                Command::More => outcome = None,
            }
        }
        outcome
    }
}
