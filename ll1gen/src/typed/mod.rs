//! The shape of each rule's nodes: their variants, their fields, and how many children each holds.
//!
//! It reads only the grammar as written. Rewriting does not change the tree, so it plays no part.

mod automaton;
mod clash;
mod fields;
mod stand_ins;
mod table;

pub(crate) use clash::check;
pub(crate) use fields::{Cardinality, Field, FieldName, FieldType};

use std::collections::BTreeMap;

use crate::grammar::{Alternative, Grammar, NodePolicy, RuleId};
use automaton::Automaton;
use stand_ins::SymbolSet;

pub(crate) struct Shapes<'g> {
    /// For each rule; none for a rule whose children are spliced into its parents.
    variants: Vec<Vec<Variant<'g>>>,
    /// For each rule, the children that stand for it where it makes no node.
    stand_ins: Vec<SymbolSet>,
}

/// An alternative, or all those that share a label.
pub(crate) struct Variant<'g> {
    pub alternatives: Vec<&'g Alternative>,
    pub fields: Vec<Field>,
    automaton: Automaton,
}

impl<'g> Shapes<'g> {
    pub fn new(grammar: &'g Grammar) -> Shapes<'g> {
        let is_spliced = stand_ins::spliced_rules(grammar);
        let variant = |alternatives: Vec<&'g Alternative>| {
            let automaton = Automaton::new(grammar, &is_spliced, &alternatives);
            Variant { alternatives, fields: fields::of(&automaton), automaton }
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
        Shapes { variants, stand_ins }
    }

    /// Empty if the rule has no handle.
    pub fn variants(&self, rule: RuleId) -> &[Variant<'g>] {
        &self.variants[rule.index()]
    }
}

impl Variant<'_> {
    pub fn label(&self) -> Option<&str> {
        self.alternatives[0].label.as_deref()
    }

    /// Whether only error productions make it.
    pub fn is_mistake(&self) -> bool {
        self.alternatives.iter().all(|alternative| alternative.mistake.is_some())
    }
}

fn by_label(alternatives: &[Alternative]) -> Vec<Vec<&Alternative>> {
    let mut groups: Vec<Vec<&Alternative>> = Vec::new();
    let mut places = BTreeMap::new();
    for alternative in alternatives {
        let next = groups.len();
        let place = alternative.label.as_ref().map_or(next, |l| *places.entry(l).or_insert(next));
        groups.resize_with(next.max(place + 1), Vec::new);
        groups[place].push(alternative);
    }
    groups
}
