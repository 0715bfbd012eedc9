//! The choices that keep a grammar from having a parser, each as its author would see it.
//!
//! Rewriting follows rival readings for as long as it can, so it may get stuck far from where they
//! part. The choices that `%lookahead` has to hand to the recogniser are right there.

use std::collections::{BTreeSet, HashSet};

use super::case::{Finding, overlap};
use super::operators::Operators;
use super::search::Searcher;
use super::tree::{Tree, early_ends};
use super::trial::{Trials, looking_ahead};
use crate::analysis::{self, Conflict, ConflictKind, Link, Position, Sets};
use crate::grammar::{Grammar, Greedy, RuleId};
use crate::source::Span;

/// More would bury the first.
const MOST_CHOICES: usize = 24;

/// How many conflicts of the grammar as written are tried for the two trees of one choice.
const MOST_SUSPECTS: usize = 3;

pub(super) struct Diagnosis {
    pub findings: Vec<Finding>,
    /// With `%lookahead` in these rules the grammar has a parser.
    pub rules: Vec<RuleId>,
}

pub(super) fn diagnose(searcher: &Searcher, trials: &Trials) -> Diagnosis {
    let grammar = searcher.grammar;
    let (rules, survey) = trials.enough_rules(grammar);
    let mut conflicts = survey.conflicts;
    conflicts.retain(|conflict| rules.contains(&conflict.rule));
    // A choice is met again in each state that leads to it, and the shortest way is enough.
    conflicts.sort_by_key(|it| (it.places, it.token, it.prefix.len()));
    conflicts.dedup_by_key(|it| (it.places, it.token));
    let mut choices: Vec<_> = conflicts.chunk_by(|a, b| a.places == b.places).collect();
    // Each rule gets its turn before any gets a second.
    let mut seen = HashSet::new();
    let (firsts, others): (Vec<_>, Vec<_>) =
        choices.drain(..).partition(|it| seen.insert(it[0].rule));
    let choices = firsts.into_iter().chain(others).take(MOST_CHOICES);
    let written = analysis::conflicts(grammar, searcher.sets);
    let mut found: Vec<_> =
        choices.map(|alike| (finding(searcher, &written, &alike[0]), alike)).collect();

    let is_ambiguous =
        |(finding, _): &(Finding, _)| finding.trees.is_some() || finding.links.is_some();
    let ambiguous: BTreeSet<_> =
        found.iter().filter(|it| is_ambiguous(it)).map(|it| it.1[0].rule).collect();
    let rules = trials.fewest(grammar, rules, |rule| ambiguous.contains(&rule));
    // Of the other choices, rewriting may cope with many. So a rule tells of one, if it must.
    let mut told = ambiguous.clone();
    for &rule in ambiguous
        .iter()
        .filter(|&&rule| found.iter().any(|it| it.1[0].rule == rule && !is_ambiguous(it)))
    {
        let ambiguities = found.iter().filter(|it| it.1[0].rule == rule && is_ambiguous(it));
        let others = looking_ahead(grammar, rules.iter().copied().filter(|&other| other != rule));
        let rest = mended(others, searcher.sets, ambiguities.map(|it| &it.0.conflict));
        if rest.and_then(|rest| trials.survey(&rest)).is_some_and(|it| !it.failed.is_empty()) {
            told.remove(&rule);
        }
    }
    found.retain(|it| {
        rules.contains(&it.1[0].rule) && (is_ambiguous(it) || told.insert(it.1[0].rule))
    });
    found.sort_by_key(|(finding, _)| finding.conflict.places);
    let with_tokens = |(finding, alike): (Finding, &[Conflict])| {
        let is_same = (finding.conflict.places[0], finding.conflict.token)
            == (alike[0].places[0], alike[0].token);
        let with = |other: &Conflict| {
            Finding::new(&Conflict { token: other.token, ..finding.conflict.clone() }, None)
        };
        let others: Vec<_> = alike[1..].iter().filter(|_| is_same).map(with).collect();
        std::iter::once(finding).chain(others)
    };
    Diagnosis { findings: found.into_iter().flat_map(with_tokens).collect(), rules }
}

/// With precedence and `%greedy` for these ambiguities; `None` if one takes more than that.
fn mended<'c>(
    mut grammar: Grammar,
    sets: &Sets,
    ambiguities: impl Iterator<Item = &'c Conflict>,
) -> Option<Grammar> {
    for conflict in ambiguities {
        let ConflictKind::TakeOrEnd(rule) = conflict.kind else { return None };
        let operators = Operators::new(&grammar, sets, conflict.rule);
        if operators.cause(conflict) {
            operators.declare(&mut grammar);
        } else if !operators.continuing.contains(conflict.token?) {
            grammar.greedy.push(Greedy {
                token: conflict.token?,
                rule: Some(rule),
                span: conflict.places[0],
            });
        }
    }
    Some(grammar)
}

/// `written` are the conflicts of the grammar as written.
fn finding(searcher: &Searcher, written: &[Conflict], conflict: &Conflict) -> Finding {
    let Searcher { grammar, sets, .. } = *searcher;
    // Two trees may part before the choice, at alternatives that factoring has joined.
    let by_suspect = || {
        let mut suspects: Vec<_> = written.iter().filter(|it| it.rule == conflict.rule).collect();
        suspects
            .sort_by_key(|it| !it.places.iter().any(|&place| overlap(place, conflict.places[0])));
        suspects.dedup_by_key(|it| it.places);
        let found = suspects
            .into_iter()
            .take(MOST_SUSPECTS)
            .filter_map(|it| take_or_end(sets, it, &searcher.ambiguity(it)?));
        { found }.find(|found| found.conflict.token == conflict.token)
    };
    let operators = Operators::new(grammar, sets, conflict.rule);
    if operators.cause(conflict)
        && let Some((open, links)) = operators.unranked(grammar, sets)
    {
        let trees = searcher.ambiguity(&open).or_else(|| by_suspect()?.trees);
        return Finding { conflict: open, declared_in: conflict.rule, trees, links: Some(links) };
    }
    match searcher.ambiguity(conflict) {
        Some(trees) => take_or_end(sets, conflict, &trees)
            .unwrap_or_else(|| Finding::new(conflict, Some(trees))),
        None => by_suspect().unwrap_or_else(|| Finding::new(conflict, None)),
    }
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
    Some(Finding { conflict, declared_in: suspect.rule, trees: Some(trees.clone()), links })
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
