//! What the text of a literal or a set means. Code points are numbers, as they may be surrogates.

use regex_syntax::hir::{ClassUnicode, ClassUnicodeRange};

use super::properties;
use crate::diagnostic::Diagnostic;
use crate::notation::syntax::{bad_range, code_points};
use crate::source::Span;

type Read<T> = Result<T, Box<Diagnostic>>;

/// The code points of a literal, which is `written` with its quotes.
pub(super) fn codes(written: &str, span: Span) -> Read<Vec<u32>> {
    let mut rest = &written[1..written.len() - 1];
    let mut codes: Vec<u32> = Vec::new();
    while !rest.is_empty() {
        let code = character(&mut rest, "'", span)?;
        match (codes.last_mut(), code) {
            (Some(high @ 0xD800..0xDC00), 0xDC00..0xE000) => {
                *high = 0x10000 + ((*high - 0xD800) << 10) + (code - 0xDC00);
            }
            _ => codes.push(code),
        }
    }
    if codes.is_empty() {
        return Err(Diagnostic::error(span, "a literal cannot be empty").into());
    }
    Ok(codes)
}

/// `written` has its brackets. A `-` is itself unless it stands between two characters.
pub(super) fn set(written: &str, span: Span, ignores_case: bool) -> Read<ClassUnicode> {
    let mut rest = &written[1..written.len() - 1];
    let mut class = ClassUnicode::empty();
    while !rest.is_empty() {
        if rest.starts_with(r"\p{") || rest.starts_with(r"\P{") {
            class.union(&property(&mut rest, span)?);
            continue;
        }
        let first = character(&mut rest, "]-", span)?;
        let mut last = first;
        if let Some(end) = rest.strip_prefix('-').filter(|end| !end.is_empty()) {
            rest = end;
            last = character(&mut rest, "]-", span)?;
        }
        if first > last {
            return Err(bad_range(span).into());
        }
        class.union(&range(first, last, ignores_case));
    }
    Ok(class)
}

/// ANTLR folds the case of a range by its two ends, and only if they agree.
pub(super) fn range(first: u32, last: u32, ignores_case: bool) -> ClassUnicode {
    let (lower, upper) = (cases(first), cases(last));
    let (lower, upper) = ((lower.0, upper.0), (lower.1, upper.1));
    let is_mixed = (lower.0 == first) != (lower.1 == last);
    let length = |(first, last): (u32, u32)| last.wrapping_sub(first);
    if !ignores_case || is_mixed || length(lower) != length(upper) {
        return code_points(first, last);
    }
    let mut class = code_points(lower.0, lower.1);
    class.union(&code_points(upper.0, upper.1));
    class
}

pub(super) fn negate(class: &mut ClassUnicode) {
    // `regex-syntax` would make a range of the two ends of the surrogates, if they are not joined.
    let has = |c| class.iter().any(|range| (range.start()..=range.end()).contains(&c));
    if has('\u{D7FF}') && has('\u{E000}') {
        class.push(ClassUnicodeRange::new('\u{D7FF}', '\u{E000}'));
    }
    class.negate();
}

/// The code point in lower case, and in upper case.
fn cases(code: u32) -> (u32, u32) {
    let Some(letter) = char::from_u32(code) else { return (code, code) };
    let single = |text: String| text.parse::<char>().map_or(code, u32::from);
    (single(letter.to_lowercase().collect()), single(letter.to_uppercase().collect()))
}

/// Takes one character or escape. A backslash may stand before itself and those in `special`.
fn character(rest: &mut &str, special: &str, span: Span) -> Read<u32> {
    let mut chars = rest.chars();
    let first = chars.next().unwrap_or_default();
    let code = match (first == '\\').then(|| chars.next().unwrap_or_default()) {
        None => Some(first.into()),
        Some('n') => Some(0xA),
        Some('r') => Some(0xD),
        Some('t') => Some(0x9),
        Some('b') => Some(0x8),
        Some('f') => Some(0xC),
        Some('u') => {
            let text = chars.as_str();
            let braced = text.strip_prefix('{').and_then(|inner| inner.split_once('}'));
            let (digits, after) = braced.or(text.split_at_checked(4)).unwrap_or_default();
            chars = after.chars();
            let code = u32::from_str_radix(digits, 16).ok();
            code.filter(|&code| code <= char::MAX.into() && !digits.starts_with('+'))
        }
        Some(escaped) => (escaped == '\\' || special.contains(escaped)).then_some(escaped.into()),
    };
    let escape: String = rest.chars().take(2).collect();
    *rest = chars.as_str();
    code.ok_or_else(|| {
        let own: String = special.chars().map(|c| format!(" \\{c}")).collect();
        let help = format!(r"the escapes here are \n \r \t \b \f \\{own} \u00E9 and \u{{10FFFF}}");
        Diagnostic::error(span, format!("invalid escape `{escape}`")).help(help).into()
    })
}

/// Takes `\p{Name}` or `\P{Name}`.
fn property(rest: &mut &str, span: Span) -> Read<ClassUnicode> {
    let is_negated = rest.starts_with(r"\P");
    let (name, after) = rest[3..].split_once('}').unwrap_or((&rest[3..], ""));
    *rest = after;
    let mut class = properties::named(name).ok_or_else(|| {
        Diagnostic::error(span, format!("unknown Unicode property `{name}`"))
            .note("categories, scripts, binary properties and the common blocks are known")
            .help("replace the rule in an including file, with the range of the characters")
    })?;
    if is_negated {
        negate(&mut class);
    }
    Ok(class)
}
