//! Small derivation trees, as evidence of an ambiguity.

use std::collections::BTreeMap;
use std::ops::Range;

use super::input::meeting;
use crate::analysis::{Bnf, Element, RowId, Sets, Shortest};
use crate::grammar::{Condition, Grammar, RuleId, TokenId};
use crate::lexer::sample::Word;

/// No one would read a larger tree. It also bounds the recursion in this module.
const MAX_NODES: usize = 600;
/// In longer texts, what two trees have in common is abridged.
const MAX_WIDTH: usize = 100;

/// One step of a leftmost derivation.
#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Expand(RowId, usize),
    /// A token, or a row that is as short as it can be.
    Fill(Element),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Tree {
    pub element: Element,
    pub production: usize,
    pub children: Vec<Tree>,
    /// Which tokens of the sentence it covers.
    pub tokens: Range<usize>,
}

impl Tree {
    /// `None` if it would be too large.
    pub fn new(bnf: &Bnf, shortest: &Shortest, events: &[Event]) -> Option<Tree> {
        let pending: Vec<_> = events.iter().rev().copied().collect();
        Builder { bnf, shortest, pending, nodes: 0, tokens: 0 }.tree()
    }

    /// In pre-order.
    pub fn nodes(&self) -> impl Iterator<Item = &Tree> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            let node = pending.pop()?;
            pending.extend(node.children.iter().rev());
            Some(node)
        })
    }

    pub fn sentence(&self) -> Vec<TokenId> {
        self.nodes().filter_map(|node| node.element.token()).collect()
    }

    /// Each with its row, and the index of the token after it.
    pub fn conditions<'g>(&self, bnf: &'g Bnf) -> Vec<(RowId, usize, &'g Condition)> {
        let of = |node: &Tree| {
            let row = node.element.row()?;
            Some((row, node.tokens.start, bnf[row].condition()?))
        };
        self.nodes().filter_map(of).collect()
    }

    /// The children that a user sees: tokens and rules, with the groups dissolved.
    pub fn parts(&self, sets: &Sets) -> Vec<&Tree> {
        let mut parts = Vec::new();
        for child in &self.children {
            match sets.bnf.symbol(child.element) {
                Some(_) => parts.push(child),
                None => parts.extend(child.parts(sets)),
            }
        }
        parts
    }

    fn is_left_recursive(&self) -> bool {
        self.children.first().is_some_and(|first| first.element == self.element)
    }

    /// Whether it has all the parts of `short`, and then more tokens.
    fn extends(&self, short: &Tree, sets: &Sets) -> bool {
        let is_longer = self.element == short.element
            && self.tokens.start == short.tokens.start
            && self.tokens.end > short.tokens.end;
        is_longer && self.parts(sets).starts_with(&short.parts(sets))
    }
}

/// The first `count` tokens of two trees, written so that the conditions of both hold; or with
/// `None` their whole sentence. The result is `None` if no way to write them is found.
pub(super) fn common_words<'g>(
    bnf: &'g Bnf,
    trees: &[Tree; 2],
    count: Option<usize>,
) -> Option<Vec<Word<'g>>> {
    let mut tokens = trees[0].sentence();
    tokens.truncate(count.unwrap_or(usize::MAX));
    let conditions = trees.iter().flat_map(|tree| tree.conditions(bnf));
    let known =
        conditions.filter(|(_, at, it)| count.is_none_or(|end| at + it.reach().max(1) <= end));
    meeting(&tokens, known.map(|(_, at, condition)| (at, condition)).collect())
}

/// A row that starts at the same token in two trees, and ends earlier in one of them.
pub(super) struct EarlyEnd<'t> {
    /// The tree that holds `short`.
    pub tree: &'t Tree,
    pub short: &'t Tree,
    pub long: &'t Tree,
}

impl EarlyEnd<'_> {
    /// The `%greedy` that would rule `short` out.
    pub fn greedy(&self, sets: &Sets) -> Option<(RuleId, TokenId)> {
        Some((
            sets.bnf[self.short.element.row()?].rule,
            self.tree.sentence()[self.short.tokens.end],
        ))
    }
}

pub(super) fn early_ends<'t>(sets: &Sets, trees: &'t [Tree; 2]) -> Vec<EarlyEnd<'t>> {
    let [ones, others] = trees.each_ref().map(|tree| {
        // Of the nodes of a left-recursive rule, only the outermost counts.
        let mut outermost = BTreeMap::new();
        tree.nodes().for_each(|node| {
            _ = outermost.entry((node.element, node.tokens.start)).or_insert(node)
        });
        outermost
    });
    let pairs = ones.iter().filter_map(|(start, &one)| Some((one, *others.get(start)?)));
    let early_end = |(one, other): (_, _)| {
        let mut both: [(&Tree, &Tree); 2] = [(&trees[0], one), (&trees[1], other)];
        both.sort_by_key(|(_, node)| node.tokens.end);
        let [(tree, short), (_, long)] = both;
        (short.tokens != long.tokens).then_some(EarlyEnd { tree, short, long })
    };
    let mut ends: Vec<_> = pairs.filter_map(early_end).collect();
    // An inner one counts where an alternative of the other tree goes on from it: `x.f` and `x.f()`.
    for (tree, other) in [(&trees[0], &trees[1]), (&trees[1], &trees[0])] {
        for short in tree.nodes().filter(|node| node.is_left_recursive()) {
            let long = other.nodes().find(|long| long.extends(short, sets));
            ends.extend(long.map(|long| EarlyEnd { tree, short, long }));
        }
    }
    ends
}

struct Builder<'a> {
    bnf: &'a Bnf,
    shortest: &'a Shortest,
    pending: Vec<Event>,
    nodes: usize,
    tokens: usize,
}

impl Builder<'_> {
    fn tree(&mut self) -> Option<Tree> {
        self.nodes += 1;
        let start = self.tokens;
        let (row, production) = match self.pending.pop().filter(|_| self.nodes <= MAX_NODES)? {
            Event::Expand(row, production) => (row, production),
            Event::Fill(Element::Row(row)) => {
                let production = self.shortest.choice(row)?;
                let elements = &self.bnf[row].productions[production].elements;
                self.pending.extend(elements.iter().rev().copied().map(Event::Fill));
                (row, production)
            }
            Event::Fill(element) => {
                self.tokens += 1;
                let tokens = start..self.tokens;
                return Some(Tree { element, production: 0, children: Vec::new(), tokens });
            }
        };
        let elements = &self.bnf[row].productions[production].elements;
        let children = elements.iter().map(|_| self.tree()).collect::<Option<_>>()?;
        Some(Tree { element: Element::Row(row), production, children, tokens: start..self.tokens })
    }
}

/// Writes trees in the format of `parse --format sexpr`.
pub(super) struct Printer<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    /// Of each token of the sentence.
    pub texts: &'a [&'a str],
}

impl Printer<'_> {
    /// Two trees that are to be compared.
    pub fn pair(&self, [one, other]: [&Tree; 2]) -> [String; 2] {
        let whole = [self.sexpr(one, None), self.sexpr(other, None)];
        match whole.iter().all(|text| text.len() <= MAX_WIDTH) {
            true => whole,
            false => [self.sexpr(one, Some(other)), self.sexpr(other, Some(one))],
        }
    }

    /// The smallest node of a rule that holds all the differences, in each of its two forms.
    pub fn narrow<'t>(&self, trees: &'t [Tree; 2]) -> [&'t Tree; 2] {
        let mut pair = trees.each_ref();
        let mut rules = pair;
        while pair[0].production == pair[1].production {
            let children = pair[0].children.iter().zip(&pair[1].children);
            let different: Vec<_> = children.filter(|(one, other)| one != other).collect();
            let [(one, other)] = different[..] else { break };
            pair = [one, other];
            if self.sets.bnf.symbol(one.element).is_some() {
                rules = pair;
            }
        }
        rules
    }

    /// Against a `rival`, `…` stands for nodes that are in both, or that only wrap another.
    fn sexpr(&self, tree: &Tree, rival: Option<&Tree>) -> String {
        let Element::Row(row) = tree.element else { return self.token(tree.tokens.start) };
        let mut words = vec![self.grammar[self.sets.bnf[row].rule].name.clone()];
        let mut parts = tree.parts(self.sets);
        let is_shared = |tree: &Tree| rival.is_some_and(|it| it.nodes().any(|node| node == tree));
        if is_shared(tree) && parts.iter().any(|part| part.element.row().is_some()) {
            words.push("…".to_owned());
            words.extend(tree.tokens.clone().map(|index| self.token(index)));
            return format!("({})", words.join(" "));
        }
        let mut skipped = false;
        while let ([only], Some(_)) = (&parts[..], rival) {
            let inner = only.parts(self.sets);
            let [Tree { element: Element::Row(_), .. }] = inner[..] else { break };
            (parts, skipped) = (inner, true);
        }
        words.extend(skipped.then(|| "…".to_owned()));
        words.extend(parts.iter().map(|part| self.sexpr(part, rival)));
        format!("({})", words.join(" "))
    }

    fn token(&self, index: usize) -> String {
        format!("{:?}", self.texts[index])
    }
}
