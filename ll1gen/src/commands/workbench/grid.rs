//! Rows of cells under a header, as aligned text or as Markdown.

use std::io::{self, Write};

use unicode_width::UnicodeWidthStr;

/// A cell wider than this pushes on the rest of its own row, and does not widen its column.
const WIDEST_COLUMN: usize = 48;
/// Rows after these do not widen a column either, so that output starts at once.
const MEASURED_ROWS: usize = 10_000;
const GUTTER: usize = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Cell {
    pub text: String,
    pub style: Style,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Style {
    /// Words or numbers of our own.
    #[default]
    Plain,
    /// Text from the grammar.
    Code,
    /// Text from the grammar that shows a conflict or an error.
    Alarm,
}

impl Cell {
    pub fn plain(text: impl Into<String>) -> Cell {
        Cell { text: text.into(), style: Style::Plain }
    }

    pub fn code(text: impl Into<String>) -> Cell {
        Cell { text: text.into(), style: Style::Code }
    }

    pub fn alarming_if(self, is_alarming: bool) -> Cell {
        if is_alarming { Cell { style: Style::Alarm, ..self } } else { self }
    }

    fn markdown(&self) -> String {
        let markdown = match self.style {
            _ if self.text.is_empty() => String::new(),
            Style::Plain => self.text.clone(),
            Style::Code => code_span(&self.text),
            Style::Alarm => format!("**{}**", code_span(&self.text)),
        };
        markdown.replace('|', "\\|")
    }
}

/// The rows are an iterator, since those of a long trace would not fit in memory.
pub(crate) struct Grid<Rows> {
    pub header: Vec<Cell>,
    pub rows: Rows,
}

impl<Rows: Iterator<Item = Vec<Cell>> + Clone> Grid<Rows> {
    pub fn titled(titles: &[&str], rows: Rows) -> Self {
        Grid { header: titles.iter().copied().map(Cell::plain).collect(), rows }
    }

    /// How many columns of a terminal the text needs.
    pub fn width(&self) -> usize {
        self.column_widths().iter().map(|width| width + GUTTER).sum()
    }

    pub fn write(self, out: &mut dyn Write, layout: Layout) -> io::Result<()> {
        match layout {
            Layout::Text { colour } => self.write_text(out, colour),
            Layout::Markdown => self.write_markdown(out),
        }
    }

    fn column_widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.header.len()];
        for row in self.rows.clone().take(MEASURED_ROWS).chain([self.header.clone()]) {
            for (width, cell) in widths.iter_mut().zip(row) {
                *width = cell.text.width().min(WIDEST_COLUMN).max(*width);
            }
        }
        widths
    }

    fn write_text(self, out: &mut dyn Write, colour: bool) -> io::Result<()> {
        let widths = self.column_widths();
        for (index, row) in [self.header].into_iter().chain(self.rows).enumerate() {
            let (mut written, mut column) = (0, 0);
            for (cell, width) in row.iter().zip(&widths) {
                if !cell.text.is_empty() {
                    let start = if written == 0 { column } else { column.max(written + GUTTER) };
                    let (on, off) = match cell.style {
                        Style::Alarm if colour => ("\x1b[1;31m", "\x1b[0m"),
                        _ if colour && index == 0 => ("\x1b[1m", "\x1b[0m"),
                        _ => ("", ""),
                    };
                    write!(out, "{}{on}{}{off}", " ".repeat(start - written), cell.text)?;
                    written = start + cell.text.width();
                }
                column += width + GUTTER;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn write_markdown(mut self, out: &mut dyn Write) -> io::Result<()> {
        let line = |row: &[Cell]| row.iter().map(Cell::markdown).collect::<Vec<_>>().join(" | ");
        writeln!(out, "| {} |", line(&self.header))?;
        writeln!(out, "|{}", "---|".repeat(self.header.len()))?;
        self.rows.try_for_each(|row| writeln!(out, "| {} |", line(&row)))
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Layout {
    Text { colour: bool },
    Markdown,
}

impl Layout {
    /// Text from the grammar, for a line outside a grid.
    pub(super) fn code(self, text: &str) -> String {
        match self {
            Layout::Text { .. } => text.to_owned(),
            Layout::Markdown => code_span(text),
        }
    }
}

/// The back quotes that set `text` as code in Markdown: at least `least`, and more than it has in a row.
pub(crate) fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

/// Markdown for `text` as it stands.
fn code_span(text: &str) -> String {
    let fence = fence(text, 1);
    let padding = if text.contains('`') { " " } else { "" };
    format!("{fence}{padding}{text}{padding}{fence}")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(first: &str, layout: Layout) -> String {
        let row = vec![Cell::code(first), Cell::default(), Cell::plain("1")];
        let mut out = Vec::new();
        Grid::titled(&["a", "b", "c"], [row].into_iter()).write(&mut out, layout).unwrap();
        String::from_utf8(out).unwrap()
    }

    #[test]
    fn text_is_aligned_by_display_width() {
        assert_eq!(written("漢字", Layout::Text { colour: false }), "a     b  c\n漢字     1\n");
    }

    #[test]
    fn markdown_keeps_grammar_text_in_its_cell() {
        let expected = "| a | b | c |\n|---|---|---|\n| ``` '\\|' '``' <b> ``` |  | 1 |\n";
        assert_eq!(written("'|' '``' <b>", Layout::Markdown), expected);
    }
}
