//! The options of a parse, and its entry points.

mod guide;
mod input;
mod passes;
mod survey;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use crate::engine::{Chooser, Engine, Probe, Setup};
use crate::error::Error;
use crate::language::{Dynamic, Language};
use crate::lex::lexer::Lexer;
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::Recogniser;
use crate::recovery::{Recovery, Relexer};
use crate::tables::{Extensions, Tables};
use crate::tree::{Parse, RawNode};
use guide::Guide;
pub use survey::survey;

/// A language whose lexer and rule functions are compiled in.
pub trait Generated: Language {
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
    /// Runs the function of the start rule with this index.
    fn descend(engine: Engine<'_>, start: usize) -> Engine<'_>;
}

/// A lexer that is built at run time.
pub trait Lex: Sync {
    /// Calls `borrower` once, with tables that need not outlive the call.
    fn lend(&self, borrower: &mut dyn FnMut(&Lexer<'_>));
}

/// Tokens, each with its bytes of the source.
pub type Lexemes<L> = Vec<(<L as Language>::Token, Range<usize>)>;

#[derive(Clone, Copy)]
enum Backend<'t> {
    Generated {
        lexer: Option<&'t Lexer<'t>>,
        lex: fn(&str, usize, &mut Tokens),
        descend: fn(Engine<'_>, usize) -> Engine<'_>,
    },
    Interpreted(&'t dyn Lex),
}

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
        driver: Driver::new(tables, extensions, Backend::Interpreted(lexer)),
        language: PhantomData,
    }
}

/// The same parser, with numbers for its kinds.
pub fn erased<L>(parser: Parser<'_, L>) -> Parser<'_, Dynamic> {
    Parser { driver: parser.driver, language: PhantomData }
}

/// Puts a probe on the choices of a parser, or takes it off, and returns the one that was there.
pub fn swap_probe<L>(parser: &mut Parser<'_, L>, probe: Option<Probe>) -> Option<Probe> {
    core::mem::replace(&mut parser.driver.chooser.probe, probe.map(Into::into)).map(|old| *old)
}

impl<L: Generated> Parser<'static, L> {
    /// A parser for the first start rule that repairs errors.
    pub fn new() -> Self {
        let backend = Backend::Generated { lexer: L::lexer(), lex: L::lex, descend: L::descend };
        Parser { driver: Driver::new(L::tables(), L::extensions(), backend), language: PhantomData }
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
    #[must_use]
    pub fn recovery(mut self, recovery: Recovery) -> Self {
        self.driver.recovery = recovery;
        self
    }

    /// Sets how deeply rules may nest in themselves; deeper input is an error. Lists do not count.
    ///
    /// The default is safe in a debug build on a 2 MiB stack. A higher limit may need a larger one.
    #[must_use]
    pub fn nesting_limit(mut self, limit: u32) -> Self {
        self.driver.nesting_limit = limit.min(u32::MAX / 2);
        self
    }

    /// Parses `source`. Whatever it holds, the result is a tree of all of it, and the errors.
    pub fn parse<'a>(&mut self, source: &'a str) -> Parse<'a, L>
    where
        't: 'a,
    {
        let (tree, reports) = self.driver.read(source, true);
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
        self.driver.lex(source, |_, tokens, _| match tokens {
            Ok(tokens) => {
                let spans = tokens.spans().take_while(|&(kind, _)| kind != END);
                spans.map(|(kind, span)| (L::token(kind), span)).collect()
            }
            Err(_) => alloc::vec![(L::token(INVALID), 0..source.len())],
        })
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
        let (tree, reports) = self.driver.run(source, tokens, &mut Relexer::None, true);
        Parse::new(tree, Error::from_reports(reports, source))
    }

    /// The errors that [`parse`](Self::parse) would find. It builds no tree.
    pub fn validate(&mut self, source: &str) -> Vec<Error<L>> {
        let (tree, reports) = self.driver.read(source, false);
        self.driver.spare_tokens = tree.tokens;
        Error::from_reports(reports, source)
    }

    /// Keeps the memory of a parse that is no longer needed, for the next one.
    pub fn recycle(&mut self, parse: Parse<'_, L>) {
        (self.driver.spare_tokens, self.driver.spare_nodes) = parse.into_buffers();
    }
}

impl<L> core::fmt::Debug for Parser<'_, L> {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        f.debug_struct("Parser")
            .field("recovery", &self.driver.recovery)
            .field("nesting_limit", &self.driver.nesting_limit)
            .finish_non_exhaustive()
    }
}

/// The part of a parser that is the same for every language, and so is compiled once.
#[derive(Clone)]
struct Driver<'t> {
    tables: &'t Tables,
    extensions: Extensions<'t>,
    backend: Backend<'t>,
    start: usize,
    recovery: Recovery,
    nesting_limit: u32,
    chooser: Chooser<'t>,
    /// Made when a scout is first needed, and kept for what it has learnt.
    scouts: Option<Recogniser<'t>>,
    /// The same for a lexer with state.
    guide: Option<Box<Guide<'t>>>,
    spare_tokens: Vec<Lexeme>,
    spare_nodes: Vec<RawNode>,
}

impl<'t> Driver<'t> {
    fn new(tables: &'t Tables, extensions: Extensions<'t>, backend: Backend<'t>) -> Self {
        Driver {
            tables,
            extensions,
            chooser: Chooser::default(),
            scouts: None,
            guide: None,
            backend,
            start: 0,
            recovery: Recovery::default(),
            nesting_limit: tables.nesting_limit,
            spare_tokens: Vec::new(),
            spare_nodes: Vec::new(),
        }
    }

    fn setup(&self) -> Setup<'t> {
        let Driver { tables, extensions, nesting_limit, .. } = *self;
        Setup { tables, extensions, start: tables.starts[self.start], nesting_limit }
    }
}
