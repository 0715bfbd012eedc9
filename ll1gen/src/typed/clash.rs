//! Finds variants that can have the same children. The parser may tell them apart by a guard or a condition, but
//! the tree does not record which one it took.

use std::collections::HashSet;

use super::sequences::{END, Edge, START, Sequences};
use super::{Shapes, Variant};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{Alternative, Grammar, ItemKind, for_each_item};

/// Reports the variants that a node could be mistaken for. Without one of those there are none, as
/// the same children in two ways would be a conflict.
pub(crate) fn check(grammar: &Grammar, diagnostics: &mut Vec<Diagnostic>) {
    if !grammar.rules.iter().flat_map(|rule| &rule.alternatives).any(has_guard) {
        return;
    }
    let shapes = Shapes::new(grammar);
    for rule in grammar.rule_ids() {
        let variants = shapes.variants(rule);
        let is_guarded: Vec<_> = variants
            .iter()
            .map(|variant| variant.alternatives.iter().any(|a| has_guard(a)))
            .collect();
        for (index, later) in variants.iter().enumerate() {
            // Where no label sets them apart, it is no loss to mix up two that have no children. ANTLR
            // has no variants but those of labels.
            let is_one = |other: &Variant| {
                let is_empty = |it: &Variant| it.alternatives[0].as_condition().is_some();
                other.label().or(later.label()).is_none()
                    && (grammar.lexing.is_lenient || is_empty(other) || is_empty(later))
            };
            let mut rivals = (0..index).filter(|&other| {
                (is_guarded[other] || is_guarded[index]) && !is_one(&variants[other])
            });
            if let Some(earlier) =
                rivals.find(|&other| shapes.overlap(&variants[other].sequences, &later.sequences))
            {
                diagnostics.push(report(&grammar[rule].name, &variants[earlier], later));
            }
        }
    }
}

fn has_guard(alternative: &Alternative) -> bool {
    let mut found = alternative.guard.is_some();
    for_each_item(std::slice::from_ref(alternative), &mut |item| {
        if let ItemKind::Group(_, inner) = &item.kind {
            found |= inner.iter().any(|alternative| alternative.guard.is_some());
        }
        found |= item.condition().is_some();
    });
    found
}

/// It is an error if a label shows that the author means to tell the two apart, and otherwise a
/// warning.
fn report(rule: &str, earlier: &Variant<'_>, later: &Variant<'_>) -> Diagnostic {
    let is_labelled = earlier.label().or(later.label()).is_some();
    let level = if is_labelled { Level::Error } else { Level::Warning };
    let message = format!("two alternatives of `{rule}` can have the same children");
    Diagnostic::new(level, later.alternatives[0].span, message)
        .label("a typed node of this alternative")
        .related(earlier.alternatives[0].span, "could be taken for this one")
        .note("a guard or a condition tells them apart while parsing, but leaves no trace in the tree")
        .help("give both the same label, or move one into a rule that always makes a node")
}

impl Shapes<'_> {
    /// Whether some sequence of children fits both.
    fn overlap(&self, a: &Sequences, b: &Sequences) -> bool {
        let (from_a, from_b) = (by_state(a), by_state(b));
        let mut seen = HashSet::new();
        let mut pending = vec![(START, START)];
        while let Some((in_a, in_b)) = pending.pop() {
            if !seen.insert((in_a, in_b)) {
                continue;
            }
            let is_jump = |edge: &&&Edge| edge.symbol.is_none();
            pending.extend(from_a[in_a].iter().filter(is_jump).map(|edge| (edge.to, in_b)));
            pending.extend(from_b[in_b].iter().filter(is_jump).map(|edge| (in_a, edge.to)));
            for first in &from_a[in_a] {
                let children = self.admitted(first.symbol);
                let alike =
                    from_b[in_b].iter().filter(|e| children.intersects(&self.admitted(e.symbol)));
                pending.extend(alike.map(|second| (first.to, second.to)));
            }
        }
        seen.contains(&(END, END))
    }
}

fn by_state(sequences: &Sequences) -> Vec<Vec<&Edge>> {
    let mut edges = vec![Vec::new(); sequences.states];
    for edge in sequences.edges.iter() {
        edges[edge.from].push(edge);
    }
    edges
}
