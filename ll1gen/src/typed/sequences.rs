//! The sequences of children that a variant can have, as a nondeterministic finite automaton whose
//! edges take tokens and nodes. An inlined rule is copied into it, since its children become those
//! of its parent.

use std::collections::HashMap;

use super::is_punctuation;
use crate::analysis::graph::reachable;
use crate::grammar::{
    Alternative, Grammar, Item, ItemKind, Repetition, RuleId, Symbol, TokenId, for_each_item,
};

/// The initial state. No edge leads to it.
pub(super) const START: usize = 0;
/// The final state. No edge leaves it.
pub(super) const END: usize = 1;

/// Beyond this many edges all further uses of an inlined rule share one copy of it. That bounds
/// the size; those uses then share its fields too.
const MAX_COPIED_EDGES: usize = 2000;

pub(super) struct Sequences {
    pub states: usize,
    /// In the order of the grammar's text, which is also their priority.
    pub edges: Vec<Edge>,
    /// Whether some uses of an inlined rule share their edges. The edges are then not in the order
    /// of the text.
    pub shares_edges: bool,
}

pub(super) struct Edge {
    pub from: usize,
    pub to: usize,
    /// The child that it takes, if any.
    pub symbol: Option<Symbol>,
    pub field: Option<FieldName>,
    /// Only input with an error production takes it.
    pub is_mistaken: bool,
}

/// What a field is named after. A label makes exactly one field, while a symbol may make several.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum FieldName {
    Label(String),
    Symbol(Symbol),
    /// One of several literals.
    Choice,
}

impl Sequences {
    pub fn new(grammar: &Grammar, is_spliced: &[bool], alternatives: &[&Alternative]) -> Sequences {
        let sequences = Sequences { states: 2, edges: Vec::new(), shares_edges: false };
        let (pending, copies, latest) = (Vec::new(), Vec::new(), HashMap::new());
        let mut builder = Builder { grammar, is_spliced, sequences, pending, copies, latest };
        for alternative in alternatives.iter().rev() {
            builder.alternative(alternative, START, END, Context::default(), None);
        }
        while let Some(task) = builder.pending.pop() {
            builder.run(task);
        }
        builder.sequences.settle_mistakes();
        builder.sequences
    }

    /// For each state, those that the chosen edges lead to from it.
    pub fn successors(&self, chosen: impl Fn(usize, &Edge) -> bool) -> Vec<Vec<usize>> {
        let mut successors = vec![Vec::new(); self.states];
        for (_, edge) in self.edges.iter().enumerate().filter(|(at, edge)| chosen(*at, edge)) {
            successors[edge.from].push(edge.to);
        }
        successors
    }

    /// Using only the chosen edges: the states that the start reaches, and those that reach the
    /// end.
    pub fn ends(&self, chosen: impl Fn(&Edge) -> bool) -> (Vec<bool>, Vec<bool>) {
        let mut predecessors = vec![Vec::new(); self.states];
        for edge in self.edges.iter().filter(|edge| chosen(edge)) {
            predecessors[edge.to].push(edge.from);
        }
        let reached = reachable(&self.successors(|_, edge| chosen(edge)), &[START]);
        (reached, reachable(&predecessors, &[END]))
    }

    /// Marks the edges that lie only on paths through an error production. If every path goes
    /// through one, none is marked.
    fn settle_mistakes(&mut self) {
        if self.edges.iter().any(|edge| edge.is_mistaken) {
            let (reached, finishes) = self.ends(|edge| !edge.is_mistaken);
            for edge in &mut self.edges {
                let is_good = !edge.is_mistaken && reached[edge.from] && finishes[edge.to];
                edge.is_mistaken = reached[END] && !is_good;
            }
        }
    }
}

/// What an item inherits from the groups and inlined rules that hold it.
#[derive(Clone, Default)]
struct Context {
    label: Option<String>,
    /// The labelled group mixes literals with other symbols, as in `args:( x "," x )`. The literals
    /// are then punctuation, and do not get the label.
    is_punctuated: bool,
    is_mistaken: bool,
    /// The innermost copy of an inlined rule.
    copy: Option<usize>,
}

/// An item whose edges are still to be added between two states.
struct Task<'g> {
    /// `None` for a jump.
    item: Option<&'g Item>,
    from: usize,
    to: usize,
    context: Context,
    /// The field of a literal that tells which way a choice went.
    marker: Option<FieldName>,
}

/// An inlined rule between two states of its own, so that it can refer to itself.
#[derive(Clone, Copy)]
struct Splice {
    rule: RuleId,
    entry: usize,
    exit: usize,
    parent: Option<usize>,
}

struct Builder<'g> {
    grammar: &'g Grammar,
    is_spliced: &'g [bool],
    sequences: Sequences,
    /// A stack of tasks, since inlined rules can nest too deeply for recursion.
    pending: Vec<Task<'g>>,
    copies: Vec<Splice>,
    latest: HashMap<RuleId, usize>,
}

impl<'g> Builder<'g> {
    fn state(&mut self) -> usize {
        self.sequences.states += 1;
        self.sequences.states - 1
    }

    fn jump(&mut self, from: usize, to: usize, context: &Context) {
        self.pending.push(Task { item: None, from, to, context: context.clone(), marker: None });
    }

    fn run(&mut self, Task { item, from, to, mut context, marker }: Task<'g>) {
        if let Some(label) = item.and_then(|item| item.field.as_ref()) {
            let outer = context.label.map_or(String::new(), |outer| outer + "_");
            (context.label, context.is_punctuated) = (Some(outer + label), false);
        }
        let symbol = match item.map(|item| &item.kind) {
            Some(ItemKind::Group(repetition, alternatives)) => {
                return self.group(*repetition, alternatives, from, to, &context);
            }
            Some(&ItemKind::Rule(rule)) if self.is_spliced[rule.index()] => {
                return self.splice(rule, from, to, context);
            }
            Some(&ItemKind::Rule(rule)) => Some(Symbol::Rule(rule)),
            None | Some(ItemKind::Token(TokenId::END) | ItemKind::Condition(_)) => None,
            Some(&ItemKind::Token(token)) => Some(Symbol::Token(token)),
        };
        let label = context.label.map(FieldName::Label);
        let field = symbol.and_then(|symbol| match symbol {
            Symbol::Token(token) if self.grammar[token].is_punctuation => {
                label.filter(|_| !context.is_punctuated)
            }
            Symbol::Token(token) if self.grammar[token].is_literal() => {
                label.filter(|_| !context.is_punctuated).or(marker)
            }
            _ => label.or(Some(FieldName::Symbol(symbol))),
        });
        let is_mistaken = context.is_mistaken;
        self.sequences.edges.push(Edge { from, to, symbol, field, is_mistaken });
    }

    /// Adds the edges of a group. Those that skip or leave it are pushed first, so that they get
    /// the lowest priority.
    fn group(
        &mut self,
        repetition: Repetition,
        alternatives: &'g [Alternative],
        from: usize,
        to: usize,
        context: &Context,
    ) {
        let (entry, exit) = match repetition {
            Repetition::Once | Repetition::Optional => (from, to),
            Repetition::ZeroOrMore => [self.state(); 2].into(),
            Repetition::OneOrMore => (self.state(), self.state()),
        };
        match repetition {
            Repetition::Once => {}
            Repetition::Optional => self.jump(from, to, context),
            Repetition::ZeroOrMore | Repetition::OneOrMore => self.jump(exit, to, context),
        }
        if repetition == Repetition::OneOrMore {
            self.jump(exit, entry, context);
        }
        let marker = self.marker(repetition, alternatives);
        let (empty, full): (Vec<_>, Vec<_>) = alternatives.iter().partition(|a| a.items.is_empty());
        for alternative in full.into_iter().chain(empty).rev() {
            self.alternative(alternative, entry, exit, context.clone(), marker.as_ref());
        }
        if repetition.may_repeat() {
            self.jump(from, entry, context);
        }
    }

    /// The field that tells which alternative of a choice was taken, for those that have only
    /// literals.
    fn marker(&self, repetition: Repetition, alternatives: &[Alternative]) -> Option<FieldName> {
        let good = || alternatives.iter().filter(|alternative| alternative.mistake.is_none());
        if repetition == Repetition::Once && good().count() < 2 {
            return None;
        }
        let mut literals = good().filter_map(|alternative| self.leading_literal(alternative));
        let first = FieldName::Symbol(Symbol::Token(literals.next()?.1));
        Some(if literals.next().is_some() { FieldName::Choice } else { first })
    }

    /// The first token of an alternative that has nothing but literals, and its place.
    /// `%punctuation` is passed over.
    fn leading_literal(&self, alternative: &Alternative) -> Option<(usize, TokenId)> {
        let place = alternative.items.iter().position(|it| !is_punctuation(self.grammar, it))?;
        match alternative.items[place].kind {
            ItemKind::Token(TokenId::END) => None,
            ItemKind::Token(token) if !self.has_names(alternative) => Some((place, token)),
            _ => None,
        }
    }

    fn has_names(&self, alternative: &Alternative) -> bool {
        let mut found = false;
        for_each_item(std::slice::from_ref(alternative), &mut |item| match item.kind {
            ItemKind::Token(TokenId::END) | ItemKind::Group(..) | ItemKind::Condition(_) => {}
            ItemKind::Token(token) => {
                found |= !self.grammar[token].is_literal() && !self.grammar[token].is_punctuation;
            }
            ItemKind::Rule(_) => found = true,
        });
        found
    }

    fn alternative(
        &mut self,
        alternative: &'g Alternative,
        from: usize,
        mut to: usize,
        mut context: Context,
        marker: Option<&FieldName>,
    ) {
        context.is_mistaken |= alternative.mistake.is_some();
        context.is_punctuated |= context.label.is_some() && self.has_names(alternative);
        let Some((first, rest)) = alternative.items.split_first() else {
            return self.jump(from, to, &context);
        };
        let marked = self.leading_literal(alternative).map(|(place, _)| place);
        let marker_at = |place| marker.filter(|_| marked == Some(place)).cloned();
        for (before, item) in rest.iter().enumerate().rev() {
            let (from, context) = (self.state(), context.clone());
            self.pending.push(Task {
                item: Some(item),
                from,
                to,
                context,
                marker: marker_at(before + 1),
            });
            to = from;
        }
        let marker = marker_at(0);
        self.pending.push(Task { item: Some(first), from, to, context, marker });
    }

    /// Copies an inlined rule between two states. A recursive use jumps back into the copy that
    /// holds it. That is exact for a list; for nested brackets it only forgets that they balance.
    fn splice(&mut self, rule: RuleId, from: usize, to: usize, context: Context) {
        let is_large = self.sequences.edges.len() + self.pending.len() > MAX_COPIED_EDGES;
        let mut enclosing = std::iter::successors(context.copy, |&copy| self.copies[copy].parent);
        let shared = self.latest.get(&rule).and_then(|&latest| {
            if is_large { Some(latest) } else { enclosing.find(|&at| self.copies[at].rule == rule) }
        });
        let copy = shared.unwrap_or_else(|| {
            let (entry, exit) = (self.state(), self.state());
            self.latest.insert(rule, self.copies.len());
            self.copies.push(Splice { rule, entry, exit, parent: context.copy });
            self.copies.len() - 1
        });
        let Splice { entry, exit, .. } = self.copies[copy];
        self.sequences.shares_edges |= shared.is_some();
        self.jump(exit, to, &context);
        if shared.is_none() {
            let inner = Context { copy: Some(copy), ..context.clone() };
            self.group(Repetition::Once, &self.grammar[rule].alternatives, entry, exit, &inner);
        }
        self.jump(from, entry, &context);
    }
}
