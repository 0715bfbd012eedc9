//! The patterns of tokens, as text that reads back.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock};

use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, HirKind};

use super::draft::Draft;
use crate::grammar::Pattern;

/// A longer part of a pattern gets a rule, since it may be shared many times over.
const MAX_INLINE: usize = 120;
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

#[derive(Clone)]
enum Text {
    Regex(String, Binding),
    /// In EBNF, and binding as tightly as a name.
    Term(String),
}

impl Text {
    fn regex(&self, least: Binding) -> Option<String> {
        match self {
            Text::Regex(text, binding) if *binding < least || text.is_empty() => {
                Some(format!("({text})"))
            }
            Text::Regex(text, _) => Some(text.clone()),
            Text::Term(_) => None,
        }
    }

    fn term(&self) -> String {
        match self {
            Text::Regex(text, _) if text.is_empty() => "/()/".to_owned(),
            Text::Regex(text, _) => format!("/{text}/"),
            Text::Term(text) => text.clone(),
        }
    }
}

pub(super) struct Patterns<'a> {
    draft: &'a Draft,
    done: HashMap<*const Pattern, Text>,
    /// The definitions of the rules that the bodies given so far use.
    pub fragments: Vec<String>,
}

impl<'a> Patterns<'a> {
    pub fn new(draft: &'a Draft) -> Patterns<'a> {
        Patterns { draft, done: HashMap::new(), fragments: Vec::new() }
    }

    pub fn body(&mut self, pattern: &Pattern) -> String {
        self.text(pattern).term()
    }

    pub fn recursive_name(&self, rule: usize) -> String {
        self.free_name(format!("NESTING{}", rule + 1))
    }

    fn free_name(&self, mut name: String) -> String {
        while !self.draft.is_name_free(&name) {
            name.push('_');
        }
        name
    }

    fn text(&mut self, pattern: &Pattern) -> Text {
        match pattern {
            Pattern::Regex(hir) => regex(hir),
            Pattern::Sequence(parts) => {
                joined(parts.iter().map(|it| self.part(it)).collect(), Binding::Sequence)
            }
            Pattern::Choice(parts) => {
                joined(parts.iter().map(|it| self.part(it)).collect(), Binding::Choice)
            }
            Pattern::Repeat { pattern, min, max, is_lazy } => {
                repeated(&self.part(pattern), *min, *max, *is_lazy)
            }
            Pattern::End => Text::Term("EOF".to_owned()),
            Pattern::Recursion(rule) => Text::Term(self.recursive_name(*rule)),
            Pattern::Except(kept, left_out) => Text::Term(format!(
                "( {} - {} )",
                self.part(kept).term(),
                self.part(left_out).term()
            )),
        }
    }

    fn part(&mut self, pattern: &Arc<Pattern>) -> Text {
        if let Some(done) = self.done.get(&Arc::as_ptr(pattern)) {
            return done.clone();
        }
        let mut text = self.text(pattern);
        if text.term().len() > MAX_INLINE {
            let name = self.free_name(format!("PART{}", self.fragments.len() + 1));
            self.fragments.push(format!("{name} = {} ;", text.term()));
            text = Text::Term(name);
        }
        self.done.insert(Arc::as_ptr(pattern), text.clone());
        text
    }
}

/// With its slashes.
pub(crate) fn regex_text(hir: &Hir) -> String {
    regex(hir).term()
}

fn regex(hir: &Hir) -> Text {
    let all = |parts: &[Hir]| parts.iter().map(regex).collect();
    match hir.kind() {
        HirKind::Empty | HirKind::Look(_) => Text::Regex(String::new(), Binding::Sequence),
        HirKind::Literal(literal) => {
            let text = String::from_utf8_lossy(&literal.0);
            let binding = if text.chars().count() == 1 { Binding::Atom } else { Binding::Sequence };
            Text::Regex(text.chars().map(|c| escaped(c, r"\.+*?()|[]{}^$/")).collect(), binding)
        }
        HirKind::Class(Class::Unicode(class)) => Text::Regex(class_text(class), Binding::Atom),
        HirKind::Class(Class::Bytes(class)) => {
            let class = class.to_unicode_class().unwrap_or_else(ClassUnicode::empty);
            Text::Regex(class_text(&class), Binding::Atom)
        }
        HirKind::Repetition(it) => repeated(&regex(&it.sub), it.min, it.max, !it.greedy),
        HirKind::Capture(capture) => regex(&capture.sub),
        HirKind::Concat(parts) => joined(all(parts), Binding::Sequence),
        HirKind::Alternation(parts) => joined(all(parts), Binding::Choice),
    }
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

fn joined(parts: Vec<Text>, binding: Binding) -> Text {
    let (tight, loose) = if binding == Binding::Choice { ("|", " | ") } else { ("", " ") };
    match parts.iter().map(|part| part.regex(binding)).collect::<Option<Vec<_>>>() {
        Some(regexes) => Text::Regex(regexes.join(tight), binding),
        None => Text::Term(format!(
            "( {} )",
            parts.iter().map(Text::term).collect::<Vec<_>>().join(loose)
        )),
    }
}

fn repeated(part: &Text, min: u32, max: Option<u32>, is_lazy: bool) -> Text {
    let term = part.term();
    let (suffix, in_ebnf) = match (min, max) {
        (0, None) => ("*".to_owned(), format!("{{ {term} }}")),
        (0, Some(1)) => ("?".to_owned(), format!("[ {term} ]")),
        (1, None) => ("+".to_owned(), format!("( {term}+ )")),
        (_, None) => (format!("{{{min},}}"), format!("( {min} * {term} {{ {term} }} )")),
        (_, Some(max)) if max == min => (format!("{{{min}}}"), format!("( {min} * {term} )")),
        (_, Some(max)) => {
            (format!("{{{min},{max}}}"), format!("( {min} * {term} {} * [ {term} ] )", max - min))
        }
    };
    let lazily = if is_lazy { "?" } else { "" };
    match part.regex(Binding::Atom) {
        Some(regex) => Text::Regex(regex + &suffix + lazily, Binding::Repetition),
        None if is_lazy => Text::Term(format!("( {term}{suffix}? )")),
        None => Text::Term(in_ebnf),
    }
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
