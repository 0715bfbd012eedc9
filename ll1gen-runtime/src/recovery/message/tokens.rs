//! Messages for tokens that are missing, stray or wrong.

use alloc::format;
use alloc::vec::Vec;

use super::{Unexpected, bare, brackets, found, quoted, unrepaired};
use crate::error::{ErrorKind, Related, Report};
use crate::recovery::expected::list;
use crate::recovery::repair::{Repair, Slip};
use crate::recovery::window::Window;

/// With more equally good repairs than this, a message does not list them.
const MOST_OFFERED: usize = 3;

/// The report for a repair of tokens. `None` if the repair only gets the parser going again, and so
/// is not worth mentioning.
pub(super) fn report(window: &Window, error: &Unexpected, repairs: &[Repair]) -> Option<Report> {
    let (repair, tables) = (&repairs[0], window.reader.tables);
    let is_closing =
        |kind| tables.is_closer(kind) || !window.name(kind).text.contains(char::is_alphabetic);
    let mut report = match repair.shape() {
        _ if repair.slip == Slip::ClosingTag => return Some(closing_tag(window, repair)),
        (_, 0) => return stray(window, error, repair, repairs.len() > MOST_OFFERED),
        (0 | 1, 1) => one_token(window, error, repairs)?,
        (0, count)
            if repair.edit.is_some() && (count == 2 || repair.inserted().all(is_closing)) =>
        {
            let is_line = repair.edit.as_ref().is_some_and(|edit| edit.text.contains('\n'));
            let names = repair.inserted().take(count - usize::from(is_line));
            let names = names.map(|kind| window.name(kind).description);
            repair.report(ErrorKind::Missing, format!("missing {}", list(&mut { names }, " and ")))
        }
        _ => return None,
    };
    report.related.extend(brackets::unclosed(window.reader, repair));
    Some(report)
}

fn closing_tag(window: &Window, repair: &Repair) -> Report {
    let words = Vec::from_iter(repair.inserted().map(|kind| window.name(kind).text));
    let mut report = repair.report(ErrorKind::Missing, format!("missing `{}`", words.join(" ")));
    let opener = brackets::unclosed(window.reader, repair);
    report
        .related
        .extend(opener.map(|it| Related { message: "this block is not closed".into(), ..it }));
    report
}

/// One token is missing, or another stands in its place.
fn one_token(window: &Window, error: &Unexpected, repairs: &[Repair]) -> Option<Report> {
    let (reader, tables, best) = (window.reader, window.reader.tables, &repairs[0]);
    let expected = reader.expected(best.from.before.config);
    let is_rival =
        |it: &&Repair| it.edits_tokens() && (&it.span, it.shape()) == (&best.span, best.shape());
    let kinds = repairs.iter().filter(is_rival).map(|repair| repair.meant[0].kind);
    let group = |kind| expected.choice(kind).and_then(|choice| expected.group(choice, tables));
    // A literal goes by its own name, unless a rule that begins with it is named anyway.
    let named = Vec::from_iter(
        kinds.clone().filter(|&kind| !window.name(kind).is_literal).filter_map(group),
    );
    let mut names: Vec<&str> = Vec::new();
    for kind in kinds {
        let name = group(kind)
            .filter(|name| named.contains(name))
            .unwrap_or(window.name(kind).description);
        if !names.contains(&name) {
            names.push(name);
        }
    }
    let is_named = names[0] == window.name(best.meant[0].kind).description && best.edit.is_some();
    if names.len() > MOST_OFFERED {
        // Of many that would do, only a separator or a lookalike is worth offering.
        let stands_out = best.slip == Slip::Lookalike
            || reader.is_separator(best.from.before.config, best.meant[0].kind);
        (is_named && stands_out || !best.is_at_error()).then_some(())?;
        names.truncate(1);
    }
    let wanted = list(&mut names.iter().copied(), " or ");
    match best.removed[..] {
        [] if is_named => {
            Some(best.report(ErrorKind::Missing, format!("missing {}", bare(&wanted))))
        }
        [] if !best.is_at_error() => {
            let message = format!("missing {wanted} before {}", found(reader, best.from.token));
            Some(Report::new(ErrorKind::Unexpected, best.from.token.span(), message))
        }
        _ if best.is_at_error() => Some(Report {
            repair: best.edit.clone().filter(|_| is_named),
            ..error.in_place_of(&wanted)
        }),
        // The token is valid where it stands, so it is not called unexpected.
        [written] if is_named => {
            let message = format!("{}: did you mean {wanted}?", found(reader, written));
            Some(best.report(ErrorKind::Unexpected, message))
        }
        _ => None,
    }
}

/// The report for a repair that removes tokens. With `one_of_many`, many other repairs are as good.
fn stray(
    window: &Window,
    error: &Unexpected,
    repair: &Repair,
    one_of_many: bool,
) -> Option<Report> {
    let (reader, tables, step) = (window.reader, window.reader.tables, window.error_step());
    let (first, count) = (repair.from.token, repair.removed.len());
    let text = match count {
        1 => bare(&found(reader, first)).into(),
        _ => quoted(&reader.source[repair.span.clone()]),
    };

    let is_separator = || reader.is_separator(repair.from.before.config, first.kind);
    let bracket = &repair.from.before.bracket;
    let ends_block = first
        .margin
        .is_some_and(|margin| bracket.opener_margin < margin && margin < bracket.margin);
    let message = match repair.back {
        Some(0) if tables.is_closer(first.kind) && !may_close_a_bracket(window, first.kind) => {
            let mut report = repair.report(ErrorKind::Unexpected, format!("unmatched {text}"));
            report.related.extend(brackets::unopened(reader, &step.before.bracket));
            return Some(report);
        }
        _ if repair.slip == Slip::Repeated => format!("repeated {text}"),
        Some(0) if count > 1 => format!("unexpected {text}"),
        Some(0) => {
            let report = error.in_place_of_expected();
            return Some(Report { repair: repair.edit.clone().filter(|_| !one_of_many), ..report });
        }
        _ if tables.is_closer(first.kind) && ends_block => {
            format!("this {text} has no opener, to judge by the indentation")
        }
        _ if tables.is_closer(first.kind) => format!("this {text} is one too many"),
        _ if count > 1 => return None,
        Some(1) if error.expected.is_one_group(tables) && !is_separator() => {
            let mut report =
                Report { repair: repair.edit.clone(), ..unrepaired(reader, step, error) };
            let message = format!("or else this {text} is one too many");
            report.related.push(Related { span: repair.span.clone(), message });
            return Some(report);
        }
        Some(1) => format!("unexpected {text} before {}", found(reader, step.token)),
        _ => format!("this {text} is one too many"),
    };
    Some(repair.report(ErrorKind::Unexpected, message))
}

/// Whether one of the innermost open brackets may end with this closer.
fn may_close_a_bracket(window: &Window, closer: u16) -> bool {
    const INNERMOST: usize = 8;
    let (reader, outer) = (window.reader, window.reader.outer.borrow());
    let open =
        core::iter::successors(Some(window.before(window.error).bracket), |it| it.outer(&outer));
    let mut open = open.take(INNERMOST).filter(|bracket| bracket.depth > 0);
    open.any(|bracket| {
        !bracket.is_paired || reader.tables.brackets.contains(&(bracket.opener.kind, closer))
    })
}
