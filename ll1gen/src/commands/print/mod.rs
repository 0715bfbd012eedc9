//! Prints a grammar as one file in our notation. `convert` and `transform` both use this printer.
//!
//! It works from the rules and directives as they were written, so fragments and labels stay, and a
//! new directive is printed with no change here. What a published notation implies becomes a
//! directive. Each rule is written on one line, and `format` then lays it out.

mod body;
mod comments;
mod directives;
mod regex;
mod rewritten;
mod rules;
mod selection;

use std::collections::{BTreeMap, HashSet};
use std::path::Path;

use super::format::format;
use crate::grammar::{Grammar, RuleId, TokenId};
use crate::notation::{Notation, Written, in_our_notation};
use crate::source::Sources;
use comments::{Comments, Owner};
use rewritten::Replacement;
use selection::Selection;

/// A grammar, with the files and the rules that it was resolved from.
#[derive(Clone, Copy)]
pub(crate) struct Original<'a> {
    pub grammar: &'a Grammar,
    pub written: &'a Written,
    pub sources: &'a Sources,
}

/// The same language and the same trees, with the comments.
pub(crate) fn as_written(original: Original) -> String {
    let Original { grammar, written, sources } = original;
    let comments = Comments::new(written, sources);
    let selection = Selection::new(written, grammar, written.files.directives.by_characters);
    Printer { written, grammar, sources, comments, selection, replacement: None }.file()
}

/// The tokens of `original` with the syntax rules of `rewritten`, in which the original rules and
/// tokens keep their numbers. The rules stand in the given `order`, and there are no comments.
pub(crate) fn with_rules_of(original: Original, rewritten: &Grammar, order: &[RuleId]) -> Printed {
    let Original { grammar, written, sources } = original;
    let selection = Selection::new(written, grammar, false);
    let replacement = Some(Replacement::new(original, &selection, rewritten, order));
    let comments = Comments::default();
    let printer = Printer { written, grammar, sources, comments, selection, replacement };
    Printed { text: printer.file(), phrases: printer.selection.phrases }
}

pub(crate) struct Printed {
    pub text: String,
    /// The literals that have become named tokens, with their names.
    phrases: BTreeMap<TokenId, String>,
}

impl Printed {
    /// For each token of the original, the same one in the grammar that the text was read into.
    pub fn tokens_in(&self, original: &Grammar, read: &Grammar) -> Vec<TokenId> {
        let ids: BTreeMap<_, _> = read.token_ids().map(|id| (read.token_text(id), id)).collect();
        let text = |id| match self.phrases.get(&id) {
            Some(name) => name.clone(),
            None if original[id].is_literal() => original.token_text(id),
            None => without_angles(&original.token_text(id)),
        };
        original.token_ids().map(|id| *ids.get(&text(id)).unwrap_or(&TokenId::INVALID)).collect()
    }
}

struct Printer<'a> {
    written: &'a Written,
    grammar: &'a Grammar,
    sources: &'a Sources,
    comments: Comments,
    selection: Selection,
    /// What is printed in the place of the written syntax rules, and of the directives about them.
    replacement: Option<Replacement>,
}

impl Printer<'_> {
    fn file(&self) -> String {
        let sections = [
            self.comments.before(Owner::Top).to_vec(),
            self.directives(),
            self.replaced_rules(),
            self.rules(),
            self.comments.before(Owner::Bottom).to_vec(),
        ];
        let sections = sections.iter().map(|lines| lines.join("\n").trim_matches('\n').to_owned());
        laid_out(sections.filter(|text| !text.is_empty()).collect::<Vec<_>>().join("\n\n") + "\n")
    }

    /// Whether this definition is a syntax rule that is printed as it was written.
    fn prints_as_syntax(&self, id: usize) -> bool {
        self.selection.is_syntax[id] && self.replacement.is_none()
    }
}

fn laid_out(text: String) -> String {
    format(Path::new(""), &text, Some(Notation::Ll1gen)).unwrap_or(text)
}

/// A name that reads back as it is, blanks included, since trees show it.
fn spelt(name: &str) -> String {
    let is_plain = name
        .chars()
        .all(|c| !" <>".contains(c) && (c.is_ascii() || c.is_alphabetic() && c < '\u{2000}'));
    if is_plain { in_our_notation(name) } else { format!("<{}>", without_angles(name)) }
}

/// No name may hold `<` or `>`, but that of a class of characters, such as `; to <`, can.
fn without_angles(name: &str) -> String {
    name.replace('<', "U003C").replace('>', "U003E")
}

/// `wish`, with a number if it has been taken.
pub(super) fn fresh(wish: &str, taken: &mut HashSet<String>) -> String {
    let mut names =
        std::iter::once(wish.to_owned()).chain((2..).map(|number| format!("{wish}{number}")));
    names.find(|name| taken.insert(name.clone())).expect("the numbers do not run out")
}
