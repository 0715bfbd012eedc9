//! Messages for slips in the text itself: spelling, quotes, margins, and what is not of the language.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use super::{bare, quoted};
use crate::error::{ErrorKind, Report, TextEdit};
use crate::lex::tokens::{Fault, INVALID};
use crate::recovery::reader::{Reader, Step};
use crate::recovery::repair::{Misquote, Repair, Slip};
use crate::recovery::site::Site;

pub(super) fn report(site: &Site, repair: &Repair) -> Report {
    let (reader, written) = (site.reader, &site.reader.source[repair.span.clone()]);
    let kind = if site.kind(site.error) == INVALID {
        ErrorKind::InvalidToken
    } else {
        ErrorKind::Unexpected
    };
    let message = match repair.slip {
        Slip::Misspelt => {
            let words = Vec::from_iter(repair.inserted().map(|kind| site.name(kind).text));
            let message = format!("{}: did you mean `{}`?", quoted(written), words.join(" "));
            return repair.told(ErrorKind::Misspelt, message);
        }
        Slip::Swapped => {
            let [first, second] = [0, 1].map(|at| super::found(reader, repair.removed[at]));
            return repair.told(ErrorKind::Swapped, format!("{second} must come before {first}"));
        }
        Slip::Quotes(slip) => return quotes(site, repair, slip),
        Slip::Comment(opener) => {
            format!("{} does not begin a comment in this language", quoted(&written[..opener]))
        }
        Slip::StrayText => match written.lines().count() {
            1 => format!("stray text to the end of the line: {}", quoted(written)),
            lines => format!(
                "{lines} lines of stray text, from {}",
                quoted(written.lines().next().unwrap_or(""))
            ),
        },
        Slip::Conflict => "unresolved merge conflict".to_string(),
        Slip::ConflictMarker => "this line is left over from a merge conflict".to_string(),
        Slip::Indentation => indentation(site, repair),
        Slip::OpenComment | Slip::Tokens | Slip::Repeated | Slip::Lookalike => {
            return invalid_token(site.reader, site.error_step(), None);
        }
    };
    repair.told(kind, message)
}

fn indentation(site: &Site, repair: &Repair) -> String {
    let is_deeper = repair.edit.as_ref().is_some_and(|edit| edit.text.len() > edit.span.len());
    let opens_block =
        site.reader.layout.indentation.map(|kinds| kinds.0) == repair.inserted().next();
    let mut margin = site.steps.iter().filter(|step| step.word.start() == repair.span.end);
    match is_deeper {
        _ if margin.any(|step| step.word.kind == INVALID) => MISINDENTED,
        true if opens_block => "expected an indented block",
        true => "this line is not indented far enough",
        false => "this line is indented too far",
    }
    .to_string()
}

const MISINDENTED: &str = "this line is not indented like any block that encloses it";

fn quotes(site: &Site, repair: &Repair, slip: Misquote) -> Report {
    let (source, span) = (site.reader.source, repair.span.clone());
    let string = repair.inserted().next().map_or("a string", |kind| site.name(kind).description);
    let (noun, text) = (bare(string), quoted(&source[span.clone()]));
    let fault = site.reader.fault(&repair.from).map(|(_, fault)| fault);
    let (span, message) = match (slip, fault) {
        (Misquote::Unclosed, _) => (character_at(source, span.start), format!("unclosed {noun}")),
        (Misquote::Unopened, _) => {
            (span.start..span.start, format!("missing the opening quote of {string}"))
        }
        (Misquote::Bare, _) => (span, format!("{text} needs quotes to be {string}")),
        (Misquote::WrongQuote, _) => (span, format!("wrong quotes round {string}")),
        (Misquote::Misplaced, _) => {
            (span, format!("the closing quote of this {noun} comes too late"))
        }
        (Misquote::Surplus, _) => (span, "this quote is one too many".to_string()),
        (Misquote::Unescaped, Some(_)) if repair.is_at_error() => {
            return Report {
                repair: repair.edit.clone(),
                ..invalid_token(site.reader, site.error_step(), None)
            };
        }
        (Misquote::Unescaped, _) => (span, format!("a quote within {string} needs a backslash")),
    };
    Report { span, ..repair.told(ErrorKind::InvalidToken, message) }
}

/// The token at the error is none, and `repair` deals with it as a whole.
pub(super) fn invalid_token(reader: &Reader, error: &Step, edit: Option<&TextEdit>) -> Report {
    let (source, span, text) = (reader.source, error.word.span(), reader.text(error.word));
    let Some((attempted, fault)) = reader.fault(error) else {
        let noun = if text.chars().nth(1).is_some() { "text" } else { "character" };
        let message = format!("unexpected {noun} {}", quoted(text));
        let edit = edit.filter(|edit| edit.span == span).cloned();
        return Report { repair: edit, ..Report::new(ErrorKind::InvalidToken, span, message) };
    };
    let description = &*reader.tables.token(attempted).description;
    let (span, message) = match fault {
        Fault::Unclosed => {
            (character_at(source, span.start), format!("unclosed {}", bare(description)))
        }
        Fault::Malformed(offset) => {
            let span = character_at(source, offset);
            (span.clone(), format!("unexpected {} in {description}", quoted(&source[span])))
        }
        Fault::Misindented => (span, MISINDENTED.to_string()),
    };
    Report::new(ErrorKind::InvalidToken, span, message)
}

fn character_at(source: &str, offset: usize) -> Range<usize> {
    offset..offset + source[offset..].chars().next().map_or(0, char::len_utf8)
}
