//! Messages for slips in the text itself: spelling, quotes, margins, and what is not of the language.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::unexpected::{MISINDENTED, Unexpected};
use super::{bare, character_at, quoted};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::INVALID;
use crate::recovery::repair::{Misquote, Repair, Slip};
use crate::recovery::window::Window;

pub(super) fn report(window: &Window, error: &Unexpected, repair: &Repair) -> Report {
    let (reader, written) = (window.reader, &window.reader.source[repair.span.clone()]);
    let kind = if window.kind(window.error) == INVALID {
        ErrorKind::InvalidToken
    } else {
        ErrorKind::Unexpected
    };
    let message = match repair.slip {
        Slip::Misspelt => {
            let words = Vec::from_iter(repair.inserted().map(|kind| window.name(kind).text));
            let message = format!("{}: did you mean `{}`?", quoted(written), words.join(" "));
            return repair.report(ErrorKind::Misspelt, message);
        }
        Slip::Swapped => {
            let [first, second] = [0, 1].map(|at| super::found(reader, repair.removed[at]));
            return repair.report(ErrorKind::Swapped, format!("{second} must come before {first}"));
        }
        Slip::Quotes(slip) => return quotes(window, error, repair, slip),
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
        Slip::Indentation => indentation(window, repair),
        Slip::OpenComment
        | Slip::Gap
        | Slip::Tokens
        | Slip::ClosingTag
        | Slip::Repeated
        | Slip::Lookalike => {
            return error.invalid(window.reader.fault(window.error_step()));
        }
    };
    repair.report(kind, message)
}

fn indentation(window: &Window, repair: &Repair) -> String {
    let is_deeper = repair.edit.as_ref().is_some_and(|edit| edit.text.len() > edit.span.len());
    let opens_block =
        window.reader.layout.indentation.map(|kinds| kinds.0) == repair.inserted().next();
    let mut margin = window.steps.iter().filter(|step| step.token.start() == repair.span.end);
    match is_deeper {
        _ if margin.any(|step| step.token.kind == INVALID) => MISINDENTED,
        true if opens_block => "expected an indented block",
        true => "this line is not indented far enough",
        false => "this line is indented too far",
    }
    .to_string()
}

fn quotes(window: &Window, error: &Unexpected, repair: &Repair, slip: Misquote) -> Report {
    let (source, span) = (window.reader.source, repair.span.clone());
    let string = repair.inserted().next().map_or("a string", |kind| window.name(kind).description);
    let (noun, text) = (bare(string), quoted(&source[span.clone()]));
    let fault = window.reader.fault(&repair.from).map(|(_, fault)| fault);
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
                ..error.invalid(window.reader.fault(window.error_step()))
            };
        }
        (Misquote::Unescaped, _) => (span, format!("a quote within {string} needs a backslash")),
    };
    Report { span, ..repair.report(ErrorKind::InvalidToken, message) }
}
