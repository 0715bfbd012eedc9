//! Finds where each rule ends, and which lines between the rules are headings.

use std::collections::HashSet;

use super::Reader;
use super::guess::Guess;
use super::head::Head;
use super::scan::{Kind, Token};
use crate::diagnostic::Diagnostic;
use crate::notation::Notation;
use crate::notation::syntax::is_in_capitals;
use crate::source::Span;

pub(super) struct Entry<'t> {
    pub head: &'t Head,
    pub name_span: Span,
    pub body: &'t [Token],
    /// The last heading before the rule mentions terminals.
    pub among_terminals: bool,
    pub problems: Vec<Diagnostic>,
}

pub(super) struct Layout<'t> {
    pub entries: Vec<Entry<'t>>,
    pub headings: Vec<Span>,
}

/// `tokens` has no directives, and only the comments that stand for a body.
pub(super) fn split<'t>(
    reader: &Reader<'t>,
    tokens: &'t [Token],
    diagnostics: &mut Vec<Diagnostic>,
) -> Layout<'t> {
    let symbols = symbols(tokens);
    let mut layout = Layout { entries: Vec::new(), headings: Vec::new() };
    let mut among_terminals = false;
    for mut rest in tokens.chunk_by(|_, next| !matches!(next.kind, Kind::Head(_))) {
        if let Kind::Head(head) = &rest[0].kind {
            let start = rest[0].place.start;
            let name_span = reader.span(start + head.place.start..start + head.place.end);
            let mut problems = Vec::new();
            let end = end_of_rule(reader, head, rest, &symbols, &mut problems);
            layout.entries.push(Entry {
                head,
                name_span,
                body: &rest[1..end],
                among_terminals,
                problems,
            });
            rest = &rest[end..];
            rest = &rest
                [rest.first().map_or(0, |first| usize::from(first.kind == Kind::Terminator))..];
        }
        for line in lines(rest) {
            let text = reader.written(line);
            if reads_as_prose(text) {
                let span = reader.span_of(line);
                let words = text.to_lowercase().replace("non-", "non");
                let speaks_of =
                    |cue: &&str| words.contains(cue) && !words.contains(&format!("non{cue}"));
                among_terminals = Guess::TerminalsHeading.cues().iter().any(speaks_of)
                    && reader.guesses(Guess::TerminalsHeading, span);
                layout.headings.push(span);
            } else {
                diagnostics.push(reader.unreadable(line, "this is not part of any rule"));
            }
        }
    }
    if reader.dialect.bare_symbols {
        question_semicolons(reader, &mut layout.entries);
    }
    layout
}

/// Questions the bare `;` at the end of every rule. It counts as a terminal, but was probably meant
/// to end the rule.
fn question_semicolons(reader: &Reader, entries: &mut [Entry]) {
    let last =
        |entry: &Entry<'_>| reader.span_of(&entry.body[entry.body.len().saturating_sub(1)..]);
    if entries.len() > 1 && entries.iter().all(|entry| &reader.text[last(entry).range()] == ";") {
        let warning = Diagnostic::warning(
            last(&entries[0]),
            "every rule ends in `;`, which is read as a terminal",
        );
        entries[0].problems.push(
            warning.help("if it only ends the rules, take it out: a rule ends with its line"),
        );
    }
}

fn lines(tokens: &[Token]) -> impl Iterator<Item = &[Token]> {
    tokens.chunk_by(|_, next| !next.starts_line)
}

/// The words that are sure to be symbols: those on the first line of a rule.
fn symbols(tokens: &[Token]) -> HashSet<&str> {
    let first_lines = lines(tokens).filter(|line| matches!(line[0].kind, Kind::Head(_)));
    let words = first_lines.flatten().filter_map(|token| match &token.kind {
        Kind::Head(Head { name, .. }) | Kind::Word(name) => Some(name.as_str()),
        _ => None,
    });
    words.collect()
}

/// How many of `tokens`, which run from a head to the next, belong to the rule.
fn end_of_rule(
    reader: &Reader,
    head: &Head,
    tokens: &[Token],
    symbols: &HashSet<&str>,
    problems: &mut Vec<Diagnostic>,
) -> usize {
    let margin = reader.indentation(&tokens[0]);
    let (mut end, mut depth) = (0, 0);
    for line in lines(tokens) {
        let is_complete = depth == 0
            && end > 1
            && !matches!(tokens[end - 1].kind, Kind::Bar | Kind::Comma | Kind::Minus);
        if is_complete && !reader.dialect.terminated && line[0].kind != Kind::Bar {
            let gap = &reader.text[tokens[end - 1].place.end..line[0].place.start];
            let is_set_off = head.numbered || gap.matches('\n').count() > 1;
            let is_at_margin = reader.indentation(&line[0]) <= margin;
            let is_last = end + line.len() == tokens.len();
            match judge(reader, line, symbols) {
                Looks::Heading => return end,
                Looks::Words if is_at_margin && is_set_off => return end,
                Looks::Symbols if is_at_margin && is_set_off && is_last => {
                    problems.push(doubtful(reader, head, line))
                }
                _ if is_at_margin
                    && reader.dialect.notation == Notation::Arrow
                    && reader.dialect.bare_symbols =>
                {
                    let error = reader.unreadable(line, "this line has no arrow");
                    problems
                        .push(error.help(
                            "if it continues the rule above, indent it or begin it with `|`",
                        ));
                }
                _ => {}
            }
        }
        for token in line {
            match token.kind {
                Kind::Terminator => return end,
                Kind::Open(_) => depth += 1,
                Kind::Close(_) => depth -= 1,
                _ => {}
            }
            end += 1;
        }
    }
    end
}

enum Looks {
    Heading,
    /// Words, of which some are not symbols elsewhere.
    Words,
    /// Words that are all symbols.
    Symbols,
    Notation,
}

fn judge(reader: &Reader, line: &[Token], symbols: &HashSet<&str>) -> Looks {
    let text = reader.written(line);
    let is_symbol = |word: &str| symbols.contains(word);
    let mut words = text
        .split(|c: char| !c.is_alphanumeric() && !"_-".contains(c))
        .filter(|word| !word.is_empty());
    let has_notation = text.contains(['*', '+', '?', '[', '{', '<', '#', '‘', '“'])
        || text.contains(" '")
        || text.starts_with('(');
    if text == "@terminals" {
        Looks::Heading
    } else if !reads_as_prose(text)
        || has_notation
        || reader.dialect.bare_symbols && words.clone().take(1).all(is_symbol)
    {
        Looks::Notation
    } else if text.ends_with(':') && !text.ends_with(" :") {
        Looks::Heading
    } else if words.all(|word| is_symbol(word) || is_in_capitals(word) && word != "TERMINALS") {
        if text.contains('(') { Looks::Notation } else { Looks::Symbols }
    } else {
        Looks::Words
    }
}

/// It has words, and nothing that a mistyped rule would have.
fn reads_as_prose(text: &str) -> bool {
    text.starts_with(|c: char| c.is_alphanumeric() || "@(§".contains(c))
        && !text.contains(['=', '|', '"', '>', '→', '{'])
        && !text.contains(": '")
}

fn doubtful(reader: &Reader, head: &Head, line: &[Token]) -> Diagnostic {
    let message = format!("this line is read as part of `{}`, but it may be a heading", head.name);
    Diagnostic::warning(reader.span_of(line), message)
        .help("if it is a heading, end it with a colon; if it is not, indent it; or replace the rule in the including file")
}
