//! The passes that a parse takes.
//!
//! Correct input takes one pass. At the first error that pass is abandoned, `recovery` finds the
//! errors and their repairs from the tables, and a second pass builds the tree of the repaired
//! tokens, in panic mode where there was no repair.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::{Descend, Driver, Parts};
use crate::engine::{Engine, OnError, Pass};
use crate::error::Report;
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::Recogniser;
use crate::recovery::{Diagnosis, Input, Recovery, RelexTask, Relexer};
use crate::tree::{Change, RawNode, Tree};

/// Where the tokens come from. Recovery can lex an edited text only with the grammar's lexer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lexed {
    ByGrammar,
    ByUser,
}

impl<'t> Driver<'t> {
    /// Parses `source`. `tokens` gives its tokens, and may be asked twice.
    #[inline(never)]
    pub(super) fn parse<'a>(
        &mut self,
        source: &'a str,
        tokens: &dyn Fn(&mut Self) -> Result<Tokens, Box<Report>>,
        lexed: Lexed,
        builds_tree: bool,
    ) -> (Tree<'a>, Vec<Report>)
    where
        't: 'a,
    {
        self.session.begin_input();
        loop {
            let tokens = tokens(self);
            let outcome = self.run(source, tokens, lexed, builds_tree);
            if !self.session.must_start_afresh() {
                return outcome;
            }
        }
    }

    /// Parses the tokens of `source`. If there are none, the tree has the text as one invalid token.
    fn run<'a>(
        &mut self,
        source: &'a str,
        tokens: Result<Tokens, Box<Report>>,
        lexed: Lexed,
        builds_tree: bool,
    ) -> (Tree<'a>, Vec<Report>)
    where
        't: 'a,
    {
        let nodes = builds_tree.then(|| core::mem::take(&mut self.spare_nodes));
        let (mut reports, mut changes) = (Vec::new(), Vec::new());
        let pass = match tokens {
            Ok(mut tokens) => {
                self.situate(source, &tokens.list, &[]);
                let mut pass =
                    self.pass(core::mem::take(&mut tokens.list), nodes, OnError::Abandon);
                if pass.has_error {
                    (reports, changes) =
                        self.recover(source, tokens, lexed, &mut pass, builds_tree);
                }
                pass.add_reports(self.setup(), &mut reports);
                pass
            }
            Err(report) => {
                let whole = [INVALID, END].map(|kind| Lexeme { start: 0, kind }).into();
                reports.push(*report);
                self.session.situations.clear();
                self.pass(whole, nodes, OnError::Stop)
            }
        };

        if pass.has_error && self.parts.strategy.mode == Recovery::None {
            reports.truncate(1);
        }
        (pass.into_tree(source, self.tables).with_changes(&changes), reports)
    }

    /// Finds the errors of the tokens that `pass` has abandoned, and puts a second pass in its place.
    #[cold]
    fn recover(
        &mut self,
        source: &str,
        mut tokens: Tokens,
        lexed: Lexed,
        pass: &mut Pass,
        builds_tree: bool,
    ) -> (Vec<Report>, Vec<Change>) {
        let stops = self.parts.strategy.mode == Recovery::None;
        let on_error = if stops { OnError::Stop } else { OnError::Panic };
        let mut end = pass.limit_offset();
        tokens.list = core::mem::take(&mut pass.tokens);
        loop {
            let Diagnosis { reports, tokens: repaired, changes, assumed } =
                self.diagnose(source, &tokens, lexed, end);
            self.situate(source, &repaired, &assumed);
            let nodes = builds_tree.then(|| core::mem::take(&mut pass.nodes));
            *pass = self.pass(repaired, nodes, on_error);
            if pass.limit_offset().is_none() || end.is_some() {
                return (reports, changes);
            }
            // The second pass has exceeded a limit, so the errors from there on must be taken back.
            end = pass.limit_offset();
            self.situate(source, &tokens.list, &[]);
        }
    }

    /// Tells the next pass what conditions may ask about its tokens.
    #[inline(never)]
    fn situate(&mut self, source: &str, tokens: &[Lexeme], assumed: &[(u32, u16)]) {
        if let Some(conditional) = self.parts.conditional {
            (conditional.situate)(self, source, tokens, assumed);
        }
    }

    /// Finds the errors before the offset `end`.
    fn diagnose(
        &mut self,
        source: &str,
        tokens: &Tokens,
        lexed: Lexed,
        end: Option<usize>,
    ) -> Diagnosis {
        let (setup, lexer, Parts { scanning, chooser, conditional, strategy, .. }) =
            (self.setup(), self.lexer, self.parts);
        let lex = |text: &str, from: usize, out: &mut Tokens| lexer.lex(text, from, out);
        let scan;
        let relexer = match scanning {
            _ if lexed == Lexed::ByUser => Relexer::None,
            None => Relexer::Plain(&lex),
            Some(scanning) => {
                scan = |recogniser: &RefCell<Recogniser<'_>>, task: RelexTask| {
                    (scanning.relex)(lexer, recogniser, source, task);
                };
                Relexer::Scanning(&scan)
            }
        };
        let gaps = conditional.map(|conditional| &conditional.gaps);
        (strategy.diagnose)(
            &Input { source, tokens, end, setup, relexer, chooser, gaps },
            &mut self.session,
        )
    }

    #[inline(never)]
    fn pass(
        &mut self,
        tokens: Vec<Lexeme>,
        nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Pass {
        match self.parts.retrying {
            Some(pass) => pass(self, tokens, nodes, on_error),
            None => self.pass_by(self.descend, tokens, nodes, on_error),
        }
    }

    #[inline(never)]
    pub(super) fn pass_by(
        &mut self,
        descend: Descend,
        tokens: Vec<Lexeme>,
        mut nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Pass {
        nodes.iter_mut().for_each(Vec::clear);
        let session = core::mem::take(&mut self.session);
        let engine = Engine::new(self.setup(), session, tokens, nodes, on_error);
        descend(engine, self.start).finish(&mut self.session)
    }
}
