//! How likely it is that a repair restores what the author meant: how often people make its kind
//! of slip, times how much more the repaired tokens resemble the rest of the same input.

use alloc::vec::Vec;

use super::customs::is_quote;
use super::habits::Habits;
use super::repair::{Misquote, Repair, Slip};
use super::site::Site;
use super::tuning::odds::*;
use super::tuning::{LONGEST_LINE, LONGEST_WINDOW, power};
use super::word::{Gap, Origin, Word};
use crate::lex::tokens::{END, INVALID};

/// For a repair that starts at the site's token `at`.
pub(super) fn odds(
    habits: &Habits,
    site: &Site,
    at: usize,
    repair: &Repair,
    is_habit: bool,
) -> f64 {
    let mut resemblance = match repair.slip {
        Slip::Comment(_) | Slip::OpenComment | Slip::StrayText => {
            seam(habits, site, repair) * foreignness(habits, site, at, repair)
        }
        Slip::Conflict | Slip::ConflictMarker | Slip::Indentation => 1.0,
        _ => as_grammar_has_it(habits, site, repair, resemblance(habits, site, at, repair)),
    };
    // Whoever always makes a slip leaves no right example for its repair to resemble.
    let mends_separator = match (&repair.removed[..], &repair.meant[..], repair.back) {
        ([], [word], Some(0)) | ([word], [], Some(1)) => site.is_separator(at, word.kind),
        ([], [word], Some(_)) => site.starts_line(at) && site.is_separator(at, word.kind),
        ([word], [], Some(_)) => site.starts_line(at + 1) && site.is_separator(at, word.kind),
        _ => false,
    };
    if is_habit || mends_separator || matches!(repair.slip, Slip::Lookalike | Slip::Misspelt) {
        // Of two that have no example, the commoner separator wins.
        let expected = site.reader.expected(repair.from.before.config);
        let separator = repair.inserted().find(|&kind| expected.is_main_separator(kind));
        resemblance = resemblance.max(1.0 + separator.map_or(0.0, |kind| habits.frequency(kind)));
    }
    let unnoticed = match repair.slip {
        _ if site.is_suspect => FAR_BACK,
        Slip::Comment(_) | Slip::Conflict | Slip::Quotes(_) => 1.0,
        _ if mends_separator => power(UNNOTICED, (site.error - at).min(1)),
        _ => power(UNNOTICED, site.error - at).max(FAR_BACK),
    };
    slip(habits, site, at, repair) * resemblance * unnoticed
}

/// However rare a token is in the input, it is likely where it closes a bracket, or where few others
/// can stand.
fn as_grammar_has_it(habits: &Habits, site: &Site, repair: &Repair, resemblance: f64) -> f64 {
    let is_tag = repair.is_tag(site.reader.tables);
    let word = repair.meant.get(usize::from(is_tag)).filter(|_| repair.removed.len() <= 1);
    let Some(&Word { kind, .. }) = word.filter(|_| repair.edits_tokens()) else {
        return resemblance;
    };
    let closes = site.reader.tables.is_closer(kind)
        && repair.resume.bracket.depth < repair.from.before.bracket.depth;
    let is_alone = repair.meant.len() == 1 && repair.back == Some(0);
    let chance = match closes {
        true => OWED,
        false if is_alone => {
            OWED / site.reader.expected(repair.from.before.config).kinds().len() as f64
        }
        false => 0.0,
    };
    let is_last_chance = closes && (is_alone || is_tag);
    let least = if is_last_chance { OWED } else { 0.0 };
    (resemblance * (chance / habits.frequency(kind)).max(1.0)).max(least)
}

fn slip(habits: &Habits, site: &Site, at: usize, repair: &Repair) -> f64 {
    let resumes = at + repair.removed.len();
    let breaks = (at + 1..resumes).filter(|&at| site.starts_line(at)).count();
    let source = site.reader.source;
    match repair.slip {
        Slip::Tokens => tokens(habits, site, at, repair) * power(LINE_BREAK, breaks),
        // Where a language has both, people mix up a symbol and its double.
        Slip::Lookalike if is_doubling(site, at, repair) => DOUBLING,
        Slip::Repeated if at < site.error && site.opens(at) => LOOKALIKE * BEGUN,
        Slip::Repeated if !site.name(site.kind(at)).is_literal => LOOKALIKE * STRAY_WORD,
        Slip::Repeated | Slip::Lookalike => LOOKALIKE,
        Slip::Quotes(Misquote::Surplus) => {
            let is_doubled = source[..repair.span.start].ends_with(is_quote)
                || source[repair.span.end..].starts_with(is_quote);
            if is_doubled { LOST_QUOTE } else { STRAY_TOKEN * QUOTED_SYMBOL * ODD_QUOTE }
        }
        // Short words are near each other by chance.
        Slip::Misspelt if repair.span.len() < 2 => LOOKALIKE,
        Slip::Misspelt | Slip::Comment(_) | Slip::Conflict | Slip::ConflictMarker => TELLING,
        Slip::Swapped => SWAP * power(LINE_BREAK, breaks),
        // A quote that touches a word more often ends a string than begins one.
        Slip::Quotes(Misquote::Unclosed)
            if source[..repair.span.start].ends_with(char::is_alphanumeric) =>
        {
            LOST_QUOTE * QUOTED_SYMBOL
        }
        Slip::Quotes(Misquote::Misplaced) => LOST_QUOTE * IN_STEP,
        Slip::Quotes(Misquote::Unclosed | Misquote::Unopened | Misquote::WrongQuote) => LOST_QUOTE,
        Slip::Quotes(Misquote::Unescaped | Misquote::Bare) => ODD_QUOTE,
        Slip::Indentation => {
            let margin = repair.edit.as_ref().map_or(0, |edit| edit.text.len());
            power(FURTHER_TOKEN, margin.abs_diff(repair.span.len()).div_ceil(2))
                / FURTHER_TOKEN
                / FURTHER_TOKEN
        }
        Slip::OpenComment | Slip::StrayText => {
            let lines = source[repair.span.clone()].matches('\n').count();
            let whole = if site.starts_line(at) { 1.0 } else { FURTHER_TOKEN };
            STRAY_TEXT * whole * power(FURTHER_LINE, lines)
        }
    }
}

fn tokens(habits: &Habits, site: &Site, at: usize, repair: &Repair) -> f64 {
    let (tables, (removed, inserted)) = (site.reader.tables, repair.shape());
    let (written, first) = (site.kind(at), repair.inserted().next().unwrap_or(END));
    let odds = match (removed, inserted) {
        (0, _) => loss(site, at, repair),
        (1, 0) if tables.is_closer(written) => return SURPLUS_CLOSER,
        (1, 0) if is_loose(site, at) && site.is_separator(at, written) => return SURPLUS_SEPARATOR,
        (1, 0) if is_loose(site, at) && at < site.error => return DANGLING,
        (1, 1) if tables.is_closer(written) && tables.is_closer(first) => return WRONG_CLOSER,
        (1, 1) if written == INVALID && is_attempt(site, at, first) => {
            return ODD_QUOTE * FURTHER_TOKEN;
        }
        (_, 0) if site.text(at).contains(char::is_alphanumeric) => STRAY_TOKEN * STRAY_WORD,
        (_, 0) if site.text(at).trim().is_empty() => STRAY_TOKEN * LINE_BREAK,
        (_, 0) => STRAY_TOKEN,
        _ if repair.edit.is_none() => WRONG_TOKEN * LOST_WORD,
        (1, 1) if tables.is_closer(written) => WRONG_TOKEN * STRAY_WORD,
        (1, 1)
            if site.starts_line(at)
                && site.is_after_line(at + 1)
                && !site.name(written).is_literal =>
        {
            WRONG_TOKEN * STRAY_WORD * LINE_BREAK
        }
        _ if !site.name(written).is_literal && written != INVALID => WRONG_TOKEN * STRAY_WORD,
        _ => WRONG_TOKEN,
    };
    // What the parser has taken as the beginning of something is hardly ever the slip.
    let begun = if (at..(site.error + usize::from(site.is_suspect)).min(at + removed))
        .any(|at| site.opens(at))
    {
        BEGUN
    } else {
        1.0
    };
    let strays = repair.removed_kinds().map(|kind| habits.frequency(kind)).product::<f64>();
    let further = power(FURTHER_STRAY, removed.saturating_sub(1))
        * power(FURTHER_TOKEN, inserted.saturating_sub(1));
    let in_step = if inserted == 1 { in_step(site, at, repair) } else { 1.0 };
    odds * begun * strays * further * in_step
}

/// The odds of leaving out the first token that the repair inserts.
fn loss(site: &Site, at: usize, repair: &Repair) -> f64 {
    let (kind, ends_line) = (repair.meant[0].kind, site.is_after_line(at));
    let role = match site.name(kind).is_literal {
        true if repair.is_tag(site.reader.tables) => LOST_CLOSER,
        true if closes_first(site, at, kind) && repair.edit.is_some() => LOST_CLOSER,
        _ if repair.meant.len() > 1 => LOST_WORD,
        true if site.is_separator(at, kind) => LOST_SEPARATOR,
        true => LOST_TOKEN,
        false => LOST_WORD,
    };
    // A bracket with lines of its own ends between two lines, of which the second is not within it.
    let bracket = &site.before(at).bracket;
    let has_lines = bracket.last_line.is_some() && site.reader.tables.is_closer(kind);
    role * match ends_line {
        true if has_lines && site.word(at).margin > Some(bracket.anchor) => MISFIT,
        true => AT_LINE_END,
        false if has_lines => 1.0 / AT_LINE_END,
        false => 1.0,
    }
}

fn closes_first(site: &Site, at: usize, kind: u16) -> bool {
    let (mut recogniser, before) = (site.reader.recogniser.borrow_mut(), site.before(at).config);
    site.reader.tables.is_closer(kind)
        && recogniser
            .take(before, crate::recogniser::Lookahead::of(kind))
            .is_some_and(|after| recogniser.closes_bracket(before, after))
}

/// Whether the token is a literal that could join two phrases, and has none on one side.
fn is_loose(site: &Site, at: usize) -> bool {
    let is_last = site.is_after_line(at + 1)
        || at + 1 == site.error && site.name(site.kind(at + 1)).is_literal;
    let is_first = at > 0 && site.opens(at - 1);
    site.name(site.kind(at)).is_literal
        && (is_last && !site.starts_line(at) || is_first)
        && !site.opens(at)
}

/// How well a separator that is put in agrees with those nearby that lead to the same state.
fn in_step(site: &Site, at: usize, repair: &Repair) -> f64 {
    let (kind, config) = (repair.meant[0].kind, repair.resume.config);
    if !site.is_separator(at, kind) {
        return 1.0;
    }
    let mut reading = repair.resume;
    let later = core::iter::from_fn(|| match site.reader.advance(&mut reading) {
        (word, true) if word.kind != END => Some((word.kind, reading.config)),
        _ => None,
    });
    let earlier = (0..at).map(|at| (site.kind(at), site.before(at + 1).config));
    let mut odds = 1.0;
    for (other, _) in earlier.chain(later.take(LONGEST_WINDOW)).filter(|step| step.1 == config) {
        if other == kind {
            return IN_STEP;
        } else if site.is_separator(at, other) {
            odds = OUT_OF_STEP;
        }
    }
    odds
}

fn is_doubling(site: &Site, at: usize, repair: &Repair) -> bool {
    let (written, meant) = (site.text(at), site.reader.text(repair.meant[0]));
    written.repeat(2) == meant || meant.repeat(2) == written
}

fn is_attempt(site: &Site, at: usize, kind: u16) -> bool {
    site.reader.fault(&site.steps[at]).is_some_and(|(attempted, _)| attempted == kind)
}

/// How much more the text that is removed reads like words thrown together than like the input.
fn foreignness(habits: &Habits, site: &Site, at: usize, repair: &Repair) -> f64 {
    let words = site
        .words(at..site.steps.len())
        .take_while(|word| word.start() < repair.span.end)
        .take(LONGEST_WINDOW);
    let odds = words.clone().map(|word| match word.kind {
        INVALID => QUOTED_WORD,
        kind if site.name(kind).is_literal => {
            habits.frequency(kind) * FURTHER_TOKEN * FURTHER_TOKEN
        }
        kind => habits.frequency(kind) * FURTHER_TOKEN,
    });
    let as_input = habits.chance(repair.from.before.last, words.map(|word| (word, true)));
    let odds = odds.product::<f64>() / as_input;
    let (before, rest) = site.reader.source.split_at(repair.span.start);
    let (text, after) = rest.split_at(repair.span.len());
    // A line of the language may be stray too, where it was pasted. It then fails at one of its ends.
    let fails_at_end = site.error <= at + 2 || site.word(site.error).start() >= repair.span.end;
    match repair.slip {
        Slip::StrayText if before.trim().is_empty() && after.trim().is_empty() => odds * LINE_BREAK,
        Slip::StrayText if !site.starts_line(at) || text.contains('\n') || !fails_at_end => odds,
        _ => odds.max(FURTHER_TOKEN),
    }
}

/// How well the text after some that is removed goes with the text before it.
fn seam(habits: &Habits, site: &Site, repair: &Repair) -> f64 {
    let (next, _) = site.reader.advance(&mut { repair.resume });
    let chance = habits.chance(repair.from.before.last, [(next, true)].into_iter());
    chance / habits.frequency(next.kind)
}

/// Both sides cover the same bytes, up to two tokens after they are lexed alike again.
fn resemblance(habits: &Habits, site: &Site, at: usize, repair: &Repair) -> f64 {
    let resumes = repair.resume.spot.offset();
    let mut next =
        (at..site.last()).find(|&at| site.word(at).start() >= resumes).unwrap_or(site.last());
    if matches!(repair.slip, Slip::Quotes(_)) {
        let is_end = |&at: &usize| site.is_after_line(at) || at >= next + LONGEST_WINDOW;
        next = (next..site.last()).find(is_end).unwrap_or(site.last());
    }
    let written = site.words(at..(next + 2).min(site.steps.len()));
    let end = written.clone().last().map_or(resumes, Word::end);
    let (mut meant, mut reading) = (repair.meant.clone(), repair.resume);
    for _ in 0..2 * LONGEST_WINDOW {
        let (word, _) = site.reader.advance(&mut reading);
        meant.push(word);
        if word.end() >= end {
            break;
        }
    }
    let context = repair.from.before.last;
    let as_written = habits.chance(context, written.clone().map(|word| (word, true)));
    let as_meant = spacings(repair, &meant).map(|words| habits.chance(context, words.into_iter()));
    let (skipped, from) =
        if matches!(repair.slip, Slip::Quotes(_)) { (0, 0) } else { (repair.meant.len(), resumes) };
    let (meant, written) =
        (meant.into_iter().skip(skipped), written.filter(|word| word.start() >= from));
    let is_relexed = !meant.clone().map(Word::span).eq(written.clone().map(Word::span));
    let text = if is_relexed { prose(site, meant, written) } else { 1.0 };
    text * as_meant[0].max(as_meant[1]) / as_written
}

/// The gap at an insertion was meant before it or after it, and either gap at a removal may be the
/// one that was meant. Each word comes with whether its gap is known.
fn spacings(repair: &Repair, meant: &[Word]) -> [Vec<(Word, bool)>; 2] {
    let known = Vec::from_iter(meant.iter().map(|&word| (word, word.origin != Origin::Inserted)));
    let (mut other, next) = (known.clone(), repair.meant.len());
    match repair.shape() {
        (0, 1..) if repair.edits_tokens() => {
            (other[0].0.gap, other[0].1) = (meant[next].gap, true);
            other[next].1 = false;
        }
        (1.., 0) if meant[0].gap != Gap::Break => other[0].0.gap = repair.from.word.gap,
        _ => {}
    }
    [known, other]
}

/// The chance of the text of the names and strings of one reading, beside that in another's.
fn prose(
    site: &Site,
    meant: impl Iterator<Item = Word>,
    written: impl Iterator<Item = Word>,
) -> f64 {
    let count = |(words, symbols): (isize, isize), (word, sign): (Word, isize)| {
        let text = &site.reader.source[word.span()];
        if site.name(word.kind).is_literal {
            return (words, symbols);
        }
        let text = text.get(..LONGEST_LINE).unwrap_or(text);
        let text = text.strip_prefix(is_quote).unwrap_or(text);
        let text = text.strip_suffix(is_quote).unwrap_or(text);
        let own =
            text.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()).count();
        let marks = text
            .chars()
            .filter(|&c| !c.is_alphanumeric() && c != '_' && !c.is_whitespace())
            .count();
        (words + sign * own.saturating_sub(1) as isize, symbols + sign * marks as isize)
    };
    let both = meant.map(|word| (word, 1)).chain(written.map(|word| (word, -1)));
    let (words, symbols) = both.fold((0, 0), count);
    let signed = |odds: f64, count: isize| {
        power(if count < 0 { 1.0 / odds } else { odds }, count.unsigned_abs().min(LONGEST_WINDOW))
    };
    signed(QUOTED_WORD, words) * signed(QUOTED_SYMBOL, symbols)
}
