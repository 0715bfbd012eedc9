//! The wording of an error.

mod brackets;
pub(super) mod gaps;
mod text;
mod tokens;
mod unexpected;

use alloc::format;
use alloc::string::String;
use core::ops::Range;

pub(super) use unexpected::Unexpected;

use super::reader::{Reader, Step};
use super::repair::Repair;
use super::token::Token;
use super::window::Window;
use crate::error::{ErrorKind, Related, Report};
use crate::lex::tokens::{END, INVALID};

/// Longer text is cut short in a message.
const MOST_QUOTED: usize = 24;

/// Words the errors that only some grammars have, and leaves the rest to the usual wording.
pub(super) type OtherReport = fn(&Reader, &Step, &Unexpected, Option<&Repair>, Wording) -> Report;

type Wording<'w> = &'w dyn Fn(&Unexpected) -> Report;

/// The report of the window's error. `repairs` holds the repair that is made, if any, and then its
/// rivals. The report has the edit only if its message mentions that.
pub(super) fn report(window: &Window, repairs: &[Repair], other: Option<OtherReport>) -> Report {
    let (reader, step) = (window.reader, window.error_step());
    let Some(repair) = repairs.first() else { return without_repair(reader, step, other) };
    let mut report = with_error(reader, step, Some(repair), other, &|error| {
        let report = match error.kind {
            _ if !repair.edits_tokens() => text::report(window, error, repair),
            // Text that is no token in one context may be one in the context after an insertion.
            INVALID if repair.removed.is_empty() => tokens::report(window, error, repairs)
                .unwrap_or_else(|| error.invalid(reader.fault(step))),
            INVALID => {
                let fault = reader.fault(step);
                let edit =
                    repair.edit.clone().filter(|edit| fault.is_none() && edit.span == error.span);
                Report { repair: edit, ..error.invalid(fault) }
            }
            _ => error
                .chained(&|| is_forbidden(reader, step))
                .or_else(|| tokens::report(window, error, repairs))
                .unwrap_or_else(|| unrepaired(reader, step, error)),
        };
        error.completed(report)
    });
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
pub(super) fn without_repair(reader: &Reader, step: &Step, other: Option<OtherReport>) -> Report {
    with_error(reader, step, None, other, &|error| match error.kind {
        INVALID => error.invalid(reader.fault(step)),
        _ => error
            .chained(&|| is_forbidden(reader, step))
            .unwrap_or_else(|| unrepaired(reader, step, error)),
    })
}

/// Leaves the report to `report`, unless `other` has one.
fn with_error(
    reader: &Reader,
    step @ Step { before, token }: &Step,
    repair: Option<&Repair>,
    other: Option<OtherReport>,
    report: Wording,
) -> Report {
    let error = Unexpected {
        tables: reader.tables,
        source: reader.source,
        kind: token.kind,
        span: token.span(),
        previous_end: (before.last[1] != END).then(|| before.position.offset()),
        expected: &reader.expected(reader.at(step)),
        kind_of: &|text| reader.kind_of(text, before),
    };
    other.map_or_else(|| report(&error), |other| other(reader, step, &error, repair, report))
}

fn is_forbidden(reader: &Reader, Step { before, token }: &Step) -> bool {
    reader.route(before.config, token.kind).is_forbidden
}

/// Says what could have stood at the error, and which bracket is still open there.
fn unrepaired(reader: &Reader, step: &Step, error: &Unexpected) -> Report {
    let mut report = error.in_place_of_expected();
    report.related.extend(brackets::cut_short(reader, step));
    report
}

fn found(reader: &Reader, token: Token) -> String {
    unexpected::found(reader.tables, token.kind, reader.text(token))
}

/// The bytes of the character at `offset`, which are none at the end.
#[inline(never)]
fn character_at(source: &str, offset: usize) -> Range<usize> {
    offset..(offset + 1..=source.len()).find(|&end| source.is_char_boundary(end)).unwrap_or(offset)
}

/// The noun without its article.
#[inline(never)]
fn bare(noun: &str) -> &str {
    ["a ", "an "].iter().find_map(|article| noun.strip_prefix(article)).unwrap_or(noun)
}

/// The text in back quotes, with escapes for what cannot be seen, and cut short if it is long.
fn quoted(text: &str) -> String {
    let (mut shown, mut characters) = (String::new(), text.chars());
    for character in characters.by_ref().take(MOST_QUOTED) {
        // Every program has the code for this already, unlike that of `escape_debug`.
        let literal = format!("{character:?}");
        let skipped = if matches!(character, '\'' | '\\') { "'\\" } else { "'" };
        shown += &literal[skipped.len()..literal.len() - 1];
    }
    format!("`{shown}{}`", if characters.as_str().is_empty() { "" } else { "…" })
}

impl Repair {
    #[inline(never)]
    fn report(&self, kind: ErrorKind, message: String) -> Report {
        Report { repair: self.edit.clone(), ..Report::new(kind, self.span.clone(), message) }
    }

    fn is_at_error(&self) -> bool {
        self.back == Some(0)
    }
}
