//! Which start rules can be parsed straight into plain data.
//!
//! The code for that knows only the text of the rules, and decides each choice by one token. So
//! nothing that a start rule leads to may mean more than its text, or have a conflict.

use crate::analysis::Sets;
use crate::analysis::graph::reachable;
use crate::grammar::{Alternative, Grammar, ItemKind, RuleId, TokenId, for_each_item};

/// The start rules that can be parsed directly, and for each rule whether one of them leads to it.
/// `has_reader` tells whether code can follow the structure of a rule, and `has_span` whether each
/// use of it needs to know its place.
pub(crate) fn direct_starts(
    grammar: &Grammar,
    sets: &Sets,
    has_reader: impl Fn(RuleId) -> bool,
    has_span: impl Fn(RuleId) -> bool,
) -> (Vec<RuleId>, Vec<bool>) {
    let count = grammar.rules.len();
    let (mut uses, mut users) = (vec![Vec::new(); count], vec![Vec::new(); count]);
    for rule in grammar.rule_ids() {
        for_each_item(&grammar[rule].alternatives, &mut |item| {
            if let ItemKind::Rule(used) = item.kind {
                uses[rule.index()].push(used.index());
                users[used.index()].push(rule.index());
            }
        });
    }
    let is_fit = |rule: RuleId| {
        let is_only_root = users[rule.index()].is_empty();
        // Where an empty node stands depends on whether a later token is in the same parent.
        let may_be_empty_node = has_span(rule) && sets.nullable(rule) && !is_only_root;
        has_reader(rule)
            && !may_be_empty_node
            && !grammar[rule].is_tight
            && grammar[rule].alternatives.iter().all(|it| is_plain(grammar, it, is_only_root))
    };
    let mut unfit =
        Vec::from_iter(grammar.rule_ids().filter(|&rule| !is_fit(rule)).map(RuleId::index));
    for row in sets.bnf.row_ids() {
        if sets.cells(row).values().any(|cell| cell.len() > 1) {
            unfit.push(sets.bnf[row].rule.index());
        }
    }
    let leads_to_unfit = reachable(&users, &unfit);
    let mut starts = grammar.starts.clone();
    starts.retain(|start| !leads_to_unfit[start.index()] && grammar.precedence.is_empty());
    let is_used = reachable(&uses, &Vec::from_iter(starts.iter().map(|start| start.index())));
    (starts, is_used)
}

/// Whether the alternative means no more than its symbols. `EOF` is no condition where the input
/// must end anyway.
fn is_plain(grammar: &Grammar, alternative: &Alternative, ends_input: bool) -> bool {
    let Alternative { guard, items, mistake, precedence, label: _, doc: _, span: _ } = alternative;
    guard.is_none()
        && mistake.is_none()
        && precedence.is_none()
        && items.iter().enumerate().all(|(index, item)| match &item.kind {
            ItemKind::Token(TokenId::END) => ends_input && index + 1 == items.len(),
            ItemKind::Token(token) => grammar[*token].contextual_words.is_empty(),
            ItemKind::Rule(_) => true,
            ItemKind::Condition(_) => false,
            ItemKind::Group(_, inner) => inner.iter().all(|it| is_plain(grammar, it, false)),
        })
}
