//! From where rewriting gave up to the choice that the author would call the cause.
//!
//! Rewriting follows rival readings for as long as it can, so it may stop far from where they part:
//! at the third `if` of a dangling `else`. An ambiguity is always a reason to refuse, and its two
//! trees show where the choice really is.

use std::collections::BTreeSet;

use super::case::overlap;
use super::operators::Operators;
use super::search::Searcher;
use super::tree::{Tree, early_ends};
use super::{Conflict, ConflictKind};
use crate::analysis::{Link, Position, Sets};
use crate::grammar::{Grammar, ItemKind, RuleId, Symbol, for_each_item};
use crate::source::Span;

/// How many conflicts of the grammar as written are tried as the cause of one failure.
const MAX_SUSPECTS: usize = 6;

pub(super) struct Finding {
    pub conflict: Conflict,
    /// Of a sentence that it makes ambiguous.
    pub trees: Option<[Tree; 2]>,
    /// How the token follows the conflict's rule in one of them; empty if the rule goes on.
    pub links: Option<Vec<Link>>,
}

impl Finding {
    pub fn new(conflict: &Conflict, trees: Option<[Tree; 2]>) -> Finding {
        Finding { conflict: conflict.clone(), trees, links: None }
    }
}

/// `own` are the rules in which rewriting got stuck, and `written` the conflicts of the grammar as written.
pub(super) fn diagnose(
    searcher: &Searcher,
    stuck: &Conflict,
    own: &BTreeSet<RuleId>,
    written: &[Conflict],
) -> Finding {
    let near = nearby(searcher.grammar, own);
    let mut written: Vec<_> = written.iter().filter(|it| near.contains(&it.rule)).collect();
    // Rewriting removes few of the open ends.
    written.sort_by_key(|it| (!own.contains(&it.rule), it.kind == ConflictKind::Alternatives));
    written.dedup_by_key(|it| it.places);
    written.truncate(MAX_SUSPECTS);
    let finding = likeliest(searcher, stuck, written);
    if finding.trees.is_some() {
        return finding;
    }
    // Operators that are left open make rewriting fail in all sorts of places.
    let mut rules = own.iter().chain(near.iter().filter(|rule| !own.contains(*rule)));
    rules.find_map(|&rule| open_operator(searcher, rule, stuck)).unwrap_or(finding)
}

/// Some rules, and those that they use, directly or through one other.
fn nearby(grammar: &Grammar, own: &BTreeSet<RuleId>) -> BTreeSet<RuleId> {
    let mut near = own.clone();
    for _ in 0..2 {
        for rule in near.clone() {
            for_each_item(&grammar[rule].alternatives, &mut |item| {
                if let ItemKind::Rule(used) = item.kind {
                    near.insert(used);
                }
            });
        }
    }
    near
}

fn open_operator(searcher: &Searcher, rule: RuleId, stuck: &Conflict) -> Option<Finding> {
    let Searcher { grammar, sets, .. } = *searcher;
    let operators = Operators::new(grammar, sets, rule);
    if let Some((conflict, links)) = operators.unranked(grammar, sets) {
        let trees = searcher.ambiguity(&conflict);
        // Precedence that is declared for others keeps the search from claiming an ambiguity.
        if trees.is_some() || !grammar.precedence.is_empty() {
            return Some(Finding { conflict, trees, links: Some(links) });
        }
    }
    let conflict = operators.extended(grammar, sets)?;
    if let Some(trees) = searcher.ambiguity(&conflict) {
        return take_or_end(sets, &conflict, &trees);
    }
    let operator = stuck.token.map(Symbol::Token);
    let is_on_the_way = stuck.rule == conflict.rule && operator == conflict.prefix.get(1).copied();
    is_on_the_way.then(|| Finding::new(&conflict, None))
}

fn likeliest(searcher: &Searcher, stuck: &Conflict, written: Vec<&Conflict>) -> Finding {
    // One place, reached in two ways, shows nothing by itself.
    let is_vague = overlap(stuck.places[0], stuck.places[1]);
    let mut suspects = written.clone();
    suspects.insert(if is_vague { written.len() } else { 0 }, stuck);

    let ambiguous =
        suspects.iter().find_map(|&suspect| Some((suspect, searcher.ambiguity(suspect)?)));
    let Some((suspect, trees)) = ambiguous else {
        let open_end =
            written.first().filter(|it| is_vague && it.kind != ConflictKind::Alternatives);
        return Finding::new(open_end.copied().unwrap_or(stuck), None);
    };
    let Some(finding) = take_or_end(searcher.sets, suspect, &trees) else {
        return Finding::new(suspect, Some(trees));
    };
    let is_shorter = |other: &[Tree; 2]| other[0].tokens.len() < trees[0].tokens.len();
    let shorter = searcher.ambiguity(&finding.conflict).filter(is_shorter);
    shorter
        .and_then(|trees| take_or_end(searcher.sets, &finding.conflict, &trees))
        .unwrap_or(finding)
}

/// The choice between taking a token and ending, if that is what sets the trees apart.
fn take_or_end(sets: &Sets, suspect: &Conflict, trees: &[Tree; 2]) -> Option<Finding> {
    let rule_of = |node: &Tree| node.element.row().map(|row| sets.bnf[row].rule);
    let is_suspected = |rule: RuleId| match suspect.kind {
        ConflictKind::TakeOrEnd(ending) => rule == ending,
        ConflictKind::Alternatives => rule == suspect.rule,
    };
    let ends = early_ends(sets, trees)
        .into_iter()
        .filter(|end| rule_of(end.short).is_some_and(is_suspected));
    // A group that ends early may only put the choice off, as in `[ NAME "." ] NAME`. If its rule
    // ends early too, that is the choice which rewriting is left with.
    let is_group = |node: &Tree| sets.bnf.symbol(node.element).is_none();
    let end =
        ends.min_by_key(|end| (is_group(end.short), end.short.tokens.end, end.long.tokens.len()))?;
    let (rule, offset) = (rule_of(end.short)?, end.short.tokens.end);

    let holds_it = |node: &&Tree| node.nodes().any(|inner| std::ptr::eq(inner, end.short));
    let mut path: Vec<_> = end.tree.nodes().filter(holds_it).collect();
    path.truncate(path.iter().rposition(|node| sets.bnf.symbol(node.element).is_some())? + 1);
    let parts = path.last()?.parts(sets);
    let read = parts.iter().filter(|part| !part.tokens.is_empty() && part.tokens.end <= offset);
    let conflict = Conflict {
        rule,
        prefix: read.filter_map(|part| sets.bnf.symbol(part.element)).collect(),
        token: Some(end.tree.sentence()[offset]),
        places: [taker(sets, end.long, offset)?, taker(sets, end.tree, offset)?],
        kind: ConflictKind::TakeOrEnd(rule),
    };
    let ending = path.windows(2).rev().take_while(|pair| pair[1].tokens.end == offset);
    let links = ending.map(|pair| link(pair[0], pair[1])).collect();
    Some(Finding { conflict, trees: Some(trees.clone()), links })
}

/// Whether a child ends its parent, or which of its siblings takes the next token.
fn link(parent: &Tree, child: &Tree) -> Option<Link> {
    let index = parent.children.iter().position(|it| std::ptr::eq(it, child))?;
    let at = Position { row: parent.element.row()?, production: parent.production, index };
    Some(match parent.children.iter().position(|it| it.tokens.contains(&child.tokens.end)) {
        Some(index) => Link::Next { at, next: Position { index, ..at } },
        None => Link::Ends(at),
    })
}

/// The outermost token or rule below `node` that begins with the token at `offset`.
fn taker(sets: &Sets, node: &Tree, offset: usize) -> Option<Span> {
    let index = node.children.iter().position(|child| child.tokens.contains(&offset))?;
    let child = &node.children[index];
    if child.tokens.start < offset || sets.bnf.symbol(child.element).is_none() {
        return taker(sets, child, offset);
    }
    Some(sets.bnf[node.element.row()?].productions[node.production].spans[index])
}
