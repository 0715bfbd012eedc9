//! The wording of an error.

mod brackets;
mod text;
mod tokens;

use alloc::format;
use alloc::string::{String, ToString};

use super::reader::{Reader, Step};
use super::repair::Repair;
use super::site::Site;
use super::spelling::{Kind, is_word};
use super::word::Word;
use crate::error::{ErrorKind, Related, Report};
use crate::lex::tokens::{END, INVALID};

/// Longer text is cut short in a message.
const MOST_QUOTED: usize = 24;

/// `repairs` are the one that is made, if any, and then its rivals. A report has the edit of a
/// repair only where its message tells of it.
pub(super) fn report(site: &Site, repairs: &[Repair]) -> Report {
    let (reader, error) = (site.reader, site.error_step());
    let report = match repairs {
        [] => return without_repair(reader, error),
        [repair, ..] if !repair.edits_tokens() => text::report(site, repair),
        // Text that is no token in one context may be one in the context after an insertion.
        [repair, ..] if error.word.kind == INVALID && repair.removed.is_empty() => {
            tokens::report(site, repairs)
                .unwrap_or_else(|| text::invalid_token(reader, error, None))
        }
        [repair, ..] if error.word.kind == INVALID => {
            text::invalid_token(reader, error, repair.edit.as_ref())
        }
        _ => chained(reader, error)
            .or_else(|| tokens::report(site, repairs))
            .unwrap_or_else(|| unrepaired(reader, error)),
    };
    let mut report = with_tokens(report, reader, error);
    // A repair that lies elsewhere gets a note of its own, unless one points there already.
    if let Some(edit) = report.repair.as_ref().filter(|edit| edit.span != report.span)
        && report.related.iter().all(|note| note.span != edit.span)
    {
        let (span, message) = (edit.span.clone(), edit.label());
        report.related.push(Related { span, message });
    }
    report
}

/// The report of an error that is not repaired.
pub(super) fn without_repair(reader: &Reader, error: &Step) -> Report {
    let report = match error.word.kind {
        INVALID => text::invalid_token(reader, error, None),
        _ => chained(reader, error).unwrap_or_else(|| unrepaired(reader, error)),
    };
    with_tokens(report, reader, error)
}

/// Adds the token that was found, and those that were expected.
fn with_tokens(report: Report, reader: &Reader, Step { before, word }: &Step) -> Report {
    let expected = reader.expected(before.config).kinds().to_vec();
    Report { found: Some((word.kind, word.span())), expected, ..report }
}

/// The report for the second operator of `a < b < c`, where that is `%nonassoc`.
fn chained(reader: &Reader, Step { before, word }: &Step) -> Option<Report> {
    let is_chained = reader.tables.nonassoc.contains(&word.kind)
        && reader.route(before.config, word.kind).is_forbidden;
    is_chained.then(|| {
        let operator = quoted(reader.text(*word));
        let message = format!("{operator} cannot be chained with the operator before it");
        Report::new(ErrorKind::Unexpected, word.span(), message)
    })
}

/// Says only what could have stood at the error.
fn unrepaired(reader: &Reader, error: &Step) -> Report {
    let wanted = reader.expected(error.before.config).describe(reader.tables);
    let mut report = unexpected(reader, error, &wanted);
    report.related.extend(brackets::cut_short(reader, error));
    report
}

/// The token at the error stands where something else is `wanted`.
fn unexpected(reader: &Reader, error @ Step { before, word }: &Step, wanted: &str) -> Report {
    let found = found(reader, *word);
    let is_keyword = Kind::of(reader.tables, word.kind).is_literal && is_word(reader.text(*word));
    let expected = reader.expected(before.config);
    let message = match taken_for(reader, error) {
        _ if wanted.is_empty() => format!("unexpected {}", bare(&found)),
        _ if is_keyword && expected.is_one_name(reader.tables) => {
            format!("expected {wanted}, found the keyword {found}")
        }
        Some(kind) => format!("expected {wanted}, found {found}, which was read as {kind}"),
        None => format!("expected {wanted}, found {found}"),
    };
    let span = match word.kind {
        END if before.last[1] != END => before.spot.offset()..before.spot.offset(),
        _ => word.span(),
    };
    Report::new(ErrorKind::Unexpected, span, message)
}

/// What the token is, where that is the surprise: its text begins like one that could stand here.
fn taken_for<'a>(reader: &Reader<'a, '_>, Step { before, word }: &Step) -> Option<&'a str> {
    let (name, text) = (Kind::of(reader.tables, word.kind), reader.text(*word));
    let expected = reader.expected(before.config);
    let is_expected = |text: &str| {
        let kind = reader.kind_of(text, before).filter(|&kind| kind != END);
        // A name that happens to begin with a keyword surprises nobody.
        let is_keyword = |kind| Kind::of(reader.tables, kind).is_literal && is_word(text);
        kind.is_some_and(|kind| expected.kinds().contains(&kind) && !is_keyword(kind))
    };
    let ends = text.char_indices().skip(1).take(MOST_QUOTED).map(|(end, _)| end);
    let is_alike = || ends.clone().any(|end| is_expected(&text[..end]));
    let wants_other_name =
        expected.is_one_name(reader.tables) && text.starts_with(char::is_alphabetic);
    (!name.is_literal && (wants_other_name || is_alike())).then_some(name.description)
}

fn found(reader: &Reader, word: Word) -> String {
    let name = Kind::of(reader.tables, word.kind);
    match reader.text(word) {
        "" if name.is_literal => Kind::of(reader.tables, END).description.to_string(),
        text if name.is_literal
            && text.starts_with(['\n', '\r'])
            && !name.text.trim().is_empty() =>
        {
            "a line break".to_string()
        }
        text if text.trim().is_empty() => name.description.to_string(),
        text => quoted(text),
    }
}

/// Without its article.
fn bare(noun: &str) -> &str {
    ["a ", "an "].iter().find_map(|article| noun.strip_prefix(article)).unwrap_or(noun)
}

fn quoted(text: &str) -> String {
    let mut quoted = String::from("`");
    for character in text.chars().take(MOST_QUOTED) {
        match character {
            '\'' | '"' | '\\' => quoted.push(character),
            _ => quoted.extend(character.escape_debug()),
        }
    }
    quoted + if text.chars().nth(MOST_QUOTED).is_some() { "…`" } else { "`" }
}

impl Repair {
    fn told(&self, kind: ErrorKind, message: String) -> Report {
        Report { repair: self.edit.clone(), ..Report::new(kind, self.span.clone(), message) }
    }

    fn is_at_error(&self) -> bool {
        self.back == Some(0)
    }
}
