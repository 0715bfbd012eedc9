//! Reads our own notation, with the parser that was generated from `ll1gen.ebnf`.

mod docs;
mod foreign;
mod lower;
#[rustfmt::skip]
pub(crate) mod parser;
mod token_text;

use std::collections::HashSet;
use std::ops::Range;

use super::generated::{MAX_ERRORS, spans_of, syntax_error};
use super::syntax::{Directive, File};
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::{FileId, Span};
pub(super) use foreign::explain;
use lower::Lowering;
pub(super) use lower::is_pattern;
pub(super) use token_text::pattern;

/// `templates` are the names of the rules with parameters, as far as they are known.
pub(super) fn read(
    file: FileId,
    text: &str,
    templates: &HashSet<String>,
    diagnostics: &mut Vec<Diagnostic>,
) -> File {
    let parse = parser::parse_file(text);
    let mut lowering = Lowering::new(file, 0, diagnostics);
    lowering.templates = Some(templates);
    lowering.docs = docs::by_offset(&parse);
    report(&parse, &mut lowering);
    let comments = [parser::Token::LineComment, parser::Token::BlockComment];
    let mut result = File { comments: spans_of(file, &parse, &comments), ..File::default() };
    for child in parse.root().children() {
        match child {
            parser::Element::Node(rule) if !rule.has_damage() => {
                result.rules.extend(lowering.rule(rule))
            }
            parser::Element::Token(line)
                if line.kind() == parser::Token::Directive && !line.is_skipped() =>
            {
                let span = lowering.span(line.span());
                result.directives.extend(directive(text, span, lowering.diagnostics));
            }
            _ => {}
        }
    }
    result
}

/// Reads the directive at `span` of `text`, which begins with its `%`.
pub(super) fn directive(
    text: &str,
    span: Span,
    diagnostics: &mut Vec<Diagnostic>,
) -> Option<Directive> {
    let start = span.start as usize + 1;
    let parse = parser::parse_directive(&text[start..span.end as usize]);
    let mut lowering = Lowering::new(span.file, start, diagnostics);
    report(&parse, &mut lowering);
    parse.errors().is_empty().then(|| lowering.directive(parse.root()))?
}

fn report(parse: &parser::Parse, lowering: &mut Lowering) {
    for error in parse.errors().iter().take(MAX_ERRORS) {
        let open_rule = error.found_span().and_then(|found| end_of_open_rule(parse, found));
        let diagnostic = if let Some(span) = open_rule.map(|end| lowering.span(end..end)) {
            let edit = Edit::Replace(span, " ;".to_owned());
            Diagnostic::error(span, "missing `;`").fix("Insert `;`", [edit])
        } else if let Some(comma) = comma_between_items(parse, error.found_span()) {
            lower::stray_comma(lowering.span(comma))
        } else if parse.source()[error.span()].starts_with("/*") {
            token_text::c_comment(lowering.span(error.span()))
        } else {
            syntax_error(error, |range| lowering.span(range))
        };
        lowering.diagnostics.push(diagnostic);
    }
}

fn comma_between_items(parse: &parser::Parse, found: Option<Range<usize>>) -> Option<Range<usize>> {
    found.filter(|found| {
        parse.root().rule() == parser::Rule::File && &parse.source()[found.clone()] == ","
    })
}

/// An unexpected `=` after the first name on a line begins a rule, so the one before lacks its `;`.
/// Repair cannot know that: to it, `|` in place of `=` is as good.
fn end_of_open_rule(parse: &parser::Parse, found: Range<usize>) -> Option<usize> {
    let tokens = parse.root().tokens().rev().filter(|token| !token.is_trivia());
    let mut tokens = tokens.skip_while(|token| token.span().start > found.start);
    let (equals, name, last) = (tokens.next()?, tokens.next()?, tokens.next()?);
    let end = last.span().end;
    let starts_line = parse.source()[end..name.span().start].contains('\n');
    (equals.text() == "=" && name.kind() == parser::Token::Name && starts_line).then_some(end)
}
