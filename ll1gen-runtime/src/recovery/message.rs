//! The wording of an error.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::brackets::Brackets;
use super::candidates::{Move, Repair};
use super::expected::{Expected, list};
use super::site::Site;
use super::spelling::is_word;
use crate::error::{ErrorKind, Related, Report, TextEdit};
use crate::lex::tokens::{END, Fault, INVALID};
use crate::recogniser::Scout;

/// Longer text is cut short in a message.
const MOST_QUOTED: usize = 24;
/// With more equally good repairs than this, a message does not list them.
const MOST_OFFERED: usize = 3;

/// `repairs` are the one that is made, if any, and then its rivals.
pub(super) fn report(site: &Site, repairs: &[Repair]) -> Report {
    let at_error = site.scout_after(site.error);
    let expected = Expected::after(site.scouts, at_error);
    let tables = site.input.tables;
    let is_respelt = repairs.first().is_some_and(|repair| repair.kind == Move::Respell);
    let is_chained = is_chained(site, at_error);
    let mut report = match repairs {
        _ if site.kind(site.error) == INVALID && !is_respelt => invalid_token(site),
        _ if is_chained => {
            let operator = quoted(site.text(site.error));
            let message = format!("{operator} cannot be chained with the operator before it");
            Report::new(ErrorKind::Unexpected, site.span(site.error), message)
        }
        [] => Wording::new(site, site.error, &expected).unrepaired(),
        [repair, ..] if is_guess(site, repair) => {
            Wording::new(site, site.error, &expected).unrepaired()
        }
        [Repair { at, removed: 1, inserted, .. }, ..]
            if at + 1 == site.error && inserted.is_empty() && expected.is_one_group(tables) =>
        {
            let mut report = Wording::new(site, site.error, &expected).unrepaired();
            let message = format!("or else this {} is one too many", quoted(site.text(*at)));
            report.related.push(Related { span: site.span(*at), message });
            report
        }
        [repair, ..] if repair.at == site.error => {
            Wording::new(site, repair.at, &expected).repaired(repairs)
        }
        [repair, ..] => {
            let earlier = Expected::after(site.scouts, site.scout_after(repair.at));
            Wording::new(site, repair.at, &earlier).repaired(repairs)
        }
    };
    report.found = Some((site.kind(site.error), site.span(site.error)));
    report.expected = expected.kinds();
    report
}

/// Whether the token is a non-associative operator, and a test that looks for it refuses it.
fn is_chained(site: &Site, at_error: Scout) -> bool {
    let token = site.tokens[site.error];
    site.input.tables.nonassoc.contains(&{ token.kind })
        && site.scouts.route(at_error, site.scouts.sight(token)).is_forbidden
}

/// Whether the repair only gets the parser going again, and is not worth telling of.
fn is_guess(site: &Site, repair: &Repair) -> bool {
    let is_known = repair.inserted.iter().all(|&kind| site.name(kind).is_literal);
    let closes = |&kind: &u16| site.input.tables.is_closer(kind);
    match (repair.kind, repair.removed, repair.inserted.len()) {
        (Move::Splice, 2.., 0) if repair.at < site.error => true,
        (Move::Respell | Move::Swap, ..) | (_, _, 0) | (_, 0 | 1, 1) => false,
        (_, 0, 2) => !is_known,
        (_, removed, _) => removed > 0 || !repair.inserted.iter().all(closes),
    }
}

/// The place that a message speaks of.
struct Wording<'a, 't> {
    site: &'a Site<'a, 't>,
    at: usize,
    expected: &'a Expected,
    brackets: Brackets,
}

impl<'a, 't> Wording<'a, 't> {
    fn new(site: &'a Site<'a, 't>, at: usize, expected: &'a Expected) -> Self {
        Wording { site, at, expected, brackets: Brackets::before(site, at) }
    }

    fn unrepaired(&self) -> Report {
        let mut report = self.unexpected(&self.expected.describe(self.site.input.tables));
        report
            .related
            .extend(self.expected.kinds().into_iter().find_map(|kind| self.unclosed(kind)));
        report
    }

    fn repaired(&self, repairs: &[Repair]) -> Report {
        let (site, at, repair) = (self.site, self.at, &repairs[0]);
        let span = site.span_of(at, repair.removed);
        let mut report = match (repair.kind, repair.removed, &repair.inserted[..]) {
            (Move::Respell, _, inserted) => {
                let words: Vec<_> = inserted.iter().map(|&kind| &*site.name(kind).text).collect();
                let written = quoted(&site.input.source[span.clone()]);
                let message = format!("{written}: did you mean `{}`?", words.join(" "));
                Report::new(ErrorKind::Misspelt, span, message)
            }
            (Move::Swap, ..) => {
                let (first, second) = (quoted(site.text(at)), quoted(site.text(at + 1)));
                Report::new(ErrorKind::Swapped, span, format!("{second} must come before {first}"))
            }
            (_, _, []) => self.stray(repair),
            (_, 0 | 1, [_]) => self.one_token(repairs),
            (_, _, inserted) => {
                let names = inserted.iter().map(|&kind| &*site.name(kind).description);
                Report::new(ErrorKind::Missing, span, format!("missing {}", list(names, " and ")))
            }
        };
        let is_named = |&kind: &u16| report.message.contains(&*site.name(kind).description);
        let is_told = repair.kind != Move::Splice || repair.inserted.iter().all(is_named);
        report.repair = text_edit(site, repair).filter(|edit| is_told && edit.span == report.span);
        if repair.kind == Move::Splice {
            report.related.extend(repair.inserted.iter().find_map(|&kind| self.unclosed(kind)));
        }
        report
    }

    /// One token is missing, or another stands in its place.
    fn one_token(&self, repairs: &[Repair]) -> Report {
        let (site, tables, best) = (self.site, self.site.input.tables, &repairs[0]);
        let shape = |repair: &Repair| (repair.at, repair.removed, repair.inserted.len());
        let rivals = repairs.iter().filter(|repair| shape(repair) == shape(best));
        let group =
            |kind| self.expected.choice(kind).and_then(|at| self.expected.group(at, tables));
        // A literal goes by its own name, unless a rule that begins with it is named anyway.
        let kinds = rivals.map(|repair| repair.inserted[0]);
        let non_literals = kinds.clone().filter(|&kind| !site.name(kind).is_literal);
        let named: Vec<&str> = non_literals.filter_map(group).collect();
        let mut names: Vec<&str> = Vec::new();
        let mut is_exact = true;
        for kind in kinds {
            let token = site.name(kind);
            let group = group(kind).filter(|name| named.contains(name));
            let name = group.unwrap_or(&token.description);
            is_exact &= !names.is_empty() || token.is_literal && group.is_none();
            if !names.contains(&name) {
                names.push(name);
            }
        }
        if names.len() > MOST_OFFERED {
            return match self.at == site.error {
                true => self.unexpected(&self.expected.describe(tables)),
                false => self.unexpected(names[0]),
            };
        }
        let wanted = list(names.into_iter(), " or ");
        if best.removed == 0 && is_exact {
            return Report::new(
                ErrorKind::Missing,
                site.span_of(self.at, 0),
                format!("missing {wanted}"),
            );
        }
        self.unexpected(&wanted)
    }

    /// Tokens are to be removed.
    fn stray(&self, repair: &Repair) -> Report {
        let (site, at, tables) = (self.site, self.at, self.site.input.tables);
        let span = site.span_of(at, repair.removed);
        let text = quoted(&site.input.source[span.clone()]);
        if self.brackets.is_unmatched(site.kind(at), tables) {
            let mut report = Report::new(ErrorKind::Unexpected, span, format!("unmatched {text}"));
            report.related.extend(self.unopened());
            return report;
        }
        let message = if repair.resumes() <= site.error {
            format!("unexpected {text} before {}", self.found(repair.resumes()))
        } else if repair.removed == 1 && at > 0 && site.text(at - 1) == site.text(at) {
            format!("repeated {text}")
        } else if repair.removed > 1 {
            format!("unexpected {text}")
        } else {
            return self.unexpected(&self.expected.describe(tables));
        };
        Report::new(ErrorKind::Unexpected, span, message)
    }

    fn unexpected(&self, wanted: &str) -> Report {
        let (site, found) = (self.site, self.found(self.at));
        let is_keyword = site.name(site.kind(self.at)).is_literal && is_word(site.text(self.at));
        let wants_name = matches!(self.expected.kinds()[..], [kind] if !site.name(kind).is_literal);
        let message = match wanted {
            "" => format!("unexpected {found}"),
            _ if is_keyword && wants_name => {
                format!("expected {wanted}, found the keyword {found}")
            }
            _ => format!("expected {wanted}, found {found}"),
        };
        let span = site.span_of(self.at, usize::from(site.kind(self.at) != END));
        Report::new(ErrorKind::Unexpected, span, message)
    }

    fn found(&self, at: usize) -> String {
        match self.site.text(at) {
            text if text.trim().is_empty() => {
                self.site.name(self.site.kind(at)).description.to_string()
            }
            text => quoted(text),
        }
    }

    /// The opener that a token of this kind would close here.
    fn unclosed(&self, kind: u16) -> Option<Related> {
        let input = self.site.input;
        let depth = self.expected.choice(kind).map_or(usize::MAX, |choice| choice.depth);
        let opener = self.brackets.closed_by(kind, depth, input.tables)?;
        let token = opener.robber.unwrap_or(opener.token);
        let reason = if opener.robber.is_some() { ", to judge by the indentation" } else { "" };
        let message = format!("this {} is not closed{reason}", quoted(input.text(token.start)));
        // An opener that a repair made up is not in the text.
        let is_written = input.tokens[token.start as usize].kind == { token.kind };
        is_written.then(|| Related { span: input.span(token.start), message })
    }

    /// The earlier closer that seems to be the one without an opener.
    fn unopened(&self) -> Option<Related> {
        let (input, closer) = (self.site.input, self.brackets.early_closer?);
        let text = quoted(input.text(closer.start));
        let message = format!("this {text} has no opener of its own, to judge by the indentation");
        Some(Related { span: input.span(closer.start), message })
    }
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
        Fault::Misindented => {
            (character_at(span.start), "this line is indented like no open block".into())
        }
        Fault::Malformed(offset) => {
            let character = quoted(&site.input.source[character_at(offset)]);
            (character_at(offset), format!("unexpected {character} in {description}"))
        }
    };
    Report::new(ErrorKind::InvalidToken, span, message)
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
    let span = site.span_of(at, removed);
    let source = site.input.source;
    let mut text = String::new();
    if repair.kind == Move::Swap {
        let between = &source[site.span(at).end..site.span(at + 1).start];
        text.extend([site.text(at + 1), between, site.text(at)]);
    } else {
        for token in repair.inserted.iter().map(|&kind| site.name(kind)) {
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
