//! How likely it is that a repair restores what the author meant: how often people make its kind
//! of slip, times how much more the repaired tokens resemble the rest of the same input.

use alloc::vec::Vec;

use super::conventions::is_quote;
use super::ngrams::NgramModel;
use super::reader::ParseState;
use super::repair::{Misquote, Repair, Slip};
use super::spelling::is_blank;
use super::token::{Gap, Origin, Token};
use super::tuning::odds::*;
use super::tuning::{LONGEST_LINE, LONGEST_WINDOW, power};
use super::window::Window;
use crate::lex::tokens::{END, INVALID};
use crate::recogniser::Lookahead;

/// The odds of a repair that starts at the token `at`. `is_habit` tells whether it has been made
/// several times before.
pub(super) fn odds(
    model: &NgramModel,
    window: &Window,
    at: usize,
    repair: &Repair,
    is_habit: bool,
) -> f64 {
    let mut resemblance = match repair.slip {
        Slip::Comment(_) | Slip::OpenComment | Slip::StrayText => {
            join_odds(model, window, repair) * foreignness(model, window, at, repair)
        }
        Slip::Conflict | Slip::ConflictMarker | Slip::Indentation | Slip::Gap => 1.0,
        _ => with_grammar_prior(model, window, repair, resemblance(model, window, at, repair)),
    };
    // An author who always makes a slip leaves no correct example for its repair to resemble.
    let mends_separator = match (&repair.removed[..], &repair.meant[..], repair.back) {
        ([], [token], Some(0)) | ([token], [], Some(1)) => window.is_separator(at, token.kind),
        ([], [token], Some(_)) => window.starts_line(at) && window.is_separator(at, token.kind),
        ([token], [], Some(_)) => window.starts_line(at + 1) && window.is_separator(at, token.kind),
        _ => false,
    };
    if is_habit || mends_separator || matches!(repair.slip, Slip::Lookalike | Slip::Misspelt) {
        // Of two such repairs, the one with the commoner separator wins.
        let config = repair.from.before.config;
        let separator =
            repair.inserted().find(|&kind| window.reader.is_main_separator(config, kind));
        resemblance = resemblance.max(1.0 + separator.map_or(0.0, |kind| model.frequency(kind)));
    }
    let unnoticed = match repair.slip {
        _ if window.is_suspect => FAR_BACK,
        Slip::Comment(_) | Slip::Conflict | Slip::Quotes(_) => 1.0,
        _ if mends_separator => power(UNNOTICED, (window.error - at).min(1)),
        _ => power(UNNOTICED, window.error - at).max(FAR_BACK),
    };
    slip(model, window, at, repair) * resemblance * unnoticed
}

/// Raises `resemblance` where the grammar expects the inserted token, however rare that is in the
/// input: where it closes a bracket, or where few other tokens can stand.
fn with_grammar_prior(
    model: &NgramModel,
    window: &Window,
    repair: &Repair,
    resemblance: f64,
) -> f64 {
    // The token that the repair is about, and whether it is all that is put in.
    let (kind, is_whole) = match (repair.slip, &repair.meant[..]) {
        (Slip::ClosingTag, [_, closer, _]) => (closer.kind, true),
        (_, [first, rest @ ..]) if repair.edits_tokens() && repair.removed.len() <= 1 => {
            (first.kind, rest.is_empty() && repair.back == Some(0))
        }
        _ => return resemblance,
    };
    let closes = window.reader.tables.is_closer(kind)
        && window.reader.closes_bracket(repair.from.before.config, repair.resume.config);
    let chance = match closes {
        true => CLOSER_IS_NEXT,
        false if is_whole && repair.meant.len() == 1 => {
            CLOSER_IS_NEXT / window.reader.expected_count(repair.from.before.config).max(1) as f64
        }
        false => 0.0,
    };
    let least = if closes && is_whole { CLOSER_IS_NEXT } else { 0.0 };
    (resemblance * (chance / model.frequency(kind)).max(1.0)).max(least)
}

/// How often people make this slip.
fn slip(model: &NgramModel, window: &Window, at: usize, repair: &Repair) -> f64 {
    let resumes = at + repair.removed.len();
    let breaks = (at + 1..resumes).filter(|&at| window.starts_line(at)).count();
    let source = window.reader.source;
    match repair.slip {
        Slip::Tokens => tokens(model, window, at, repair) * power(LINE_BREAK, breaks),
        Slip::ClosingTag => {
            let place = if window.is_after_line(at) { AT_LINE_END } else { 1.0 };
            LOST_CLOSER * place * power(FURTHER_TOKEN, 2)
        }
        // Where a language has both, people mix up a symbol and its double.
        Slip::Lookalike if is_doubling(window, at, repair) => DOUBLING,
        Slip::Repeated if at < window.error && window.opens(at) => LOOKALIKE * BEGUN,
        Slip::Repeated if !window.name(window.kind(at)).is_literal => LOOKALIKE * STRAY_WORD,
        Slip::Repeated | Slip::Lookalike => LOOKALIKE,
        Slip::Gap => LOST_GAP,
        Slip::Quotes(Misquote::Surplus) => {
            let is_doubled = source[..repair.span.start].ends_with(is_quote)
                || source[repair.span.end..].starts_with(is_quote);
            if is_doubled { LOST_QUOTE } else { STRAY_TOKEN * QUOTED_SYMBOL * ODD_QUOTE }
        }
        // Short words are near each other by chance.
        Slip::Misspelt if repair.span.len() < 2 => LOOKALIKE,
        Slip::Misspelt | Slip::Comment(_) | Slip::Conflict | Slip::ConflictMarker => DISTINCTIVE,
        Slip::Swapped => SWAP * power(LINE_BREAK, breaks),
        // A quote that touches a word more often ends a string than begins one.
        Slip::Quotes(Misquote::Unclosed)
            if source[..repair.span.start].ends_with(char::is_alphanumeric) =>
        {
            LOST_QUOTE * QUOTED_SYMBOL
        }
        Slip::Quotes(Misquote::Misplaced) => LOST_QUOTE * CONSISTENT,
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
            let whole = if window.starts_line(at) { 1.0 } else { FURTHER_TOKEN };
            STRAY_TEXT * whole * power(FURTHER_LINE, lines)
        }
    }
}

/// The odds of a slip that leaves out, adds or replaces tokens.
fn tokens(model: &NgramModel, window: &Window, at: usize, repair: &Repair) -> f64 {
    let (tables, (removed, inserted)) = (window.reader.tables, repair.shape());
    let (written, first) = (window.kind(at), repair.inserted().next().unwrap_or(END));
    let odds = match (removed, inserted) {
        (0, _) => loss(window, at, repair),
        (1, 0) if tables.is_closer(written) => return SURPLUS_CLOSER,
        (1, 0) if is_loose(window, at) && window.is_separator(at, written) => {
            return SURPLUS_SEPARATOR;
        }
        (1, 0) if is_loose(window, at) && at < window.error => return DANGLING,
        (1, 1) if tables.is_closer(written) && tables.is_closer(first) => return WRONG_CLOSER,
        (1, 1) if written == INVALID && is_attempt(window, at, first) => {
            return ODD_QUOTE * FURTHER_TOKEN;
        }
        (_, 0) if window.text(at).contains(char::is_alphanumeric) => STRAY_TOKEN * STRAY_WORD,
        (_, 0) if is_blank(window.text(at)) => STRAY_TOKEN * LINE_BREAK,
        (_, 0) => STRAY_TOKEN,
        _ if repair.edit.is_none() => WRONG_TOKEN * LOST_WORD,
        (1, 1) if tables.is_closer(written) => WRONG_TOKEN * STRAY_WORD,
        (1, 1)
            if window.starts_line(at)
                && window.is_after_line(at + 1)
                && !window.name(written).is_literal =>
        {
            WRONG_TOKEN * STRAY_WORD * LINE_BREAK
        }
        _ if !window.name(written).is_literal && written != INVALID => WRONG_TOKEN * STRAY_WORD,
        _ => WRONG_TOKEN,
    };
    // An opener that the parser has taken is hardly ever the slip.
    let begun = if (at..(window.error + usize::from(window.is_suspect)).min(at + removed))
        .any(|at| window.opens(at))
    {
        BEGUN
    } else {
        1.0
    };
    let strays = repair.removed_kinds().map(|kind| model.frequency(kind)).product::<f64>();
    let further = power(FURTHER_STRAY, removed.saturating_sub(1))
        * power(FURTHER_TOKEN, inserted.saturating_sub(1));
    let consistency = if inserted == 1 { consistency(window, at, repair) } else { 1.0 };
    odds * begun * strays * further * consistency
}

/// The odds of leaving out the first token that the repair inserts.
fn loss(window: &Window, at: usize, repair: &Repair) -> f64 {
    let (kind, ends_line) = (repair.meant[0].kind, window.is_after_line(at));
    let (before, is_closer) = (window.before(at).config, window.reader.tables.is_closer(kind));
    let closes = || {
        let after = window.reader.recogniser.borrow_mut().take(before, Lookahead::of(kind));
        after.is_some_and(|after| window.reader.closes_bracket(before, after))
    };
    let role = match window.name(kind).is_literal {
        true if repair.edit.is_some() && is_closer && closes() => LOST_CLOSER,
        _ if repair.meant.len() > 1 => LOST_WORD,
        true if window.is_separator(at, kind) => LOST_SEPARATOR,
        true => LOST_TOKEN,
        false => LOST_WORD,
    };
    // If a bracket spans lines, its closer belongs between two lines, and the second is not
    // indented.
    let bracket = &window.before(at).bracket;
    let has_lines = bracket.last_line.is_some() && is_closer;
    role * match ends_line {
        true if has_lines && window.token(at).margin > Some(bracket.opener_margin) => BAD_INDENT,
        true => AT_LINE_END,
        false if has_lines => 1.0 / AT_LINE_END,
        false => 1.0,
    }
}

/// Whether the token is a literal such as an operator or a separator, with no operand on one side.
fn is_loose(window: &Window, at: usize) -> bool {
    let is_last = window.is_after_line(at + 1)
        || at + 1 == window.error && window.name(window.kind(at + 1)).is_literal;
    let is_first = at > 0 && window.opens(at - 1);
    window.name(window.kind(at)).is_literal
        && (is_last && !window.starts_line(at) || is_first)
        && !window.opens(at)
}

/// Whether an inserted separator is the one that the same list has elsewhere, as a factor of its
/// odds.
fn consistency(window: &Window, at: usize, repair: &Repair) -> f64 {
    let (kind, config) = (repair.meant[0].kind, repair.resume.config);
    if !window.is_separator(at, kind) {
        return 1.0;
    }
    let (mut state, mut position) = (config, repair.resume.position);
    let later = core::iter::from_fn(|| {
        let token = window.reader.lex(state, &mut position);
        state = window.reader.after(state, token).filter(|_| token.kind != END)?;
        Some((token.kind, state))
    });
    let earlier = (0..at).map(|at| (window.kind(at), window.before(at + 1).config));
    let mut odds = 1.0;
    for (other, _) in earlier.chain(later.take(LONGEST_WINDOW)).filter(|step| step.1 == config) {
        if other == kind {
            return CONSISTENT;
        } else if window.is_separator(at, other) {
            odds = INCONSISTENT;
        }
    }
    odds
}

fn is_doubling(window: &Window, at: usize, repair: &Repair) -> bool {
    let (written, meant) = (window.text(at), window.reader.text(repair.meant[0]));
    written.repeat(2) == meant || meant.repeat(2) == written
}

fn is_attempt(window: &Window, at: usize, kind: u16) -> bool {
    window.reader.fault(&window.steps[at]).is_some_and(|(attempted, _)| attempted == kind)
}

/// How much likelier the removed text is as a random sequence of tokens than under the model.
fn foreignness(model: &NgramModel, window: &Window, at: usize, repair: &Repair) -> f64 {
    let words = window
        .tokens(at..window.steps.len())
        .take_while(|token| token.start() < repair.span.end)
        .take(LONGEST_WINDOW);
    let odds = words.clone().map(|token| match token.kind {
        INVALID => QUOTED_WORD,
        kind if window.name(kind).is_literal => {
            model.frequency(kind) * FURTHER_TOKEN * FURTHER_TOKEN
        }
        kind => model.frequency(kind) * FURTHER_TOKEN,
    });
    let as_input = model.chance(repair.from.before.last, words);
    let odds = odds.product::<f64>() / as_input;
    let (before, rest) = window.reader.source.split_at(repair.span.start);
    let (text, after) = rest.split_at(repair.span.len());
    // A line of correct code can be stray too, if it was pasted in the wrong place. The error then
    // lies at one of its ends.
    let fails_at_end =
        window.error <= at + 2 || window.token(window.error).start() >= repair.span.end;
    match repair.slip {
        Slip::StrayText if is_blank(before) && is_blank(after) => odds * LINE_BREAK,
        Slip::StrayText if !window.starts_line(at) || text.contains('\n') || !fails_at_end => odds,
        _ => odds.max(FURTHER_TOKEN),
    }
}

/// How well the token after a removed text follows the tokens before it.
fn join_odds(model: &NgramModel, window: &Window, repair: &Repair) -> f64 {
    let (next, _) = window.reader.advance(&mut { repair.resume });
    let chance = model.chance(repair.from.before.last, [next].into_iter());
    chance / model.frequency(next.kind)
}

/// How much likelier the model finds the repaired tokens than the written ones. Both cover the same
/// bytes, up to two tokens after they are lexed alike again.
fn resemblance(model: &NgramModel, window: &Window, at: usize, repair: &Repair) -> f64 {
    let resumes = repair.resume.position.offset();
    let mut next = (at..window.last())
        .find(|&at| window.token(at).start() >= resumes)
        .unwrap_or(window.last());
    if matches!(repair.slip, Slip::Quotes(_)) {
        let is_end = |&at: &usize| window.is_after_line(at) || at >= next + LONGEST_WINDOW;
        next = (next..window.last()).find(is_end).unwrap_or(window.last());
    }
    let written = window.tokens(at..(next + 2).min(window.steps.len()));
    let end = written.clone().last().map_or(resumes, Token::end);
    let mut meant = Vec::with_capacity(repair.meant.len() + 4);
    meant.extend_from_slice(&repair.meant);
    let as_written = model.chance(repair.from.before.last, written.clone());
    // Most edits leave the tokens after them as they are.
    if !window.reader.lexer_has_state
        && repair.resume.position == window.before(next).position
        && repair.edits_tokens()
    {
        for token in written.skip(next - at) {
            meant.push(token);
            if token.end() >= end {
                break;
            }
        }
        return chance_as_meant(model, repair, &meant) / as_written;
    }
    let ParseState { mut config, mut position, .. } = repair.resume;
    for _ in 0..2 * LONGEST_WINDOW {
        let token = window.reader.lex(config, &mut position);
        if window.reader.lexer_has_state {
            config = window.reader.after(config, token).unwrap_or(config);
        }
        meant.push(token);
        if token.end() >= end {
            break;
        }
    }
    let as_meant = chance_as_meant(model, repair, &meant);
    let (skipped, from) =
        if matches!(repair.slip, Slip::Quotes(_)) { (0, 0) } else { (repair.meant.len(), resumes) };
    let (meant, written) =
        (meant.into_iter().skip(skipped), written.filter(|token| token.start() >= from));
    let is_relexed = !meant.clone().map(Token::span).eq(written.clone().map(Token::span));
    let text = if is_relexed { contents_odds(window, meant, written) } else { 1.0 };
    text * as_meant / as_written
}

/// The chance of the repaired tokens, in the likelier of the two ways that they may have been spaced.
/// The gap at an insertion was meant before it or after it, and either gap at a removal may have been
/// meant.
fn chance_as_meant(model: &NgramModel, repair: &Repair, meant: &[Token]) -> f64 {
    let ([earlier, last], next) = (repair.from.before.last, repair.meant.len());
    let (mut run, mut chances) = ([END, earlier, last], [1.0; 2]);
    for (index, token) in meant.iter().enumerate() {
        run = [run[1], run[2], token.kind];
        let known = (token.origin != Origin::Inserted).then_some(token.gap);
        let other = match repair.shape() {
            (0, 1..) if repair.edits_tokens() && index == 0 => Some(meant[next].gap),
            (0, 1..) if repair.edits_tokens() && index == next => None,
            (1.., 0) if index == 0 && token.gap != Gap::Break => {
                known.and(Some(repair.from.token.gap))
            }
            _ => known,
        };
        let spaced = |gap: Option<Gap>| gap.map_or(1.0, |gap| model.gap(run[1], gap, token.kind));
        let (kind, gap) = (model.kind_chance(run), spaced(known));
        chances[0] *= kind * gap;
        chances[1] *= kind * if other == known { gap } else { spaced(other) };
    }
    chances[0].max(chances[1])
}

/// Where an edit moves a quote, text moves into or out of a string. This is how much likelier the
/// contents of the `meant` tokens are than those of the `written` ones.
fn contents_odds(
    window: &Window,
    meant: impl Iterator<Item = Token>,
    written: impl Iterator<Item = Token>,
) -> f64 {
    let count = |(words, symbols): (isize, isize), (token, sign): (Token, isize)| {
        let text = &window.reader.source[token.span()];
        if window.name(token.kind).is_literal {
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
    let both = meant.map(|token| (token, 1)).chain(written.map(|token| (token, -1)));
    let (words, symbols) = both.fold((0, 0), count);
    let signed = |odds: f64, count: isize| {
        power(if count < 0 { 1.0 / odds } else { odds }, count.unsigned_abs().min(LONGEST_WINDOW))
    };
    signed(QUOTED_WORD, words) * signed(QUOTED_SYMBOL, symbols)
}
