//! The options of a parse, and the passes that it takes.
//!
//! Correct input takes one pass. At the first error that pass is abandoned, `recovery` finds the
//! errors and their repairs from the tables, and a second pass builds the tree of the repaired
//! tokens, in panic mode where there was no repair.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::marker::PhantomData;
use core::ops::Range;

use crate::engine::{Engine, OnError, Walker};
use crate::error::{Error, Report};
use crate::language::{Dynamic, Language};
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recovery::{self, Edit, Input, Recovery};
use crate::tables::Tables;
use crate::tree::{Parse, RawNode, Tree};

/// A language whose lexer and rule functions are compiled in.
pub trait Generated: Language {
    /// The plan of the rule functions.
    fn tables() -> &'static Tables;
    /// Adds the tokens of `source`, starting at the offset `from`.
    fn lex(source: &str, from: usize, out: &mut Tokens);
    /// Runs the function of the start rule with this index.
    fn descend(engine: Engine<'_>, start: usize) -> Engine<'_>;
}

/// A lexer that is built at run time.
pub trait Lex: Sync {
    /// Adds the tokens of `source`, starting at the offset `from`.
    fn lex(&self, source: &str, from: usize, out: &mut Tokens);
}

#[derive(Clone, Copy)]
enum Backend<'t> {
    Generated { lex: fn(&str, usize, &mut Tokens), descend: fn(Engine<'_>, usize) -> Engine<'_> },
    Interpreted(&'t dyn Lex),
}

/// A parser with its options, and with buffers that it can keep from one parse to the next.
#[derive(Clone)]
pub struct Parser<'t, L> {
    driver: Driver<'t>,
    language: PhantomData<L>,
}

/// A parser that runs `tables` with no generated code.
pub fn interpreter<'t>(tables: &'t Tables, lexer: &'t dyn Lex) -> Parser<'t, Dynamic> {
    Parser { driver: Driver::new(tables, Backend::Interpreted(lexer)), language: PhantomData }
}

impl<L: Generated> Parser<'static, L> {
    /// A parser for the first start rule that repairs errors.
    pub fn new() -> Self {
        let backend = Backend::Generated { lex: L::lex, descend: L::descend };
        Parser { driver: Driver::new(L::tables(), backend), language: PhantomData }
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
        let tokens = self.driver.lex(source);
        let (tree, reports) = self.driver.run(source, tokens, true);
        Parse::new(tree, Error::from_reports(reports, source))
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
        let (tree, reports) = self.driver.run(source, tokens, true);
        Parse::new(tree, Error::from_reports(reports, source))
    }

    /// The errors that [`parse`](Self::parse) would find. It builds no tree.
    pub fn validate(&mut self, source: &str) -> Vec<Error<L>> {
        let tokens = self.driver.lex(source);
        let (tree, reports) = self.driver.run(source, tokens, false);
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

/// Offsets and token indices are 32 bits wide, and repair adds tokens.
const MAX_SOURCE_LEN: usize = (u32::MAX / 2) as usize;

/// The part of a parser that is the same for every language, and so is compiled once.
#[derive(Clone)]
struct Driver<'t> {
    tables: &'t Tables,
    backend: Backend<'t>,
    start: usize,
    recovery: Recovery,
    nesting_limit: u32,
    spare_tokens: Vec<Lexeme>,
    spare_nodes: Vec<RawNode>,
}

impl<'t> Driver<'t> {
    fn new(tables: &'t Tables, backend: Backend<'t>) -> Self {
        Driver {
            tables,
            backend,
            start: 0,
            recovery: Recovery::default(),
            nesting_limit: tables.nesting_limit,
            spare_tokens: Vec::new(),
            spare_nodes: Vec::new(),
        }
    }

    fn token_buffer(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        if source.len() > MAX_SOURCE_LEN {
            return Err(Report::too_large(source.len(), MAX_SOURCE_LEN).into());
        }
        let mut list = core::mem::take(&mut self.spare_tokens);
        list.clear();
        Ok(Tokens { list, source_len: source.len(), ..Tokens::default() })
    }

    fn lex(&mut self, source: &str) -> Result<Tokens, Box<Report>> {
        let mut tokens = self.token_buffer(source)?;
        let from = source.len() - source.strip_prefix('\u{feff}').unwrap_or(source).len();
        if from > 0 {
            tokens.push(self.tables.first_trivia, 0);
        }
        match self.backend {
            Backend::Generated { lex, .. } => lex(source, from, &mut tokens),
            Backend::Interpreted(lexer) => lexer.lex(source, from, &mut tokens),
        }
        tokens.push(END, source.len());
        Ok(tokens)
    }

    fn adopt(
        &mut self,
        source: &str,
        given: &mut dyn Iterator<Item = (u16, Range<usize>)>,
    ) -> Result<Tokens, Box<Report>> {
        let mut tokens = self.token_buffer(source)?;
        let mut done = 0;
        for (kind, span) in given.take_while(|&(kind, _)| kind != END) {
            let is_known = usize::from(kind) < self.tables.tokens.len();
            if !is_known || span.start < done || source.get(span.clone()).is_none() {
                return Err(Report::bad_token(done, span).into());
            }
            if span.start > done {
                tokens.push(self.tables.first_trivia, done);
            }
            tokens.push(kind, span.start);
            done = span.end;
        }
        if source.len() > done {
            tokens.push(self.tables.first_trivia, done);
        }
        tokens.push(END, source.len());
        Ok(tokens)
    }

    fn run<'a>(
        &mut self,
        source: &'a str,
        tokens: Result<Tokens, Box<Report>>,
        builds_tree: bool,
    ) -> (Tree<'a>, Vec<Report>)
    where
        't: 'a,
    {
        let nodes = builds_tree.then(|| core::mem::take(&mut self.spare_nodes));
        let tokens = match tokens {
            Ok(tokens) => tokens,
            Err(refusal) => {
                let whole = [INVALID, END].map(|kind| Lexeme { start: 0, kind }).into();
                let engine = self.pass(whole, nodes, OnError::Stop);
                return (engine.into_tree(source), alloc::vec![*refusal]);
            }
        };
        let engine = self.pass(tokens.list, nodes, OnError::Abandon);
        if engine.first_error.is_none() {
            let reports = recovery::found_by_pass(&engine, self.nesting_limit);
            return (engine.into_tree(source), reports);
        }

        let tables = self.tables;
        let quick = |edits: &[Edit]| match edits {
            [] => engine.tokens_left_at_error(),
            _ => {
                let (edited, _) = recovery::apply(edits, engine.tokens.clone(), tables);
                self.pass(edited, None, OnError::Abandon).tokens_left_at_error()
            }
        };
        let input = Input { tables, source, tokens: &engine.tokens, broken: &tokens.broken };
        let function = tables.starts[self.start];
        let diagnosis =
            recovery::diagnose(input, function, self.recovery, self.nesting_limit, &quick);
        let nodes = builds_tree.then_some(engine.nodes);
        let (repaired, changes) = recovery::apply(&diagnosis.edits, engine.tokens, tables);
        let on_error = if self.recovery == Recovery::None { OnError::Stop } else { OnError::Panic };
        let engine = self.pass(repaired, nodes, on_error);
        let mut reports = diagnosis.reports;
        reports.extend(recovery::found_by_pass(&engine, self.nesting_limit));
        reports.sort_by_key(|report| report.span.start);
        if self.recovery == Recovery::None {
            reports.truncate(1);
        }
        (engine.into_tree(source).with_changes(&changes), reports)
    }

    fn pass(
        &self,
        tokens: Vec<Lexeme>,
        mut nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Engine<'t> {
        nodes.iter_mut().for_each(Vec::clear);
        let engine = Engine::new(self.tables, tokens, nodes, on_error, self.nesting_limit);
        let function = self.tables.starts[self.start];
        let mut engine = match self.backend {
            Backend::Generated { descend, .. } => descend(engine, self.start),
            Backend::Interpreted(_) => Walker::new(engine, function).run(),
        };
        engine.finish(self.tables.function(function).rule);
        engine
    }
}
