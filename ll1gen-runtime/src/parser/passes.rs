//! The passes that a parse takes.
//!
//! Correct input takes one pass. At the first error that pass is abandoned, `recovery` finds the
//! errors and their repairs from the tables, and a second pass builds the tree of the repaired
//! tokens, in panic mode where there was no repair.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Driver, Parts};
use crate::engine::{Engine, OnError};
use crate::error::Report;
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recovery::{self, Diagnosis, Input, Recovery};
use crate::tree::{RawNode, Tree};

/// Where the tokens come from. Recovery can lex an edited text only with the grammar's lexer.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Lexed {
    ByGrammar,
    ByUser,
}

impl<'t> Driver<'t> {
    /// Parses the tokens of `source`. If there are none, the tree has the text as one invalid token.
    pub(super) fn run<'a>(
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
        let mut tokens = match tokens {
            Ok(tokens) => tokens,
            Err(report) => {
                let whole = [INVALID, END].map(|kind| Lexeme { start: 0, kind }).into();
                let engine = self.pass(whole, nodes, OnError::Stop);
                return (engine.into_tree(source), alloc::vec![*report]);
            }
        };
        let engine = self.pass(core::mem::take(&mut tokens.list), nodes, OnError::Abandon);
        if engine.first_error.is_none() {
            let mut reports = Vec::new();
            recovery::add_found_by_pass(&mut reports, &engine, self.nesting_limit);
            return (engine.into_tree(source), reports);
        }

        let mut end = limit_offset(&engine);
        tokens.list = engine.tokens;
        let mode = self.parts.strategy.mode;
        let on_error = if mode == Recovery::None { OnError::Stop } else { OnError::Panic };
        let mut nodes = builds_tree.then_some(engine.nodes);
        let (engine, mut reports, changes) = loop {
            let Diagnosis { reports, tokens, changes } = self.diagnose(source, &tokens, lexed, end);
            let engine = self.pass(tokens, nodes, on_error);
            let limit = limit_offset(&engine);
            if limit.is_none() || end.is_some() {
                break (engine, reports, changes);
            }
            // The second pass has exceeded a limit, so the errors from there on must be taken back.
            (end, nodes) = (limit, builds_tree.then_some(engine.nodes));
        };
        recovery::add_found_by_pass(&mut reports, &engine, self.nesting_limit);
        if mode == Recovery::None {
            reports.truncate(1);
        }
        (engine.into_tree(source).with_changes(&changes), reports)
    }

    /// Finds the errors before the offset `end`.
    fn diagnose(
        &mut self,
        source: &str,
        tokens: &Tokens,
        lexed: Lexed,
        end: Option<usize>,
    ) -> Diagnosis {
        let (setup, lexer, Parts { scanning, chooser, strategy }) =
            (self.setup(), self.lexer, self.parts);
        let input = &Input { source, tokens, end, setup, chooser };
        let lex = |text: &str, from: usize, out: &mut Tokens| lexer.lex(text, from, out);
        let is_ours = lexed == Lexed::ByGrammar;
        let list = input.token_list((is_ours && scanning.is_none()).then_some(&lex));
        self.session.with_recogniser(setup, |recogniser| {
            let mut diagnosis = None;
            // Only repair edits the text, and so only it needs a scanner for what follows an edit.
            if let Some(scanning) =
                scanning.filter(|_| is_ours && strategy.mode == Recovery::Repair)
            {
                (scanning.relex)(lexer, recogniser, source, &mut |recogniser, scanned| {
                    diagnosis = Some(strategy.diagnose(input, scanned, recogniser));
                });
            }
            diagnosis.unwrap_or_else(|| strategy.diagnose(input, &list, recogniser))
        })
    }

    fn pass(
        &mut self,
        tokens: Vec<Lexeme>,
        mut nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Engine<'t> {
        nodes.iter_mut().for_each(Vec::clear);
        let session = core::mem::take(&mut self.session);
        let engine = Engine::new(self.setup(), session, tokens, nodes, on_error);
        let mut engine = (self.descend)(engine, self.start);
        engine.finish();
        self.session = core::mem::take(&mut engine.session);
        engine
    }
}

/// Where a pass went beyond a limit.
fn limit_offset(engine: &Engine) -> Option<usize> {
    engine.exceeded.map(|(_, at)| engine.tokens[at].start as usize)
}
