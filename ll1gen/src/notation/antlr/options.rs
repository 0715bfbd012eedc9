//! Warns of the options that have no effect, in ANTLR or here.

use super::parser::{Element, Node, Rule};
use crate::diagnostic::Diagnostic;
use crate::notation::generated::children;
use crate::source::{FileId, Span};

const OF_A_GRAMMAR: &[&str] = &[
    "accessLevel",
    "caseInsensitive",
    "contextSuperClass",
    "exportMacro",
    "language",
    "superClass",
    "TokenLabelType",
    "tokenVocab",
];

pub(super) fn check(file: FileId, root: Node, diagnostics: &mut Vec<Diagnostic>) {
    let mut pending = vec![root];
    while let Some(owner) = pending.pop() {
        for child in owner.children().filter_map(Element::as_node) {
            if matches!(child.rule(), Rule::Options | Rule::Settings) {
                let known = known_options(owner, child);
                let options = children(child, Rule::Option);
                diagnostics.extend(options.filter_map(|option| warning(file, option, known)));
            } else {
                pending.push(child);
            }
        }
    }
}

/// The names that `list`, an `options { }` or a `< >`, can hold in `owner`.
fn known_options(owner: Node, list: Node) -> &'static [&'static str] {
    let is_lexer_rule = || {
        let name = owner.children().find(|child| child.text() != "fragment");
        name.is_some_and(|name| name.text().starts_with(char::is_uppercase))
    };
    match (owner.rule(), list.rule()) {
        (Rule::File, _) => OF_A_GRAMMAR,
        (Rule::Rule, _) if is_lexer_rule() => &["caseInsensitive"],
        (Rule::Alternative, _) => &["assoc"],
        (Rule::Action, _) => &["fail"],
        (Rule::Atom, Rule::Settings) => &["p", "tokenIndex"],
        _ => &[],
    }
}

fn warning(file: FileId, option: Node, known: &[&str]) -> Option<Diagnostic> {
    let name = option.children().next()?.text();
    // A name alone, as in `ID<Leaf>`, is the type of a node.
    let value = option.children().skip(2).last()?.text().trim_matches('\'');
    let help = match name {
        "assoc" if !known.contains(&name) => {
            "it belongs at the start of the alternative, as in `<assoc=right> e '^' e`".to_owned()
        }
        _ if known.is_empty() => "ANTLR has no option for this place".to_owned(),
        _ if !known.contains(&name) => format!("here ANTLR knows only `{}`", known.join("`, `")),
        "assoc" if !matches!(value, "left" | "right") => "write `left` or `right`".to_owned(),
        "caseInsensitive" if !matches!(value, "true" | "false") => {
            "write `true` or `false`".to_owned()
        }
        _ => return None,
    };
    let message = format!("the option `{name}={value}` has no effect");
    Some(Diagnostic::warning(Span::new(file, option.span()), message).help(help))
}
