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
    let (reader, error) = (site.reader, &site.steps[site.error]);
    let mut report = match repairs {
        [repair, ..] if !repair.edits_tokens() => text::report(site, repair),
        // Text that is no token in one context may be one in the context after an insertion.
        [repair, ..] if error.word.kind == INVALID && repair.removed.is_empty() => {
            tokens::report(site, repairs).unwrap_or_else(|| text::invalid_token(site, None))
        }
        _ if error.word.kind == INVALID => text::invalid_token(site, repairs.first()),
        _ if is_chained(reader, error) => {
            let operator = quoted(reader.text(error.word));
            let message = format!("{operator} cannot be chained with the operator before it");
            Report::new(ErrorKind::Unexpected, error.word.span(), message)
        }
        [] => unrepaired(site),
        _ => tokens::report(site, repairs).unwrap_or_else(|| unrepaired(site)),
    };
    // A repair that lies elsewhere gets a note of its own, unless one points there already.
    if let Some(edit) = report.repair.as_ref().filter(|edit| edit.span != report.span)
        && report.related.iter().all(|note| note.span != edit.span)
    {
        let (span, message) = (edit.span.clone(), edit.label());
        report.related.push(Related { span, message });
    }
    report.found = Some((error.word.kind, error.word.span()));
    report.expected = reader.expected(error.before.scout).kinds().to_vec();
    report
}

/// Whether the token is a non-associative operator, and a test that looks for it refuses it.
fn is_chained(reader: &Reader, Step { before, word }: &Step) -> bool {
    reader.tables.nonassoc.contains(&word.kind)
        && reader.route(before.scout, word.kind).is_forbidden
}

/// Says only what could have stood at the error.
fn unrepaired(site: &Site) -> Report {
    let (reader, error) = (site.reader, &site.steps[site.error]);
    let mut report = unexpected(site, &reader.expected(error.before.scout).describe(reader.tables));
    report.related.extend(brackets::cut_short(reader, error));
    report
}

/// The token at the error stands where something else is `wanted`.
fn unexpected(site: &Site, wanted: &str) -> Report {
    let (reader, error @ Step { before, word }) = (site.reader, &site.steps[site.error]);
    let found = found(reader, *word);
    let is_keyword = site.name(word.kind).is_literal && is_word(reader.text(*word));
    let expected = reader.expected(before.scout);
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
    let expected = reader.expected(before.scout);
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
