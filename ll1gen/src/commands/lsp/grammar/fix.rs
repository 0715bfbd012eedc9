//! From a diagnostic's fix to edits of the text.

use super::project::{Project, ROOT, Replacements};
use crate::commands::format::line_end;
use crate::commands::lsp::service::Changes;
use crate::diagnostic::{Edit, Fix};
use crate::notation::Notation;
use crate::notation::outline::Mark;
use crate::source::Span;

/// `None` if the fix cannot be made in these files.
pub(super) fn changes(project: &Project, fix: &Fix) -> Option<Changes> {
    let mut replacements = Replacements::new();
    for edit in &fix.edits {
        let (span, text) = match edit {
            Edit::Replace(span, text) => (*span, text.clone()),
            Edit::Declare(lines) => declaration(project, lines)?,
            Edit::Undeclare(argument) => {
                (with_its_line(project, project.outline.removal(*argument)?), String::new())
            }
        };
        *replacements.entry(span).or_default() += &text;
    }
    // Not every notation has room for a directive.
    let is_ours =
        replacements.keys().all(|span| project.outline.notation(span.file) == Notation::Ll1gen);
    let is_readable = is_ours || project.edited(&replacements).outline.is_whole;
    project.changes(&replacements).filter(|_| is_readable)
}

/// A rule goes to the end of the outermost file, and a directive after the last of its name.
fn declaration(project: &Project, lines: &str) -> Option<(Span, String)> {
    let text = project.text(ROOT);
    let end = line_end(text.as_str());
    let insert = |offset, new| Some((Span::new(ROOT, offset..offset), new));
    let new = lines.trim_end().replace('\n', end);
    let Some(name) = lines.strip_prefix('%').and_then(|rest| rest.split_whitespace().next()) else {
        let gap = if text.as_str().ends_with(['\n', '\r']) { "" } else { end };
        return insert(text.as_str().len(), format!("{gap}{new}{end}"))
            .filter(|_| project.outline.notation(ROOT) == Notation::Ll1gen);
    };
    let directives = project.outline.marks_in(ROOT).filter_map(|(_, mark)| match mark {
        Mark::Directive { name: other, whole } => Some((kind(other) == kind(name), *whole)),
        _ => None,
    });
    if let Some((_, last)) = directives.max() {
        return insert(text.line(text.line_at(last.end as usize)).end, format!("{end}{new}"));
    }
    let mut marks = project.outline.marks_in(ROOT);
    let first_rule = marks.find(|(_, mark)| matches!(mark, Mark::Definition { .. }))?.0;
    let is_doc = |line: &usize| text.as_str()[text.line(*line)].trim_start().starts_with("///");
    let line = text.line_at(first_rule.start as usize);
    let line = (0..line).rev().take_while(is_doc).last().unwrap_or(line);
    insert(text.line(line).start, format!("{new}{end}{end}"))
}

/// The kind of a directive, for placing a new one. All lines of precedence count as one kind, since
/// a new one must follow them all.
fn kind(directive: &str) -> &str {
    match directive {
        "right" | "nonassoc" | "prefix" | "postfix" => "left",
        other => other,
    }
}

/// The span, with its line if that holds nothing else.
fn with_its_line(project: &Project, span: Span) -> Span {
    let text = project.text(span.file);
    let line = text.line_at(span.start as usize);
    if text.as_str()[text.line(line)].trim() == project.written(span) {
        Span::new(span.file, text.line(line).start..text.line(line + 1).start)
    } else {
        span
    }
}
