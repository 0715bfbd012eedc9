//! What is shown of a name, a directive or a condition under the pointer.

use lsp_types::{ClientCapabilities, Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::check::Verdicts;
use super::names::Name;
use super::project::Project;
use crate::analysis::{Element, Sets};
use crate::commands::workbench::fence;
use crate::conflict::{input_text, shortest_words};
use crate::diagnostic::Level;
use crate::grammar::{Grammar, RuleId, TokenSet};
use crate::lexer::sample::Sampler;
use crate::notation::outline::{Mark, key};
use crate::notation::{CONDITIONS, DIRECTIVES};
use crate::source::Span;

/// The most tokens that are shown of a set, or of a sentence, which can be exponentially long.
const MAX_TOKENS: usize = 100;

struct Card {
    code: String,
    doc: String,
    /// Each with a title, and a piece of code.
    facts: Vec<(&'static str, String)>,
    notes: Vec<String>,
}

pub(super) fn hover(
    project: &Project,
    position: Position,
    verdicts: &Verdicts,
    client: &ClientCapabilities,
) -> Option<Hover> {
    let (span, card) = match Name::at(project, position) {
        Some((span, name)) => (span, of_name(project, &name, verdicts)?),
        None => project.marks_at(position).find_map(|(span, mark)| {
            Some((span, of_directive(mark).or_else(|| of_condition(project.written(span)))?))
        })?,
    };
    let formats =
        client.text_document.as_ref().and_then(|all| all.hover.as_ref()?.content_format.as_ref());
    let kind = formats.and_then(|formats| formats.first().cloned()).unwrap_or(MarkupKind::Markdown);
    let contents = HoverContents::Markup(MarkupContent { value: card.text(&kind), kind });
    Some(Hover { contents, range: Some(project.range(span)) })
}

fn of_directive(mark: &Mark) -> Option<Card> {
    let Mark::Directive { name, .. } = mark else { return None };
    let (_, example) = DIRECTIVES.iter().find(|(known, _)| known == name)?;
    let facts = vec![("Example", format!("%{name} {example}"))];
    Some(Card { code: format!("%{name}"), doc: String::new(), facts, notes: Vec::new() })
}

fn of_condition(written: &str) -> Option<Card> {
    let (name, meaning) = CONDITIONS.iter().find(|(known, _)| *known == written)?;
    let (code, doc) = ((*name).to_owned(), format!("Holds where {meaning}."));
    Some(Card { code, doc, facts: Vec::new(), notes: Vec::new() })
}

/// The sets need only that the names resolve. The texts of tokens come when a check has finished.
fn of_name(project: &Project, name: &Name, verdicts: &Verdicts) -> Option<Card> {
    let (heads, wholes): (Vec<Span>, Vec<&str>) = name
        .definitions(project)
        .into_iter()
        .filter_map(|(head, mark)| match mark {
            Mark::Definition { whole, .. } => Some((head, project.written(*whole))),
            _ => None,
        })
        .unzip();
    heads.first()?;
    let mut card =
        Card { code: wholes.join("\n"), doc: String::new(), facts: Vec::new(), notes: Vec::new() };
    let verdict = verdicts.known(project);
    if let Some(compiled) = verdict.as_ref().and_then(|verdict| verdict.compiled.as_ref()) {
        let sampler = Sampler::new(&compiled.lexer, &compiled.grammar);
        card.describe(name.text(), &compiled.grammar, &compiled.sets, Some(&sampler));
    } else if let (Some(grammar), _) = project.load() {
        card.describe(name.text(), &grammar, &Sets::new(&grammar), None);
    }
    let diagnostics = verdict.iter().flat_map(|verdict| &verdict.diagnostics);
    let notes = diagnostics.filter(|each| each.level == Level::Note && heads.contains(&each.span));
    card.notes.extend(notes.map(|note| note.message.clone()));
    Some(card)
}

impl Card {
    fn describe(&mut self, name: &str, grammar: &Grammar, sets: &Sets, sampler: Option<&Sampler>) {
        if let Some(rule) = grammar.rule_ids().find(|&rule| key(&grammar[rule].name) == name) {
            self.doc = grammar[rule].doc.join("\n");
            let empty = sets.nullable(rule).then(|| "ε".to_owned());
            self.facts.push(("First", listed(texts(grammar, sets.first(rule)).chain(empty))));
            self.facts.push(("Follow", listed(texts(grammar, sets.follow(rule)))));
            self.facts
                .extend(shortest(rule, grammar, sets, sampler).map(|text| ("Shortest", text)));
        } else if let Some(sampler) = sampler {
            let mut named = grammar.token_ids().filter(|&token| !grammar[token].is_literal());
            let token = named.find(|&token| key(&grammar[token].name) == name);
            self.facts.extend(token.map(|token| ("Shortest", sampler.shortest(token).to_owned())));
        }
    }

    fn text(&self, kind: &MarkupKind) -> String {
        let is_markdown = *kind == MarkupKind::Markdown;
        let code = match fence(&self.code, 3) {
            fence if is_markdown => format!("{fence}ebnf\n{}\n{fence}", self.code),
            _ => self.code.clone(),
        };
        let facts = self.facts.iter().map(|(title, value)| {
            let value = value.replace('\n', r"\n").replace('\r', r"\r");
            match fence(&value, 1) {
                _ if !is_markdown => format!("{title}: {value}"),
                fence if fence.len() == 1 => format!("{title}: `{value}`"),
                fence => format!("{title}: {fence} {value} {fence}"),
            }
        });
        let paragraphs =
            [code, self.doc.clone()].into_iter().chain(facts).chain(self.notes.clone());
        paragraphs.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n")
    }
}

fn texts<'g>(grammar: &'g Grammar, set: &'g TokenSet) -> impl Iterator<Item = String> + 'g {
    set.iter().map(|token| grammar.token_text(token))
}

fn listed(texts: impl Iterator<Item = String>) -> String {
    let mut texts: Vec<_> = texts.take(MAX_TOKENS + 1).collect();
    if let Some(last) = texts.get_mut(MAX_TOKENS) {
        *last = "…".to_owned();
    }
    if texts.is_empty() { "∅".to_owned() } else { texts.join(" ") }
}

/// `None` if the rule can never finish, or if its shortest sentence needs other tokens round it.
fn shortest(
    rule: RuleId,
    grammar: &Grammar,
    sets: &Sets,
    sampler: Option<&Sampler>,
) -> Option<String> {
    let row = Element::Row(rule.into());
    sets.shortest.cost(row)?;
    let tokens: Vec<_> = sets.shortest.tokens(&sets.bnf, &[row]).take(MAX_TOKENS + 1).collect();
    Some(match sampler {
        _ if tokens.is_empty() => "ε".to_owned(),
        Some(sampler) if tokens.len() <= MAX_TOKENS => {
            input_text(sampler, &shortest_words(sets, &[row])?)
        }
        _ => listed(tokens.iter().map(|&token| grammar.token_text(token))),
    })
}
