//! Messages for a token that would be right after other trivia, or with another text.

use alloc::format;
use alloc::vec::Vec;

use super::{Unexpected, Wording, found, quoted, unexpected};
use crate::error::{ErrorKind, Report};
use crate::lex::tokens::{END, INVALID};
use crate::recovery::expected::list;
use crate::recovery::reader::{Reader, Step};
use crate::recovery::repair::{Repair, Slip};
use crate::recovery::token::{Origin, Token};
use crate::tables::situation::{GAP, NEW_LINE, SPACED};

/// The wording is the `usual` one if no other gap or text helps, or if the repair has found a
/// likelier slip. A token that can come next with a certain text is expected in any case.
pub(in crate::recovery) fn report(
    reader: &Reader,
    step: &Step,
    error: &Unexpected,
    repair: Option<&Repair>,
    usual: Wording,
) -> Report {
    let texts = reader.with_texts(reader.at(step));
    let own = of_gap(reader, step, repair).or_else(|| of_text(reader, error, repair, &texts));
    let mut report = own.map_or_else(|| usual(error), |report| error.completed(report));
    for &(kind, ..) in &texts {
        if let Err(index) = report.expected.binary_search(&kind) {
            report.expected.insert(index, kind);
        }
    }
    report
}

fn of_gap(reader: &Reader, step: &Step, repair: Option<&Repair>) -> Option<Report> {
    let (step, meant) = match repair {
        Some(repair) if repair.slip == Slip::Gap => {
            (&repair.from, repair.resume.config.situation() & GAP)
        }
        _ => (step, reader.with_other_gaps(step).first()?.gap_flags()),
    };
    let (token, changed) =
        (step.token, (step.token.gap_flags() ^ meant) & reader.extensions.mask());
    let is_longer = changed & meant != 0;
    let is_in_its_place = |it: &Repair| {
        is_longer && it.is_at_error() && it.shape() == (0, 1) && it.span.start <= token.start()
    };
    let separators = if is_longer { separators(reader, step) } else { Vec::new() };
    let is_apt = |it: &Repair| {
        it.slip == Slip::Gap || is_in_its_place(it) && separators.contains(&it.meant[0].kind)
    };
    repair.is_none_or(is_apt).then_some(())?;

    // Under `%contextual` it may be another token after the other gap.
    let mut resume = repair.filter(|it| it.slip == Slip::Gap).map(|it| it.resume);
    let token = resume.as_mut().map_or(token, |it| reader.lex(it.config, &mut it.position));
    let found = found(reader, token);
    let message = if is_longer {
        let gap = if changed & NEW_LINE != 0 { "a line break" } else { "a space" };
        let names = separators.iter().map(|&kind| &*reader.tables.token(kind).description);
        let names = Vec::from_iter(names.chain([gap]));
        format!("expected {} before {found}", list(&mut names.into_iter(), " or "))
    } else if meant & SPACED != 0 {
        format!("no line break may come before {found}")
    } else {
        format!("no space may come before {found}")
    };
    let span =
        if token.kind == END { step.before.position.offset()..token.start() } else { token.span() };
    let report = Report::new(ErrorKind::Unexpected, span, message);
    Some(Report { repair: repair.and_then(|it| it.edit.clone()), ..report })
}

/// The report where a condition asks for one of `texts` at the error, or a repair puts one in.
fn of_text(
    reader: &Reader,
    error: &Unexpected,
    repair: Option<&Repair>,
    texts: &[(u16, u16, &str)],
) -> Option<Report> {
    let spelling = |repair: &Repair| {
        let &[token] = &repair.meant[..] else { return None };
        reader
            .extensions
            .conditions?
            .spelling(token.situation)
            .filter(|_| token.origin != Origin::Written)
    };
    let mut names = Vec::from_iter(texts.iter().map(|it| quoted(it.2)));
    names.dedup();
    names.extend(Some(error.expected.describe(reader.tables)).filter(|others| !others.is_empty()));
    let all = list(&mut names.iter().map(|name| &**name), " or ");
    let Some((repair, text)) = repair.and_then(|repair| Some((repair, spelling(repair)?))) else {
        let is_apt = !texts.is_empty()
            && repair.is_none_or(|it| it.slip == Slip::Tokens && it.is_at_error());
        let found = unexpected::found(reader.tables, error.kind, &error.source[error.span.clone()]);
        let report =
            Report { message: format!("expected {all}, found {found}"), ..error.in_place_of(&all) };
        return (is_apt && error.kind != INVALID).then_some(report);
    };
    let wanted = if repair.is_at_error() { all } else { quoted(text) };
    Some(match (repair.slip, repair.removed.first().map(|&written| found(reader, written))) {
        (_, None) => repair.report(ErrorKind::Missing, format!("missing {wanted}")),
        (Slip::Misspelt, Some(found)) => {
            repair.report(ErrorKind::Misspelt, format!("{found}: did you mean {}?", quoted(text)))
        }
        (_, Some(found)) => {
            repair.report(ErrorKind::Unexpected, format!("expected {wanted}, found {found}"))
        }
    })
}

/// The separators that would do in place of a longer gap, as a `;` does for a line break.
fn separators(reader: &Reader, &Step { before, token }: &Step) -> Vec<u16> {
    let serves = |&kind: &u16| {
        let after = reader.after(before.config, Token::inserted(kind, 0));
        reader.is_main_separator(before.config, kind)
            && after.and_then(|config| reader.after(config, token)).is_some()
    };
    reader.expected(before.config).kinds().iter().copied().filter(serves).collect()
}
