//! The variables of a rule function, and where they must be declared.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::Ident;

use crate::emit::names::ident;
use crate::flow::{MarkId, Op};
use crate::layout::{Block, Body, Statement};

/// A chain and a place have different types, so they never share a variable.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Variable {
    is_chain: bool,
    mark: MarkId,
}

impl Variable {
    /// The one that the operation sets or reads.
    pub fn of(op: &Op) -> Option<Variable> {
        let is_chain = matches!(op, Op::Chain(_) | Op::CloseChain(_));
        op.mark_written().or(op.mark_read()).map(|mark| Variable { is_chain, mark })
    }

    pub fn name(self) -> Ident {
        match (self.is_chain, self.mark.0) {
            (false, 0) => ident("node"),
            (false, 1) => ident("mark"),
            (false, number) => ident(&format!("mark{number}")),
            (true, number) => ident(&format!("chain{number}")),
        }
    }
}

/// The variables that must be declared at the top, since a `let` would not reach all that read them.
pub(super) fn hoisted(body: &Body) -> BTreeSet<Variable> {
    let mut sources = vec![Vec::new(); body.flow.steps.len()];
    for (from, step) in body.flow.steps.iter().enumerate() {
        for to in step.successors() {
            sources[to].push(from);
        }
    }
    let mut scopes = Scopes { body, sources, hoisted: BTreeSet::new() };
    scopes.check(&body.block, BTreeMap::new());
    scopes.hoisted
}

struct Scopes<'a> {
    body: &'a Body,
    sources: Vec<Vec<usize>>,
    hoisted: BTreeSet<Variable>,
}

impl Scopes<'_> {
    /// `visible` holds the step whose `let` is in scope, for each variable.
    fn check(&mut self, block: &Block, mut visible: BTreeMap<Variable, usize>) {
        for statement in block {
            match statement {
                Statement::Do(step) => {
                    let Some((op, variable)) =
                        self.body.flow.op(*step).and_then(|op| Some((op, Variable::of(op)?)))
                    else {
                        continue;
                    };
                    if op.mark_written().is_some() {
                        visible.insert(variable, *step);
                    } else if !visible
                        .get(&variable)
                        .is_some_and(|&set| self.only_reaches(set, *step, variable))
                    {
                        self.hoisted.insert(variable);
                    }
                }
                Statement::Switch { branches, default, .. } => {
                    for arm in branches.iter().map(|branch| &branch.body).chain(Some(default)) {
                        self.check(arm, visible.clone());
                    }
                }
                Statement::Loop { body, .. } | Statement::Labelled { body, .. } => {
                    self.check(body, visible.clone())
                }
                Statement::Break(_) | Statement::Continue(_) | Statement::Return => {}
            }
        }
    }

    /// Whether no step but `set` can be the last to set the variable before `read`.
    fn only_reaches(&self, set: usize, read: usize, variable: Variable) -> bool {
        let (mut seen, mut pending) = (BTreeSet::from([set]), self.sources[read].clone());
        while let Some(step) = pending.pop() {
            if seen.insert(step) {
                if self
                    .body
                    .flow
                    .op(step)
                    .is_some_and(|op| op.mark_written() == Some(variable.mark))
                {
                    return false;
                }
                pending.extend(&self.sources[step]);
            }
        }
        true
    }
}
