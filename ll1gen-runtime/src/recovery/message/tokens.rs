//! Messages for tokens that are missing, stray or wrong.

use alloc::format;
use alloc::vec::Vec;

use super::{bare, brackets, found, quoted, unexpected, unrepaired};
use crate::error::{ErrorKind, Related, Report};
use crate::recovery::expected::list;
use crate::recovery::repair::{Repair, Slip};
use crate::recovery::site::Site;

/// With more equally good repairs than this, a message does not list them.
const MOST_OFFERED: usize = 3;

/// `None` if the repair only gets the parser going again, and is not worth telling of.
pub(super) fn report(site: &Site, repairs: &[Repair]) -> Option<Report> {
    let (repair, tables) = (&repairs[0], site.reader.tables);
    let is_closing =
        |kind| tables.is_closer(kind) || !site.name(kind).text.contains(char::is_alphabetic);
    let mut report = match repair.shape() {
        (_, 0) => return stray(site, repair, repairs.len() > MOST_OFFERED),
        (0 | 1, 1) => one_token(site, repairs)?,
        (0, 3) if repair.is_tag(tables) => {
            let words = Vec::from_iter(repair.inserted().map(|kind| site.name(kind).text));
            repair.told(ErrorKind::Missing, format!("missing `{}`", words.join(" ")))
        }
        (0, count)
            if repair.edit.is_some() && (count == 2 || repair.inserted().all(is_closing)) =>
        {
            let is_line = repair.edit.as_ref().is_some_and(|edit| edit.text.contains('\n'));
            let names = repair.inserted().take(count - usize::from(is_line));
            let names = names.map(|kind| site.name(kind).description);
            repair.told(ErrorKind::Missing, format!("missing {}", list(names, " and ")))
        }
        _ => return None,
    };
    report.related.extend(brackets::unclosed(site.reader, repair));
    Some(report)
}

/// One token is missing, or another stands in its place.
fn one_token(site: &Site, repairs: &[Repair]) -> Option<Report> {
    let (reader, tables, best) = (site.reader, site.reader.tables, &repairs[0]);
    let expected = reader.expected(best.from.before.config);
    let is_rival =
        |it: &&Repair| it.edits_tokens() && (&it.span, it.shape()) == (&best.span, best.shape());
    let kinds = repairs.iter().filter(is_rival).map(|repair| repair.meant[0].kind);
    let group = |kind| expected.choice(kind).and_then(|choice| expected.group(choice, tables));
    // A literal goes by its own name, unless a rule that begins with it is named anyway.
    let named =
        Vec::from_iter(kinds.clone().filter(|&kind| !site.name(kind).is_literal).filter_map(group));
    let mut names: Vec<&str> = Vec::new();
    for kind in kinds {
        let name =
            group(kind).filter(|name| named.contains(name)).unwrap_or(site.name(kind).description);
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let is_named = names[0] == site.name(best.meant[0].kind).description && best.edit.is_some();
    if names.len() > MOST_OFFERED {
        // Of many that would do, only a separator or a lookalike is worth offering.
        let stands_out = best.slip == Slip::Lookalike || expected.is_separator(best.meant[0].kind);
        (is_named && stands_out || !best.is_at_error()).then_some(())?;
        names.truncate(1);
    }
    let wanted = list(names.into_iter(), " or ");
    match best.removed[..] {
        [] if is_named => Some(best.told(ErrorKind::Missing, format!("missing {}", bare(&wanted)))),
        [] if !best.is_at_error() => {
            let message = format!("missing {wanted} before {}", found(reader, best.from.word));
            Some(Report::new(ErrorKind::Unexpected, best.from.word.span(), message))
        }
        _ if best.is_at_error() => Some(Report {
            repair: best.edit.clone().filter(|_| is_named),
            ..unexpected(reader, site.error_step(), &wanted)
        }),
        // The token is valid where it stands, so it is not called unexpected.
        [written] if is_named => {
            let message = format!("{}: did you mean {wanted}?", found(reader, written));
            Some(best.told(ErrorKind::Unexpected, message))
        }
        _ => None,
    }
}

/// Tokens are to be removed, which may be only `one_of_many` repairs.
fn stray(site: &Site, repair: &Repair, one_of_many: bool) -> Option<Report> {
    let (reader, tables, error) = (site.reader, site.reader.tables, site.error_step());
    let (first, count) = (repair.from.word, repair.removed.len());
    let text = match count {
        1 => bare(&found(reader, first)).into(),
        _ => quoted(&reader.source[repair.span.clone()]),
    };
    let expected = reader.expected(error.before.config);
    let is_separator = || reader.expected(repair.from.before.config).is_separator(first.kind);
    let bracket = &repair.from.before.bracket;
    let ends_block =
        first.margin.is_some_and(|margin| bracket.anchor < margin && margin < bracket.margin);
    let message = match repair.back {
        Some(0) if tables.is_closer(first.kind) && !may_close_a_bracket(site, first.kind) => {
            let mut report = repair.told(ErrorKind::Unexpected, format!("unmatched {text}"));
            report.related.extend(brackets::unopened(reader, &error.before.bracket));
            return Some(report);
        }
        _ if repair.slip == Slip::Repeated => format!("repeated {text}"),
        Some(0) if count > 1 => format!("unexpected {text}"),
        Some(0) => {
            let report = unexpected(reader, error, &expected.describe(tables));
            return Some(Report { repair: repair.edit.clone().filter(|_| !one_of_many), ..report });
        }
        _ if tables.is_closer(first.kind) && ends_block => {
            format!("this {text} has no opener, to judge by the indentation")
        }
        _ if tables.is_closer(first.kind) => format!("this {text} is one too many"),
        _ if count > 1 => return None,
        Some(1) if expected.is_one_group(tables) && !is_separator() => {
            let mut report = Report { repair: repair.edit.clone(), ..unrepaired(reader, error) };
            let message = format!("or else this {text} is one too many");
            report.related.push(Related { span: repair.span.clone(), message });
            return Some(report);
        }
        Some(1) => format!("unexpected {text} before {}", found(reader, error.word)),
        _ => format!("this {text} is one too many"),
    };
    Some(repair.told(ErrorKind::Unexpected, message))
}

/// Whether one of the innermost open brackets may end with this closer.
fn may_close_a_bracket(site: &Site, closer: u16) -> bool {
    const INNERMOST: usize = 8;
    let (reader, outer) = (site.reader, site.reader.outer.borrow());
    let open = core::iter::successors(Some(site.before(site.error).bracket), |it| it.outer(&outer));
    let mut open = open.take(INNERMOST).filter(|bracket| bracket.depth > 0);
    open.any(|bracket| {
        !bracket.is_paired || reader.tables.brackets.contains(&(bracket.opener.kind, closer))
    })
}
