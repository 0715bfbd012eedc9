//! Lines of output, and the columns that neighbouring lines share.

use unicode_width::UnicodeWidthStr;

use super::WIDTH;
use super::piece::Gap;

#[derive(Clone, Debug, Default)]
pub(super) struct Line {
    code: String,
    /// Of the end of `code`, which may hold a comment of several lines.
    width: usize,
    /// The offset and the column of the blank before its label.
    label: Option<(usize, usize)>,
    /// The comments at its end.
    remark: String,
}

/// The columns that `text` takes on its last line.
pub(super) fn width(text: &str) -> usize {
    text.rsplit('\n').next().unwrap_or(text).width()
}

fn column_after(column: usize, text: &str) -> usize {
    width(text) + if text.contains('\n') { 0 } else { column }
}

impl Line {
    pub fn new(indent: usize, text: &str) -> Line {
        let mut line = Line { code: " ".repeat(indent), width: indent, ..Line::default() };
        line.push(Gap::Tight, text);
        line
    }

    pub fn width(&self) -> usize {
        column_after(self.width, &self.remark)
    }

    /// Comments before `text` are no longer at the end of the line.
    pub fn push(&mut self, gap: Gap, text: &str) {
        let blank = if gap == Gap::Tight { "" } else { " " };
        for part in [&std::mem::take(&mut self.remark), blank, text] {
            self.code += part;
            self.width = column_after(self.width, part);
        }
    }

    /// What is pushed from here on is a label, and what follows it.
    pub fn begin_label(&mut self) {
        self.push(Gap::Tight, "");
        self.label = Some((self.code.len(), self.width));
    }

    pub fn remark(&mut self, comment: &str) {
        self.remark.extend([" ", comment]);
    }
}

/// Moves the labels to one column: the furthest one at which those that move still fit.
pub(super) fn align_labels(lines: &mut [Line]) {
    let mut labelled: Vec<_> = lines
        .iter_mut()
        .filter(|line| !line.code.contains('\n'))
        .filter_map(|line| Some((line.label?, line)))
        .collect();
    labelled.sort_by_key(|&((_, column), _)| column);
    let mut longest = 0;
    let columns = labelled.iter().map_while(|((_, column), line)| {
        longest = longest.max(line.width - column);
        (column + longest <= WIDTH).then_some(*column)
    });
    let shared = columns.last().unwrap_or(0);
    for ((offset, column), line) in labelled {
        let padding = shared.saturating_sub(column);
        line.code.insert_str(offset, &" ".repeat(padding));
        line.width += padding;
    }
}

/// The comments at the ends of neighbouring lines begin in one column, if they fit there.
pub(super) fn print(lines: Vec<Line>) -> String {
    let mut text = String::new();
    for run in lines.chunk_by(|a, b| !a.remark.is_empty() && !b.remark.is_empty()) {
        let shared = run.iter().map(|line| line.width).max().unwrap_or(0);
        let fits = run.iter().all(|line| shared + width(&line.remark) <= WIDTH);
        for line in run {
            let padding = if fits { shared - line.width } else { 0 };
            text.extend([&line.code, &" ".repeat(padding), &line.remark, "\n"]);
        }
    }
    text
}
