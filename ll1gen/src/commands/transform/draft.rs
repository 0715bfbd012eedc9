//! A grammar that is being rewritten, and the pieces that new rules are made of.

use std::collections::HashSet;

use crate::commands::print::fresh;
use crate::grammar::{
    Alternative, Grammar, Guard, Item, ItemKind, NodePolicy, Repetition, Rule, RuleId, TokenSet,
};
use crate::notation::is_in_capitals;
use crate::source::Span;

/// The rules of the original keep their numbers, and helper rules come after them.
#[derive(Clone)]
pub(super) struct Draft {
    pub grammar: Grammar,
    /// For each rule, the original one that it is, or helps.
    origins: Vec<RuleId>,
    names: HashSet<String>,
}

impl Draft {
    pub fn new(original: &Grammar) -> Draft {
        let rules = original.rules.iter().map(|rule| &rule.name);
        let tokens = original.tokens.iter().map(|token| &token.name);
        let names = rules.chain(tokens).map(|name| name.replace(' ', "_")).collect();
        let mut draft =
            Draft { grammar: original.clone(), origins: original.rule_ids().collect(), names };
        // In our notation such a name would make the rule lexical.
        for rule in original.rule_ids().filter(|&rule| is_in_capitals(&original[rule].name)) {
            draft.grammar.rules[rule.index()].name =
                draft.fresh_name(&original[rule].name.to_lowercase());
        }
        draft
    }

    pub fn origin(&self, rule: RuleId) -> RuleId {
        self.origins[rule.index()]
    }

    /// Adds a rule that makes no node, and is named for the rule that it helps and for its role.
    pub fn helper(&mut self, of: RuleId, role: &str, alternatives: Vec<Alternative>) -> RuleId {
        let origin = self.origin(of);
        let stem = self.grammar[origin].name.trim_end_matches('\'');
        let name = self.fresh_name(&format!("{stem}_{role}"));
        let (span, node) = (Span::default(), NodePolicy::Never);
        self.grammar.rules.push(Rule {
            name,
            span,
            alternatives,
            node,
            display: None,
            looks_ahead: false,
            is_tight: false,
            is_looked_for: false,
            origin: None,
            doc: Vec::new(),
        });
        self.origins.push(origin);
        RuleId(self.origins.len() as u16 - 1)
    }

    fn fresh_name(&mut self, wanted: &str) -> String {
        fresh(&wanted.replace(' ', "_"), &mut self.names)
    }

    /// Numbers everything as if it stood in a file, since other stages tell places by their spans.
    pub fn give_distinct_spans(&mut self) {
        let mut offset = 0;
        for rule in &mut self.grammar.rules {
            rule.span = spanning(&mut offset, |_| {});
            number(&mut rule.alternatives, &mut offset);
        }
    }
}

fn number(alternatives: &mut [Alternative], offset: &mut u32) {
    for alternative in alternatives {
        alternative.span = spanning(offset, |offset| {
            if let Some(guard) = &mut alternative.guard {
                guard.span = spanning(offset, |_| {});
            }
            for item in &mut alternative.items {
                item.span = spanning(offset, |offset| {
                    if let ItemKind::Group(_, inner) = &mut item.kind {
                        number(inner, offset);
                    }
                });
            }
        });
    }
}

fn spanning(offset: &mut u32, inside: impl FnOnce(&mut u32)) -> Span {
    let start = *offset;
    inside(offset);
    *offset += 1;
    Span { start, end: *offset, ..Span::default() }
}

pub(super) fn item(kind: ItemKind) -> Item {
    Item { kind, field: None, span: Span::default() }
}

pub(super) fn group(repetition: Repetition, alternatives: Vec<Alternative>) -> Item {
    item(ItemKind::Group(repetition, alternatives))
}

pub(super) fn sequence(items: Vec<Item>) -> Alternative {
    Alternative { items, ..Alternative::default() }
}

pub(super) fn call(rule: RuleId) -> Alternative {
    sequence(vec![item(ItemKind::Rule(rule))])
}

pub(super) fn guarded(sequences: Vec<Vec<TokenSet>>, alternative: Alternative) -> Alternative {
    Alternative { guard: Some(Guard { sequences, span: Span::default() }), ..alternative }
}

/// An alternative that goes on with more items.
pub(super) fn extended(mut alternative: Alternative, items: &[Item]) -> Alternative {
    if alternative.mistake.is_some() && !items.is_empty() {
        let guard = alternative.guard.take();
        alternative =
            Alternative { guard, ..sequence(vec![group(Repetition::Once, vec![alternative])]) };
    }
    alternative.items.extend_from_slice(items);
    alternative
}
