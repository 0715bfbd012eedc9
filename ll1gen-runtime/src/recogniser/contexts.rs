//! Runs the recogniser beside the lexer, to tell it which tokens can come next.

use alloc::vec::Vec;

use crate::lex::context::{Context, Contexts};
use crate::lex::lexer::Lexer;
use crate::lex::scanner::{Bookmark, Scanner, Text};
use crate::lex::tokens::{END, Tokens};
use crate::recogniser::memo::{Memo, pair};
use crate::recogniser::{Recogniser, Scout, Sight};
use crate::tables::{Extensions, Tables};

/// What a guide has learnt is dropped between two parses, beyond this many steps or contexts.
const MOST_STEPS: usize = 1 << 18;
const MOST_CONTEXTS: usize = 1 << 12;

/// Where a guide is after some tokens.
#[derive(Clone, Copy, Debug, Default)]
struct Situation {
    /// An index into `Guide::scouts`.
    scout: u32,
    context: Context,
}

/// An automaton over tokens, which grows as it is used and is kept from one parse to the next.
#[derive(Clone, Debug)]
pub(super) struct Guide<'t> {
    recogniser: Recogniser<'t>,
    contexts: Contexts,
    scouts: Vec<Scout>,
    situations: Memo<Situation>,
    steps: Memo<Option<Situation>>,
}

impl<'t> Guide<'t> {
    pub fn new(tables: &'t Tables, extensions: Extensions<'t>) -> Guide<'t> {
        let recogniser = Recogniser::new(tables, extensions);
        let (contexts, scouts, situations, steps) = Default::default();
        Guide { recogniser, contexts, scouts, situations, steps }
    }

    /// A scanner that knows the contexts of earlier ones. Hand it back with [`Guide::keep`].
    pub fn scanner<'l>(&mut self, lexer: &'l Lexer<'l>, tables: &'l Tables) -> Scanner<'l> {
        Scanner::new(lexer, tables, core::mem::take(&mut self.contexts))
    }

    /// `None` if it has grown too large.
    pub fn keep(self, scanner: Scanner<'_>) -> Option<Guide<'t>> {
        let contexts = scanner.into_contexts();
        let is_small = self.steps.len() <= MOST_STEPS && contexts.len() <= MOST_CONTEXTS;
        (is_small && !self.recogniser.is_overwhelmed()).then_some(Guide { contexts, ..self })
    }

    /// Before any input, for the start rule with this function.
    fn start(&mut self, scanner: &mut Scanner<'_>, function: u16) -> Situation {
        let scout = self.recogniser.start(function);
        self.situation(scanner, scout)
    }

    /// `None` if the token cannot come next.
    #[inline]
    fn take(
        &mut self,
        scanner: &mut Scanner<'_>,
        from: Situation,
        kind: u16,
        is_spaced: bool,
    ) -> Option<Situation> {
        let key = pair(from.scout, u32::from(kind) * 2 + u32::from(is_spaced));
        self.steps.get(key).unwrap_or_else(|| {
            let to = self.learn(scanner, from, Sight::of(kind).spaced(is_spaced));
            self.steps.insert(key, to);
            to
        })
    }

    #[inline(never)]
    fn learn(
        &mut self,
        scanner: &mut Scanner<'_>,
        from: Situation,
        sight: Sight,
    ) -> Option<Situation> {
        let scout = self.recogniser.take(self.scouts[from.scout as usize], sight)?;
        Some(self.situation(scanner, scout))
    }

    fn situation(&mut self, scanner: &mut Scanner<'_>, scout: Scout) -> Situation {
        self.situations.get(scout.key()).unwrap_or_else(|| {
            let context = self.recogniser.context(scanner, scout);
            let situation = Situation { scout: self.scouts.len() as u32, context };
            self.scouts.push(scout);
            self.situations.insert(scout.key(), situation);
            situation
        })
    }

    /// Adds all tokens from `bookmark` to `out`, the end included. After a syntax error they are a
    /// rough guess: a token that does not fit is passed over, and a new line begins as the last did.
    pub fn lex(
        &mut self,
        scanner: &mut Scanner<'_>,
        function: u16,
        text: &mut Text<'_>,
        bookmark: Bookmark,
        out: &mut Tokens,
    ) {
        let source = text.source;
        if !scanner.is_contextual() {
            let by_code = |scanner: &Scanner<'_>, bookmark, _| scanner.by_code(source, bookmark);
            return scanner
                .rest(text, bookmark, Context::ANY, out, by_code, |_, _, _| Context::ANY);
        }
        let line_end = scanner.line_end().unwrap_or(END);
        let mut situation = self.start(scanner, function);
        let mut line_start = situation;
        let by_context = |scanner: &Scanner<'_>, bookmark: Bookmark, context| {
            scanner.by_context(source, bookmark.offset(), context)
        };
        scanner.rest(
            text,
            bookmark,
            situation.context,
            out,
            by_context,
            |scanner, kind, is_spaced| {
                let next = self.take(scanner, situation, kind, is_spaced);
                situation = next.unwrap_or(if kind == line_end { line_start } else { situation });
                if kind == line_end {
                    line_start = situation;
                }
                situation.context
            },
        );
    }
}
