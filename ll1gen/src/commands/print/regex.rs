//! Regular expressions, as text that reads back.

use std::sync::LazyLock;

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind, Look, Repetition};

use crate::grammar::look::LookAround;

/// Large classes, which are written by name and not as hundreds of ranges.
const NAMED_CLASSES: [&str; 10] = [
    r"\w",
    r"\p{XID_Continue}",
    r"\p{Alphabetic}",
    r"\p{XID_Start}",
    r"\p{L}",
    r"\p{Lu}",
    r"\p{Ll}",
    r"\p{N}",
    r"\d",
    r"\s",
];

/// How tightly a regular expression binds.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Binding {
    Choice,
    Sequence,
    Repetition,
    Atom,
}

/// With its slashes.
pub(super) fn regex_text(hir: &Hir) -> String {
    format!("/{}/", regex(hir, Binding::Choice))
}

/// A pattern, with its slashes, that matches just this text.
pub(super) fn literal_pattern(text: &str, ignores_case: bool) -> String {
    let flags = match text.is_ascii() {
        _ if !ignores_case => "",
        // With Unicode's cases, the Kelvin sign would stand for `k`.
        true => "(?i-u)",
        false => "(?i)",
    };
    format!("/{flags}{}/", literal(text))
}

/// In parentheses if it is empty, or binds less tightly than `least`.
fn regex(hir: &Hir, least: Binding) -> String {
    let joined = |parts: &[Hir], binding, separator| {
        let parts: Vec<_> = parts.iter().map(|part| regex(part, binding)).collect();
        (parts.join(separator), binding)
    };
    let (text, binding) = match hir.kind() {
        HirKind::Empty => ("()".to_owned(), Binding::Atom),
        HirKind::Look(look) => (anchor(*look).to_owned(), Binding::Repetition),
        HirKind::Literal(bytes) => {
            let text = String::from_utf8_lossy(&bytes.0);
            let binding = if text.chars().count() == 1 { Binding::Atom } else { Binding::Sequence };
            (literal(&text), binding)
        }
        HirKind::Class(Class::Unicode(class)) => (class_text(class), Binding::Atom),
        HirKind::Class(Class::Bytes(class)) => {
            let class = class.to_unicode_class().unwrap_or_else(ClassUnicode::empty);
            (class_text(&class), Binding::Atom)
        }
        HirKind::Repetition(repetition) => (repeated(repetition), Binding::Repetition),
        HirKind::Capture(capture) => match LookAround::of(hir) {
            Some(it) => {
                (format!("({}{})", it.mark, regex(it.sought, Binding::Choice)), Binding::Atom)
            }
            None => return regex(&capture.sub, least),
        },
        HirKind::Concat(parts) => joined(parts, Binding::Sequence, ""),
        HirKind::Alternation(parts) => joined(parts, Binding::Choice, "|"),
    };
    if binding < least { format!("({text})") } else { text }
}

fn anchor(look: Look) -> &'static str {
    match look {
        Look::Start => r"\A",
        Look::End => r"\z",
        Look::StartLF | Look::StartCRLF => "^",
        Look::EndLF | Look::EndCRLF => "$",
        Look::WordUnicode => r"\b",
        Look::WordUnicodeNegate => r"\B",
        Look::WordStartUnicode => r"\b{start}",
        Look::WordEndUnicode => r"\b{end}",
        Look::WordStartHalfUnicode => r"\b{start-half}",
        Look::WordEndHalfUnicode => r"\b{end-half}",
        Look::WordAscii => r"(?-u:\b)",
        Look::WordAsciiNegate => r"(?-u:\B)",
        Look::WordStartAscii => r"(?-u:\b{start})",
        Look::WordEndAscii => r"(?-u:\b{end})",
        Look::WordStartHalfAscii => r"(?-u:\b{start-half})",
        Look::WordEndHalfAscii => r"(?-u:\b{end-half})",
    }
}

fn repeated(Repetition { min, max, greedy, sub }: &Repetition) -> String {
    let suffix = match (*min, *max) {
        (0, None) => "*".to_owned(),
        (0, Some(1)) => "?".to_owned(),
        (1, None) => "+".to_owned(),
        (min, None) => format!("{{{min},}}"),
        (min, Some(max)) if max == min => format!("{{{min}}}"),
        (min, Some(max)) => format!("{{{min},{max}}}"),
    };
    regex(sub, Binding::Atom) + &suffix + if *greedy { "" } else { "?" }
}

fn literal(text: &str) -> String {
    text.chars().map(|character| escaped(character, r"\.+*?()|[]{}^$/")).collect()
}

fn class_text(class: &ClassUnicode) -> String {
    let mut others = class.clone();
    others.negate();
    match (members(class), members(&others)) {
        (own, _) if own.is_empty() => r"[^\s\S]".to_owned(),
        (_, others) if others.is_empty() => r"[\s\S]".to_owned(),
        (own, _) if NAMED_CLASSES.contains(&own.as_str()) => own,
        (own, others) if others.len() < own.len() => format!("[^{others}]"),
        (own, _) => format!("[{own}]"),
    }
}

fn members(class: &ClassUnicode) -> String {
    static CLASSES: LazyLock<Vec<(&str, ClassUnicode)>> = LazyLock::new(|| {
        let class = |name| match regex_syntax::parse(name).ok()?.into_kind() {
            HirKind::Class(Class::Unicode(class)) => Some((name, class)),
            _ => None,
        };
        NAMED_CLASSES.into_iter().filter_map(class).collect()
    });
    let (mut text, mut rest) = (String::new(), class.clone());
    for (name, named) in &*CLASSES {
        let (mut outside, mut smaller) = (named.clone(), rest.clone());
        outside.difference(class);
        smaller.difference(named);
        if outside.ranges().is_empty() && smaller.ranges().len() + 1 < rest.ranges().len() {
            text += name;
            rest = smaller;
        }
    }
    text + &rest.iter().map(range).collect::<String>()
}

fn range(range: &ClassUnicodeRange) -> String {
    let [start, end] = [range.start(), range.end()].map(|c| escaped(c, r"\[]^-&~/"));
    match u32::from(range.end()) - u32::from(range.start()) {
        0 => start,
        1 => start + &end,
        _ => format!("{start}-{end}"),
    }
}

fn escaped(character: char, special: &str) -> String {
    match character {
        _ if special.contains(character) => format!("\\{character}"),
        '\n' | '\r' | '\t' => character.escape_default().to_string(),
        ' '..='~' => character.to_string(),
        _ => format!("\\u{{{:X}}}", u32::from(character)),
    }
}
