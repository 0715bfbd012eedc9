//! One self-contained HTML page about a grammar. It has no script, and loads nothing.

use std::collections::BTreeSet;

use super::grid::Style;
use super::html::{anchor, escape, link, prose, rule_anchor, token_anchor};
use super::table::{Row, Table};
use super::{Workbench, diagram, end_last, size_text, spaced};
use crate::analysis::{Element, RowId};
use crate::commands::transform::Transformed;
use crate::diagnostic::render::Renderer;
use crate::diagnostic::wording::counted;
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::{RuleId, TokenId, TokenKind, TokenSet};
use crate::notation::Reading;
use crate::source::Span;

const STYLE: &str = include_str!("report.css");
/// A matrix with more cells would be slow to show and too large to read.
const LARGEST_MATRIX: usize = 40_000;

/// What rewriting did for a grammar that is not LL(1) as written.
pub(crate) struct Rewriting {
    /// The conflicts that it removed.
    pub conflicts: Vec<Diagnostic>,
    /// The equivalent grammar, if it can be written down.
    pub transformed: Option<Transformed>,
}

pub(crate) fn page(
    bench: &Workbench<'_>,
    reading: &Reading,
    rewriting: Option<&Rewriting>,
) -> String {
    let renderer = Renderer::new(&reading.sources);
    Report { bench, reading, rewriting, renderer, table: Table::new(bench, false) }.page()
}

struct Report<'r> {
    bench: &'r Workbench<'r>,
    reading: &'r Reading,
    rewriting: Option<&'r Rewriting>,
    renderer: Renderer<'r>,
    table: Table<'r>,
}

impl Report<'_> {
    fn page(&self) -> String {
        let grammar = self.bench.grammar;
        let sections = [
            ("errors", "Conflicts and errors", self.messages(self.reading.at_level(Level::Error))),
            ("warnings", "Warnings", self.messages(self.reading.at_level(Level::Warning))),
            ("notes", self.notes_title(), self.notes()),
            ("rules", "Rules", grammar.rule_ids().map(|rule| self.rule(rule)).collect()),
            ("tokens", "Tokens", self.tokens()),
            ("sets", "First and Follow", self.sets()),
            ("table", "LL(1) table", self.table()),
        ];
        let (mut contents, mut main) = (String::new(), String::new());
        for (id, title, body) in sections.iter().filter(|(_, _, body)| !body.is_empty()) {
            contents += &link(id, title);
            main += &format!("<section id=\"{id}\">\n<h2>{title}</h2>\n{body}</section>\n");
        }
        let mut rules: Vec<RuleId> = grammar.rule_ids().collect();
        rules.sort_by_key(|&rule| grammar[rule].name.to_lowercase());
        let title = self.reading.path().file_name().unwrap_or_default().to_string_lossy();
        format!(
            include_str!("report.html"),
            title = escape(&title),
            style = [STYLE, diagram::STYLE].concat(),
            summary = self.summary(),
            contents = contents,
            index = spaced(rules.into_iter().map(|rule| self.rule_link(rule))),
            main = main,
        )
    }

    fn summary(&self) -> String {
        let (class, verdict) = match self.reading.at_level(Level::Error).count() {
            0 => ("fine", self.bench.foresight.verdict(self.rewriting.is_none())),
            errors => ("alarm", format!("No parser: {}", counted(errors, "error"))),
        };
        let size = size_text(self.bench.grammar);
        format!("<span class=\"verdict {class}\">{verdict}</span> {size}")
    }

    fn messages<'d>(&self, diagnostics: impl Iterator<Item = &'d Diagnostic>) -> String {
        let message = |diagnostic: &Diagnostic| {
            let bare = Diagnostic { notes: Vec::new(), help: None, ..diagnostic.clone() };
            let shown = self.renderer.with_snippet(&bare, false);
            let snippet = escape(shown.split_once('\n').map_or("", |(_, snippet)| snippet));
            let notes = diagnostic.notes.iter().map(|note| format!("<li>{}</li>", prose(note)));
            let help =
                diagnostic.help.iter().map(|help| format!("<li><b>Fix:</b> {}</li>", prose(help)));
            format!(
                "<article class=\"message\"><h3>{}</h3>\n<pre>{snippet}</pre>\n<ul>{}</ul></article>\n",
                prose(&diagnostic.message),
                notes.chain(help).collect::<String>(),
            )
        };
        diagnostics.map(message).collect()
    }

    fn notes_title(&self) -> &'static str {
        match self.rewriting {
            Some(_) if self.bench.foresight.is_empty() => "What was rewritten",
            Some(_) => "Rewriting and looking ahead",
            None => "Notes",
        }
    }

    fn notes(&self) -> String {
        let item = |note: &Diagnostic| format!("<li>{}</li>\n", prose(&note.message));
        let notes: String = self.reading.at_level(Level::Note).map(item).collect();
        let mut html = if notes.is_empty() { notes } else { format!("<ul>\n{notes}</ul>\n") };
        if let Some(Rewriting { conflicts, transformed }) = self.rewriting {
            let summary = format!("{} as written", counted(conflicts.len(), "conflict"));
            html += &folded(&summary, &self.messages(conflicts.iter()));
            if let Some(Transformed { printed, kept }) = transformed {
                let summary = match kept.is_empty() {
                    true => "The equivalent LL(1) grammar",
                    false => "An equivalent grammar, LL(1) but for the rules that stay as written",
                };
                html += &folded(summary, &format!("<pre>{}</pre>", escape(&printed.text)));
            }
        }
        html
    }

    fn rule(&self, rule: RuleId) -> String {
        let Workbench { grammar, sets, .. } = self.bench;
        let name = &grammar[rule].name;
        let start = if grammar.starts.contains(&rule) { " <small>start</small>" } else { "" };
        let uses = &sets.bnf[RowId::from(rule)].uses;
        let users: BTreeSet<RuleId> = uses.iter().map(|at| sets.bnf[at.row].rule).collect();
        let users: Vec<String> = users.into_iter().map(|user| self.rule_link(user)).collect();
        let used_by = (!users.is_empty()).then(|| format!("Used by {}", users.join(", ")));
        format!(
            "<article id=\"{}\">\n<header><h3>{}{start}</h3><span>{} {}</span></header>\n\
             <div class=\"scroll\">{}</div>\n<pre class=\"definition\">{}</pre>\n<p>{}</p>\n</article>\n",
            rule_anchor(grammar, rule),
            escape(name),
            link(&anchor("sets", name), "sets"),
            link(&anchor("row", name), "table"),
            diagram::linked(grammar, rule),
            escape(&grammar.rule_definition(rule)),
            used_by.unwrap_or_default(),
        )
    }

    fn tokens(&self) -> String {
        let grammar = self.bench.grammar;
        let row = |id: TokenId| {
            let definition = match grammar[id].kind {
                TokenKind::Pattern(_) if grammar[id].span.range().is_empty() => {
                    "white space, since the grammar has no <code>%skip</code>".to_owned()
                }
                TokenKind::Pattern(_) | TokenKind::Nested { .. } | TokenKind::Delimited(_) => {
                    format!("<pre>{}</pre>", escape(self.definition_at(grammar[id].span)))
                }
                TokenKind::Layout => "made from the layout of the lines".to_owned(),
                TokenKind::External => "made by your own lexer".to_owned(),
                _ => return None,
            };
            let skipped = if id > grammar.first_trivia() { " <small>skipped</small>" } else { "" };
            let (anchor, name) = (token_anchor(grammar, id), escape(&grammar[id].name));
            Some(format!("<tr id=\"{anchor}\"><th>{name}{skipped}<td>{definition}\n"))
        };
        let rows: String = grammar.token_ids().filter_map(row).collect();
        if rows.is_empty() { rows } else { listing(&["Token", "Definition"], &rows) }
    }

    /// The line on which a token is defined, and the more deeply indented lines after it.
    fn definition_at(&self, span: Span) -> &str {
        let text = &self.reading.sources[span.file].text;
        let before = text.get(..span.range().start).unwrap_or_default();
        let text = &text[before.rfind('\n').map_or(0, |index| index + 1)..];
        let indent = |line: &str| line.find(|c: char| !c.is_whitespace());
        let lines = text.split_inclusive('\n').enumerate();
        let own = lines.take_while(|&(index, line)| index == 0 || indent(line) > indent(text));
        text[..own.map(|(_, line)| line.len()).sum()].trim()
    }

    fn sets(&self) -> String {
        let Workbench { grammar, sets, .. } = self.bench;
        let row = |rule: RuleId| {
            format!(
                "<tr id=\"{}\"><th>{}{}<td data-title=\"First\">{}<td data-title=\"Follow\">{}\n",
                anchor("sets", &grammar[rule].name),
                self.rule_link(rule),
                if sets.nullable(rule) { " <small>nullable</small>" } else { "" },
                self.token_list(sets.first(rule)),
                self.token_list(sets.follow(rule)),
            )
        };
        let rows: String = grammar.rule_ids().map(row).collect();
        let legend = "<p><code>$</code> is the end of the input.</p>\n";
        legend.to_owned() + &listing(&["Rule", "First", "Follow"], &rows)
    }

    fn table(&self) -> String {
        let conflicts = match self.table.conflict_count() {
            0 => String::new(),
            count => format!(
                " <span class=\"alarm\">Red</span> marks {}.",
                counted(count, "conflicting cell")
            ),
        };
        let marks =
            [self.table.legend_of_conditions().map(String::from), self.table.legend_of_looks()];
        let looks: String =
            marks.iter().flatten().map(|it| format!("<p>{}</p>\n", prose(it))).collect();
        let legend = format!(
            "<p>Which alternative each token predicts, in the grammar as written. Groups, options \
             and loops have rows of their own.{conflicts}</p>\n{looks}"
        );
        let rows: String = self.table.rows.iter().map(|row| self.alternatives(row)).collect();
        legend + &self.matrix() + &listing(&["Rule", "Alternative", "Tokens"], &rows)
    }

    fn matrix(&self) -> String {
        let columns = self.table.columns();
        if columns.len() * self.table.rows.len() > LARGEST_MATRIX {
            return String::new();
        }
        let mut html = "<div class=\"matrix\"><table>\n<thead><tr><th>".to_owned();
        html.extend(columns.iter().map(|&token| format!("<th>{}", self.token(token, false))));
        html += "<tbody>\n";
        for row in &self.table.rows {
            html += &format!("<tr><th>{}", self.row_link(row.id));
            for &token in &columns {
                let cell = row.cell(token);
                html += match cell.style {
                    Style::Alarm => "<td class=\"alarm\">",
                    _ if row.looks.contains_key(&token) => "<td class=\"look\">",
                    _ => "<td>",
                };
                html += &cell.text;
            }
            html.push('\n');
        }
        html + "</table></div>\n"
    }

    fn alternatives(&self, row: &Row) -> String {
        let (grammar, name) = (self.bench.grammar, self.bench.name(row.id));
        let productions = &self.bench.sets.bnf[row.id].productions;
        let label = match self.bench.is_rule(row.id) {
            true => self.rule_link(self.bench.sets.bnf[row.id].rule),
            false => escape(name),
        };
        let count = productions.len();
        let mut html =
            format!("<tr id=\"{}\"><th rowspan=\"{count}\">{label}", anchor("row", name));
        let group = |(when, tokens): &(String, TokenSet)| {
            let when = (!when.is_empty()).then(|| format!("if {}", escape(when)));
            spaced(end_last(tokens).map(|token| self.predictor(row, token)).chain(when))
        };
        for (index, (body, groups)) in productions.iter().zip(&row.predictors).enumerate() {
            let guard = body.guard.iter().map(|guard| escape(&grammar.guard_text(guard)));
            let elements = body.elements.iter().map(|&element| match element {
                Element::Token(token) => self.token(token, false),
                Element::Row(row) if self.bench.sets.bnf[row].condition().is_some() => {
                    escape(self.bench.name(row))
                }
                Element::Row(row) => self.row_link(row),
            });
            let empty = body.elements.is_empty().then(|| "ε".to_owned());
            html += &format!(
                "{}<td><small>{}</small> {}<td data-title=\"on\">{}\n",
                if index > 0 { "<tr>" } else { "" },
                index + 1,
                spaced(guard.chain(elements).chain(empty)),
                Vec::from_iter(groups.iter().map(group)).join("<br>"),
            );
        }
        html
    }

    fn predictor(&self, row: &Row, token: TokenId) -> String {
        let look =
            row.looks.get(&token).map(|it| format!("<code class=\"look\">{}</code>", it.mark()));
        self.token(token, row.conflicts.contains(token)) + &look.unwrap_or_default()
    }

    fn token_list(&self, tokens: &TokenSet) -> String {
        spaced(end_last(tokens).map(|token| self.token(token, false)))
    }

    fn token(&self, token: TokenId, is_conflict: bool) -> String {
        let (text, is_literal) =
            (self.bench.grammar.token_text(token), self.bench.grammar[token].is_literal());
        let (class, text) = match is_literal {
            true => ("literal", &text[1..text.len() - 1]),
            false => ("named", &text[..]),
        };
        let class = if is_conflict { "alarm" } else { class };
        format!("<code class=\"{class}\">{}</code>", escape(text))
    }

    fn rule_link(&self, rule: RuleId) -> String {
        link(&rule_anchor(self.bench.grammar, rule), &self.bench.grammar[rule].name)
    }

    fn row_link(&self, row: RowId) -> String {
        link(&anchor("row", self.bench.name(row)), self.bench.name(row))
    }
}

fn folded(summary: &str, body: &str) -> String {
    format!("<details><summary>{summary}</summary>\n{body}</details>\n")
}

fn listing(titles: &[&str], rows: &str) -> String {
    let header = titles.join("<th>");
    format!("<table class=\"listing\">\n<thead><tr><th>{header}<tbody>\n{rows}</table>\n")
}
