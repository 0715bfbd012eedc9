//! Recognises the grammars of pest, LALRPOP and yacc, which ll1gen does not read.

use std::path::Path;

use crate::diagnostic::{Diagnostic, Level};
use crate::source::{FileId, Span};

/// If a file with errors is for another generator, says so in the place of all its diagnostics.
/// They would speak of a notation that it was only mistaken for. `text` has plain line ends.
pub(super) fn explain(file: FileId, path: &Path, text: &str, diagnostics: &mut Vec<Diagnostic>) {
    if !diagnostics.iter().any(|it| it.level == Level::Error && it.span.file == file) {
        return;
    }
    let found = (yacc_separator(text).map(|line| ("yacc", line)))
        .or_else(|| Some(("LALRPOP", lalrpop_header(text)?)))
        .or_else(|| Some(("pest", first_pest_rule(path, text)?)));
    let Some((generator, line)) = found else { return };
    let start = line.as_ptr().addr() - text.as_ptr().addr();
    let span = Span::new(file, start..start + line.len());
    let message = format!("this looks like a grammar for {generator}, which ll1gen does not read");
    let help = "to translate it, see \"Coming from pest, LALRPOP or yacc\" in docs/notation.md";
    diagnostics.retain(|it| it.span.file != file);
    diagnostics.push(Diagnostic::error(span, message).help(help));
}

/// The lines without their `//` comments, and without blanks at their ends.
fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(|line| line.split_once("//").map_or(line, |(code, _)| code).trim_end())
}

/// The `%%` between the declarations and the rules.
fn yacc_separator(text: &str) -> Option<&str> {
    lines(text).find(|line| line.split_whitespace().next() == Some("%%"))
}

/// `grammar;`, which may have parameters. A line with `=` is a rule of that name.
fn lalrpop_header(text: &str) -> Option<&str> {
    let is_header =
        |rest: &str| rest.trim_start().starts_with([';', '<', '(']) && !rest.contains('=');
    lines(text).find(|line| line.strip_prefix("grammar").is_some_and(is_header))
}

/// Every body is in braces. So is a loop of ours, and it takes one more sign to tell them apart.
fn first_pest_rule<'t>(path: &Path, text: &'t str) -> Option<&'t str> {
    let rules = Vec::from_iter(lines(text).filter_map(|line| Some((line, body(line)?))));
    let has_modifier = |body: &str| {
        body.strip_prefix(['_', '@', '$', '!']).is_some_and(|it| it.trim_start().starts_with('{'))
    };
    let are_in_braces = rules.iter().all(|(_, body)| body.starts_with('{') || has_modifier(body));
    let has_sign = path.extension().is_some_and(|extension| extension == "pest")
        || rules.iter().any(|(_, body)| has_modifier(body))
        || text.contains(" ~ ") && !lines(text).any(|line| line.ends_with([';', '.']));
    Some(rules.first()?.0).filter(|_| are_in_braces && has_sign)
}

/// What follows `name =`, if the line begins with that and goes on.
fn body(line: &str) -> Option<&str> {
    let (name, body) = line.split_once('=')?;
    let is_name = |name: &str| name.chars().all(|c| c.is_alphanumeric() || c == '_');
    Some(body.trim_start()).filter(|body| is_name(name.trim()) && !body.is_empty())
}
