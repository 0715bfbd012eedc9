//! From conflicts to messages: both places, why the token can come there, an example and a fix.

use super::case::{Case, Places, gather};
use super::example::Examples;
use super::fix::Adviser;
use super::search::Search;
use super::tree::{Printer, Tree};
use super::wording::{any_token, block, chain, symbol};
use super::{Conflict, ConflictKind};
use crate::analysis::{Contexts, Link, RowId, Sets, Step};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::lexer::Lexer;
use crate::lexer::sample::Sampler;

/// The moves that one search may try, and all the searches for a grammar together.
const MOVES_PER_SEARCH: usize = 20_000;
const MOVES_IN_ALL: usize = 200_000;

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
    around: Contexts,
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
            around: Contexts::around(sets, &grammar.starts),
            strict,
        };
        let cases = gather(grammar, sets, conflicts);
        let budget = MOVES_PER_SEARCH.min(MOVES_IN_ALL / cases.len());
        cases.into_iter().map(|case| explainer.message(case, budget)).collect()
    }

    fn message(&self, mut case: Case, budget: usize) -> Diagnostic {
        let search = |case| Search::new(self.grammar, self.sets, &self.around, case, budget);
        let trees = search(&case.conflict).ambiguity();
        let is_outside = case.is_take_or_end() && !search(&case.conflict).stays_inside();
        let links = if is_outside { self.follower(&mut case.conflict) } else { Vec::new() };
        let adviser = Adviser {
            grammar: self.grammar,
            sets: self.sets,
            places: &self.places,
            case: &case,
            is_ambiguous: trees.is_some(),
            strict: self.strict,
        };
        let mut error = self.heading(&case, &adviser, !links.is_empty());
        error.notes.extend(self.reasons(&case.conflict, &links));
        error.notes.extend(self.keyword_note(&case.conflict, &adviser));
        error.notes.extend(self.example_note(&case.conflict, &links));
        error.notes.extend(trees.map(|trees| self.ambiguity_note(&trees)));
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
    fn heading(&self, case: &Case, adviser: &Adviser, rule_ends: bool) -> Diagnostic {
        let Conflict { rule, places, kind, ref prefix, .. } = case.conflict;
        let name = &self.grammar[rule].name;
        let tokens = any_token(self.grammar, &case.tokens);
        let token = any_token(self.grammar, &case.tokens[..case.tokens.len().min(1)]);
        let verb = if prefix.is_empty() { "begin with" } else { "go on with" };
        let (problem, labels) = match kind {
            _ if case.tokens.is_empty() && prefix.is_empty() => (
                "it can match nothing in two ways".to_owned(),
                ["this can be empty".to_owned(), "and so can this".to_owned()],
            ),
            _ if case.tokens.is_empty() => (
                "two alternatives can end at the same point".to_owned(),
                ["this can end there".to_owned(), "and so can this".to_owned()],
            ),
            _ if !case.declarations.is_empty() => (
                format!("an operand can belong to the operator before it or to {tokens} after it"),
                [format!("the operand can go on with {token} here"), "or end first".to_owned()],
            ),
            ConflictKind::Alternatives => (
                format!("two alternatives can {verb} {tokens}"),
                [format!("this can {verb} {token}"), "and so can this".to_owned()],
            ),
            ConflictKind::TakeOrEnd(ending) => (
                format!("{tokens} can be taken here or left for what follows"),
                [
                    format!("this can take {token}"),
                    match rule_ends || ending != rule {
                        true => {
                            format!("or `{}` ends, and this takes it", self.grammar[ending].name)
                        }
                        false => "or it is left for this".to_owned(),
                    },
                ],
            ),
        };
        let cause = if adviser.recursive_corner().is_some() { "left recursion: " } else { "" };
        let error = Diagnostic::error(places[0], format!("conflict in `{name}`: {cause}{problem}"));
        let [first, second] = labels;
        match places[0] == places[1] {
            true => error.label(format!("{first}, in an inner `{name}` or in an outer one")),
            false => error.label(first).related(places[1], second),
        }
    }

    /// Why each place can take the token, unless that is plain to see.
    fn reasons(&self, conflict: &Conflict, links: &[Link]) -> Vec<String> {
        let Some(token) = conflict.token else { return Vec::new() };
        let inside = |place| self.places.descent(place, token).into_iter().skip(1).collect();
        let second = match links {
            [] => inside(conflict.places[1]),
            _ => self.sets.follow_steps(conflict.rule.into(), links, token).unwrap_or_default(),
        };
        let mut chains: Vec<Vec<Step>> = vec![inside(conflict.places[0]), second];
        // Where the second chain ends as the first does, once is enough.
        let [first, second] = &mut chains[..] else { return Vec::new() };
        if second.ends_with(first) {
            second.truncate(second.len() - first.len());
        }
        chains.retain(|steps| !steps.is_empty());
        chains.iter().map(|steps| chain(self.grammar, steps)).collect()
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
        let [one, other] = printer.differences(trees);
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
            false => block("has two trees", &[one, other]),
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
