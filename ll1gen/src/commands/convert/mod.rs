//! Prints a grammar in our notation, as one file with the same language and the same trees.
//!
//! It works from the rules as they were written, so fragments, labels and comments stay. What a
//! published notation implies becomes a directive.

mod comments;
mod directives;
mod rules;
mod selection;

use std::collections::HashSet;
use std::path::Path;

use super::format::format;
use crate::grammar::Grammar;
use crate::notation::{Notation, Written, in_our_notation};
use crate::source::Sources;
use comments::{Comments, Owner};
use selection::Selection;

pub(crate) fn convert(written: &Written, grammar: &Grammar, sources: &Sources) -> String {
    let comments = Comments::new(written, sources);
    let selection = Selection::new(written, grammar);
    let converter = Converter { written, grammar, sources, comments, selection };
    let sections = [
        converter.comments.before(Owner::Top).to_vec(),
        converter.directives(),
        converter.rules(),
        converter.comments.before(Owner::Bottom).to_vec(),
    ];
    let sections = sections.iter().map(|lines| lines.join("\n").trim_matches('\n').to_owned());
    let text = sections.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n") + "\n";
    format(Path::new(""), &text, Some(Notation::Ll1gen)).unwrap_or(text)
}

struct Converter<'a> {
    written: &'a Written,
    grammar: &'a Grammar,
    sources: &'a Sources,
    comments: Comments,
    selection: Selection,
}

/// A name that reads back as it is, blanks included, since trees show it.
fn spelt(name: &str) -> String {
    let is_plain =
        name.chars().all(|c| c != ' ' && (c.is_ascii() || c.is_alphabetic() && c < '\u{2000}'));
    if is_plain { in_our_notation(name) } else { format!("<{name}>") }
}

/// `wish`, with a number if it has been taken.
fn fresh(wish: &str, taken: &mut HashSet<String>) -> String {
    let mut names =
        std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish}{number}")));
    names.find(|name| taken.insert(name.clone())).expect("the numbers do not run out")
}
