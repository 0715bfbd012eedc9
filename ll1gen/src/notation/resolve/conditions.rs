//! Resolves the conditions of syntax rules.
//!
//! What a condition looks for may name rules, and literals that only a later rule makes tokens. So
//! each first gets a stand-in, which is filled in when the grammar is whole.

use std::collections::HashMap;

use super::lookahead::Expander;
use super::{Resolver, matcher};
use crate::diagnostic::Diagnostic;
use crate::grammar::{
    Alternative, Condition, Grammar, Item, ItemKind, Repetition, Sought, Spelling, TokenId,
    TokenKind, TokenSet, quoted,
};
use crate::notation::syntax::{self, Question};
use crate::source::Span;

pub(super) struct Pending {
    question: Question,
    is_negated: bool,
    pub sought: Vec<Alternative>,
}

impl Resolver<'_> {
    pub(super) fn condition(
        &mut self,
        rule: &syntax::Rule,
        item: &syntax::Item,
        question: Question,
        is_negated: bool,
        sought: &[syntax::Alternative],
    ) -> Option<ItemKind> {
        if let Some(field) = &item.field {
            let help = "a condition leaves no trace in the tree";
            self.error(field.span, "a condition cannot have a label", help);
        }
        let outer = std::mem::replace(&mut self.is_in_condition, true);
        let sought = self.alternatives(rule, sought, Repetition::Once);
        self.is_in_condition = outer;
        let is_true = question == Question::Always && !is_negated;
        self.conditions.insert(item.span, Pending { question, is_negated, sought });
        (!is_true).then_some(ItemKind::Condition(Condition::TRUE))
    }

    /// The stand-in for a literal within a condition.
    pub(super) fn sought_text(&self, text: &str) -> ItemKind {
        let text = Spelling { text: text.to_owned(), ignores_case: self.tokens.ignores_case(text) };
        ItemKind::Condition(Condition::At(
            0,
            Sought { tokens: TokenSet::default(), text: Some(text) },
        ))
    }

    /// Fills in the guards and the conditions.
    pub(super) fn expand_lookahead(&mut self, grammar: &mut Grammar) {
        let literal = |text: &Spelling| match self.tokens.literal(&text.text) {
            Some(token) if token < grammar.first_trivia() => TokenSet::of(token).into(),
            _ => with_text(grammar, text),
        };
        let mut expander = Expander::new(grammar, &literal);
        let (mut guards, mut conditions) = (HashMap::new(), HashMap::new());
        for (&span, written) in &self.guards {
            match expander.sequences("guard", written) {
                Ok(sequences) => _ = guards.insert(span, sequences),
                Err(why) => {
                    let help = "a guard lists the next few tokens, as in `&( IDENT \":\" )`";
                    self.diagnostics.push(Diagnostic::error(span, why).help(help));
                }
            }
        }
        for (&span, pending) in &self.conditions {
            match pending.expanded(&mut expander) {
                Ok(condition) => {
                    self.diagnostics.extend(unmatched_text(&condition, span));
                    conditions.insert(span, condition);
                }
                Err(why) => {
                    let help = "a condition names a few tokens, as in `!( IDENT \":\" )` or `@after( \"}\" )`";
                    self.diagnostics.push(Diagnostic::error(span, why).help(help));
                }
            }
        }
        for rule in expander.into_used_rules() {
            grammar.rules[rule.index()].is_looked_for = true;
        }
        for rule in &mut grammar.rules {
            fill_in(&mut rule.alternatives, &guards, &conditions);
        }
    }
}

impl Pending {
    fn expanded(&self, expander: &mut Expander) -> Result<Condition, String> {
        let condition = match self.question {
            Question::Always => Condition::TRUE,
            Question::NewLine => Condition::NewLine,
            Question::Adjacent => Condition::Adjacent,
            Question::Ahead => {
                Condition::matching(0, expander.sequences("condition", &self.sought)?)
            }
            Question::After => {
                let sequences = expander.sequences("condition", &self.sought)?;
                if sequences.iter().any(|sequence| sequence.len() > 1) {
                    return Err("`@after` looks at only one token".into());
                } else if sequences.iter().any(|it| it[0].tokens.contains(TokenId::END)) {
                    return Err("nothing comes after `EOF`".into());
                }
                Condition::matching(Condition::LAST, sequences)
            }
        };
        Ok(if self.is_negated { condition.negated() } else { condition })
    }
}

/// A token with this text. Where the kind tells the text, as it does for ANTLR's `RBRACE : '}'`,
/// the text need not be looked at.
fn with_text(grammar: &Grammar, text: &Spelling) -> Sought {
    let texts = [text.text.clone(), text.text.to_lowercase(), text.text.to_uppercase()];
    let texts = &texts[..if text.ignores_case { 3 } else { 1 }];
    let (mut tokens, mut kind_tells) = (TokenSet::default(), true);
    for id in (0..grammar.first_trivia().0).map(TokenId) {
        let makers = || std::iter::once(id).chain(grammar.lexing.makers(id)).map(|it| &grammar[it]);
        let is_unknown = matches!(
            grammar[id].kind,
            TokenKind::External | TokenKind::Nested { .. } | TokenKind::Delimited(_)
        );
        if is_unknown || makers().any(|it| texts.iter().any(|text| matcher::matches(it, text))) {
            tokens.insert(id);
            let is_only_text = |(_, any_case)| any_case == text.ignores_case;
            kind_tells &= makers().all(|it| it.fixed_text().is_some_and(is_only_text));
        }
    }
    Sought { text: (tokens.is_empty() || !kind_tells).then(|| text.clone()), tokens }
}

fn unmatched_text(condition: &Condition, span: Span) -> Option<Diagnostic> {
    let unmatched = |fact: &Condition| match fact {
        Condition::At(_, Sought { tokens, text: Some(text) }) if tokens.is_empty() => {
            Some(quoted(&text.text))
        }
        _ => None,
    };
    let text = condition.facts().into_iter().find_map(unmatched)?;
    let warning = Diagnostic::warning(span, format!("no token can have the text `{text}`"));
    Some(warning.note("a literal in a condition makes no token, but tests the text of one"))
}

/// Conditions that stand side by side become one, and so does a group that has nothing else.
fn fill_in(
    alternatives: &mut [Alternative],
    guards: &HashMap<Span, Vec<Vec<Sought>>>,
    conditions: &HashMap<Span, Condition>,
) {
    for alternative in alternatives {
        if let Some(guard) = &mut alternative.guard {
            let sets =
                |sequence: &Vec<Sought>| sequence.iter().map(|it| it.tokens.clone()).collect();
            guard.sequences = guards.get(&guard.span).into_iter().flatten().map(sets).collect();
        }
        for mut item in std::mem::take(&mut alternative.items) {
            let condition = match &mut item.kind {
                ItemKind::Condition(_) => conditions.get(&item.span).cloned(),
                ItemKind::Group(repetition, inner) => {
                    fill_in(inner, guards, conditions);
                    let has_condition =
                        inner.iter().flat_map(|it| &it.items).any(|it| it.condition().is_some());
                    let parts: Option<Vec<_>> =
                        inner.iter().map(Alternative::as_condition).collect();
                    parts
                        .filter(|_| has_condition && *repetition == Repetition::Once)
                        .map(Condition::any)
                }
                ItemKind::Token(_) | ItemKind::Rule(_) => None,
            };
            match (condition, alternative.items.last_mut()) {
                (Some(condition), Some(Item { kind: ItemKind::Condition(earlier), .. })) => {
                    *earlier = Condition::all(vec![earlier.clone(), condition]);
                }
                (Some(condition), _) => {
                    let kind = ItemKind::Condition(condition);
                    alternative.items.push(Item { kind, field: None, ..item });
                }
                (None, _) => alternative.items.push(item),
            }
        }
    }
}
