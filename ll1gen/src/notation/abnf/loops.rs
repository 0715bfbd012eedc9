//! RFCs repeat what can be empty, as in `*( *CR *LF )`, and a parser's loop must read in each round.
//! So such a body is rewritten to match all that it did, apart from the empty text.

use std::collections::{HashMap, HashSet};

use crate::grammar::Repetition;
use crate::notation::Notation;
use crate::notation::directive::Directives;
use crate::notation::syntax::{Alternative, Body, Item, ItemKind, Rule, Word};

/// How many items may be copied. A loop that needs more is left to be reported.
const MAX_COPIES: usize = 100_000;

pub(super) fn make_rounds_read(rules: &mut Vec<Rule>) {
    let bodies = rules.iter().map(|rule| (rule.name.text.clone(), rule.alternatives().to_vec()));
    let mut rewriter = Rewriter {
        bodies: bodies.collect(),
        empty: empty_rules(rules),
        asked: HashSet::new(),
        pending: Vec::new(),
        copies: 0,
    };
    for rule in rules.iter_mut().filter(|rule| rule.notation == Notation::Abnf) {
        rule.for_each_item_mut(&mut |item| rewriter.mend(item));
    }
    while let Some(name) = rewriter.pending.pop() {
        let body = rewriter.bodies[&name.text].clone();
        let origin = Some(name.text.clone());
        let name = Word::name(helper_name(&name.text), name.span);
        let mut helper = Rule::helper(name, Notation::Abnf, rewriter.not_empty(&body));
        helper.origin = origin;
        helper.for_each_item_mut(&mut |item| rewriter.mend(item));
        rules.push(helper);
    }
}

/// The name of a rule's non-empty version. It cannot clash, as no name of ABNF has an underscore.
fn helper_name(rule: &str) -> String {
    format!("{rule}_not_empty")
}

struct Rewriter {
    bodies: HashMap<String, Vec<Alternative>>,
    /// The rules that can match the empty text.
    empty: HashSet<String>,
    /// The rules that get a helper, and those of them that have none yet.
    asked: HashSet<String>,
    pending: Vec<Word>,
    copies: usize,
}

impl Rewriter {
    fn mend(&mut self, item: &mut Item) {
        if let ItemKind::Group(repetition, body) = &item.kind
            && repetition.may_repeat()
            && body.iter().any(|alternative| self.is_empty(&alternative.items))
        {
            let body = self.not_empty(body);
            if body.is_empty() {
                item.kind = ItemKind::Literal(String::new());
            } else if self.copies <= MAX_COPIES {
                item.kind = ItemKind::Group(Repetition::ZeroOrMore, body);
            }
        }
    }

    fn is_empty(&self, items: &[Item]) -> bool {
        items.iter().all(|item| can_be_empty(item, &self.empty))
    }

    /// The alternatives without the empty text. If `a` and `b` can both be empty, `a b` becomes
    /// `a' b | b'`, where the prime marks the non-empty version.
    fn not_empty(&mut self, alternatives: &[Alternative]) -> Vec<Alternative> {
        let mut result = Vec::new();
        for alternative @ Alternative { items, span, .. } in alternatives {
            if !self.is_empty(items) || self.copies > MAX_COPIES {
                result.push(alternative.clone());
                continue;
            }
            for (place, item) in items.iter().enumerate() {
                let first = self.item_not_empty(item).filter(|_| self.copies <= MAX_COPIES);
                let Some(mut sequence) = first else { continue };
                sequence.extend_from_slice(&items[place + 1..]);
                sequence.iter().for_each(|item| item.walk(&mut |_| self.copies += 1));
                result.push(Alternative::new(sequence, *span));
            }
        }
        result
    }

    /// The non-empty version of an item that can be empty; `None` if it can be nothing else.
    fn item_not_empty(&mut self, item: &Item) -> Option<Vec<Item>> {
        let kind = match &item.kind {
            ItemKind::Name(name) if self.reads(name) => {
                if self.asked.insert(name.clone()) {
                    self.pending.push(Word::name(name, item.span));
                }
                ItemKind::Name(helper_name(name))
            }
            ItemKind::Group(repetition, inner) => {
                let inner = Some(self.not_empty(inner)).filter(|inner| !inner.is_empty())?;
                ItemKind::Group(
                    if repetition.may_repeat() { Repetition::OneOrMore } else { Repetition::Once },
                    inner,
                )
            }
            ItemKind::Times(count @ 1.., inner) => {
                let rest = Item::new(ItemKind::Times(count - 1, inner.clone()), item.span);
                return Some([self.item_not_empty(inner)?, vec![rest]].concat());
            }
            ItemKind::Regex(_) => without_empty(item.clone()),
            _ => return None,
        };
        Some(vec![Item::new(kind, item.span)])
    }

    /// Whether the rule leads to any text.
    fn reads(&self, name: &str) -> bool {
        let (mut pending, mut seen) = (vec![name], HashSet::from([name]));
        let mut reads = false;
        while let Some(name) = pending.pop().filter(|_| !reads) {
            let Some(body) = self.bodies.get(name) else { return true };
            for item in body.iter().flat_map(|alternative| &alternative.items) {
                item.walk(&mut |item| match &item.kind {
                    ItemKind::Name(name) => {
                        pending.extend(seen.insert(name).then_some(name.as_str()))
                    }
                    ItemKind::Literal(text) => reads |= !text.is_empty(),
                    ItemKind::Regex(_) | ItemKind::Prose => reads = true,
                    _ => {}
                });
            }
        }
        reads
    }
}

/// The names of the rules that can match the empty text.
fn empty_rules(rules: &[Rule]) -> HashSet<String> {
    let mut empty = HashSet::new();
    let mut others: Vec<_> = rules.iter().collect();
    let mut count = usize::MAX;
    while std::mem::replace(&mut count, others.len()) > others.len() {
        others.reverse();
        others.retain(|rule| {
            !(has_empty(rule.alternatives(), &empty) && empty.insert(rule.name.text.clone()))
        });
    }
    empty
}

fn has_empty(alternatives: &[Alternative], empty: &HashSet<String>) -> bool {
    alternatives.iter().any(|it| it.items.iter().all(|item| can_be_empty(item, empty)))
}

fn can_be_empty(item: &Item, empty: &HashSet<String>) -> bool {
    match &item.kind {
        ItemKind::Name(name) => empty.contains(name),
        ItemKind::Literal(text) => text.is_empty(),
        ItemKind::Regex(hir) => hir.properties().minimum_len() == Some(0),
        ItemKind::Group(repetition, inner) => repetition.may_skip() || has_empty(inner, empty),
        ItemKind::Times(count, inner) => *count == 0 || can_be_empty(inner, empty),
        _ => false,
    }
}

/// A token takes at least one character. So one that is made of a rule such as `port = *DIGIT`
/// becomes optional where it is used.
pub(super) fn make_tokens_read(rules: &mut [Rule], directives: &Directives) {
    let declared = directives.tokens.iter().chain(directives.skip.iter().flatten());
    let empty = empty_rules(rules);
    let tokens: HashSet<&str> =
        declared.map(|word| word.text.as_str()).filter(|name| empty.contains(*name)).collect();
    for rule in rules.iter_mut().filter(|_| !tokens.is_empty()) {
        let mut is_wrapped = false;
        rule.for_each_item_mut(&mut |item| {
            let is_token =
                matches!(&item.kind, ItemKind::Name(name) if tokens.contains(name.as_str()));
            // The walk comes to the same name again, inside the option.
            is_wrapped = is_token && !is_wrapped;
            if is_wrapped {
                *item = Item {
                    field: item.field.take(),
                    ..item.clone().repeated(Repetition::Optional, item.span)
                };
            }
        });
        if tokens.contains(rule.name.text.as_str()) {
            let span = rule.name.span;
            let body =
                Item::new(ItemKind::Group(Repetition::Once, rule.alternatives().to_vec()), span);
            rule.body = Body::Choice(vec![Alternative::of(Item::new(without_empty(body), span))]);
        }
    }
}

fn without_empty(item: Item) -> ItemKind {
    let empty = Item::new(ItemKind::Literal(String::new()), item.span);
    ItemKind::Except(Box::new(item), Box::new(empty))
}
