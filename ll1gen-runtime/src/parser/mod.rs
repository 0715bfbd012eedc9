//! The options of a parse, and its entry points.

mod cache;
mod input;
mod parts;
mod passes;
mod prefix;
mod retry;
mod situations;

use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use crate::engine::{Engine, Probe, Session, Setup, Walker};
use crate::error::Error;
use crate::language::{Dynamic, Language};
use crate::lex::lexer::Lexer;
use crate::lex::tokens::{END, Fault, INVALID, Lexeme, Tokens};
use crate::recovery::{Recovery, Strategy};
use crate::tables::{Extensions, Tables};
use crate::tree::{Parse, RawNode};
pub use cache::{Cache, with_cached_parser};
pub(crate) use input::{MAX_SOURCE_LEN, beginning};
pub use parts::Parts;
use passes::Lexed;

/// A language whose lexer and rule functions are compiled in.
pub trait Generated: Language {
    /// The optional parts of the runtime that it uses.
    const PARTS: Parts = Parts::ALL;

    /// The plan of the rule functions.
    fn tables() -> &'static Tables;
    /// What a parser of the format `v2` has besides.
    fn extensions() -> Extensions<'static> {
        Extensions::NONE
    }
    /// All that a parser of the format `v2` knows of its tokens.
    fn lexer() -> Option<&'static Lexer<'static>> {
        None
    }
    /// Adds the tokens of `source`, starting at the offset `from`, if the lexer has no state.
    fn lex(source: &str, from: usize, out: &mut Tokens) {
        if let Some(lexer) = Self::lexer() {
            lexer.interpret(source, from, out);
        }
    }
    /// Where the parsers that are made for one call keep what they have learnt.
    fn cache() -> Option<&'static Cache> {
        None
    }
    /// Runs the function of the start rule with this index.
    fn descend(engine: Engine<'_>, start: usize) -> Engine<'_>;
}

/// The lexer of a grammar, whether generated or built at run time.
pub trait Lex: Sync {
    /// Calls `borrower` with the tables, which need not outlive the call. Only a parser of the
    /// format `v1` has none, and does not call it.
    fn lend(&self, borrower: &mut dyn FnMut(&Lexer<'_>));
    /// Whether the token at an offset depends on what stands before it.
    fn has_state(&self) -> bool;
    /// Adds the tokens of `source`, starting at the offset `from`, if the lexer has no state.
    fn lex(&self, source: &str, from: usize, out: &mut Tokens) {
        self.lend(&mut |lexer| lexer.interpret(source, from, out));
    }
}

/// Like [`Lex::lend`], with the result of the task.
fn with_lexer<T>(lexer: &dyn Lex, task: impl FnOnce(&Lexer<'_>) -> T) -> Option<T> {
    let (mut task, mut outcome) = (Some(task), None);
    lexer.lend(&mut |lexer| outcome = task.take().map(|task| task(lexer)));
    outcome
}

struct GeneratedLexer<L>(PhantomData<L>);

impl<L: Generated> Lex for GeneratedLexer<L> {
    fn lend(&self, borrower: &mut dyn FnMut(&Lexer<'_>)) {
        if let Some(lexer) = L::lexer() {
            borrower(lexer);
        }
    }

    fn has_state(&self) -> bool {
        L::lexer().is_some_and(Lexer::has_state)
    }

    fn lex(&self, source: &str, from: usize, out: &mut Tokens) {
        L::lex(source, from, out);
    }
}

/// Tokens, each with its bytes of the source.
pub type Lexemes<L> = Vec<(<L as Language>::Token, Range<usize>)>;

/// Runs the start rule with this index: by the rule functions, or by the tables.
type Descend = fn(Engine<'_>, usize) -> Engine<'_>;

const WALK: Descend = |engine, _| Walker::<true>::new(engine).run();

/// A choice may look this many calls deep. Where a user has set the nesting limit, it may also look
/// `CALLS_PER_LEVEL` deep for each level of that.
const LOOKAHEAD_DEPTH: u32 = 1 << 14;
const CALLS_PER_LEVEL: u32 = 32;

/// A parser with its options, and with buffers that it can keep from one parse to the next.
#[derive(Clone)]
pub struct Parser<'t, L> {
    driver: Driver<'t>,
    language: PhantomData<L>,
}

/// A parser that runs `tables` with no generated code.
pub fn interpreter<'t>(
    tables: &'t Tables,
    extensions: Extensions<'t>,
    lexer: &'t dyn Lex,
) -> Parser<'t, Dynamic> {
    Parser {
        driver: Driver::new(tables, extensions, lexer, WALK, Parts::ALL),
        language: PhantomData,
    }
}

/// Like [`Parser::recovery`] for LL(1) tables, as a parser has it that is generated for this mode.
pub fn with_ll1_recovery<L>(mut parser: Parser<'_, L>, recovery: Recovery) -> Parser<'_, L> {
    parser.driver.parts.strategy = Strategy::for_ll1(recovery);
    parser
}

/// The same parser, with numbers for its kinds.
pub fn erased<L>(parser: Parser<'_, L>) -> Parser<'_, Dynamic> {
    Parser { driver: parser.driver, language: PhantomData }
}

/// The tables that a parser runs on.
pub fn tables_of<'t, L>(parser: &Parser<'t, L>) -> &'t Tables {
    parser.driver.tables
}

/// Puts a probe on the choices of a parser, or takes it off, and returns the one that was there.
pub fn swap_probe<L>(parser: &mut Parser<'_, L>, probe: Option<Probe>) -> Option<Probe> {
    core::mem::replace(&mut parser.driver.session.probe, probe.map(Into::into)).map(|old| *old)
}

impl<L: Generated> Parser<'static, L> {
    /// A parser for the first start rule. It repairs errors, unless it was generated for another
    /// [`Recovery`].
    pub fn new() -> Self {
        let lexer = &GeneratedLexer::<L>(PhantomData);
        let driver = Driver::new(L::tables(), L::extensions(), lexer, L::descend, L::PARTS);
        Parser { driver, language: PhantomData }
    }
}

impl<L: Generated> Default for Parser<'static, L> {
    fn default() -> Self {
        Parser::new()
    }
}

impl<'t, L: Language> Parser<'t, L> {
    /// Chooses the start rule.
    ///
    /// # Panics
    /// For a [`Dynamic`] language, if the grammar has no start rule with that index.
    #[must_use]
    pub fn start(mut self, start: L::Start) -> Self {
        self.driver.start = L::start_index(start);
        assert!(self.driver.start < self.driver.tables.starts.len(), "no such start rule");
        self
    }

    /// Chooses what happens at a syntax error.
    ///
    /// A program holds the code of the mode that the parser was generated for, and of those that it
    /// passes here.
    #[must_use]
    #[inline]
    pub fn recovery(mut self, recovery: Recovery) -> Self {
        self.driver.parts.strategy = Strategy::of(recovery);
        self
    }

    /// Sets how deeply rules may nest in themselves; deeper input is an error. Lists do not count.
    ///
    /// The default allows at least 200 levels of any construct, and is safe in a debug build on a 2 MiB
    /// stack. A higher limit may need a larger one.
    #[must_use]
    pub fn nesting_limit(mut self, limit: u32) -> Self {
        self.driver.nesting_limit = limit.min(u32::MAX / 2);
        self.driver.extensions.has_own_limit = false;
        self
    }

    /// Parses `source`. Whatever it holds, the result is a tree of all of it, and the errors.
    pub fn parse<'a>(&mut self, source: &'a str) -> Parse<'a, L>
    where
        't: 'a,
    {
        let (tree, reports) =
            self.driver.parse(source, &|it| it.lex(source), Lexed::ByGrammar, true);
        Parse::new(tree, Error::from_reports(reports, source))
    }

    /// Parses the longest prefix of `source` that the start rule matches, and says where it ends.
    /// Trivia after it is left over too.
    ///
    /// If no prefix matches, the parse has errors, and ends with the first token that did not fit.
    pub fn parse_prefix<'a>(&mut self, source: &'a str) -> (Parse<'a, L>, usize)
    where
        't: 'a,
    {
        let end = self.driver.end_of_prefix(source);
        (self.parse(&source[..end]), end)
    }

    /// The tokens of `source`, trivia included, in the form that
    /// [`parse_tokens`](Self::parse_tokens) takes. A text that is too large is one invalid token.
    ///
    /// Under `%contextual` they depend on the start rule, and are a guess after a syntax error.
    pub fn tokenize(&mut self, source: &str) -> Lexemes<L> {
        match self.driver.lex(source) {
            Ok(tokens) => {
                let spans = tokens.spans().take_while(|&(kind, _)| kind != END);
                spans.map(|(kind, span)| (L::token(kind), span)).collect()
            }
            Err(_) => alloc::vec![(L::token(INVALID), 0..source.len())],
        }
    }

    /// Parses the tokens of your own lexer, each with its bytes of `source`.
    ///
    /// Text between two tokens is kept as trivia, and a token may be empty. Spans that go backwards,
    /// or that are not within `source` and on its character boundaries, are an error.
    pub fn parse_tokens<'a>(
        &mut self,
        source: &'a str,
        tokens: impl IntoIterator<Item = (L::Token, Range<usize>)>,
    ) -> Parse<'a, L>
    where
        't: 'a,
    {
        let mut tokens = tokens.into_iter().map(|(token, span)| (L::token_id(token), span));
        let tokens = self.driver.adopt(source, &mut tokens);
        let (tree, reports) = self.driver.parse(source, &|_| tokens.clone(), Lexed::ByUser, true);
        Parse::new(tree, Error::from_reports(reports, source))
    }

    /// The errors that [`parse`](Self::parse) would find. It builds no tree.
    pub fn validate(&mut self, source: &str) -> Vec<Error<L>> {
        let (tree, reports) =
            self.driver.parse(source, &|it| it.lex(source), Lexed::ByGrammar, false);
        self.driver.spare_tokens = tree.tokens;
        Error::from_reports(reports, source)
    }

    /// Whether `source` is wrong only in that it ends too soon, so that a prompt should ask for
    /// another line. It is false for a valid input, and for one with a mistake before its end.
    pub fn is_unfinished(&mut self, source: &str) -> bool {
        let errors = self.validate(source);
        let (Some(error), Ok(tokens)) = (errors.first(), self.driver.lex(source)) else {
            return false;
        };
        let Some(found) = error.found_span() else { return false };
        let is_trivia = |kind| kind >= self.driver.tables.first_trivia;
        match tokens.fault(found.start) {
            Some((attempted, Fault::Unclosed)) => {
                let is_expected = error.expected().contains(&L::token(attempted));
                found.end == source.len() && (is_expected || is_trivia(attempted))
            }
            Some(_) => false,
            // The end may be met as an empty token that the lexer supplies, such as a line end.
            None => {
                let mut rest = tokens.spans().skip_while(|(_, span)| span.start < found.start);
                !error.expected().is_empty()
                    && rest.all(|(kind, span)| span.is_empty() || is_trivia(kind))
            }
        }
    }

    /// Keeps the memory of a parse that is no longer needed, for the next one.
    pub fn recycle(&mut self, parse: Parse<'_, L>) {
        (self.driver.spare_tokens, self.driver.spare_nodes) = parse.into_buffers();
    }
}

impl<L> core::fmt::Debug for Parser<'_, L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Parser")
            .field("recovery", &self.driver.parts.strategy.mode)
            .field("nesting_limit", &self.driver.nesting_limit)
            .finish_non_exhaustive()
    }
}

/// The part of a parser that is the same for every language, and so is compiled once.
#[derive(Clone)]
struct Driver<'t> {
    tables: &'t Tables,
    extensions: Extensions<'t>,
    lexer: &'t dyn Lex,
    descend: Descend,
    parts: Parts,
    start: usize,
    nesting_limit: u32,
    session: Session<'t>,
    spare_tokens: Vec<Lexeme>,
    spare_nodes: Vec<RawNode>,
}

impl<'t> Driver<'t> {
    #[inline]
    fn new(
        tables: &'t Tables,
        extensions: Extensions<'t>,
        lexer: &'t dyn Lex,
        descend: Descend,
        parts: Parts,
    ) -> Self {
        Driver {
            tables,
            extensions,
            lexer,
            descend,
            parts: Parts {
                scanning: parts.scanning.filter(|_| lexer.has_state()),
                conditional: parts.conditional.filter(|_| extensions.mask() != 0),
                ..parts
            },
            start: 0,
            nesting_limit: tables.nesting_limit,
            session: Session::default(),
            spare_tokens: Vec::new(),
            spare_nodes: Vec::new(),
        }
    }

    fn setup(&self) -> Setup<'t> {
        let Driver { tables, extensions, nesting_limit, .. } = *self;
        let safe_levels = self.parts.walker.map_or(nesting_limit, |it| it.0.min(nesting_limit));
        let promised = if extensions.has_own_limit { 0 } else { nesting_limit };
        let lookahead_depth = LOOKAHEAD_DEPTH.max(promised.saturating_mul(CALLS_PER_LEVEL));
        let start = tables.starts[self.start];
        Setup { tables, extensions, start, nesting_limit, safe_levels, lookahead_depth }
    }
}
