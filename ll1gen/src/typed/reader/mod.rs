//! A reader is generated code that goes through the children of a correct node and fills its
//! fields. It has the structure of the rule, with a test of the next children at each choice.
//!
//! Where no test decides, or the node is damaged, the runtime's slower matcher runs the rule's
//! automaton instead. A reader tries the branches in the matcher's order, and a test fails only
//! where its branch cannot match. So a reader that gets to the end has found what the matcher
//! would.

mod decide;
mod predict;

use std::collections::BTreeSet;

use super::sequences::{Edge, START};
use super::{Nested, Shapes, Variant, symbol_of};
use crate::grammar::{Alternative, ItemKind, Repetition, RuleId, Symbol};

/// Groups and inlined rules that nest more deeply are left to the matcher.
const MAX_DEPTH: usize = 32;

#[derive(Clone)]
pub(crate) enum Part {
    Child(Child),
    /// Takes the first branch whose test holds. The test of the last one always does.
    Choice(Vec<Branch>),
    /// Repeats its body for as long as the body's test holds.
    Loop {
        body: Branch,
        runs_once: bool,
    },
    /// A value with variants of its own, made of some of the children.
    Value {
        cases: Cases,
        field: Option<usize>,
    },
    /// The reader gives up here, since the fields of an error production are left to the matcher.
    Refusal,
}

#[derive(Clone)]
pub(crate) struct Child {
    pub symbol: Symbol,
    /// The index of its field in the innermost value that is being read.
    pub field: Option<usize>,
    /// Its number in the text of the rule.
    position: usize,
}

/// A choice among the variants of a rule.
#[derive(Clone)]
pub(crate) struct Cases {
    pub rule: RuleId,
    pub branches: Vec<Branch>,
    /// For each branch, the index of its variant.
    pub variants: Vec<usize>,
    /// It lacks the structure of the rule, and asks the matcher about each child.
    pub is_flat: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Branch {
    pub parts: Vec<Part>,
    /// The branch is taken if all these tests hold.
    pub looks: Vec<Look>,
    /// If the tests do not decide, the matcher is asked, and the branch is taken if its next step
    /// is one of these. Zero stands for the end.
    pub steps: Option<Vec<u32>>,
}

/// A test of one child.
#[derive(Clone)]
pub(crate) struct Look {
    /// How far ahead the child is; zero for the next one.
    pub ahead: usize,
    /// `None` is the end of the children.
    pub symbols: BTreeSet<Option<Symbol>>,
    pub is_negated: bool,
}

/// The parts that code is generated for: those up to the first refusal.
pub(crate) fn read_parts(parts: &[Part]) -> &[Part] {
    let refusal = parts.iter().position(|part| matches!(part, Part::Refusal));
    refusal.map_or(parts, |at| &parts[..=at])
}

impl Cases {
    /// The most children that can be nodes, counted up to two.
    pub fn most_nodes(&self) -> usize {
        most_nodes(&self.branches)
    }

    /// Whether some choice is not decided by the next few children.
    pub fn needs_matcher(&self) -> bool {
        self.branches.iter().any(Branch::needs_matcher)
    }
}

/// The most children that can be nodes in these branches, counted up to two.
fn most_nodes(branches: &[Branch]) -> usize {
    let of_part = |part: &Part| match part {
        Part::Child(Child { symbol: Symbol::Rule(_), .. }) => 1,
        Part::Child(_) | Part::Refusal => 0,
        Part::Choice(branches) | Part::Value { cases: Cases { branches, .. }, .. } => {
            most_nodes(branches)
        }
        Part::Loop { body, .. } => 2 * most_nodes(std::slice::from_ref(body)),
    };
    branches.iter().map(|it| it.parts.iter().map(of_part).sum()).max().unwrap_or(0).min(2)
}

impl Branch {
    fn needs_matcher(&self) -> bool {
        self.steps.is_some()
            || self.parts.iter().any(|part| match part {
                Part::Child(_) | Part::Refusal => false,
                Part::Choice(branches) => branches.iter().any(Branch::needs_matcher),
                Part::Loop { body, .. } => body.needs_matcher(),
                Part::Value { cases, .. } => cases.needs_matcher(),
            })
    }

    fn of(parts: Vec<Part>) -> Branch {
        Branch { parts, ..Branch::default() }
    }
}

impl Shapes<'_> {
    /// `None` if the rule has no structure that code could follow.
    pub fn reader(&self, rule: RuleId) -> Option<Cases> {
        self.structured(rule, Builder { shapes: self, nested: None, positions: 0, depth: 0 })
    }

    /// Reads correct input only, into the variants and fields of `shapes`, which are of `nested`.
    pub fn nested_reader(&self, rule: RuleId, nested: &Nested, shapes: &Shapes) -> Option<Cases> {
        self.structured(rule, Builder { shapes, nested: Some(nested), positions: 0, depth: 0 })
    }

    fn structured(&self, rule: RuleId, mut builder: Builder) -> Option<Cases> {
        if self.variants(rule).iter().any(|variant| variant.sequences.shares_edges) {
            return None;
        }
        let mut cases = builder.cases(rule)?;
        decide::tests(self, &mut cases, builder.positions);
        Some(cases)
    }

    /// Reads correct input for any rule, by asking the matcher about each child.
    pub fn flat_reader(&self, rule: RuleId) -> Cases {
        let mut addresses = self.step_addresses(rule).into_iter().enumerate();
        let mut cases = Cases { rule, branches: Vec::new(), variants: Vec::new(), is_flat: true };
        for (index, variant) in self.variants(rule).iter().enumerate() {
            let (mut steps, mut children) = (Vec::new(), Vec::new());
            for (Written { symbol, field, .. }, (position, step)) in
                children_of(variant).zip(&mut addresses)
            {
                let parts = vec![Part::Child(Child { symbol, field, position })];
                children.push(Branch { parts, looks: Vec::new(), steps: Some(vec![step]) });
                steps.push(step);
            }
            let mut parts = Vec::new();
            if let Some(last) = children.last_mut() {
                last.steps = None;
                let more = Look { ahead: 0, symbols: [None].into(), is_negated: true };
                let body = Branch { looks: vec![more], ..Branch::of(choice(children)) };
                parts.push(Part::Loop { body, runs_once: false });
            }
            let (_, may_end) = variant.sequences.ends(|edge| edge.symbol.is_none());
            steps.extend(may_end[START].then_some(0));
            if self.is_correct(rule, variant) {
                cases.branches.push(Branch { parts, looks: Vec::new(), steps: Some(steps) });
                cases.variants.push(index);
            }
        }
        cases.branches.last_mut().into_iter().for_each(|last| last.steps = None);
        cases
    }

    /// Whether input without errors can have this variant. If it can have no variant of the rule,
    /// all count as correct.
    pub fn is_correct(&self, rule: RuleId, variant: &Variant<'_>) -> bool {
        !variant.is_mistake() || self.variants(rule).iter().all(Variant::is_mistake)
    }
}

/// A child in the text of a variant.
struct Written {
    symbol: Symbol,
    field: Option<usize>,
    is_mistaken: bool,
    /// The child is in a field, but only in an error production. `field` is then `None`, and the
    /// reader gives up at it.
    is_refused: bool,
}

fn children_of<'v>(variant: &'v Variant<'_>) -> impl Iterator<Item = Written> + 'v {
    variant.edges().filter_map(|(&Edge { symbol, is_mistaken, .. }, field)| {
        let is_refused = is_mistaken && field.is_some();
        Some(Written {
            symbol: symbol?,
            field: field.filter(|_| !is_refused),
            is_mistaken,
            is_refused,
        })
    })
}

fn choice(mut branches: Vec<Branch>) -> Vec<Part> {
    if branches.len() == 1 { branches.swap_remove(0).parts } else { vec![Part::Choice(branches)] }
}

/// Follows the text of a rule, which has its children in the order of their edges.
struct Builder<'a> {
    shapes: &'a Shapes<'a>,
    nested: Option<&'a Nested>,
    positions: usize,
    depth: usize,
}

type Children<'c> = &'c mut dyn Iterator<Item = Written>;

impl Builder<'_> {
    fn cases(&mut self, rule: RuleId) -> Option<Cases> {
        let mut cases = Cases { rule, branches: Vec::new(), variants: Vec::new(), is_flat: false };
        let (shapes, correct_only) = (self.shapes, self.nested.is_some());
        let variants = shapes.variants(rule);
        let mut children: Vec<_> = variants.iter().map(children_of).collect();
        let mut alternatives = Vec::new();
        for (index, variant) in variants.iter().enumerate() {
            alternatives
                .extend(variant.alternatives.iter().map(|&alternative| (alternative, index)));
        }
        // To the matcher a nested rule is a group, whose labels do not gather its alternatives.
        if self.depth > 0 {
            alternatives.sort_by_key(|&(alternative, _)| std::ptr::from_ref(alternative));
        }
        for (alternative, index) in alternatives {
            let parts = self.sequence(alternative, &mut children[index])?;
            if !correct_only || shapes.is_correct(rule, &variants[index]) {
                cases.branches.push(Branch::of(parts));
                cases.variants.push(index);
            }
        }
        Some(cases)
    }

    fn sequence(&mut self, alternative: &Alternative, children: Children) -> Option<Vec<Part>> {
        self.depth += 1;
        if self.depth > MAX_DEPTH {
            return None;
        }
        let mut parts = Vec::new();
        for item in &alternative.items {
            match item.kind {
                ItemKind::Group(repetition, ref inner) => {
                    parts.extend(self.group(repetition, inner, children)?);
                }
                ItemKind::Rule(rule) if self.shapes.is_spliced[rule.index()] => {
                    let inner = &self.shapes.grammar[rule].alternatives;
                    parts.extend(self.group(Repetition::Once, inner, children)?);
                }
                ItemKind::Rule(rule) if self.nested.is_some_and(|it| it.is_nested(rule)) => {
                    let Written { field, is_mistaken, .. } = children.next()?;
                    parts.extend(is_mistaken.then_some(Part::Refusal));
                    parts.push(Part::Value { cases: self.cases(rule)?, field });
                }
                _ if symbol_of(item).is_none() => {}
                _ => {
                    let Written { symbol, field, is_refused, .. } = children.next()?;
                    parts.extend(is_refused.then_some(Part::Refusal));
                    parts.push(Part::Child(Child { symbol, field, position: self.positions }));
                    self.positions += 1;
                }
            }
        }
        self.depth -= 1;
        Some(parts)
    }

    fn group(
        &mut self,
        repetition: Repetition,
        alternatives: &[Alternative],
        children: Children,
    ) -> Option<Vec<Part>> {
        let mut branches = Vec::new();
        for alternative in alternatives.iter().filter(|it| !it.items.is_empty()) {
            branches.push(Branch::of(self.sequence(alternative, children)?));
        }
        let has_empty = branches.len() < alternatives.len();
        let body = if branches.is_empty() { Vec::new() } else { choice(branches) };
        let is_nullable = decide::is_nullable(&body);
        Some(match repetition {
            _ if body.is_empty() => body,
            Repetition::ZeroOrMore | Repetition::OneOrMore if is_nullable || has_empty => {
                return None;
            }
            Repetition::ZeroOrMore | Repetition::OneOrMore => {
                vec![Part::Loop { body: Branch::of(body), runs_once: !repetition.may_skip() }]
            }
            _ if (has_empty || repetition.may_skip()) && !is_nullable => {
                choice(vec![Branch::of(body), Branch::default()])
            }
            _ => body,
        })
    }
}
