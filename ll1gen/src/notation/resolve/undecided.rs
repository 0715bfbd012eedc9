//! Warnings about what a published grammar leaves open, each saying what the including file needs.

use super::Resolver;
use super::definitions::{DefinitionId, Definitions};
use crate::diagnostic::Diagnostic;
use crate::notation::Notation;
use crate::notation::spelling::in_our_notation;
use crate::notation::syntax::{Alternative, Item, ItemKind, Rule};
use crate::source::Span;

/// A rule with this many single characters spells out an alphabet, not a set of operators.
const ALPHABET: usize = 8;

impl Resolver<'_> {
    /// At most one warning for a published syntax rule.
    pub(super) fn report_undecided(&mut self, id: DefinitionId, skips: bool) {
        let rule = &self.definitions[id];
        let (mut prose, mut characters, mut repeated) = (None, None, None);
        rule.for_each_item(&mut |item| match &item.kind {
            ItemKind::Prose => prose = prose.or(Some(item.span)),
            ItemKind::Regex(_) if self.directives.by_characters => {}
            ItemKind::Regex(_) | ItemKind::Except(..) => {
                characters = characters.or(Some(item.span))
            }
            ItemKind::Group(repetition, inner) if repetition.may_repeat() => {
                repeated = repeated.or(repeats_characters(self.definitions, id, inner, 1));
            }
            _ => {}
        });
        let repeated =
            repeated.or(repeats_characters(self.definitions, id, rule.alternatives(), 2));
        let name = &rule.name.text;
        let blocks_parser = self.roles.is_reachable[id] && prose.or(characters).is_some();
        let warning = if let Some(span) = prose {
            return self
                .diagnostics
                .push(Diagnostic { blocks_parser, ..described_in_prose(rule, span) });
        } else if let Some(span) = characters {
            Diagnostic::warning(span, format!("`{name}` describes characters, but is not lexical"))
                .label("this matches nothing in a syntax rule")
        } else if let Some(span) = repeated
            .filter(|_| skips && !matches!(rule.notation, Notation::Arrow | Notation::Antlr))
        {
            Diagnostic::warning(
                span,
                format!("`{name}` repeats single characters, but is not lexical"),
            )
            .label("white space may stand between these")
        } else {
            return;
        };
        self.diagnostics.push(Diagnostic { blocks_parser, ..warning }.help(format!(
            "in the including file, name the token that it is or is part of, as in `%token {}`",
            in_our_notation(name)
        )));
    }
}

pub(super) fn described_in_prose(rule: &Rule, span: Span) -> Diagnostic {
    let name = &rule.name.text;
    Diagnostic::warning(span, format!("`{name}` is described in prose"))
        .label("this matches nothing")
        .help(format!(
            "define it in the including file, as in `{} = /.../ ;`",
            in_our_notation(name)
        ))
}

/// Looks for a repetition of single characters, which suggests that the rule should be a token: an
/// alternative of `length` items, of which one is an alphabet and the others are the rule `id`
/// itself. Examples are the body of `{digit}`, and `<number> <digit>`.
fn repeats_characters(
    definitions: &Definitions,
    id: DefinitionId,
    alternatives: &[Alternative],
    length: usize,
) -> Option<Span> {
    let found = alternatives.iter().filter(|alternative| alternative.items.len() == length).find(
        |alternative| {
            let others: Vec<_> = alternative
                .items
                .iter()
                .filter(|item| definitions.target(&item.kind) != Some(id))
                .collect();
            matches!(others[..], [item] if alphabet_size(definitions, item, 2) >= ALPHABET)
        },
    );
    found.map(|alternative| alternative.span)
}

/// Counts, up to `ALPHABET`, the letters and digits that are alternatives of what `item` names.
fn alphabet_size(definitions: &Definitions, item: &Item, levels: usize) -> usize {
    let rule = definitions.target(&item.kind).map(|id| &definitions[id]);
    match (&item.kind, rule) {
        (_, Some(rule)) if levels > 0 && rule.is_published() => {
            let alternatives = rule.alternatives().iter().take(2 * ALPHABET);
            let size = |alternative: &Alternative| match &alternative.items[..] {
                [only] => alphabet_size(definitions, only, levels - 1),
                _ => 0,
            };
            alternatives.map(size).sum()
        }
        (ItemKind::Literal(text) | ItemKind::Terminal(text), None) => {
            usize::from(text.parse().is_ok_and(char::is_alphanumeric))
        }
        (ItemKind::Regex(_), _) => ALPHABET,
        _ => 0,
    }
}
