//! Where the conflicts of a grammar are, for the messages that explain them.

use super::accept::{Policy, prove};
use super::settle;
use crate::analysis::{Conflict, Sets};
use crate::grammar::{Grammar, RuleId, TokenSet};

#[derive(Default)]
pub(crate) struct Survey {
    /// The rules that have no function. The search stops after some.
    pub failed: Vec<RuleId>,
    /// The rules that those had to inline, since they can take a token that can also follow them.
    pub open_ended: Vec<RuleId>,
    /// The choices that would be conflicts without the grammar's `%lookahead`.
    pub conflicts: Vec<Conflict>,
}

pub(crate) fn survey(grammar: &Grammar, sets: &Sets) -> Survey {
    let mut survey = Survey::default();
    let Ok(networks) = settle(grammar, sets) else { return survey };
    let (_, solution) = prove(&networks, Policy { lists_conflicts: true, ..Policy::default() });
    let mut clashes = TokenSet::default();
    for (&function, attempt) in solution.failures() {
        survey.failed.push(networks.rule(function));
        clashes.add(&attempt.findings.clashes);
    }
    for (function, attempt) in solution.attempts {
        let findings = attempt.findings;
        if findings.left_open.intersection(networks.uses.follow(function)).intersects(&clashes) {
            survey.open_ended.push(networks.rule(function));
        }
        survey.conflicts.extend(findings.conflicts.into_iter().map(|(_, conflict)| conflict));
    }
    survey
}
