//! Sorting the children of a variant into fields.

use std::collections::{BTreeMap, HashMap, HashSet};

use super::sequences::{END, Edge, FieldName, START, Sequences};
use crate::analysis::graph::{Components, reachable};
use crate::grammar::{RuleId, Symbol};

pub(crate) struct Field {
    pub name: FieldName,
    pub ty: FieldType,
    pub cardinality: Cardinality,
    /// The symbols that its children can be, in the order of the text. Error productions are
    /// ignored.
    pub symbols: Vec<Symbol>,
    /// Only input with an error production has it.
    pub is_mistake: bool,
    /// The edges whose children it holds.
    pub(super) edges: Vec<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldType {
    Rule(RuleId),
    Token,
    /// Children of different types.
    Element,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Cardinality {
    One,
    Optional,
    Many,
}

/// The fields, in the order of the grammar's text.
pub(super) fn of(sequences: &Sequences) -> Vec<Field> {
    let mut named = BTreeMap::<_, Vec<usize>>::new();
    for (index, edge) in sequences.edges.iter().enumerate() {
        if let Some(name) = &edge.field {
            named.entry(name).or_default().push(index);
        }
    }
    let mut fields = Vec::new();
    let mut layout = None;
    for (name, mut edges) in named {
        edges.sort_by_key(|&edge| sequences.edges[edge].is_mistaken);
        let groups = match (name, &edges[..]) {
            (FieldName::Label(_), _) => vec![edges],
            (_, &[only]) if !sequences.edges[only].is_mistaken => vec![edges],
            _ => layout.get_or_insert_with(|| Layout::new(sequences)).group(&edges),
        };
        fields.extend(groups.into_iter().map(|edges| field(sequences, name.clone(), edges)));
    }
    fields.sort_by_key(|field| field.edges[0]);
    fields
}

/// Makes the field of these edges. If correct input has it too, its type ignores the error
/// productions, whose edges come last.
fn field(sequences: &Sequences, name: FieldName, mut edges: Vec<usize>) -> Field {
    let counts_mistakes = sequences.edges[edges[0]].is_mistaken;
    let counts = |edge: &Edge| counts_mistakes || !edge.is_mistaken;
    let own = || edges.iter().map(|&edge| &sequences.edges[edge]).filter(|edge| counts(edge));

    let first = type_of(&sequences.edges[edges[0]]);
    let ty = if own().all(|edge| type_of(edge) == first) { first } else { FieldType::Element };

    let is_own: HashSet<_> = edges.iter().copied().collect();
    let others = sequences.successors(|at, edge| counts(edge) && !is_own.contains(&at));
    let after = reachable(&others, &own().map(|edge| edge.to).collect::<Vec<_>>());
    let cardinality = if own().any(|edge| after[edge.from]) {
        Cardinality::Many
    } else if reachable(&others, &[START])[END] {
        Cardinality::Optional
    } else {
        Cardinality::One
    };

    let mut seen = HashSet::new();
    let symbols = own().filter_map(|edge| edge.symbol).filter(|&it| seen.insert(it)).collect();

    edges.retain(|&edge| ty == FieldType::Element || type_of(&sequences.edges[edge]) == ty);
    Field { name, ty, cardinality, symbols, is_mistake: counts_mistakes, edges }
}

fn type_of(edge: &Edge) -> FieldType {
    match edge.symbol {
        Some(Symbol::Rule(rule)) => FieldType::Rule(rule),
        _ => FieldType::Token,
    }
}

/// The order of the edges and their loops, which tell which unlabelled uses of a symbol share a
/// field.
struct Layout<'a> {
    edges: &'a [Edge],
    successors: Vec<Vec<usize>>,
    is_looped: Vec<bool>,
    /// For each edge, the number of its run. A symbol that occurs in no loop begins a new run. So
    /// in `"case" expr "of" { expr ":" }`, the `"of"` keeps the first `expr` out of the list.
    stretch: Vec<usize>,
}

impl<'a> Layout<'a> {
    fn new(sequences: &'a Sequences) -> Layout<'a> {
        let (edges, successors) = (&sequences.edges, sequences.successors(|_, _| true));
        let component = Components::new(&successors).of;
        let is_looped = |edge: &Edge| component[edge.from] == component[edge.to];
        let looped: HashSet<_> = edges.iter().filter(|e| is_looped(e)).map(|e| e.symbol).collect();
        let stretch = edges.iter().scan(0, |stretch, edge| {
            let divides = edge.symbol.is_some() && !looped.contains(&edge.symbol);
            *stretch += usize::from(divides && !edge.is_mistaken);
            Some(*stretch)
        });
        let (stretch, is_looped) =
            (stretch.collect::<Vec<_>>(), edges.iter().map(is_looped).collect::<Vec<_>>());
        Layout { edges, successors, is_looped, stretch }
    }

    /// Uses share a field if they make up a list, or if no node has two of them.
    fn group(&self, uses: &[usize]) -> Vec<Vec<usize>> {
        let mut after = HashMap::new();
        for state in uses.iter().map(|&edge| self.edges[edge].to) {
            after.entry(state).or_insert_with(|| reachable(&self.successors, &[state]));
        }
        let precedes = |a: usize, b: usize| after[&self.edges[a].to][self.edges[b].from];
        let lists: HashSet<_> =
            uses.iter().filter(|&&at| self.is_looped[at]).map(|&at| self.stretch[at]).collect();

        let mut groups: Vec<Vec<usize>> = Vec::new();
        for &edge in uses {
            let stretch = Some(self.stretch[edge]).filter(|stretch| lists.contains(stretch));
            let is_list =
                |group: &Vec<_>| group.iter().any(|&at| Some(self.stretch[at]) == stretch);
            let is_apart =
                |group: &Vec<_>| !group.iter().any(|&at| precedes(at, edge) || precedes(edge, at));
            match groups.iter().position(is_list).or_else(|| groups.iter().position(is_apart)) {
                Some(group) => groups[group].push(edge),
                None if self.edges[edge].is_mistaken => {}
                None => groups.push(vec![edge]),
            }
        }
        groups
    }
}
