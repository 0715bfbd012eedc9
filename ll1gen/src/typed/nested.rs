//! The groups that get a type of their own in the `owned` data.
//!
//! A typed node has flat fields, and what they leave out is still in the tree. Owned data has no
//! tree behind it. So a choice becomes an enum, and an option or a loop with several fields becomes
//! a struct. Each such group is made a rule here, and then gets its variants and fields like any
//! other rule.

use std::collections::{BTreeMap, HashMap};

use super::{Shapes, is_punctuation, only_item, symbol_of, visible_items};
use crate::grammar::words::literal_name;
use crate::grammar::{
    Alternative, Grammar, Item, ItemKind, NodePolicy, Repetition, Rule, RuleId, Symbol, TokenKind,
    for_each_item,
};

/// Symbols are numbered in 16 bits.
const MAX_RULES: usize = 1 << 15;

pub(crate) struct Nested {
    /// A copy of the grammar, with one more rule for each such group. That rule's name is the
    /// group's text.
    pub grammar: Grammar,
    pub groups: BTreeMap<RuleId, GroupName>,
    is_spliced: Vec<bool>,
    was_spliced: Vec<bool>,
}

/// The names from which that of a group's type can be made.
pub(crate) struct GroupName {
    pub label: Option<String>,
    pub is_repeated: bool,
}

impl Nested {
    pub fn new(shapes: &Shapes<'_>) -> Nested {
        let written = shapes.grammar;
        let (is_spliced, was_spliced) = (shapes.is_spliced.clone(), shapes.is_spliced.clone());
        let mut nested =
            Nested { grammar: written.clone(), groups: BTreeMap::new(), is_spliced, was_spliced };
        // A token like `IF = "if"` has no text worth keeping, so it counts as its literal.
        for token in &mut nested.grammar.tokens {
            if let Some((text, ignore_case)) = token.fixed_text() {
                token.kind =
                    TokenKind::Literal { aliases: Vec::new(), ignore_case, loose_blanks: false };
                token.name = text;
            }
        }
        for rule in written.rule_ids().filter(|rule| !written.starts.contains(rule)) {
            nested.is_spliced[rule.index()] &= options(&written[rule].alternatives).count() < 2;
        }
        for rule in written.rule_ids() {
            let mut alternatives = written[rule].alternatives.clone();
            let mut known = HashMap::new();
            for alternative in &mut alternatives {
                let labels = labels(std::slice::from_ref(alternative));
                Extractor { nested: &mut nested, known: &mut known, labels }.sequence(alternative);
            }
            nested.grammar.rules[rule.index()].alternatives = alternatives;
        }
        nested
    }

    pub fn shapes(&self) -> Shapes<'_> {
        Shapes::with_splices(&self.grammar, self.is_spliced.clone())
    }

    /// Whether it has a type but makes no node: a group, or an inlined rule that is a choice.
    pub fn is_nested(&self, rule: RuleId) -> bool {
        !self.is_spliced[rule.index()] && self.was_spliced.get(rule.index()) != Some(&false)
    }
}

/// The alternatives that correct input can take, and that have children.
fn options(alternatives: &[Alternative]) -> impl Iterator<Item = &Alternative> {
    alternatives.iter().filter(|it| it.mistake.is_none() && visible_items(it).next().is_some())
}

/// How often each label is used.
fn labels(alternatives: &[Alternative]) -> HashMap<String, usize> {
    let mut counts = HashMap::new();
    for_each_item(alternatives, &mut |item| {
        item.field.iter().for_each(|label| *counts.entry(label.clone()).or_default() += 1);
    });
    counts
}

/// About how many fields an alternative gives.
#[derive(Default)]
struct FieldCount {
    required: usize,
    optional: usize,
}

struct Extractor<'a> {
    nested: &'a mut Nested,
    /// The groups of this rule by their text, so that equal ones have one type.
    known: &'a mut HashMap<String, RuleId>,
    /// How often each label is used in the whole alternative.
    labels: HashMap<String, usize>,
}

impl Extractor<'_> {
    fn sequence(&mut self, alternative: &mut Alternative) {
        let mut pending: Vec<_> = alternative.items.drain(..).rev().collect();
        while let Some(mut item) = pending.pop() {
            match (&mut item.kind, &item.field) {
                // These parentheses say nothing.
                (ItemKind::Group(Repetition::Once, inner), None)
                    if inner.len() == 1 && inner[0].mistake.is_none() =>
                {
                    pending.extend(inner[0].items.drain(..).rev());
                }
                _ => {
                    self.item(&mut item);
                    alternative.items.push(item);
                }
            }
        }
    }

    fn item(&mut self, item: &mut Item) {
        let ItemKind::Group(repetition, alternatives) = &mut item.kind else { return };
        let inside = labels(alternatives);
        // A label is one field, so it must not be split, nor what it covers taken apart.
        let shares_label = inside.iter().any(|(label, &count)| self.labels[label] > count);
        let is_plain_choice =
            options(alternatives).all(|it| only_item(it).and_then(symbol_of).is_some());
        let is_covered = item.field.is_some() && is_plain_choice && inside.is_empty();
        let grammar = &self.nested.grammar;
        let is_silent = inside.is_empty()
            && item.field.is_none()
            && options(alternatives).flat_map(visible_items).all(|it| is_punctuation(grammar, it));
        if is_covered || is_silent || self.nested.grammar.rules.len() >= MAX_RULES {
            return;
        }
        let is_value = match options(alternatives).collect::<Vec<_>>()[..] {
            [] => false,
            [only] => match (*repetition, self.count(only, 0)) {
                (Repetition::Once, _) => false,
                (Repetition::Optional, count) => count.required > 1,
                (_, count) => count.required > 1 || count.optional > 0,
            },
            _ => true,
        };
        if is_value && !shares_label {
            let name =
                GroupName { label: item.field.clone(), is_repeated: repetition.may_repeat() };
            let is_empty = |it: &Alternative| visible_items(it).next().is_none();
            let (empty, full): (Vec<_>, _) = alternatives.drain(..).partition(is_empty);
            let kind = ItemKind::Rule(self.extract(full, name, inside.is_empty()));
            let items = vec![Item { kind, field: None, span: item.span }];
            alternatives.push(Alternative { items, ..Alternative::default() });
            alternatives.extend(empty.into_iter().map(|_| Alternative::default()));
        } else if item.field.is_none() {
            alternatives.iter_mut().for_each(|alternative| self.sequence(alternative));
            if *repetition == Repetition::Optional {
                alternatives.iter_mut().for_each(|alternative| self.mark(alternative));
            }
        }
    }

    fn extract(
        &mut self,
        mut alternatives: Vec<Alternative>,
        name: GroupName,
        may_share: bool,
    ) -> RuleId {
        let text = self.nested.grammar.alternatives_text(&alternatives);
        if let Some(&rule) = self.known.get(&text).filter(|_| may_share) {
            return rule;
        }
        for alternative in &mut alternatives {
            let labels = labels(std::slice::from_ref(alternative));
            Extractor { nested: self.nested, known: self.known, labels }.sequence(alternative);
        }
        let Nested { grammar, groups, is_spliced, .. } = &mut *self.nested;
        let rule = RuleId(grammar.rules.len() as u16);
        grammar.rules.push(Rule {
            name: if alternatives.len() > 1 { format!("( {text} )") } else { text.clone() },
            alternatives,
            node: NodePolicy::Always,
            doc: Vec::new(),
            ..grammar.rules[0].clone()
        });
        groups.insert(rule, name);
        is_spliced.push(false);
        self.known.extend(may_share.then_some((text, rule)));
        rule
    }

    fn count(&self, alternative: &Alternative, depth: usize) -> FieldCount {
        const MAX_DEPTH: usize = 4;
        let of_group = |inner: &[Alternative]| match options(inner).collect::<Vec<_>>()[..] {
            [only] if depth < MAX_DEPTH => self.count(only, depth + 1),
            ref all => FieldCount { required: all.len().min(1), optional: 0 },
        };
        let of_item = |item: &Item| match item.kind {
            ItemKind::Group(Repetition::Once, ref inner) => of_group(inner),
            ItemKind::Group(_, ref inner) => {
                FieldCount { required: 0, optional: options(inner).count() }
            }
            ItemKind::Rule(rule) if self.nested.is_spliced[rule.index()] => {
                of_group(&self.nested.grammar[rule].alternatives)
            }
            _ if self.is_silent(item) => FieldCount::default(),
            _ => FieldCount { required: 1, optional: 0 },
        };
        visible_items(alternative).map(of_item).fold(FieldCount::default(), |sum, count| {
            FieldCount {
                required: sum.required + count.required,
                optional: sum.optional + count.optional,
            }
        })
    }

    /// Labels the literal that begins an option whose other parts are all optional too, as in
    /// `[ "(" [ x ] ")" ]`. Otherwise nothing would tell whether it was taken.
    fn mark(&self, alternative: &mut Alternative) {
        let may_vanish = |item: &Item| matches!(item.kind, ItemKind::Group(it, _) if it.may_skip());
        let is_silent = |item: &Item| self.is_silent(item);
        let is_passed =
            |item: &&Item| is_silent(item) && is_punctuation(&self.nested.grammar, item);
        let passed = alternative.items.iter().take_while(is_passed).count();
        if let [first, rest @ ..] = &mut alternative.items[passed..]
            && let ItemKind::Token(token) = first.kind
            && is_silent(first)
            && rest.iter().any(may_vanish)
            && rest.iter().all(|item| may_vanish(item) || is_silent(item))
        {
            first.field = Some(literal_name(&self.nested.grammar[token].name));
        }
    }

    /// Whether it gets no field where it must be there.
    fn is_silent(&self, item: &Item) -> bool {
        item.field.is_none()
            && (self.is_literal(item) || is_punctuation(&self.nested.grammar, item))
    }

    fn is_literal(&self, item: &Item) -> bool {
        matches!(symbol_of(item), Some(Symbol::Token(token)) if self.nested.grammar[token].is_literal())
    }
}
