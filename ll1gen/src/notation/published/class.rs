//! W3C character classes, such as `[^<>#x00-#x20]`.

use regex_syntax::hir::ClassUnicode;

use super::dialect;
use crate::notation::syntax::code_points;

/// The value and the length of the `#x20` at the start of `text`.
pub(super) fn code_point(text: &str) -> Option<(u32, usize)> {
    let digits = text.strip_prefix("#x")?;
    let count = digits.bytes().take_while(u8::is_ascii_hexdigit).count();
    Some((u32::from_str_radix(&digits[..count], 16).ok()?, count + 2))
}

/// The length of the class at the start of `line`, with its brackets.
pub(super) fn length(line: &str, escapes: bool) -> Option<usize> {
    let start = if line.starts_with("[^") { 2 } else { 1 };
    let (mut at, last) = (start, line.rfind(']')?);
    while at <= last {
        if line[at..].starts_with(']') && at > start {
            return Some(at + 1);
        }
        at += member(&line[at..], escapes).1;
    }
    None
}

/// `inner` is what stands between the brackets. `None` if a range runs backwards.
pub(super) fn parse(inner: &str, escapes: bool) -> Option<ClassUnicode> {
    let negated = inner.strip_prefix('^');
    let mut rest = negated.unwrap_or(inner);
    let mut class = ClassUnicode::empty();
    while !rest.is_empty() {
        let (first, length) = member(rest, escapes);
        rest = &rest[length..];
        let mut last = first;
        if let Some(end) = rest.strip_prefix('-').filter(|end| !end.is_empty()) {
            let (code, length) = member(end, escapes);
            (last, rest) = (code, &end[length..]);
        }
        if first > last {
            return None;
        }
        class.union(&code_points(first, last));
    }
    if negated.is_some() {
        class.negate();
    }
    Some(class)
}

/// The value and the length of the first character of `text`, which is not empty.
fn member(text: &str, escapes: bool) -> (u32, usize) {
    let mut chars = text.chars();
    let first = chars.next().unwrap_or_default();
    let escape = chars.next().filter(|_| escapes && first == '\\').and_then(dialect::escaped);
    let plain = if first == '\u{a0}' { ' ' } else { first };
    code_point(text).or(escape.map(|c| (c.into(), 2))).unwrap_or((plain.into(), first.len_utf8()))
}

/// Whether `[inner]` makes more sense as an option than as a class.
pub(super) fn looks_like_option(inner: &str, is_rule: impl Fn(&str) -> bool) -> bool {
    let is_quoted = |word: &str| {
        let pairs = [('"', '"'), ('\'', '\''), ('‘', '’'), ('“', '”')];
        word.chars().count() > 2
            && pairs.iter().any(|&(open, close)| word.starts_with(open) && word.ends_with(close))
    };
    let mut words = inner.split(|c: char| c.is_whitespace() || "|()[".contains(c));
    !inner.starts_with('^')
        && words.any(|word| {
            is_quoted(word) || word.len() > 2 && is_rule(word.trim_end_matches(['*', '+']))
        })
}

/// Whether `[inner]` makes no sense as an option.
pub(super) fn looks_like_class(inner: &str) -> bool {
    let has_range = inner.as_bytes().windows(3).any(|three| {
        matches!(three, b"a-z" | b"A-Z" | b"a-f" | b"A-F" | [b'0' | b'1', b'-', b'1'..=b'9'])
    });
    inner.starts_with('^') || inner.contains("#x") || has_range && !inner.contains(' ')
}
