//! The textbook's views of a grammar, for its author: sets, table, trace and a report.

mod ambiguity;
pub(crate) mod choices;
pub(crate) mod derivation;
pub(crate) mod diagram;
mod foresight;
mod grid;
mod html;
mod machine;
pub(crate) mod report;
mod selectors;
mod sets;
mod table;
mod trace;

use std::collections::{BTreeMap, BTreeSet};

pub(crate) use foresight::Foresight;
pub(crate) use grid::{Layout, fence};
pub(crate) use machine::{Repair, Word};
pub(crate) use table::Table;
pub(crate) use trace::Trace;

use crate::analysis::{Element, RowId, Sets};
use crate::diagnostic::wording::counted;
use crate::grammar::{Grammar, Repetition, TokenId, TokenSet};

/// A grammar and its analysis, with a name for each row of its table.
pub(crate) struct Workbench<'g> {
    grammar: &'g Grammar,
    sets: &'g Sets,
    /// Each rule, followed by its groups from left to right. A condition is not shown as a row.
    rows: Vec<RowId>,
    /// Indexed by `RowId`.
    names: Vec<String>,
    foresight: Foresight,
}

impl<'g> Workbench<'g> {
    pub fn new(grammar: &'g Grammar, sets: &'g Sets) -> Workbench<'g> {
        let mut rows: Vec<RowId> = sets.bnf.row_ids().collect();
        rows.retain(|&row| sets.bnf[row].condition().is_none());
        rows.sort_by_key(|&row| sets.bnf[row].rule);
        Workbench {
            grammar,
            sets,
            rows,
            names: row_names(grammar, sets),
            foresight: Foresight::default(),
        }
    }

    /// The views then say which cells are settled by looking ahead.
    pub fn with(self, foresight: Foresight) -> Workbench<'g> {
        Workbench { foresight, ..self }
    }

    pub fn row_named(&self, name: &str) -> Option<RowId> {
        self.rows.iter().copied().find(|&row| self.name(row) == name)
    }

    /// Takes a token as any of the views spell it, and a literal also without its quotes.
    pub fn token_named(&self, name: &str) -> Option<TokenId> {
        let grammar = self.grammar;
        let spelt = |&token: &TokenId| {
            grammar.token_text(token) == name || json_token(grammar, token) == name
        };
        let bare = |&token: &TokenId| grammar[token].name == name;
        grammar.token_ids().find(spelt).or_else(|| grammar.token_ids().find(bare))
    }

    fn name(&self, row: RowId) -> &str {
        &self.names[row.0]
    }

    /// The cells of a row with productions that neither a guard nor `%greedy` tells apart.
    fn conflicts(&self, row: RowId) -> TokenSet {
        self.sets.rivals(self.grammar, row).into_iter().map(|(token, _)| token).collect()
    }

    fn is_rule(&self, row: RowId) -> bool {
        self.sets.bnf[row].parent.is_none()
    }

    /// A production in terms of rows, with its guard.
    fn production_text(&self, row: RowId, production: usize) -> String {
        let body = &self.sets.bnf[row].productions[production];
        let guard = body.guard.iter().map(|guard| self.grammar.guard_text(guard));
        let elements = body.elements.iter().map(|&element| match element {
            Element::Token(token) => self.grammar.token_text(token),
            Element::Row(row) => self.name(row).to_owned(),
        });
        let empty = body.elements.is_empty().then(|| "ε".to_owned());
        spaced(guard.chain(elements).chain(empty))
    }

    fn tokens_text(&self, tokens: &TokenSet) -> String {
        spaced(end_last(tokens).map(|token| self.grammar.token_text(token)))
    }
}

/// The JSON formats have a literal in single quotes, with no escapes of their own.
pub(crate) fn json_token(grammar: &Grammar, token: TokenId) -> String {
    match &grammar[token] {
        literal if literal.is_literal() => format!("'{}'", literal.name),
        _ => grammar.token_text(token),
    }
}

/// Such as "12 rules, 30 tokens". Skipped tokens do not count.
pub(crate) fn size_text(grammar: &Grammar) -> String {
    let tokens = (TokenId::INVALID.index() + 1..grammar.first_trivia().index()).len();
    format!("{}, {}", counted(grammar.rules.len(), "rule"), counted(tokens, "token"))
}

/// A group is named after its rule and its kind: `block.option1`, `block.loop1`, `block.loop2`.
/// A condition stands as it is written.
fn row_names(grammar: &Grammar, sets: &Sets) -> Vec<String> {
    let taken: BTreeSet<&str> = grammar.rules.iter().map(|rule| &*rule.name).collect();
    let mut counts = BTreeMap::new();
    let names = sets.bnf.rows.iter().map(|row| {
        if let Some(condition) = row.condition() {
            return grammar.condition_text(condition);
        }
        let rule = &grammar[row.rule].name;
        let kind = match row.repetition {
            _ if row.parent.is_none() => return rule.clone(),
            Repetition::Once => "group",
            Repetition::Optional => "option",
            Repetition::ZeroOrMore => "loop",
            Repetition::OneOrMore => "list",
        };
        let count = counts.entry((row.rule, kind)).or_insert(0);
        loop {
            *count += 1;
            let name = format!("{rule}.{kind}{count}");
            if !taken.contains(&*name) {
                return name;
            }
        }
    });
    names.collect()
}

/// The tokens in the order that the textbooks use.
fn end_last(tokens: &TokenSet) -> impl Iterator<Item = TokenId> {
    let end = tokens.contains(TokenId::END).then_some(TokenId::END);
    tokens.iter().filter(|&token| token != TokenId::END).chain(end)
}

fn spaced(words: impl Iterator<Item = String>) -> String {
    words.collect::<Vec<_>>().join(" ")
}
