//! Resolves the bodies of syntax rules.

use std::cmp::Reverse;

use super::Resolver;
use super::definitions::DefinitionId;
use crate::grammar::{
    Alternative, Grammar, Guard, Item, ItemKind, NodePolicy, Precedence, Repetition, Rule, TokenId,
    for_each_item,
};
use crate::notation::Notation;
use crate::notation::syntax::{self, Question, Rank};
use crate::source::Span;

/// How many items `3 * x` may stand for in a syntax rule.
pub(super) const MAX_EXPANSION: usize = 256;

impl Resolver<'_> {
    pub(super) fn rule(&mut self, id: DefinitionId) -> Rule {
        let rule = &self.definitions[id];
        self.diagnostics.extend_from_slice(&rule.problems);
        let alternatives = self.alternatives(rule, rule.alternatives(), Repetition::Once);
        let node = if rule.is_helper { NodePolicy::Never } else { NodePolicy::Always };
        Rule {
            node,
            doc: rule.doc.clone(),
            origin: rule.origin.clone(),
            ..plain_rule(rule.name.text.clone(), rule.name.span, alternatives)
        }
    }

    /// Gives each of ANTLR's operators a line of precedence, unless a directive has named it.
    pub(super) fn rank_by_order(&self, grammar: &mut Grammar) {
        for (&id, rule) in self.roles.syntax.iter().zip(&mut grammar.rules) {
            let pairs = self.definitions[id].alternatives().iter().zip(&mut rule.alternatives);
            let mut ranked: Vec<_> =
                pairs.filter_map(|(written, it)| Some((written.rank?, it))).collect();
            ranked.sort_by_key(|(rank, _)| Reverse(rank.place));
            for (Rank { fixity, .. }, alternative) in ranked {
                alternative.precedence.get_or_insert(grammar.precedence.len());
                grammar.precedence.push(Precedence {
                    fixity,
                    tokens: Vec::new(),
                    labels: Vec::new(),
                });
            }
        }
    }

    pub(super) fn alternatives(
        &mut self,
        rule: &syntax::Rule,
        written: &[syntax::Alternative],
        repetition: Repetition,
    ) -> Vec<Alternative> {
        let is_choice = written.len() > 1 || repetition != Repetition::Once;
        written.iter().map(|alternative| self.alternative(rule, alternative, is_choice)).collect()
    }

    fn alternative(
        &mut self,
        rule: &syntax::Rule,
        written: &syntax::Alternative,
        is_choice: bool,
    ) -> Alternative {
        let text = |word: &Option<syntax::Word>| word.as_ref().map(|word| word.text.clone());
        let (label, mistake) = (text(&written.label), text(&written.mistake));
        let (doc, span) = (written.doc.clone(), written.span);
        let mut alternative = Alternative { label, mistake, doc, span, ..Alternative::default() };
        let mut items = written.items.iter().enumerate();
        while let Some((index, item)) = items.next() {
            let before_loop = written.is_before_loop(index);
            let (syntax::ItemKind::Guard(inner), true) = (&item.kind, index == 0 || before_loop)
            else {
                alternative.items.extend(self.item(rule, item));
                continue;
            };
            let inner = self.alternatives(rule, inner, Repetition::Once);
            self.guards.insert(item.span, inner);
            let guard = Guard { sequences: Vec::new(), span: item.span };
            if index == 0 && (is_choice || !before_loop) {
                alternative.guard = Some(guard);
            } else if let Some((_, next)) = items.next() {
                alternative
                    .items
                    .extend(self.item(rule, next).pop().map(|next| guarded(next, guard)));
            }
        }
        if let Some(message) = written.mistake.as_ref().filter(|_| written.items.is_empty()) {
            let help = "write the mistaken tokens before it; a missing token is reported anyway";
            self.error(message.span, "an error production cannot be empty", help);
        }
        alternative
    }

    /// Resolves one item. That gives no item for `""` or an error, and several for `3 * x`.
    fn item(&mut self, rule: &syntax::Rule, item: &syntax::Item) -> Vec<Item> {
        use syntax::ItemKind as Written;
        let span = item.span;
        let mut items = match &item.kind {
            Written::Times(count, inner) => self.times(rule, *count, inner, span),
            Written::Literal(_) | Written::Regex(_) if self.directives.by_characters => {
                let hir = self.as_characters(item);
                hir.iter().flat_map(|hir| self.read_characters(rule, hir, span)).collect()
            }
            written => {
                let kind = match written {
                    Written::Name(name) | Written::Terminal(name) => self.symbol(rule, item, name),
                    Written::Literal(text) if text.is_empty() => None,
                    Written::Literal(text) if self.is_in_condition => Some(self.sought_text(text)),
                    Written::Guard(sought) => {
                        self.condition(rule, item, Question::Ahead, false, sought)
                    }
                    Written::Condition(syntax::Condition { question, is_negated, sought }) => {
                        self.condition(rule, item, *question, *is_negated, sought)
                    }
                    Written::Use(..) => unreachable!("uses have been written out"),
                    Written::Predicate(code) => {
                        self.unbound.push((code.clone(), span));
                        None
                    }
                    Written::Literal(text) => {
                        self.use_literal(text, rule.has_loose_blanks, span).map(ItemKind::Token)
                    }
                    Written::Group(repetition, inner) => Some(self.group(rule, *repetition, inner)),
                    _ => self.stand_in(rule, item),
                };
                Vec::from_iter(kind.map(|kind| Item { kind, field: None, span }))
            }
        };
        if let Some(field) = &item.field {
            for item in items.iter_mut() {
                item.field = Some(field.text.clone());
            }
        }
        items
    }

    fn symbol(&mut self, rule: &syntax::Rule, item: &syntax::Item, name: &str) -> Option<ItemKind> {
        match self.definitions.target(&item.kind) {
            Some(id) if self.roles.is_lexical[id] => {
                self.use_named_token(id, item.span).map(ItemKind::Token)
            }
            Some(id) => Some(ItemKind::Rule(self.rule_ids[&id])),
            None if name == syntax::END
                && matches!(rule.notation, Notation::Ll1gen | Notation::Antlr) =>
            {
                Some(ItemKind::Token(TokenId::END))
            }
            None => {
                self.undefined.record(rule, item, name, false);
                match rule.notation {
                    Notation::Ll1gen => None,
                    Notation::Antlr | Notation::Abnf => {
                        Some(self.tokens.stand_in(name.into(), item.span))
                    }
                    _ => self.use_literal(name, rule.has_loose_blanks, item.span),
                }
                .map(ItemKind::Token)
            }
        }
    }

    fn group(
        &mut self,
        rule: &syntax::Rule,
        repetition: Repetition,
        inner: &[syntax::Alternative],
    ) -> ItemKind {
        for label in inner.iter().filter_map(|alternative| alternative.label.as_ref()) {
            let message = "only the alternatives of a rule can have a label, not those of a group";
            self.error(label.span, message, "make the group a rule of its own");
        }
        ItemKind::Group(repetition, self.alternatives(rule, inner, repetition))
    }

    fn times(
        &mut self,
        rule: &syntax::Rule,
        count: u32,
        inner: &syntax::Item,
        span: Span,
    ) -> Vec<Item> {
        let once = self.item(rule, inner);
        if self.directives.by_characters {
            return self.counted(rule, count, once, span);
        } else if size(&once).saturating_mul(count as usize) > MAX_EXPANSION {
            let message = format!("this repetition stands for more than {MAX_EXPANSION} items");
            self.error(span, message, "write a loop, `{ ... }`, and check the count after parsing");
            return Vec::new();
        }
        once.iter().cycle().take(once.len() * count as usize).cloned().collect()
    }

    /// A token that nothing matches takes the place of what only a lexical rule can hold, so that
    /// a published grammar can be analysed as it stands.
    fn stand_in(&mut self, rule: &syntax::Rule, item: &syntax::Item) -> Option<ItemKind> {
        if !rule.is_published() {
            let (message, help) = match item.kind {
                syntax::ItemKind::Lazy(_) => ("only a lexical rule can repeat lazily", NAME_IT),
                syntax::ItemKind::Except(..) => ("only a lexical rule can hold `-`", NAME_IT),
                _ => ("only a lexical rule can hold a pattern or a range", NAME_IT),
            };
            self.error(item.span, message, help);
            return None;
        }
        let written = &self.sources[item.span.file].text[item.span.range()];
        let name = written.split_whitespace().collect::<Vec<_>>().join(" ");
        Some(ItemKind::Token(self.tokens.stand_in(name, item.span)))
    }
}

/// A rule with the defaults that hold until a directive names it.
pub(super) fn plain_rule(name: String, span: Span, alternatives: Vec<Alternative>) -> Rule {
    Rule {
        name,
        span,
        alternatives,
        node: NodePolicy::Always,
        display: None,
        looks_ahead: false,
        is_tight: false,
        is_looked_for: false,
        origin: None,
        doc: Vec::new(),
    }
}

/// How many items there are, with those in groups.
pub(super) fn size(items: &[Item]) -> usize {
    let mut size = items.len();
    for item in items {
        if let ItemKind::Group(_, alternatives) = &item.kind {
            for_each_item(alternatives, &mut |_| size += 1);
        }
    }
    size
}

const NAME_IT: &str = "move it to a rule whose name is in capitals, and use that token here";

/// Moves a guard that stands before an option or a loop inside it.
fn guarded(mut item: Item, guard: Guard) -> Item {
    if let ItemKind::Group(_, alternatives) = &mut item.kind {
        if let [only @ Alternative { guard: None, .. }] = alternatives.as_mut_slice() {
            only.guard = Some(guard);
        } else {
            let kind = ItemKind::Group(Repetition::Once, std::mem::take(alternatives));
            let items = vec![Item { kind, field: None, span: item.span }];
            alternatives.push(Alternative {
                guard: Some(guard),
                items,
                span: item.span,
                ..Alternative::default()
            });
        }
    }
    item
}
