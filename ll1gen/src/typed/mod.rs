//! The shape of each rule's nodes: their variants, their fields, and how many children each field
//! holds.
//!
//! For `call = NAME "(" { arg } ")"` there is one variant, with one `NAME` and a list of `arg`. The
//! children that a variant can have form a regular language (`sequences`), whose symbols are sorted
//! into fields (`fields`). Generated code reads the children of a correct node in order (`reader`).
//! The runtime's matcher, which runs an automaton (`table`), reads those of a damaged one.
//!
//! Only the grammar as written is used, since rewriting does not change the tree.

mod clash;
mod direct;
mod fields;
mod nested;
pub(crate) mod reader;
mod sequences;
mod stand_ins;
mod table;

pub(crate) use clash::check;
pub(crate) use direct::direct_starts;
pub(crate) use fields::{Cardinality, Field, FieldType};
pub(crate) use nested::{GroupName, Nested};
pub(crate) use sequences::FieldName;

use std::collections::HashMap;

use crate::grammar::{Alternative, Grammar, Item, ItemKind, NodePolicy, RuleId, Symbol, TokenId};
use sequences::{Edge, Sequences};
use stand_ins::SymbolSet;

pub(crate) struct Shapes<'g> {
    grammar: &'g Grammar,
    /// For each rule, whether its children are spliced into its parents.
    is_spliced: Vec<bool>,
    /// The variants of each rule. A spliced rule has none.
    variants: Vec<Vec<Variant<'g>>>,
    /// For each rule, the symbols that can appear in its place where `%inline` or `%collapse`
    /// leaves its node out.
    stand_ins: Vec<SymbolSet>,
}

/// An alternative, or all those that share a label.
pub(crate) struct Variant<'g> {
    pub alternatives: Vec<&'g Alternative>,
    pub fields: Vec<Field>,
    sequences: Sequences,
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g Grammar) -> Shapes<'g> {
        Shapes::with_splices(grammar, stand_ins::spliced_rules(grammar))
    }

    fn with_splices(grammar: &'g Grammar, is_spliced: Vec<bool>) -> Shapes<'g> {
        let variant = |alternatives: Vec<&'g Alternative>| {
            let sequences = Sequences::new(grammar, &is_spliced, &alternatives);
            Variant { alternatives, fields: fields::of(&sequences), sequences }
        };
        let variants_of = |rule: RuleId| {
            // The root is a node even if its rule is inlined.
            if is_spliced[rule.index()] && !grammar.starts.contains(&rule) {
                return Vec::new();
            }
            by_label(&grammar[rule].alternatives).into_iter().map(variant).collect::<Vec<_>>()
        };
        let variants: Vec<_> = grammar.rule_ids().map(variants_of).collect();
        let may_vanish =
            |rule: RuleId| grammar[rule].node != NodePolicy::Always && !is_spliced[rule.index()];
        let stand_ins = stand_ins::of(grammar, &variants, may_vanish);
        Shapes { grammar, is_spliced, variants, stand_ins }
    }

    /// Empty for a rule that gets no typed node.
    pub fn variants(&self, rule: RuleId) -> &[Variant<'g>] {
        &self.variants[rule.index()]
    }

    /// Whether a token can stand in the place of the rule.
    pub fn may_be_token(&self, rule: RuleId) -> bool {
        self.stand_ins[rule.index()].has_token()
    }

    /// The symbols that can appear in the tree where the grammar has one of these.
    fn admitted(&self, symbols: impl IntoIterator<Item = Symbol>) -> SymbolSet {
        let mut set = SymbolSet::default();
        for symbol in symbols {
            set.insert(symbol);
            if let Symbol::Rule(rule) = symbol {
                set.add(&self.stand_ins[rule.index()]);
            }
        }
        set
    }
}

impl Variant<'_> {
    pub fn label(&self) -> Option<&str> {
        self.alternatives[0].label.as_deref()
    }

    /// Whether all its alternatives are error productions.
    pub fn is_mistake(&self) -> bool {
        self.alternatives.iter().all(|alternative| alternative.mistake.is_some())
    }

    /// Each edge, with the index of the field that gets its child.
    fn edges(&self) -> impl Iterator<Item = (&Edge, Option<usize>)> + use<'_> {
        let mut field_of = vec![None; self.sequences.edges.len()];
        for (index, field) in self.fields.iter().enumerate() {
            field.edges.iter().for_each(|&edge| field_of[edge] = Some(index));
        }
        self.sequences.edges.iter().zip(field_of)
    }
}

/// The items of an alternative without `EOF` and conditions, which leave no trace in the tree.
pub(crate) fn visible_items(alternative: &Alternative) -> impl Iterator<Item = &Item> {
    alternative
        .items
        .iter()
        .filter(|item| !matches!(item.kind, ItemKind::Token(TokenId::END) | ItemKind::Condition(_)))
}

pub(crate) fn only_item(alternative: &Alternative) -> Option<&Item> {
    let mut items = visible_items(alternative);
    items.next().filter(|_| items.next().is_none())
}

/// The child that an item is, unless it is a group, a condition or `EOF`.
pub(crate) fn symbol_of(item: &Item) -> Option<Symbol> {
    match item.kind {
        ItemKind::Token(TokenId::END) | ItemKind::Group(..) | ItemKind::Condition(_) => None,
        ItemKind::Token(token) => Some(Symbol::Token(token)),
        ItemKind::Rule(rule) => Some(Symbol::Rule(rule)),
    }
}

fn is_punctuation(grammar: &Grammar, item: &Item) -> bool {
    matches!(item.kind, ItemKind::Token(token) if grammar[token].is_punctuation)
}

fn by_label(alternatives: &[Alternative]) -> Vec<Vec<&Alternative>> {
    let mut groups: Vec<Vec<&Alternative>> = Vec::new();
    let mut places = HashMap::new();
    for alternative in alternatives {
        let next = groups.len();
        let place = alternative.label.as_ref().map_or(next, |l| *places.entry(l).or_insert(next));
        groups.resize_with(next.max(place + 1), Vec::new);
        groups[place].push(alternative);
    }
    groups
}
