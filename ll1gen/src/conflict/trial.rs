//! Trying a grammar with further declarations: to find the choices that need one, and to see whether
//! a fix works and what it costs.

use std::collections::BTreeSet;

use super::compare::first_loss;

use crate::analysis::{self, Sets};
use crate::diagnostic::has_errors;
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::lexer::sample::Word;
use crate::plan::Plan;
use crate::rewrite::{Survey, settle, survey, unshaped};

/// After this many rounds of adding the rules that fail, all rules are taken to need `%lookahead`.
const MOST_ROUNDS: usize = 5;
/// How many rules all the trials for one grammar may make functions for, beyond those rounds.
const BUDGET: usize = 3000;
/// How many states two parsers are compared in.
const MOST_COMPARED: usize = 400;

pub(super) struct Trials<'a> {
    sets: &'a Sets,
    budget: std::cell::Cell<usize>,
}

pub(super) fn looking_ahead(grammar: &Grammar, rules: impl IntoIterator<Item = RuleId>) -> Grammar {
    let mut grammar = grammar.clone();
    rules.into_iter().for_each(|rule| grammar.rules[rule.index()].looks_ahead = true);
    grammar
}

impl<'a> Trials<'a> {
    pub fn new(sets: &'a Sets) -> Self {
        Trials { sets, budget: BUDGET.into() }
    }

    /// Rules for which `%lookahead` gives the grammar a parser, callers of trouble before its
    /// sources, and the survey with that.
    pub fn enough_rules(&self, grammar: &Grammar) -> (Vec<RuleId>, Survey) {
        let (mut callers, mut sources) = (BTreeSet::new(), BTreeSet::new());
        for round in 0.. {
            let found =
                survey(&looking_ahead(grammar, callers.union(&sources).copied()), self.sets);
            let is_new = |rule: &&RuleId| !grammar[**rule].looks_ahead;
            if found.failed.is_empty() || round > MOST_ROUNDS {
                return (
                    callers.difference(&sources).chain(&sources).filter(is_new).copied().collect(),
                    found,
                );
            }
            callers.extend(found.failed);
            sources.extend(found.open_ended);
            callers.extend(grammar.rule_ids().filter(|_| round == MOST_ROUNDS));
        }
        unreachable!("the last round returns")
    }

    /// `None` if there has been too much trying.
    pub fn survey(&self, grammar: &Grammar) -> Option<Survey> {
        self.spend(grammar).map(|()| survey(grammar, self.sets))
    }

    /// Like `survey`, for a grammar whose rules have changed. `None` also if it has no parser.
    pub fn survey_edited(&self, grammar: &Grammar) -> Option<Survey> {
        self.spend(grammar)?;
        let (sets, mut faults) = (Sets::new(grammar), Vec::new());
        analysis::lint(grammar, &sets, &mut faults);
        (!has_errors(&faults) && settle(grammar, &sets).is_ok()).then(|| survey(grammar, &sets))
    }

    /// Takes out each of `rules` that the others make needless, unless it `must_stay`.
    pub fn fewest(
        &self,
        grammar: &Grammar,
        mut rules: Vec<RuleId>,
        must_stay: impl Fn(RuleId) -> bool,
    ) -> Vec<RuleId> {
        for rule in rules.clone().into_iter().filter(|&rule| !must_stay(rule)) {
            let others: Vec<_> = rules.iter().copied().filter(|&other| other != rule).collect();
            let found = self.survey(&looking_ahead(grammar, others.iter().copied()));
            if found.is_some_and(|found| found.failed.is_empty()) {
                rules = others;
            }
        }
        rules
    }

    pub fn plan(&self, grammar: &Grammar) -> Option<Plan> {
        self.spend(grammar)?;
        Plan::new(grammar, self.sets, unshaped(grammar, self.sets)?).ok()
    }

    fn spend(&self, grammar: &Grammar) -> Option<()> {
        self.budget.get().checked_sub(grammar.rules.len()).map(|left| self.budget.set(left))
    }
}

/// The shortest input from `prefix` on that `wide` allows and `narrow` does not, if it is near.
pub(super) fn lost_input<'g>(
    sets: &'g Sets,
    [wide, narrow]: [&Plan; 2],
    start: usize,
    prefix: &[TokenId],
) -> Option<Vec<Word<'g>>> {
    let found = first_loss(sets, [wide, narrow], start, prefix, MOST_COMPARED)?;
    Some(found.into_iter().filter(|word| word.token != TokenId::END).collect())
}
