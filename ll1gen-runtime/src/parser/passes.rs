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
use crate::recovery::{self, Diagnosis, Input, Recovery};
use crate::tree::{RawNode, Tree};

impl<'t> Driver<'t> {
    pub(super) fn run<'a>(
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
        let input = Input { tables, source, tokens: &engine.tokens, broken: &tokens.broken };
        let mut diagnosis =
            if engine.refused.is_some() { Diagnosis::default() } else { self.diagnose(input) };
        let on_error = if self.recovery == Recovery::None { OnError::Stop } else { OnError::Panic };
        let mut nodes = builds_tree.then_some(engine.nodes);
        let (engine, changes) = loop {
            let (repaired, changes) =
                recovery::apply(&diagnosis.edits, engine.tokens.clone(), tables);
            let last = self.pass(repaired, nodes, on_error);
            // What lies beyond a limit is not parsed, so nothing is said or changed there.
            let limit = last.refused.map(|(_, at)| last.tokens[at].start as usize);
            if !limit.is_some_and(|offset| diagnosis.truncate(input.tokens, offset)) {
                break (last, changes);
            }
            nodes = builds_tree.then_some(last.nodes);
        };
        let mut reports = diagnosis.reports;
        reports.extend(recovery::found_by_pass(&engine, self.nesting_limit));
        reports.sort_by_key(|report| report.span.start);
        if self.recovery == Recovery::None {
            reports.truncate(1);
        }
        (engine.into_tree(source).with_changes(&changes), reports)
    }

    fn diagnose(&mut self, input: Input) -> Diagnosis {
        let (setup, recovery) = (self.setup(), self.recovery);
        let new = || Recogniser::new(setup.tables, setup.extensions);
        let recogniser = RefCell::new(self.scouts.take().unwrap_or_else(new));
        let diagnosis = recovery::diagnose(input, setup, &recogniser, recovery);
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
