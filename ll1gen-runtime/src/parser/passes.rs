//! The passes that a parse takes.
//!
//! Correct input takes one pass. At the first error that pass is abandoned, `recovery` finds the
//! errors and their repairs from the tables, and a second pass builds the tree of the repaired
//! tokens, in panic mode where there was no repair.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::cell::RefCell;

use super::{Backend, Driver};
use crate::engine::{Engine, OnError, Walker};
use crate::error::Report;
use crate::lex::tokens::{END, INVALID, Lexeme, Tokens};
use crate::recogniser::Recogniser;
use crate::recovery::{self, Diagnosis, Input, Recovery, Relexer};
use crate::tree::{RawNode, Tree};

impl<'t> Driver<'t> {
    /// `relexer` can make the tokens again, from any offset.
    pub(super) fn run<'a>(
        &mut self,
        source: &'a str,
        tokens: Result<Tokens, Box<Report>>,
        relexer: &mut Relexer,
        builds_tree: bool,
    ) -> (Tree<'a>, Vec<Report>)
    where
        't: 'a,
    {
        let nodes = builds_tree.then(|| core::mem::take(&mut self.spare_nodes));
        let mut tokens = match tokens {
            Ok(tokens) => tokens,
            Err(refusal) => {
                let whole = [INVALID, END].map(|kind| Lexeme { start: 0, kind }).into();
                let engine = self.pass(whole, nodes, OnError::Stop);
                return (engine.into_tree(source), alloc::vec![*refusal]);
            }
        };
        let engine = self.pass(core::mem::take(&mut tokens.list), nodes, OnError::Abandon);
        if engine.first_error.is_none() {
            let mut reports = Vec::new();
            recovery::add_found_by_pass(&mut reports, &engine, self.nesting_limit);
            return (engine.into_tree(source), reports);
        }

        let limit = refusal_offset(&engine);
        tokens.list = engine.tokens;
        let mut input = Input { source, tokens: &tokens, limit };
        let on_error = if self.recovery == Recovery::None { OnError::Stop } else { OnError::Panic };
        let mut nodes = builds_tree.then_some(engine.nodes);
        let (engine, mut reports, changes) = loop {
            let Diagnosis { reports, tokens, changes } = self.diagnose(&input, relexer);
            let engine = self.pass(tokens, nodes, on_error);
            let limit = refusal_offset(&engine);
            if limit.is_none() || input.limit.is_some() {
                break (engine, reports, changes);
            }
            (input.limit, nodes) = (limit, builds_tree.then_some(engine.nodes));
        };
        recovery::add_found_by_pass(&mut reports, &engine, self.nesting_limit);
        if self.recovery == Recovery::None {
            reports.truncate(1);
        }
        (engine.into_tree(source).with_changes(&changes), reports)
    }

    fn diagnose(&mut self, input: &Input, relexer: &mut Relexer) -> Diagnosis {
        let (setup, recovery) = (self.setup(), self.recovery);
        let new = || Recogniser::new(setup.tables, setup.extensions);
        let recogniser = RefCell::new(self.scouts.take().unwrap_or_else(new));
        let diagnosis = recovery::diagnose(input, relexer, setup, &recogniser, recovery);
        self.scouts.insert(recogniser.into_inner()).trim();
        diagnosis
    }

    fn pass(
        &mut self,
        tokens: Vec<Lexeme>,
        mut nodes: Option<Vec<RawNode>>,
        on_error: OnError,
    ) -> Engine<'t> {
        nodes.iter_mut().for_each(Vec::clear);
        let chooser = core::mem::take(&mut self.chooser);
        let engine = Engine::new(self.setup(), chooser, tokens, nodes, on_error);
        let mut engine = match self.backend {
            Backend::Generated { descend, .. } => descend(engine, self.start),
            Backend::Interpreted(_) => Walker::new(engine).run(),
        };
        engine.finish();
        self.chooser = core::mem::take(&mut engine.chooser);
        engine
    }
}

/// Where a pass went beyond a limit.
fn refusal_offset(engine: &Engine) -> Option<usize> {
    engine.refused.map(|(_, at)| engine.tokens[at].start as usize)
}
