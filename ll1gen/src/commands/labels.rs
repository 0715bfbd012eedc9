//! The labels that the grammar gives to the elements of a tree.
//!
//! A tree does not store them. They are found by the matcher of the typed nodes, so the two agree.
#![allow(clippy::mutable_key_type, reason = "an element hashes its tree by address")]

use std::collections::HashMap;

use ll1gen_runtime::v1::{Shape, View};
use ll1gen_runtime::{Dynamic, Element, List, Node};

use crate::grammar::{Grammar, RuleId};
use crate::typed::{FieldName, Shapes};

#[derive(Clone, Copy, Default)]
pub(super) struct Label<'g> {
    /// The `lhs` of `lhs:expr`.
    pub field: Option<&'g str>,
    /// The `Sum` of `#Sum`.
    pub variant: Option<&'g str>,
}

#[derive(Default)]
pub(super) struct Labels<'t>(HashMap<Element<'t, Dynamic>, Label<'t>>);

impl<'t> Labels<'t> {
    pub fn of(&self, element: Element<'t, Dynamic>) -> Label<'t> {
        self.0.get(&element).copied().unwrap_or_default()
    }
}

pub(super) struct Labeller<'g> {
    shapes: Shapes<'g>,
    /// One for each rule.
    automata: Vec<Vec<u32>>,
}

impl<'g> Labeller<'g> {
    pub fn new(grammar: &'g Grammar) -> Self {
        let shapes = Shapes::new(grammar);
        let automata = grammar.rule_ids().map(|rule| shapes.automaton(rule)).collect();
        Labeller { shapes, automata }
    }

    /// A node whose children do not fit its rule, or that lacks a field's token, gives no labels.
    pub fn labels<'t>(&'t self, root: Node<'t, Dynamic>) -> Labels<'t> {
        let shapes: Vec<_> = (self.automata.iter().zip(0..))
            .map(|(automaton, rule)| Shape::new("", automaton, self.shapes.stand_ins(RuleId(rule))))
            .collect();
        let mut labels = HashMap::<_, Label<'t>>::new();
        for node in root.descendants() {
            let variants = self.shapes.variants(RuleId(node.rule()));
            let view = (!variants.is_empty()).then(|| View::new(&shapes, node.rule(), node.into()));
            let Some(mut opened) = view.and_then(|view| view.open(true)) else { continue };
            let variant = &variants[opened.variant() as usize];
            labels.entry(node.into()).or_default().variant = variant.label();
            let mut fields = HashMap::new();
            for field in &variant.fields {
                let children = opened.read::<List<Element<'_, Dynamic>>>();
                if let FieldName::Label(name) = &field.name {
                    fields.extend(children.into_iter().flatten().map(|child| (child, &**name)));
                }
            }
            for child in node.children() {
                if let Some(&name) = fields.get(&child) {
                    labels.entry(child).or_default().field = Some(name);
                }
            }
        }
        Labels(labels)
    }
}
