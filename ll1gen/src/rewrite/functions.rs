//! The result of rewriting.

use std::collections::BTreeMap;

use super::accept::Accepted;
use super::fixpoint::Solution;
use super::notes::{self, Methods};
use crate::determinize::Attempt;
use crate::diagnostic::Diagnostic;
use crate::flow::{Flow, FunctionId, Purpose};
use crate::network::Networks;

pub(crate) struct Functions {
    /// Those that are called, in their order.
    pub flows: BTreeMap<FunctionId, Flow>,
    /// For each function.
    pub purposes: Vec<Purpose>,
    /// The messages of error productions.
    pub mistakes: Vec<String>,
    pub methods: Methods,
    /// What the author may want to know.
    pub notes: Vec<Diagnostic>,
}

impl Functions {
    /// The functions of `shaped` if there is one, and otherwise those that were accepted.
    pub(super) fn new(accepted: Accepted, shaped: Option<Solution>) -> Functions {
        let Accepted { networks, solution: Solution { attempts, greedy }, .. } = accepted;
        let proofs = called(&networks, attempts);
        let could_be_factored = proofs.values().all(|it| it.findings.lookaheads.is_empty());
        let attempts = shaped.map_or(proofs, |shaped| called(&networks, shaped.attempts));
        let (mut notes, methods) = notes::of_rewriting(&networks, &attempts);
        notes::warn_of_needless_greedy(networks.grammar, &greedy, &mut notes);
        notes::warn_of_needless_precedence(&networks, &mut notes);
        Functions {
            flows: attempts.into_iter().filter_map(|(id, it)| Some((id, it.flow?))).collect(),
            mistakes: networks.mistakes.iter().map(|message| message.to_string()).collect(),
            purposes: networks.purposes,
            methods: Methods { could_be_factored, ..methods },
            notes,
        }
    }
}

/// Leaves out the functions that all their callers have inlined.
fn called(
    networks: &Networks,
    mut attempts: BTreeMap<FunctionId, Attempt>,
) -> BTreeMap<FunctionId, Attempt> {
    let mut pending: Vec<FunctionId> =
        networks.grammar.starts.iter().map(|&it| it.into()).collect();
    let mut called = BTreeMap::new();
    while let Some(function) = pending.pop() {
        if let Some(attempt) = attempts.remove(&function) {
            pending.extend(attempt.flow.iter().flat_map(Flow::calls).map(|call| call.function));
            called.insert(function, attempt);
        }
    }
    called
}
