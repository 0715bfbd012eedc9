//! The marks of a file in one of the notations of standards and textbooks.

use std::collections::HashSet;

use super::{Mark, Marks, bare, key, own, span_of};
use crate::notation::include::Files;
use crate::notation::syntax::{ItemKind, Rule};
use crate::source::{FileId, Span};

pub(super) fn marks(file: FileId, text: &str, files: &Files) -> Marks {
    let comments = files.comments.iter().filter(|span| span.file == file);
    let mut marks: Marks = comments.map(|span| (*span, Mark::Comment)).collect();
    // The reader also makes up rules and names, which have the span of whatever called for them.
    let is_written = |name: &str, span: Span| {
        text.get(span.range()).is_some_and(|it| letters(it) == letters(name))
    };
    // A bare terminal stands for a rule of the including file, if there is one.
    let ours = files.rules.iter().filter(|rule| !rule.is_published());
    let ours: HashSet<_> = ours.map(|rule| key(&rule.name.text)).collect();
    for rule in files.rules.iter().filter(|rule| rule.name.span.file == file && rule.is_published())
    {
        rule.for_each_item(&mut |item| {
            let mark = match &item.kind {
                ItemKind::Terminal(name) if !ours.contains(&key(name)) => Mark::Literal,
                ItemKind::Name(name) | ItemKind::Terminal(name) if is_written(name, item.span) => {
                    Mark::Use(key(name))
                }
                ItemKind::Literal(_) => Mark::Literal,
                ItemKind::Regex(_) => Mark::Pattern,
                _ => return,
            };
            marks.insert(item.span, mark);
        });
        for (head, whole) in heads(rule).filter(|(head, _)| is_written(&rule.name.text, *head)) {
            marks.insert(
                head,
                Mark::Definition { name: key(&rule.name.text), whole, is_lexical: false },
            );
        }
    }
    for span in files.written.iter().map(span_of).filter(|span| span.file == file) {
        if let Some(line) = text.get(span.range()).filter(|line| line.starts_with('%')) {
            own::mark_directive(&mut marks, span, line);
        }
    }
    marks
}

/// Each head of a rule, with its span up to the last of its alternatives.
fn heads(rule: &Rule) -> impl Iterator<Item = (Span, Span)> {
    let mut alternatives = rule.alternatives().iter().map(|each| each.span).peekable();
    let heads = [rule.name.span].into_iter().chain(rule.continued_at.iter().copied());
    heads.enumerate().map(move |(index, head)| {
        let is_its_own = |span: &Span| rule.continued_at.get(index).is_none_or(|next| span < next);
        let own = std::iter::from_fn(|| alternatives.next_if(is_its_own));
        (head, Span { end: own.map(|span| span.end).fold(head.end, u32::max), ..head })
    })
}

/// The blanks in a name of ISO's notation count for nothing.
fn letters(name: &str) -> String {
    bare(name).split_whitespace().collect()
}
