//! The LL(1) table: as the textbook's matrix, and as a list of alternatives with their tokens.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde_json::Value;

use super::foresight::Reach;
use super::grid::{Cell, Grid};
use super::selectors::selectors;
use super::{Layout, Workbench, end_last, json_token, spaced};
use crate::analysis::RowId;
use crate::diagnostic::wording::counted;
use crate::grammar::{TokenId, TokenSet};

/// A matrix wider than this is left out unless it is asked for.
const WIDEST_MATRIX: usize = 120;

pub(crate) struct Table<'w> {
    bench: &'w Workbench<'w>,
    pub(super) rows: Vec<Row>,
}

pub(super) struct Row {
    pub id: RowId,
    /// The productions that each token predicts.
    pub cells: BTreeMap<TokenId, Vec<usize>>,
    /// For each production, the tokens that predict it, grouped by the condition that they need.
    pub predictors: Vec<Vec<(String, TokenSet)>>,
    /// The cells with productions that no guard, condition, `%greedy` or look ahead tells apart.
    pub conflicts: TokenSet,
    /// The cells that are settled by looking ahead.
    pub looks: BTreeMap<TokenId, Reach>,
    /// The empty cells at which panic mode gives the row up, if they were asked for.
    pub sync: TokenSet,
}

impl Row {
    /// `2`, `1/2` where a declaration decides, `1/2@3` where a look does, `1/2!` for a conflict,
    /// `2?` for an entry that needs a condition, `sync`, or nothing.
    pub fn cell(&self, token: TokenId) -> Cell {
        let Some(productions) = self.cells.get(&token) else {
            return Cell::plain(if self.sync.contains(token) { "sync" } else { "" });
        };
        let number = |&index: &usize| {
            let mut groups = self.predictors[index].iter();
            let is_tested = groups.any(|(when, tokens)| !when.is_empty() && tokens.contains(token));
            format!("{}{}", index + 1, if is_tested { "?" } else { "" })
        };
        let numbers: Vec<_> = productions.iter().map(number).collect();
        Cell::plain(numbers.join("/") + &self.mark(token))
            .alarming_if(self.conflicts.contains(token))
    }

    fn mark(&self, token: TokenId) -> String {
        let conflict = if self.conflicts.contains(token) { "!" } else { "" };
        self.looks.get(&token).map_or(conflict.to_owned(), |reach| reach.mark())
    }
}

impl<'w> Table<'w> {
    pub fn new(bench: &'w Workbench<'w>, with_sync: bool) -> Table<'w> {
        let Workbench { grammar, sets, foresight, .. } = bench;
        let rows = bench.rows.iter().map(|&id| {
            let cells = sets.cells(id);
            let is_sync = |token: &TokenId| with_sync && !cells.contains_key(token);
            let sync = sets.follow(id).iter().filter(is_sync).collect();
            let look = |&token: &TokenId| Some((token, foresight.settlement(id, token)?.reach));
            let looks: BTreeMap<_, _> = cells.keys().filter_map(look).collect();
            let conflicts = bench.conflicts(id).difference(&looks.keys().copied().collect());
            let mut tokens = vec![TokenSet::default(); sets.bnf[id].productions.len()];
            for (&token, productions) in &cells {
                productions.iter().for_each(|&production| _ = tokens[production].insert(token));
            }
            let grouped = |(production, tokens)| selectors(grammar, sets, (id, production), tokens);
            let predictors = tokens.iter().enumerate().map(grouped).collect();
            Row { id, cells, predictors, conflicts, looks, sync }
        });
        Table { bench, rows: rows.collect() }
    }

    pub fn write(&self, out: &mut dyn Write, layout: Layout, any_width: bool) -> io::Result<()> {
        let columns = self.columns();
        let titles = columns.iter().map(|&token| Cell::code(self.bench.grammar.token_text(token)));
        let header = [Cell::plain("Rule")].into_iter().chain(titles).collect();
        let matrix = Grid { header, rows: self.rows.iter().map(|row| self.matrix(row, &columns)) };
        if any_width || columns.len() < WIDEST_MATRIX && matrix.width() <= WIDEST_MATRIX {
            matrix.write(out, layout)?;
            if let Some(legend) = self.legend_of_conditions() {
                writeln!(out, "\n{legend}")?;
            }
            writeln!(out)?;
        }
        let list = self.rows.iter().flat_map(|row| self.list(row));
        Grid::titled(&["Rule", "#", "Alternative", "Tokens"], list).write(out, layout)?;
        if let Some(legend) = self.legend_of_looks() {
            writeln!(out, "\n{legend}")?;
        }
        let fate = if self.bench.foresight.is_empty() {
            ""
        } else {
            " The parser decides there later, after a shared prefix or an operand."
        };
        match self.conflict_count() {
            0 => Ok(()),
            1 => writeln!(out, "\n1 cell has a conflict, marked with `!`.{fate}"),
            count => writeln!(out, "\n{count} cells have conflicts, marked with `!`.{fate}"),
        }
    }

    pub(super) fn legend_of_conditions(&self) -> Option<&'static str> {
        let mut groups = self.rows.iter().flat_map(|row| row.predictors.iter().flatten());
        let legend = "`?` marks an entry that needs a condition; the list below says which.";
        groups.any(|(when, _)| !when.is_empty()).then_some(legend)
    }

    pub(super) fn legend_of_looks(&self) -> Option<String> {
        let reaches = || self.rows.iter().flat_map(|row| row.looks.values().copied());
        let meaning = |reach: Reach| match reach {
            Reach::Tokens(count) => format!("`{}` at up to {count} tokens", reach.mark()),
            Reach::Unbounded => format!("`{}` as far as it takes", reach.mark()),
        };
        let meanings: Vec<_> = BTreeSet::from_iter(reaches()).into_iter().map(meaning).collect();
        let cells = counted(reaches().count(), "cell");
        (!meanings.is_empty())
            .then(|| format!("Looking ahead settles {cells}: {}.", meanings.join(", ")))
    }

    pub fn to_json(&self) -> Value {
        let cells = |row: &Row| {
            let numbers = |productions: &Vec<usize>| productions.iter().map(|p| p + 1).collect();
            let filled = row.cells.iter().map(|(&token, cell)| (token, numbers(cell)));
            let sync = row.sync.iter().map(|token| (token, Value::from("sync")));
            let named = filled
                .chain(sync)
                .map(|(token, cell)| (json_token(self.bench.grammar, token), cell));
            named.collect::<Value>()
        };
        self.rows.iter().map(|row| (self.bench.name(row.id), cells(row))).collect()
    }

    /// The tokens that have a cell in some row.
    pub(super) fn columns(&self) -> Vec<TokenId> {
        let used =
            self.rows.iter().flat_map(|row| row.cells.keys().copied().chain(row.sync.iter()));
        end_last(&used.chain([TokenId::END]).collect()).collect()
    }

    pub(super) fn conflict_count(&self) -> usize {
        self.rows.iter().map(|row| row.conflicts.len()).sum()
    }

    fn matrix(&self, row: &Row, columns: &[TokenId]) -> Vec<Cell> {
        let cells = columns.iter().map(|&token| row.cell(token));
        [Cell::code(self.bench.name(row.id))].into_iter().chain(cells).collect()
    }

    fn list(&self, row: &Row) -> Vec<Vec<Cell>> {
        let bench = self.bench;
        let marked = |token| bench.grammar.token_text(token) + &row.mark(token);
        let mut lines = Vec::new();
        for (production, groups) in row.predictors.iter().enumerate() {
            let mut head = vec![
                Cell::code(if production == 0 { bench.name(row.id) } else { "" }),
                Cell::plain((production + 1).to_string()),
                Cell::code(bench.production_text(row.id, production)),
            ];
            for (when, tokens) in groups {
                let when = (!when.is_empty()).then(|| format!("if {when}"));
                let text = spaced(end_last(tokens).map(marked).chain(when));
                head.push(Cell::code(text).alarming_if(tokens.intersects(&row.conflicts)));
                lines.push(std::mem::replace(&mut head, vec![Cell::default(); 3]));
            }
        }
        let sync = (!row.sync.is_empty()).then(|| {
            let tokens = Cell::code(bench.tokens_text(&row.sync));
            vec![Cell::default(), Cell::default(), Cell::plain("(sync)"), tokens]
        });
        lines.extend(sync);
        lines
    }
}
