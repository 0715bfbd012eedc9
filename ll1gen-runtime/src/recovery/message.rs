//! The wording of an error.

use alloc::format;
use alloc::string::{String, ToString};
use core::ops::Range;

use super::expected::Expected;
use super::repair::{Move, Repair};
use super::{Opener, Site};
use crate::error::{ErrorKind, Related, Report, TextEdit};
use crate::tokens::{END, Fault, INVALID};

/// Longer tokens are cut short in a message.
const MOST_QUOTED: usize = 24;

pub(super) fn report(
    site: &Site,
    expected: &Expected,
    repair: Option<&Repair>,
    openers: &[Opener],
) -> Report {
    let at = repair.map_or(site.error, |repair| repair.at);
    let earlier = (at != site.error).then(|| Expected::at(site, at));
    let there = earlier.as_ref().unwrap_or(expected);
    let mut report = match repair {
        _ if site.tokens[site.error].kind == INVALID => invalid_token(site),
        Some(repair) => repaired(site, there, repair),
        None => unexpected(site, expected, at),
    };
    report.found = Some((site.tokens[site.error].kind, site.span(site.error)));
    report.expected = expected.kinds();
    if report.kind != ErrorKind::InvalidToken {
        report.repair = repair.and_then(|repair| text_edit(site, repair));
        let wanted = repair.map_or_else(|| expected.kinds(), |repair| repair.inserted.clone());
        report.related.extend(unclosed(site, at, &wanted, openers));
    }
    report
}

fn repaired(site: &Site, expected: &Expected, repair: &Repair) -> Report {
    let (tables, at) = (site.input.tables, repair.at);
    let new = repair.inserted.first().map(|&kind| tables.token(kind));
    match (repair.kind, new) {
        (Move::Respell, Some(keyword)) => {
            let message = format!("{}: did you mean `{}`?", quoted(site.text(at)), keyword.text);
            Report::new(ErrorKind::Misspelt, site.span(at), message)
        }
        (Move::Swap, _) => {
            let (first, second) = (quoted(site.text(at)), quoted(site.text(at + 1)));
            let span = site.span(at).start..site.span(at + 1).end;
            Report::new(ErrorKind::Swapped, span, format!("{second} must come before {first}"))
        }
        (Move::Insert, Some(token)) if token.is_literal => {
            let message = format!("missing {}", token.description);
            Report::new(ErrorKind::Missing, gap_before(site, at), message)
        }
        (Move::Replace, Some(token)) if token.is_literal => {
            let message = format!("expected {}, found {}", token.description, found(site, at));
            Report::new(ErrorKind::Unexpected, site.span(at), message)
        }
        (Move::Delete, _) if at != site.error => {
            let message = format!("unexpected {}", found(site, at));
            Report::new(ErrorKind::Unexpected, site.span(at), message)
        }
        _ => unexpected(site, expected, at),
    }
}

fn unexpected(site: &Site, expected: &Expected, at: usize) -> Report {
    let span = if site.tokens[at].kind == END { gap_before(site, at) } else { site.span(at) };
    let message = match expected.describe(site.input.tables) {
        wanted if wanted.is_empty() => format!("unexpected {}", found(site, at)),
        wanted => format!("expected {wanted}, found {}", found(site, at)),
    };
    Report::new(ErrorKind::Unexpected, span, message)
}

fn invalid_token(site: &Site) -> Report {
    let (span, text, broken) = (site.span(site.error), site.text(site.error), site.input.broken);
    let Ok(index) = broken.binary_search_by_key(&span.start, |broken| broken.start as usize) else {
        let noun = if text.chars().nth(1).is_some() { "text" } else { "character" };
        let message = format!("unexpected {noun} {}", quoted(text));
        return Report::new(ErrorKind::InvalidToken, span, message);
    };
    let description = &site.input.tables.token(broken[index].attempted).description;
    let noun =
        ["a ", "an "].iter().find_map(|a| description.strip_prefix(a)).unwrap_or(description);
    let character_at = |offset: usize| {
        offset..offset + site.input.source[offset..].chars().next().map_or(0, char::len_utf8)
    };
    let (span, message) = match broken[index].fault {
        Fault::Unclosed => (character_at(span.start), format!("unclosed {noun}")),
        Fault::Malformed(offset) => {
            let character = quoted(&site.input.source[character_at(offset)]);
            (character_at(offset), format!("unexpected {character} in {description}"))
        }
    };
    Report::new(ErrorKind::InvalidToken, span, message)
}

/// The empty span right after the token before this one.
fn gap_before(site: &Site, at: usize) -> Range<usize> {
    let offset = site.input.previous_end(site.tokens[at].start).unwrap_or(site.span(at).start);
    offset..offset
}

fn found(site: &Site, at: usize) -> String {
    match site.text(at) {
        text if text.trim().is_empty() => {
            site.input.tables.token(site.tokens[at].kind).description.to_string()
        }
        text => quoted(text),
    }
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

/// `None` if the repair makes up a token whose text is not known, such as a name.
fn text_edit(site: &Site, repair: &Repair) -> Option<TextEdit> {
    let Repair { at, removed, .. } = *repair;
    let span = match removed {
        0 => gap_before(site, at),
        _ => site.span(at).start..site.span(at + removed - 1).end,
    };
    let source = site.input.source;
    let mut text = String::new();
    if repair.kind == Move::Swap {
        let between = &source[site.span(at).end..site.span(at + 1).start];
        text.extend([site.text(at + 1), between, site.text(at)]);
    } else {
        for token in repair.inserted.iter().map(|&kind| site.input.tables.token(kind)) {
            let blank = if would_join(&text, &token.text) { " " } else { "" };
            text.extend([blank, token.is_literal.then_some(&*token.text)?]);
        }
    }
    let (before, after) = (&source[..span.start], &source[span.end..]);
    if would_join(before, if text.is_empty() { after } else { &text }) {
        text.insert(0, ' ');
    }
    if would_join(&text, after) {
        text.push(' ');
    }
    Some(TextEdit { span, text })
}

fn would_join(left: &str, right: &str) -> bool {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    left.ends_with(is_word) && right.starts_with(is_word)
}

/// The opener of the innermost bracket that is open at `at`, if one of `wanted` would close it.
fn unclosed(site: &Site, at: usize, wanted: &[u16], openers: &[Opener]) -> Option<Related> {
    let brackets = &site.input.tables.brackets;
    let earlier = openers.iter().rev().take(at + 1).rev().map(|opener| opener.token);
    let mut open: alloc::vec::Vec<_> = earlier.collect();
    for &token in &site.tokens[..at] {
        let closed = open.pop_if(|opener| brackets.contains(&(opener.kind, token.kind))).is_some();
        if !closed && brackets.iter().any(|bracket| bracket.0 == { token.kind }) {
            open.push(token);
        }
    }
    let opener = open.pop()?;
    wanted.iter().any(|&closer| brackets.contains(&(opener.kind, closer))).then(|| Related {
        span: site.input.span(opener.start),
        message: format!("this {} is not closed", quoted(site.input.text(opener.start))),
    })
}
