//! Recognises the start of a rule, such as `[12] name ::=`.

use std::ops::Range;

/// The rule of W3C grammar files that says what is skipped.
pub(super) const PASS: &str = "@pass";

const ACCENTS: Range<char> = '\u{300}'..'\u{370}';
const PRIMES: [char; 3] = ['\'', '′', '’'];

/// Longer ones are not looked for, so that looking at every line stays linear.
const MAX_HEAD: usize = 1000;

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Head {
    pub name: String,
    /// Where the name stands, counted from the start of the head.
    pub place: Range<usize>,
    pub numbered: bool,
    pub in_angles: bool,
    pub define: &'static str,
    pub length: usize,
}

pub(super) fn parse(text: &str, defines: &[&'static str], several_words: bool) -> Option<Head> {
    let end = (0..=text.len().min(MAX_HEAD)).rev().find(|&end| text.is_char_boundary(end))?;
    let text = &text[..end];
    let unnumbered = after_number(text);
    let rest = unnumbered.unwrap_or(text);
    let start = text.len() - rest.len();
    let angled = angled(rest);
    let is_pass = rest.starts_with(PASS);
    let length = match angled {
        _ if is_pass => PASS.len(),
        Some(length) => length,
        None if several_words => words(rest),
        None => word(rest),
    };
    let after = skip_comments(&rest[length..]);
    let define = defines
        .iter()
        .copied()
        .find(|define| after.starts_with(define))
        .or(is_pass.then_some(""))?;
    (length > 0).then(|| Head {
        name: name(&rest[..length]),
        place: start..start + length,
        numbered: unnumbered.is_some(),
        in_angles: angled.is_some(),
        define,
        length: text.len() - after.len() + define.len(),
    })
}

/// The name without angle brackets, and with ASCII blanks and primes.
pub(super) fn name(written: &str) -> String {
    let inner = angled(written).map_or(written, |_| written.trim_matches(['<', '>', '⟨', '⟩']));
    inner.split_whitespace().collect::<Vec<_>>().join(" ").replace(PRIMES, "'")
}

/// The length of the name at the start of `text`: `a_b`, `a-b` or `E'`.
pub(super) fn word(text: &str) -> usize {
    let is_part = |c: char| c.is_alphanumeric() || c == '_' || ACCENTS.contains(&c);
    if !text.starts_with(|c: char| c.is_alphabetic() || c == '_') {
        return 0;
    }
    let mut rest = text.trim_start_matches(is_part);
    while let Some(next) = rest.strip_prefix('-').filter(|next| next.starts_with(is_part)) {
        rest = next.trim_start_matches(is_part);
    }
    // In `a'b'` the quote opens a literal.
    let primed = rest.trim_start_matches(PRIMES);
    let ends_here = primed.chars().next().is_none_or(|c| c.is_whitespace() || "-→=:".contains(c));
    let closes_later = primed.chars().take(3).any(|c| PRIMES.contains(&c))
        && !primed.starts_with(char::is_whitespace);
    text.len() - if ends_here && !closes_later { primed.len() } else { rest.len() }
}

/// The length of the words on one line at the start of `text`.
fn words(text: &str) -> usize {
    let mut length = word(text);
    loop {
        let next = text[length..].trim_start_matches(|c: char| c.is_whitespace() && c != '\n');
        let digits = next.len() - next.trim_start_matches(|c: char| c.is_ascii_digit()).len();
        match word(next).max(digits) {
            more if more > 0 && length > 0 => length = text.len() - next.len() + more,
            _ => return length,
        }
    }
}

/// The length of the `<name>` at the start of `text`.
pub(super) fn angled(text: &str) -> Option<usize> {
    let inner =
        text.strip_prefix(['<', '⟨']).filter(|inner| inner.starts_with(char::is_alphanumeric))?;
    let rest =
        inner.trim_start_matches(|c: char| c.is_alphanumeric() || " \u{a0}_-./'′’:".contains(c));
    Some(text.len() - rest.strip_prefix(['>', '⟩'])?.len())
}

/// Skips `[12]`, `[139s]`, `(3)`, `3.` or `3)`.
fn after_number(text: &str) -> Option<&str> {
    let digits = text.trim_start_matches(['[', '(']).trim_start_matches(' ');
    if !digits.starts_with(|c: char| c.is_ascii_digit()) {
        return None;
    }
    let rest = digits.trim_start_matches(|c: char| c.is_ascii_alphanumeric() || c == '.');
    let rest = rest.trim_start_matches(' ').strip_prefix([']', ')']).unwrap_or(rest);
    // Only a plain `[12]` may have the line to itself, as it does when a table is copied.
    let may_stand_alone = text.starts_with('[') && !digits.starts_with('0');
    Some(rest.trim_start_matches(|c: char| c.is_whitespace() && (c != '\n' || may_stand_alone)))
}

fn skip_comments(mut text: &str) -> &str {
    while let Some((_, rest)) =
        text.trim_start().strip_prefix("(*").and_then(|rest| rest.split_once("*)"))
    {
        text = rest;
    }
    text.trim_start()
}
