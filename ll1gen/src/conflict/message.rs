//! From conflicts to messages: both places, why the token can come there, an example and a fix.

use super::case::{Case, Cause, Places, gather, overlap};
use super::diagnose::{Finding, diagnose};
use super::example::Examples;
use super::fix::Adviser;
use super::search::Searcher;
use super::tree::{Printer, Tree};
use super::wording::{any_token, block, chain, symbol};
use super::{Conflict, ConflictKind};
use crate::analysis::{self, Link, Reason, RowId, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::lexer::Lexer;
use crate::lexer::sample::Sampler;

const NOT_REWRITTEN: &str = "rewriting could not put the choice off until the input decides it";

/// One error for each pair of places that rewriting could not tell apart.
pub(crate) fn explain(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    conflicts: &[Conflict],
) -> Vec<Diagnostic> {
    Explainer::run(grammar, sets, lexer, conflicts, false)
}

/// As `explain`, for the conflicts of the grammar as written.
pub(crate) fn explain_strict(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    conflicts: &[Conflict],
) -> Vec<Diagnostic> {
    Explainer::run(grammar, sets, lexer, conflicts, true)
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    sampler: Sampler<'a>,
    places: Places<'a>,
    examples: Examples<'a>,
    searcher: Searcher<'a>,
    strict: bool,
}

impl Explainer<'_> {
    fn run(
        grammar: &Grammar,
        sets: &Sets,
        lexer: &Lexer,
        conflicts: &[Conflict],
        strict: bool,
    ) -> Vec<Diagnostic> {
        if conflicts.is_empty() {
            return Vec::new();
        }
        let explainer = Explainer {
            grammar,
            sets,
            sampler: Sampler::new(lexer, grammar),
            places: Places::new(sets),
            examples: Examples::new(grammar, sets),
            searcher: Searcher::new(grammar, sets),
            strict,
        };
        let cases = gather(grammar, sets, &explainer.places, explainer.findings(conflicts));
        cases.into_iter().map(|case| explainer.message(case)).collect()
    }

    fn findings(&self, conflicts: &[Conflict]) -> Vec<Finding> {
        if self.strict {
            return conflicts.iter().map(|conflict| Finding::new(conflict, None)).collect();
        }
        let written = analysis::conflicts(self.grammar, self.sets);
        let finding = |stuck: &Conflict| {
            let places = stuck.places.iter().filter_map(|&place| self.places.rule(place));
            diagnose(&self.searcher, stuck, &places.chain(Some(stuck.rule)).collect(), &written)
        };
        conflicts.iter().map(finding).collect()
    }

    fn message(&self, mut case: Case) -> Diagnostic {
        if self.strict {
            case.trees = self.searcher.ambiguity(&case.conflict);
        }
        let links = case.links.take().unwrap_or_else(|| {
            let is_outside = case.is_take_or_end() && !self.searcher.stays_inside(&case.conflict);
            if is_outside { self.follower(&mut case.conflict) } else { Vec::new() }
        });
        let adviser = Adviser {
            grammar: self.grammar,
            sets: self.sets,
            places: &self.places,
            case: &case,
            strict: self.strict,
        };
        let mut error = self.heading(&case, &links);
        error.notes.extend(self.reasons(&case, &links));
        error.notes.extend(self.keyword_note(&case.conflict, &adviser));
        error.notes.extend(self.example_note(&case.conflict, &links));
        error.notes.extend(case.trees.as_ref().map(|trees| self.ambiguity_note(trees)));
        let is_plain = case.trees.is_some() || matches!(case.cause, Cause::Operators(_));
        error.notes.extend((!is_plain && !self.strict).then(|| NOT_REWRITTEN.to_owned()));
        error.help(adviser.advice())
    }

    /// How the token can follow the conflict's rule: at the second place if possible, and else at
    /// another, which becomes the second place.
    fn follower(&self, conflict: &mut Conflict) -> Vec<Link> {
        let Some(token) = conflict.token else { return Vec::new() };
        let place = conflict.places[1];
        let leads_there = |next| {
            let descent = self.sets.descent(next, token).unwrap_or_default();
            self.sets.bnf.span(next) == place || descent.iter().any(|step| step.span == place)
        };
        self.examples.follower(conflict.rule, token, leads_there).unwrap_or_else(|| {
            let links = self.examples.follower(conflict.rule, token, |_| true).unwrap_or_default();
            if let Some(&Link::Next { next, .. }) = links.last() {
                conflict.places[1] = self.sets.bnf.span(next);
            }
            links
        })
    }

    /// The title, and the two places.
    fn heading(&self, case: &Case, links: &[Link]) -> Diagnostic {
        let Conflict { rule, places, token, .. } = case.conflict;
        let name = &self.grammar[rule].name;
        let title = format!("conflict in `{name}`: {}", self.problem(case));
        let error = Diagnostic::error(places[0], title);
        let Some(token) = token.map(|token| any_token(self.grammar, &[token])) else {
            let verb = if case.conflict.prefix.is_empty() { "be empty" } else { "end there" };
            return error.label(format!("this can {verb}")).related(places[1], "and so can this");
        };
        let error = error.label(format!("this can take {token}"));
        let ConflictKind::TakeOrEnd(ending) = case.conflict.kind else {
            return match places[0] == places[1] {
                true => error.label(format!("this can take {token} for two different uses")),
                false => error.related(places[1], "and so can this"),
            };
        };
        let ending_name = &self.grammar[ending].name;
        if let (Cause::Operators(_), Some(&Link::Ends(at))) = (case.cause, links.first()) {
            let label = format!("an operand here can go on with {token}, or end before it");
            return error.related(self.sets.bnf.span(at), label);
        }
        match links.last() {
            // The same items follow an inner use of their own rule: that use is the other place.
            Some(&Link::Next { at, .. }) if overlap(places[0], places[1]) => {
                let label = format!("or an inner `{ending_name}` ends here, and it follows");
                error.related(self.sets.bnf.span(at), label)
            }
            None if ending == rule && self.places.rule(places[1]) == Some(rule) => {
                error.related(places[1], "or it is left for this")
            }
            _ => error.related(places[1], format!("or `{ending_name}` ends, and this takes it")),
        }
    }

    fn problem(&self, case: &Case) -> String {
        let tokens = any_token(self.grammar, &case.tokens);
        let at_start = case.conflict.prefix.is_empty();
        match case.cause {
            Cause::Operators(_) => {
                format!("no precedence says which operator gets the operand before {tokens}")
            }
            Cause::LeftRecursion(_) => {
                format!("it is left-recursive, so two alternatives can begin with {tokens}")
            }
            Cause::End(_) if at_start => "it can match nothing in two ways".to_owned(),
            Cause::End(_) => "two alternatives can end at the same point".to_owned(),
            Cause::Token(_) if case.is_take_or_end() => {
                format!("{tokens} can be taken here or left for what follows")
            }
            Cause::Token(_) if at_start => format!("two alternatives can begin with {tokens}"),
            Cause::Token(_) => format!("two alternatives can go on with {tokens}"),
        }
    }

    /// Why each place can take the token, unless that is plain to see.
    fn reasons(&self, case: &Case, links: &[Link]) -> Vec<String> {
        let Conflict { rule, token: Some(token), places, .. } = case.conflict else {
            return vec![];
        };
        if let Cause::Operators(_) = case.cause {
            return Vec::new();
        }
        let inside = |place| -> Vec<Reason> {
            let corners = self.places.recursive_corners(&case.conflict);
            let mut corners = corners.filter(|_| matches!(case.cause, Cause::LeftRecursion(_)));
            match corners.find(|&at| overlap(self.sets.bnf.span(at), place)) {
                Some(corner) => self.sets.why_left_recursive(corner),
                None => self.places.descent(place, token).into_iter().skip(1).collect::<Vec<_>>(),
            }
        };
        let first = inside(places[0]);
        let mut second = match links {
            [] => inside(places[1]),
            _ => self.sets.follow_steps(rule.into(), links, token).unwrap_or_default(),
        };
        if second.ends_with(&first) {
            second.truncate(second.len() - first.len());
        }
        let chains = [first, second].into_iter().filter(|steps| !steps.is_empty());
        chains.map(|steps| chain(self.grammar, &steps)).collect()
    }

    fn keyword_note(&self, conflict: &Conflict, adviser: &Adviser) -> Option<String> {
        let [word, name] = [conflict.token?, adviser.rival_name()?]
            .map(|token| symbol(self.grammar, Symbol::Token(token)));
        Some(format!("{word} is a contextual keyword, so it can also stand for {name}"))
    }

    fn example_note(&self, conflict: &Conflict, links: &[Link]) -> Option<String> {
        let example = self.examples.reaching(conflict, links)?;
        if example.tokens.is_empty() {
            return Some("the choice comes at the very beginning of the input".to_owned());
        }
        let from = self.start_phrase(example.start);
        let point = if conflict.token.is_some() { "at its last token" } else { "at its end" };
        let heading = format!("the shortest input{from} that reaches the choice, {point}");
        Some(block(&heading, &[self.sampler.join(&self.texts(&example.tokens))]))
    }

    fn ambiguity_note(&self, trees: &[Tree; 2]) -> String {
        let texts = self.texts(&trees[0].sentence());
        let printer = Printer { grammar: self.grammar, sets: self.sets, texts: &texts };
        let parts = printer.narrow(trees);
        let [one, other] = printer.pair(parts);
        let start = trees[0].element.row().map(|row: RowId| self.sets.bnf[row].rule);
        let from = start.map(|start| self.start_phrase(start)).unwrap_or_default();
        let sentence = match texts.is_empty() {
            true => format!("the grammar is ambiguous; the empty input{from}"),
            false => block(
                &format!("the grammar is ambiguous; this input{from}"),
                &[self.sampler.join(&texts)],
            ),
        };
        let separator = if texts.is_empty() { " " } else { "\n" };
        let verdict = match one == other {
            true => block("matches in two ways, which both give", &[one]),
            false if parts[0] == &trees[0] => block("has two trees", &[one, other]),
            false => block("has two trees, which differ in this part", &[one, other]),
        };
        format!("{sentence}{separator}{verdict}")
    }

    /// Nothing for the first start rule, which is the one that `parse` takes.
    fn start_phrase(&self, start: RuleId) -> String {
        match start == self.grammar.starts[0] {
            true => String::new(),
            false => format!(" for `{}`", self.grammar[start].name),
        }
    }

    fn texts(&self, tokens: &[TokenId]) -> Vec<&str> {
        tokens.iter().map(|&token| self.sampler.shortest(token)).collect()
    }
}
