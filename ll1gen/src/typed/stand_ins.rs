//! What takes the place of a node that `%inline` or `%collapse` leaves out.

use super::{Variant, only_item};
use crate::analysis::graph::{Components, reachable};
use crate::grammar::{Alternative, Grammar, ItemKind, NodePolicy, Repetition, RuleId, Symbol};

/// A bit set, by the runtime's numbers for symbols.
#[derive(Clone, Debug, Default)]
pub(super) struct SymbolSet(pub Vec<u64>);

pub(super) fn number(symbol: Symbol) -> u32 {
    match symbol {
        Symbol::Token(token) => 2 * u32::from(token.0),
        Symbol::Rule(rule) => 2 * u32::from(rule.0) + 1,
    }
}

impl SymbolSet {
    pub fn insert(&mut self, symbol: Symbol) {
        let number = number(symbol) as usize;
        self.0.resize(self.0.len().max(number / 64 + 1), 0);
        self.0[number / 64] |= 1 << (number % 64);
    }

    pub fn has_token(&self) -> bool {
        const EVEN_BITS: u64 = u64::MAX / 3;
        self.0.iter().any(|word| word & EVEN_BITS != 0)
    }

    pub fn intersects(&self, other: &SymbolSet) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    pub fn add(&mut self, other: &SymbolSet) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        for (word, added) in self.0.iter_mut().zip(&other.0) {
            *word |= added;
        }
    }
}

/// For each rule, whether it is inlined and does not always yield exactly one child.
pub(super) fn spliced_rules(grammar: &Grammar) -> Vec<bool> {
    let mut users = vec![Vec::new(); grammar.rules.len()];
    let mut plainly_spliced = Vec::new();
    for rule in grammar.rule_ids().filter(|&rule| grammar[rule].node == NodePolicy::Never) {
        let mut uses = |used: RuleId| users[used.index()].push(rule.index());
        if !is_single(&grammar[rule].alternatives, &mut uses) {
            plainly_spliced.push(rule.index());
        }
    }
    reachable(&users, &plainly_spliced)
}

/// Whether each alternative is one child, provided that the rules passed to `uses` are.
fn is_single(alternatives: &[Alternative], uses: &mut impl FnMut(RuleId)) -> bool {
    alternatives.iter().all(|alternative| match only_item(alternative).map(|item| &item.kind) {
        Some(ItemKind::Token(_)) => true,
        Some(ItemKind::Rule(rule)) => {
            uses(*rule);
            true
        }
        Some(ItemKind::Group(Repetition::Once, inner)) => is_single(inner, uses),
        _ => false,
    })
}

/// For each rule whose node may be left out, the symbols that can appear in its place: its only
/// child, or what stands in for that child.
pub(super) fn of(
    grammar: &Grammar,
    variants: &[Vec<Variant<'_>>],
    may_vanish: impl Fn(RuleId) -> bool,
) -> Vec<SymbolSet> {
    let mut sets = vec![SymbolSet::default(); variants.len()];
    let mut edges = vec![Vec::new(); variants.len()];
    for rule in grammar.rule_ids().filter(|&rule| may_vanish(rule)).map(RuleId::index) {
        for symbol in variants[rule].iter().flat_map(only_children) {
            sets[rule].insert(symbol);
            if let Symbol::Rule(child) = symbol {
                edges[rule].push(child.index());
            }
        }
    }
    for members in Components::new(&edges).members {
        let mut union = SymbolSet::default();
        for &rule in members.iter().chain(members.iter().flat_map(|&member| &edges[member])) {
            union.add(&sets[rule]);
        }
        for member in members {
            sets[member] = union.clone();
        }
    }
    sets
}

fn only_children<'v>(variant: &'v Variant<'_>) -> impl Iterator<Item = Symbol> + 'v {
    let (is_first, is_last) = variant.sequences.ends(|edge| edge.symbol.is_none());
    let edges = variant.sequences.edges.iter();
    edges.filter(move |edge| is_first[edge.from] && is_last[edge.to]).filter_map(|edge| edge.symbol)
}
