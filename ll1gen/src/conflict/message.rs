//! From conflicts to messages: both places, why the token can come there, an example and a fix.

use std::cell::OnceCell;

use super::advice::Adviser;
use super::case::{Case, Cause, Finding, Places, gather, overlap};
use super::diagnose::{Diagnosis, diagnose};
use super::example::Examples;
use super::input::{input_text, word_texts};
use super::search::{Approach, Searcher};
#[cfg(feature = "cli")]
use super::strict_advice::StrictAdviser;
use super::tree::{Printer, Tree, common_words};
use super::trial::Trials;
use super::wording::{any_token, block, chain, lookahead_line, symbol};
use super::{Conflict, ConflictKind};
use crate::analysis::{Link, Reason, RowId, Sets};
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, RuleId, Symbol, TokenId};
use crate::lexer::Lexer;
use crate::lexer::sample::Sampler;

const NO_AMBIGUITY: &str = "no input with two trees was found, so this may be no fault of the grammar:\n\
    the two can read alike for longer than ll1gen looks or factors unasked";

/// One error for each choice that needs a declaration.
pub(crate) fn explain(grammar: &Grammar, sets: &Sets, lexer: &Lexer) -> Vec<Diagnostic> {
    let (explainer, trials) = (Explainer::new(grammar, sets, lexer), &Trials::new(sets));
    let Explainer { places, examples, sampler, searcher, .. } = &explainer;
    let Diagnosis { findings, rules } = diagnose(searcher, trials);
    let adviser = Adviser {
        grammar,
        sets,
        places,
        examples,
        sampler,
        trials,
        rules: &rules,
        whole: OnceCell::new(),
        open: OnceCell::new(),
    };
    let mut errors = Vec::new();
    for mut case in gather(grammar, sets, places, findings, false) {
        let mut error = explainer.message(&mut case);
        let is_plain = case.trees.is_some() || matches!(case.cause, Cause::Operators(_));
        error.notes.extend((!is_plain).then(|| NO_AMBIGUITY.to_owned()));
        errors.push(adviser.advise(error, &case));
    }
    if errors.is_empty() {
        let rule = &grammar[*rules.first().unwrap_or(&grammar.starts[0])];
        let message =
            format!("conflict in `{}`: factoring its alternatives would copy too much", rule.name);
        let line = lookahead_line(grammar, &rules);
        errors.push(
            Diagnostic::error(rule.span, message)
                .help(block("to look ahead instead, add", std::slice::from_ref(&line)))
                .declare(line),
        );
    }
    errors
}

/// One error for each pair of places among the conflicts of the grammar as written.
#[cfg(feature = "cli")]
pub(crate) fn explain_strict(
    grammar: &Grammar,
    sets: &Sets,
    lexer: &Lexer,
    conflicts: &[Conflict],
) -> Vec<Diagnostic> {
    if conflicts.is_empty() {
        return Vec::new();
    }
    let explainer = Explainer::new(grammar, sets, lexer);
    let findings = conflicts.iter().map(|conflict| Finding::new(conflict, None)).collect();
    let message = |mut case: Case| {
        case.trees = explainer.searcher.ambiguity(&case.conflict);
        let error = explainer.message(&mut case);
        error.help(StrictAdviser { grammar, sets, places: &explainer.places, case: &case }.advice())
    };
    gather(grammar, sets, &explainer.places, findings, true).into_iter().map(message).collect()
}

struct Explainer<'a> {
    grammar: &'a Grammar,
    sets: &'a Sets,
    sampler: Sampler<'a>,
    places: Places<'a>,
    examples: Examples<'a>,
    searcher: Searcher<'a>,
}

impl<'a> Explainer<'a> {
    fn new(grammar: &'a Grammar, sets: &'a Sets, lexer: &'a Lexer) -> Self {
        Explainer {
            grammar,
            sets,
            sampler: Sampler::new(lexer, grammar),
            places: Places::new(sets),
            examples: Examples::new(grammar, sets),
            searcher: Searcher::new(grammar, sets),
        }
    }

    /// All but the help.
    fn message(&self, case: &mut Case) -> Diagnostic {
        let links = case.links.take().unwrap_or_else(|| {
            let has_follower = self.places.rule(case.conflict.places[1]).is_some();
            let is_outside = case.is_take_or_end()
                && !(has_follower && self.searcher.stays_inside(&case.conflict));
            if is_outside { self.follower(&mut case.conflict) } else { Vec::new() }
        });
        let mut error = self.heading(case, &links);
        error.notes.extend(self.reasons(case, &links));
        error.notes.extend(self.keyword_note(&case.conflict));
        case.approach = self.searcher.approach(&case.conflict);
        error.notes.extend(match self.sets.refined {
            Some(_) => case.approach.iter().flat_map(|it| self.approach_notes(it)).collect(),
            None => Vec::from_iter(self.example_note(&case.conflict, &links)),
        });
        error.notes.extend(case.trees.as_ref().and_then(|trees| self.ambiguity_note(trees)));
        error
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

    fn keyword_note(&self, conflict: &Conflict) -> Option<String> {
        let [word, name] = [conflict.token?, self.places.rival_name(conflict)?]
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

    /// The example for a grammar with conditions, and why those do not decide.
    fn approach_notes(&self, Approach { trees, at }: &Approach) -> Vec<String> {
        let bnf = &self.sets.bnf;
        let heading = format!(
            "an input{} that reaches the choice, at its last token",
            self.root_phrase(&trees[0])
        );
        let words = common_words(bnf, trees, Some(at + 1));
        let example = words.map(|words| block(&heading, &[input_text(&self.sampler, &words)]));
        let all = trees.each_ref().map(|tree| tree.conditions(bnf));
        let own = |side: usize| {
            let own = all[side].iter().filter(|it| it.1 == *at && !all[1 - side].contains(it));
            Vec::from_iter(own.map(|it| self.grammar.condition_text(it.2))).join(" ")
        };
        let remark = match [own(0).as_str(), own(1).as_str()] {
            ["", ""] => None,
            [only, ""] | ["", only] => {
                Some(format!("`{only}` can hold there, and the other reading has no condition"))
            }
            [one, other] => Some(format!("`{one}` and `{other}` can both hold there")),
        };
        example.into_iter().chain(remark).collect()
    }

    fn ambiguity_note(&self, trees: &[Tree; 2]) -> Option<String> {
        let words = common_words(&self.sets.bnf, trees, None)?;
        let texts = word_texts(&self.sampler, &words);
        let printer = Printer { grammar: self.grammar, sets: self.sets, texts: &texts };
        let parts = printer.narrow(trees);
        let [one, other] = printer.pair(parts);
        let from = self.root_phrase(&trees[0]);
        let sentence = match texts.is_empty() {
            true => format!("the grammar is ambiguous; the empty input{from}"),
            false => block(
                &format!("the grammar is ambiguous; this input{from}"),
                &[input_text(&self.sampler, &words)],
            ),
        };
        let separator = if texts.is_empty() { " " } else { "\n" };
        let verdict = match one == other {
            true => block("matches in two ways, which both give", &[one]),
            false if parts[0] == &trees[0] => block("has two trees", &[one, other]),
            false => block("has two trees, which differ in this part", &[one, other]),
        };
        Some(format!("{sentence}{separator}{verdict}"))
    }

    fn root_phrase(&self, tree: &Tree) -> String {
        let start = tree.element.row().map(|row: RowId| self.sets.bnf[row].rule);
        start.map(|start| self.start_phrase(start)).unwrap_or_default()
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
