//! Runs the recogniser beside a `%contextual` lexer, to tell that which tokens can come next.
//!
//! The configurations that lexing meets become the states of a lazy DFA over tokens, so that the
//! context of the next token costs one look-up.

use alloc::vec::Vec;

use super::{Configuration, Lookahead, Recogniser};
use crate::collections::{Interner, Memo, pair};
use crate::lex::context::Context;
use crate::lex::lexer::Lexer;
use crate::lex::scanner::{Bookmark, Scanner, Text};
use crate::lex::tokens::{END, Tokens};

#[derive(Clone, Copy, Debug, Default)]
struct State {
    /// An index into `ContextDfa::configs`.
    index: u32,
    context: Context,
}

#[derive(Clone, Debug, Default)]
pub(super) struct ContextDfa {
    configs: Interner<Configuration>,
    /// One for each of `configs`.
    contexts: Vec<Context>,
    /// The key is a state and a lookahead. `None` means that the token cannot come next.
    transitions: Memo<Option<State>>,
}

impl ContextDfa {
    pub fn size(&self) -> usize {
        self.transitions.len() + self.configs.len()
    }
}

impl<'t> Recogniser<'t> {
    /// Runs `task` with a scanner that knows the contexts of earlier ones, and keeps those that it
    /// adds. `lexer` must be the same at every call.
    pub fn with_scanner<T>(
        &mut self,
        lexer: &Lexer<'_>,
        task: impl FnOnce(&mut Self, &mut Scanner<'_>) -> T,
    ) -> T {
        let mut scanner = self.lend_scanner(lexer);
        let outcome = task(self, &mut scanner);
        self.take_back(scanner);
        outcome
    }

    pub(crate) fn lend_scanner<'l>(&mut self, lexer: &'l Lexer<'l>) -> Scanner<'l>
    where
        't: 'l,
    {
        Scanner::new(lexer, self.sets.tables, core::mem::take(&mut self.contexts))
    }

    pub(crate) fn take_back(&mut self, scanner: Scanner<'_>) {
        self.contexts = scanner.into_contexts();
    }

    /// The tokens that `scanner` is to look for in this configuration.
    pub fn context(&mut self, scanner: &mut Scanner<'_>, config: Configuration) -> Context {
        if !scanner.is_contextual() {
            return Context::ANY;
        }
        let words = scanner.sometimes_tight().iter().copied();
        let tight = words.filter(|&word| self.takes_tightly(config, word)).collect();
        let next = self.next_set(config);
        scanner.context(self.next_tokens(next), tight)
    }

    /// Like `context`, and remembers the answer.
    pub(crate) fn known_context(
        &mut self,
        scanner: &mut Scanner<'_>,
        config: Configuration,
    ) -> Context {
        if scanner.is_contextual() { self.state(scanner, config).context } else { Context::ANY }
    }

    /// Adds all tokens from `bookmark` on to `out`, the end included, for the start rule with this
    /// function. After a syntax error their contexts are a guess: a token that does not fit is
    /// passed over, and a new line begins as the last one did.
    pub(crate) fn lex(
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
            let no_context = |_: &mut Scanner<'_>, _, _, _| Context::ANY;
            return scanner.rest(text, bookmark, Context::ANY, out, by_code, no_context);
        }
        let (line_end, start) = (scanner.line_end().unwrap_or(END), self.start(function));
        let mut state = self.state(scanner, start);
        let (mut line_start, context) = (state, state.context);
        let by_context = |scanner: &Scanner<'_>, bookmark: Bookmark, context| {
            scanner.by_context(source, bookmark.offset(), context)
        };
        let (conditions, mut last_end) = (self.extensions.conditions, bookmark.offset());
        scanner.rest(text, bookmark, context, out, by_context, |scanner, kind, is_spaced, span| {
            let mut lookahead = Lookahead::of(kind).spaced(is_spaced);
            if let Some(conditions) = conditions {
                let (trivia, bytes) = (last_end..span.start, source.as_bytes());
                last_end = span.end;
                lookahead = lookahead.with(conditions.situation(&bytes[trivia], &bytes[span]));
            }
            let next = self.next_state(scanner, state, lookahead);
            state = next.unwrap_or(if kind == line_end { line_start } else { state });
            if kind == line_end {
                line_start = state;
            }
            state.context
        });
    }

    #[inline]
    fn next_state(
        &mut self,
        scanner: &mut Scanner<'_>,
        from: State,
        lookahead: Lookahead,
    ) -> Option<State> {
        let known = self.context_dfa.transitions.get(pair(from.index, lookahead.0));
        known.unwrap_or_else(|| self.learn_next_state(scanner, from, lookahead))
    }

    #[inline(never)]
    fn learn_next_state(
        &mut self,
        scanner: &mut Scanner<'_>,
        from: State,
        lookahead: Lookahead,
    ) -> Option<State> {
        let config = self.take(self.context_dfa.configs[from.index as usize], lookahead);
        let to = config.map(|config| self.state(scanner, config));
        self.context_dfa.transitions.insert(pair(from.index, lookahead.0), to);
        to
    }

    fn state(&mut self, scanner: &mut Scanner<'_>, config: Configuration) -> State {
        let index = self.context_dfa.configs.intern(config);
        if index as usize == self.context_dfa.contexts.len() {
            let context = self.context(scanner, config);
            self.context_dfa.contexts.push(context);
        }
        State { index, context: self.context_dfa.contexts[index as usize] }
    }

    /// Whether `word` begins a tight rule, or must touch the token before it or the one after it.
    fn takes_tightly(&mut self, config: Configuration, word: u16) -> bool {
        let word = Lookahead::of(word);
        let Some(after) = self.take(config, word) else { return false };
        let next = self.next_set(after);
        self.next_tokens(next).touching != self.next_tokens(next).after_trivia
            || self.take(config, word.spaced(true)).is_none()
            || self.route(config, word).begins.last().is_some_and(|&it| self.is_tight(it))
    }
}
