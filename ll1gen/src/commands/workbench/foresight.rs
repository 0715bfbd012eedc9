//! The choices of a grammar that look past the current token, and the cells that they settle.

use std::collections::{BTreeMap, BTreeSet};

use crate::analysis::{self, RowId, Sets};
use crate::determinize::Lookahead;
use crate::diagnostic::has_errors;
use crate::diagnostic::wording::counted;
use crate::grammar::{Grammar, TokenId};
use crate::pipeline::Compiled;
use crate::rewrite::{self, Methods};
use crate::source::Span;

/// How many tokens of lookahead a choice needs. A longer lookahead compares as greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reach {
    Tokens(usize),
    Unbounded,
}

impl Reach {
    fn of(choice: &Lookahead) -> Reach {
        choice.reach.map_or(Reach::Unbounded, Reach::Tokens)
    }

    /// The mark that the table shows after the alternatives of a cell, such as `@2`.
    pub(super) fn mark(self) -> String {
        match self {
            Reach::Tokens(count) => format!("@{count}"),
            Reach::Unbounded => "@*".to_owned(),
        }
    }
}

/// How looking ahead settles a cell with several alternatives.
#[derive(Clone)]
pub(super) struct Settlement {
    pub reach: Reach,
    /// The spans of the alternatives that the lookahead decides between.
    pub places: Vec<Span>,
}

/// The choices that need more than one token of lookahead. A grammar without a parser has none.
#[derive(Default)]
pub(crate) struct Foresight {
    /// Each choice once, although several functions may make it.
    choices: BTreeSet<([Span; 2], Reach)>,
    cells: BTreeMap<(RowId, TokenId), Settlement>,
}

impl Foresight {
    pub fn of(compiled: &Compiled) -> Foresight {
        Foresight::from_methods(&compiled.grammar, &compiled.sets, &compiled.methods)
    }

    /// For any grammar. It spends no time on a lexer, or on explaining conflicts.
    pub fn new(grammar: &Grammar, sets: &Sets) -> Foresight {
        let mut faults = Vec::new();
        analysis::lint(grammar, sets, &mut faults);
        if has_errors(&faults) || analysis::is_ll1(grammar, sets) {
            return Foresight::default();
        }
        let accepted = rewrite::settle(grammar, sets).ok().and_then(rewrite::accept);
        accepted
            .map(|it| Foresight::from_methods(grammar, sets, &rewrite::shape(it).methods))
            .unwrap_or_default()
    }

    fn from_methods(grammar: &Grammar, sets: &Sets, methods: &Methods) -> Foresight {
        let mut foresight = Foresight::default();
        if methods.could_be_factored && !grammar.rules.iter().any(|rule| rule.looks_ahead) {
            return foresight;
        }
        let all = methods.lookaheads.values().flatten();
        foresight.choices = all.map(|choice| (choice.places, Reach::of(choice))).collect();
        for row in sets.bnf.row_ids() {
            let makers = methods.lookaheads.iter();
            let holders =
                makers.filter(|(rule, _)| methods.held[rule].contains(&sets.bnf[row].rule));
            let choices: Vec<_> = holders.flat_map(|(_, choices)| choices).collect();
            if !choices.is_empty() {
                foresight.settle(grammar, sets, row, &choices);
            }
        }
        foresight
    }

    fn settle(&mut self, grammar: &Grammar, sets: &Sets, row: RowId, choices: &[&Lookahead]) {
        let tokens: BTreeSet<_> = sets.rivals(grammar, row).into_iter().map(|it| it.0).collect();
        if tokens.is_empty() {
            return;
        }
        let beginnings = beginnings(sets, row);
        for choice in choices.iter().filter(|it| it.places.iter().any(|at| beginnings.contains(at)))
        {
            let reach = Reach::of(choice);
            for &token in tokens.iter().filter(|&&token| choice.tokens.contains(token)) {
                let unsettled = Settlement { reach, places: Vec::new() };
                let cell = self.cells.entry((row, token)).or_insert(unsettled);
                cell.reach = cell.reach.max(reach);
                cell.places.extend(choice.places);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.choices.is_empty()
    }

    pub(super) fn settlement(&self, row: RowId, token: TokenId) -> Option<&Settlement> {
        self.cells.get(&(row, token))
    }

    /// The summary that `check` prints of a grammar that has a parser.
    pub fn verdict(&self, is_ll1: bool) -> String {
        let reaches = || self.choices.iter().map(|&(_, reach)| reach);
        let unbounded = reaches().filter(|&reach| reach == Reach::Unbounded).count();
        let how = match reaches().max() {
            None if is_ll1 => return "LL(1) as written".to_owned(),
            None => return "LL(1) after rewriting".to_owned(),
            Some(Reach::Tokens(count)) => format!("at up to {count} tokens"),
            Some(_) if unbounded == self.choices.len() => "as far as it takes".to_owned(),
            Some(_) => format!("in {unbounded} as far as it takes"),
        };
        format!("looks ahead in {}, {how}", counted(self.choices.len(), "choice"))
    }
}

/// The rules, alternatives and items at which the parser can stand before it has read anything of a row.
fn beginnings(sets: &Sets, row: RowId) -> BTreeSet<Span> {
    let (mut spans, mut seen, mut pending) = (BTreeSet::new(), BTreeSet::from([row]), vec![row]);
    while let Some(row) = pending.pop() {
        spans.insert(sets.bnf[row].span);
        spans.extend(sets.bnf[row].productions.iter().map(|production| production.span));
        for corner in sets.corners(row) {
            spans.insert(sets.bnf.span(corner));
            pending.extend(sets.bnf[corner].row().filter(|&inner| seen.insert(inner)));
        }
    }
    spans
}
