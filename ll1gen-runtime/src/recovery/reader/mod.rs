//! Joins the lexer, the recogniser and the open brackets into one step over a token.

mod situations;

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::{Cell, RefCell};

use super::Input;
use super::expected::{Expected, Vocabulary};
use super::lexing::{LayoutKinds, LexerPosition, TokenSource, last_token};
use super::nesting::{Bracket, LineRelation, Outer, Taken};
use super::spelling::Kind;
use super::token::{Origin, Token};
use super::tuning::BYTES_PER_STEP;
use crate::collections::Memo;
use crate::engine::Setup;
use crate::lex::tokens::{END, Fault, INVALID, Lexeme, Tokens};
use crate::recogniser::{Configuration, Lookahead, Recogniser, Route};
use crate::tables::{Extensions, Tables};

/// All that is known after some tokens. It is cheap to copy, so any edit can be tried from it.
#[derive(Clone, Copy)]
pub(super) struct ParseState {
    pub config: Configuration,
    pub position: LexerPosition,
    pub bracket: Bracket,
    /// The sum of the penalties for the indentation of all lines so far.
    pub indent_penalty: u32,
    /// The kinds of the last two tokens.
    pub last: [u16; 2],
    /// How many tokens there have been, trivia included.
    pub lexemes: u32,
}

/// A token, and the state before it.
#[derive(Clone, Copy)]
pub(super) struct Step {
    pub before: ParseState,
    pub token: Token,
}

/// Gives a token its situation. The trivia before it begins at the offset.
pub(super) type Situate = fn(&Reader, Token, usize) -> Token;

pub(super) struct Reader<'a, 't> {
    pub tables: &'a Tables,
    pub extensions: Extensions<'a>,
    situate: Option<Situate>,
    pub source: &'a str,
    pub lexing: &'a dyn TokenSource,
    pub layout: LayoutKinds,
    pub lexer_has_state: bool,
    pub recogniser: &'a RefCell<Recogniser<'t>>,
    pub outer: RefCell<Outer>,
    /// The work that has been done, counted in tokens that were read. What the recogniser knew
    /// already costs as much as what it learns, so that no repair depends on earlier inputs.
    pub work: Cell<usize>,
    vocabulary: Vocabulary<'a>,
    /// The key is a configuration.
    expected: RefCell<Memo<Rc<Expected>>>,
    scratch: RefCell<Tokens>,
}

impl<'a, 't> Reader<'a, 't> {
    pub fn new(
        &Input { setup, source, gaps, .. }: &Input<'a, 't>,
        lexing: &'a dyn TokenSource,
        recogniser: &'a RefCell<Recogniser<'t>>,
    ) -> Self {
        let Setup { tables, extensions, .. } = setup;
        let (layout, vocabulary) = (lexing.layout(), Vocabulary::new(tables));
        let (outer, work, expected, scratch) = Default::default();
        Reader {
            tables,
            extensions,
            situate: gaps.map(|gaps| gaps.situated),
            source,
            lexing,
            layout,
            lexer_has_state: lexing.has_state(),
            recogniser,
            outer,
            work,
            vocabulary,
            expected,
            scratch,
        }
    }

    /// The state before the input, for the start rule with this function. If the tokens of the
    /// first pass begin with a byte-order mark, it lies after that.
    pub fn start(&self, function: u16, first_pass: &[Lexeme]) -> ParseState {
        let has_mark = first_pass[0].kind == self.tables.first_trivia;
        let (offset, lexemes) = if has_mark { (first_pass[1].start as usize, 1) } else { (0, 0) };
        let config = self.recogniser.borrow_mut().start(function);
        let position = self.lexing.moved(LexerPosition::default(), offset);
        ParseState {
            config,
            position,
            bracket: Bracket::default(),
            indent_penalty: 0,
            last: [END; 2],
            lexemes,
        }
    }

    /// Adds the next token to `out`, with the trivia before it, and moves `position` past it.
    #[inline(never)]
    pub fn lex_into(
        &self,
        config: Configuration,
        position: &mut LexerPosition,
        out: &mut Tokens,
    ) -> Token {
        let (count, from) = (out.list.len(), position.offset());
        self.lexing.next(position, config, out);
        self.charge(1 + (position.offset() - from) / BYTES_PER_STEP);
        let (kind, span) = last_token(out, *position).unwrap_or_default();
        let token = Token::written(self.source, kind, span, out.list.len() - count - 1);
        self.situate.map_or(token, |situate| situate(self, token, from))
    }

    #[inline(never)]
    pub fn lex(&self, config: Configuration, position: &mut LexerPosition) -> Token {
        let scratch = &mut *self.scratch.borrow_mut();
        scratch.list.clear();
        scratch.broken.clear();
        self.lex_into(config, position, scratch)
    }

    /// The next token of another text, in the state that the source has at `position`.
    pub fn lex_other(
        &self,
        text: &str,
        config: Configuration,
        position: &mut LexerPosition,
    ) -> Option<Token> {
        let mut tokens = Tokens::default();
        self.charge(4 + text.len() / 8);
        self.lexing.next_in(text, position, config, &mut tokens);
        let (kind, span) = last_token(&tokens, *position)?;
        Some(Token::written(text, kind, span, tokens.list.len() - 1))
    }

    /// The kind of token that all of `text` would be here, which is the end if it is trivia.
    #[inline(never)]
    pub fn kind_of(&self, text: &str, here: &ParseState) -> Option<u16> {
        let token = self.lex_other(text, here.config, &mut self.lexing.moved(here.position, 0))?;
        let is_trivia = token.start() == text.len();
        let kind = if is_trivia { END } else { token.kind };
        (is_trivia || token.span() == (0..text.len())).then_some(kind)
    }

    /// What an invalid token began as, and what is wrong with it.
    #[inline(never)]
    pub fn fault(&self, step: &Step) -> Option<(u16, Fault)> {
        (step.token.kind == INVALID).then_some(())?;
        self.lex(step.before.config, &mut { step.before.position });
        self.scratch.borrow().fault(step.token.start())
    }

    /// Whether the token can come next. If so, `state` takes it, but keeps its position in the
    /// text.
    #[inline]
    pub fn take(&self, state: &mut ParseState, token: Token) -> bool {
        let (before, mut recogniser) = (state.config, self.recogniser.borrow_mut());
        let Some(config) = recogniser.take(before, token.lookahead()) else { return false };
        let closers = recogniser.pending_closers(config);
        drop(recogniser);

        // A token such as `else` continues a rule that has begun, or could not stand outside the
        // bracket.
        let divides = |outside: Option<Configuration>| {
            outside.is_some_and(|config| {
                self.recogniser.borrow_mut().take(config, token.lookahead()).is_none()
            }) || self.route(before, token.kind).begins.is_empty()
        };
        let relation = |line: Configuration| {
            let recogniser = &mut self.recogniser.borrow_mut();
            match recogniser.take(line, token.lookahead()).map(|afresh| recogniser.depth(afresh)) {
                Some(depth) if depth < recogniser.depth(config) => LineRelation::Continuation,
                Some(_) => LineRelation::Sibling,
                None => LineRelation::Unrelated,
            }
        };
        let taken = Taken { token, before, closers, divides: &divides, relation: &relation };
        // Outside brackets, the indentation may be part of the grammar.
        let is_free = state.bracket.depth == 0 && self.layout.indentation.is_some();
        let fit = state.bracket.take(&taken, &mut self.outer.borrow_mut(), self.tables);
        state.indent_penalty += if is_free { 0 } else { fit as u32 };
        state.lexemes += token.trivia + 1;
        (state.config, state.last) = (config, [state.last[1], token.kind]);
        true
    }

    /// Takes the next token of the input, and says whether it could. It moves past it either way.
    #[inline(never)]
    pub fn advance(&self, state: &mut ParseState) -> (Token, bool) {
        let token = self.lex(state.config, &mut state.position);
        (token, self.take(state, token))
    }

    /// Takes a token that is not in the input.
    pub fn assume(&self, state: &mut ParseState, token: Token) -> bool {
        self.charge(1);
        self.lexing.assume(&mut state.position, token.kind);
        self.take(state, token)
    }

    /// How many tokens, up to `most`, can be taken from here. The end counts for all of them.
    pub fn parse_distance(
        &self,
        mut config: Configuration,
        mut position: LexerPosition,
        most: usize,
    ) -> usize {
        for count in 0..most {
            let token = self.lex(config, &mut position);
            match self.recogniser.borrow_mut().take(config, token.lookahead()) {
                Some(_) if token.kind == END => break,
                Some(next) => config = next,
                None => return count,
            }
        }
        most
    }

    /// The configuration after the token, if that can come next. Unlike `take`, it follows no
    /// brackets.
    #[inline(never)]
    pub fn after(&self, config: Configuration, token: Token) -> Option<Configuration> {
        self.charge(1);
        self.recogniser.borrow_mut().take(config, token.lookahead())
    }

    pub fn expected(&self, config: Configuration) -> Rc<Expected> {
        let mut known = self.expected.borrow_mut();
        let expected = known.get_or_insert_with(config.key(), || {
            let strict = |kind| Lookahead::of(kind).strict();
            let take = |kind| Some(self.recogniser.borrow_mut().take(config, strict(kind))?.key());
            let route = |kind| self.recogniser.borrow_mut().route(config, strict(kind));
            Expected::new(self.tables, &self.vocabulary, &take, &route).into()
        });
        expected.clone()
    }

    /// The configuration in which the token stands, with the trivia before it as it is.
    #[inline]
    pub fn at(&self, Step { before, token }: &Step) -> Configuration {
        before.config.before(token.gap_flags() & self.extensions.mask())
    }

    /// How many kinds of token can come next.
    pub fn expected_count(&self, config: Configuration) -> usize {
        let known = self.recogniser.borrow().followers.counts.get(config.key());
        known.unwrap_or_else(|| {
            let count = self.expected(config).kinds().len() as u32;
            self.recogniser.borrow_mut().followers.counts.insert(config.key(), count);
            count
        }) as usize
    }

    /// Whether the token would be a separator in this configuration.
    pub fn is_separator(&self, config: Configuration, kind: u16) -> bool {
        self.separator(config, kind).is_some()
    }

    /// Whether the token would be a separator, and no other would end more rules.
    pub fn is_main_separator(&self, config: Configuration, kind: u16) -> bool {
        self.separator(config, kind) == Some(true)
    }

    /// If the token would be a separator, whether it would be a main one.
    #[inline(never)]
    fn separator(&self, config: Configuration, kind: u16) -> Option<bool> {
        let find = |all: &[(u16, bool)]| all.iter().find(|it| it.0 == kind).map(|it| it.1);
        if let Some(known) = self.recogniser.borrow().followers.separators.get(config.key()) {
            return find(known);
        }
        let (expected, recogniser) = (self.expected(config), &mut self.recogniser.borrow_mut());
        let separators = expected.separators(recogniser, config, self.tables);
        recogniser.followers.separators.insert(config.key(), &separators);
        find(&separators)
    }

    /// Whether the tokens that lead from `before` to `after` close more brackets than they open.
    #[inline(never)]
    pub fn closes_bracket(&self, before: Configuration, after: Configuration) -> bool {
        let recogniser = &mut self.recogniser.borrow_mut();
        recogniser.pending_closers(after).count < recogniser.pending_closers(before).count
    }

    /// The tokens that an edit may insert here, each with the configuration after it.
    #[inline(never)]
    pub fn insertable(&self, config: Configuration) -> Vec<(u16, Configuration)> {
        self.charge(usize::from(self.tables.first_trivia) / 4);
        let recogniser = &mut self.recogniser.borrow_mut();
        if let Some(known) = recogniser.followers.insertable.get(config.key()) {
            return known.to_vec();
        }
        let kinds =
            (INVALID + 1..self.tables.first_trivia).filter(|&kind| !self.is_indentation(kind));
        let mut take = |kind| recogniser.take(config, Lookahead::of(kind).strict());
        let mut taken = Vec::new();
        for kind in kinds {
            if let Some(after) = take(kind)
                && !self.vocabulary.is_only_a_name(kind, |name| take(name) == Some(after))
            {
                taken.push((kind, after));
            }
        }
        recogniser.followers.insertable.insert(config.key(), &taken);
        taken
    }

    #[inline(never)]
    pub fn is_indentation(&self, kind: u16) -> bool {
        self.layout.indentation.is_some_and(|(indent, dedent)| kind == indent || kind == dedent)
    }

    #[inline(never)]
    pub fn text(&self, token: Token) -> &'a str {
        match token.origin {
            Origin::Written => &self.source[token.span()],
            _ => Kind::of(self.tables, token.kind).text,
        }
    }

    pub fn route(&self, config: Configuration, kind: u16) -> Route {
        self.charge(8);
        self.recogniser.borrow_mut().route(config, Lookahead::of(kind))
    }

    #[inline]
    pub fn charge(&self, work: usize) {
        self.work.set(self.work.get() + work);
    }
}
