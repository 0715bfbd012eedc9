//! The fixes for a conflict. Each is tried before it is offered.

use std::cell::OnceCell;
use std::collections::HashSet;

use super::case::{Case, Cause, Places, overlap};
use super::condition_advice::{Insertion, Proposer};
use super::example::{Example, Examples};
use super::input::input_text;
use super::operators::Operators;
use super::trial::{Trials, looking_ahead, lost_input};
use super::wording::{
    block, greedy_advice, greedy_line, lookahead_line, precedence_advice, precedence_lines,
};
use crate::analysis::{Conflict, ConflictKind, Link, Sets};
use crate::diagnostic::{Diagnostic, Edit};
use crate::grammar::{Grammar, Greedy, RuleId, TokenId};
use crate::lexer::sample::Sampler;
use crate::plan::Plan;

/// If more rules than this need `%lookahead`, it is offered for all.
const MOST_NAMED: usize = 6;
/// How many of the places that can take a token after a rule are tried for a lost sentence.
const MOST_FOLLOWERS: usize = 6;

pub(super) struct Adviser<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub places: &'a Places<'a>,
    pub examples: &'a Examples<'a>,
    pub sampler: &'a Sampler<'a>,
    pub trials: &'a Trials<'a>,
    /// With `%lookahead` in these, the grammar has a parser.
    pub rules: &'a [RuleId],
    /// That parser, which loses no sentence.
    pub whole: OnceCell<Option<Plan>>,
    /// The choices for which it asks the recogniser.
    pub open: OnceCell<Vec<Conflict>>,
}

impl Adviser<'_> {
    pub fn advise(&self, error: Diagnostic, case: &Case) -> Diagnostic {
        if let Cause::Operators(rule) = case.cause
            && let Some(error) = self.precedence(&error, rule)
        {
            return error;
        }
        let mut error = self.declarations(error, case);
        let Adviser { grammar, sets, places, .. } = *self;
        let mut insertions = Proposer { grammar, sets, places, case }.insertions();
        insertions.retain(|insertion| self.is_settled_by(insertion, case));
        insertions.dedup_by_key(|insertion| insertion.subject);
        // A grammar that minds gaps most likely wants one more such condition, so that comes first.
        let (first, last): (Vec<_>, Vec<_>) = insertions.iter().partition(|it| it.is_about_gaps);
        let advice = |it: &&Insertion| it.advice(grammar, sets);
        let helps =
            first.iter().map(advice).chain(error.help.take()).chain(last.iter().map(advice));
        error.help = Some(Vec::from_iter(helps).join("\nor, "));
        error.fixes.splice(0..0, first.iter().map(|it| it.fix(grammar, sets)));
        error.fixes.extend(last.iter().map(|it| it.fix(grammar, sets)));
        error
    }

    /// Whether the conflict is gone with this condition, and has not just moved.
    fn is_settled_by(&self, insertion: &Insertion, case: &Case) -> bool {
        let tokens = [&case.tokens[..], &insertion.tokens].concat();
        let has_token = |it: &&Conflict| it.token.is_some_and(|it| tokens.contains(&it));
        let own = &case.conflict.places[..if case.is_take_or_end() { 1 } else { 2 }];
        let is_it = |it: &Conflict| {
            own.iter().all(|&own| it.places.iter().any(|&place| overlap(place, own)))
        };
        let count = |all: &[Conflict]| {
            HashSet::<_>::from_iter(all.iter().filter(has_token).map(|it| (it.places, it.token)))
                .len()
        };
        let before = self.open.get_or_init(|| {
            self.trials.survey(&self.settled()).map(|it| it.conflicts).unwrap_or_default()
        });
        let changed = insertion.applied(self.settled(), self.sets);
        self.trials.survey_edited(&changed).is_some_and(|found| {
            found.failed.is_empty()
                && !found.conflicts.iter().filter(has_token).any(is_it)
                && count(&found.conflicts) < count(before)
        })
    }

    /// Offers `%greedy` and `%lookahead`.
    fn declarations(&self, error: Diagnostic, case: &Case) -> Diagnostic {
        let lookahead = self.lookahead(case);
        let greedy = self.greedy(case);
        let name = &self.grammar[case.conflict.rule].name;
        let heading = match (&case.trees, case.conflict.kind) {
            (None, _) => format!("to let `{name}` look as far ahead as it takes, add"),
            (_, ConflictKind::TakeOrEnd(_)) => "to take it unless the rest of the input then fails, add".to_owned(),
            _ => "take the overlap out of one of the two; or, to let the earlier win where both fit, add".to_owned(),
        };
        let mut help =
            block(&heading, std::slice::from_ref(&lookahead)) + "\nthat loses no sentence";
        match greedy {
            Some((rule, None)) if case.trees.is_some() => {
                let safe = block(
                    "or, to look ahead and be sure to lose no sentence",
                    std::slice::from_ref(&lookahead),
                );
                let help = format!("{}\n{safe}", greedy_advice(self.grammar, rule, &case.tokens));
                return error
                    .help(help)
                    .declare(greedy_line(self.grammar, Some(rule), &case.tokens))
                    .declare(lookahead);
            }
            Some((rule, Some(lost))) => {
                let line = greedy_line(self.grammar, Some(rule), &case.tokens);
                help += &block(
                    &format!(", whereas `{line}` would refuse an input that begins"),
                    &[lost],
                );
            }
            _ => {}
        }
        if let (Some(_), Some(word)) = (self.places.rival_name(&case.conflict), case.conflict.token)
        {
            help += &format!(
                "\nor reserve the word: take `{}` out of `%contextual`",
                self.grammar.token_text(word)
            );
        }
        error.help(help).declare(lookahead)
    }

    fn lookahead(&self, case: &Case) -> String {
        let own = case.declared_in;
        lookahead_line(
            self.grammar,
            if self.rules.len() > MOST_NAMED { &[] } else { std::slice::from_ref(&own) },
        )
    }

    /// The grammar with every conflict settled by `%lookahead`, which any other declaration overrides.
    fn settled(&self) -> Grammar {
        looking_ahead(self.grammar, self.rules.iter().copied())
    }

    /// Whether no conflict of `changed` is the one that was to be mended. `None` if it was not tried.
    fn mends(&self, changed: &Grammar, is_it: impl Fn(&Conflict) -> bool) -> Option<bool> {
        self.trials
            .survey(changed)
            .map(|found| found.failed.is_empty() && !found.conflicts.iter().any(is_it))
    }

    fn precedence(&self, error: &Diagnostic, rule: RuleId) -> Option<Diagnostic> {
        let operators = Operators::new(self.grammar, self.sets, rule);
        let mut changed = self.settled();
        operators.declare(&mut changed);
        let is_operator = |it: &Conflict| {
            operators.cause(it)
                && it.places.iter().all(|&place| self.places.rule(place) == Some(rule))
                && it.prefix.len() < 2
        };
        let lines = precedence_lines(self.grammar, &operators.missing).join("\n");
        let advice = error.clone().help(precedence_advice(self.grammar, &operators.missing));
        (self.mends(&changed, is_operator) != Some(false))
            .then(|| advice.fix("Declare the missing precedence", [Edit::Declare(lines)]))
    }

    /// The rule in which `%greedy` settles the conflict, and an input that it loses if one is found.
    fn greedy(&self, case: &Case) -> Option<(RuleId, Option<String>)> {
        let ConflictKind::TakeOrEnd(rule) = case.conflict.kind else { return None };
        let (mut changed, span) = (self.settled(), case.conflict.places[0]);
        changed.greedy.extend(case.tokens.iter().map(|&token| Greedy {
            token,
            rule: Some(rule),
            span,
        }));
        let is_it = |it: &Conflict| {
            it.token.is_some_and(|token| case.tokens.contains(&token))
                && it.places.iter().any(|&place| overlap(place, span))
        };
        self.mends(&changed, is_it)?.then_some(())?;
        let whole = self.whole.get_or_init(|| self.trials.plan(&self.settled())).as_ref()?;
        let narrow = self.trials.plan(&changed)?;
        let lost = self
            .ways_to(case)
            .filter_map(|(start, prefix)| lost_input(self.sets, [whole, &narrow], start, &prefix));
        Some((rule, lost.min_by_key(Vec::len).map(|words| input_text(self.sampler, &words))))
    }

    /// Inputs that reach the choice, each with another place to take the token after the rule.
    fn ways_to<'c>(&'c self, case: &'c Case) -> impl Iterator<Item = (usize, Vec<TokenId>)> + 'c {
        let mut followers = Vec::new();
        let next = move || {
            let links = self.examples.follower(case.conflict.rule, case.conflict.token?, |at| {
                !followers.contains(&at)
            })?;
            let &Link::Next { next, .. } = links.last()? else { return None };
            followers.push(next);
            Some(links)
        };
        let ways = std::iter::once(Vec::new()).chain(std::iter::from_fn(next).take(MOST_FOLLOWERS));
        let examples = ways.filter_map(|links| self.examples.reaching(&case.conflict, &links));
        // Conditions may close all of those.
        let approach = case.approach.iter().filter_map(|it| {
            let start = self.sets.bnf[it.trees[0].element.row()?].rule;
            Some(Example { start, tokens: it.trees[0].sentence()[..=it.at].to_vec() })
        });
        examples.chain(approach).filter_map(|it| {
            Some((self.grammar.starts.iter().position(|&start| start == it.start)?, it.tokens))
        })
    }
}
