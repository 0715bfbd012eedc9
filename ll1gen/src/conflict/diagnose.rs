//! From where rewriting gave up to the choice that the author would call the cause.
//!
//! Rewriting follows rival readings for as long as it can, so it may stop far from where they part:
//! at the third `if` of a dangling `else`. An ambiguity is always a reason to refuse, and its two
//! trees show where the choice really is.

use super::case::overlap;
use super::search::Searcher;
use super::tree::{Tree, early_ends};
use super::{Conflict, ConflictKind};
use crate::analysis::{Link, Position, Sets};
use crate::grammar::{Grammar, ItemKind, RuleId, for_each_item};
use crate::lean::{IntoVec, Order, Set};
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

/// The conflicts in some rules, and then those in the rules that they use, directly or through one
/// other. Of each, the open ends come first, since rewriting removes few of those.
pub(super) fn nearby<'c>(
    grammar: &Grammar,
    rules: impl Iterator<Item = RuleId>,
    conflicts: &'c [Conflict],
) -> Vec<&'c Conflict> {
    let own: Set<RuleId> = rules.collect();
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
    let mut found = conflicts.iter().filter(|it| near.contains(&it.rule)).into_vec();
    found.order_by_key(|it| (!own.contains(&it.rule), it.kind == ConflictKind::Alternatives));
    found.dedup_by_key(|it| it.places);
    found.truncate(MAX_SUSPECTS);
    found
}

/// `written` has the conflicts of the grammar as written that may be the cause.
pub(super) fn diagnose(searcher: &Searcher, stuck: &Conflict, written: Vec<&Conflict>) -> Finding {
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
    let ends =
        early_ends(trees).into_iter().filter(|end| rule_of(end.short).is_some_and(is_suspected));
    let end = ends.min_by_key(|end| (end.short.tokens.end, end.long.tokens.len()))?;
    let (rule, offset) = (rule_of(end.short)?, end.short.tokens.end);

    let holds_it = |node: &&Tree| node.nodes().any(|inner| std::ptr::eq(inner, end.short));
    let mut path = end.tree.nodes().filter(holds_it).into_vec();
    path.truncate(path.iter().rposition(|node| sets.bnf.symbol(node.element).is_some())? + 1);
    let parts = path.last()?.parts(sets);
    let read = parts.iter().filter(|part| !part.tokens.is_empty() && part.tokens.end <= offset);
    let conflict = Conflict {
        rule,
        prefix: read.filter_map(|part| sets.bnf.symbol(part.element)).into_vec(),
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
