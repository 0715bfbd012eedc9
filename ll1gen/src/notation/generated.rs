//! What the readers of our notation, ANTLR's and ABNF share. Each of them is a parser that ll1gen
//! has generated.

use std::ops::Range;

use ll1gen_runtime::{Element, Error, ErrorKind, Language, Node, Parse};

use super::syntax::too_deep;
use crate::diagnostic::wording::repair_title;
use crate::diagnostic::{Diagnostic, Edit};
use crate::source::{FileId, Span};

/// More syntax errors than this mean that the file is something else.
pub(super) const MAX_ERRORS: usize = 50;

/// Reports the syntax errors of a parse, and returns whether there were any.
pub(super) fn report_errors<L: Language>(
    file: FileId,
    parse: &Parse<'_, L>,
    diagnostics: &mut Vec<Diagnostic>,
) -> bool {
    let errors = parse.errors().iter().take(MAX_ERRORS);
    diagnostics.extend(errors.map(|error| syntax_error(error, |range| Span::new(file, range))));
    !parse.errors().is_empty()
}

/// A syntax error as a diagnostic, with its repair as a fix. `span` maps a range of the parsed text
/// to its place in the file.
pub(super) fn syntax_error<L: Language>(
    error: &Error<L>,
    span: impl Fn(Range<usize>) -> Span,
) -> Diagnostic {
    if error.kind() == ErrorKind::TooDeep {
        return too_deep(span(error.span()));
    }
    let mut diagnostic = Diagnostic::error(span(error.span()), error.message());
    for related in error.related() {
        diagnostic = diagnostic.related(span(related.span.clone()), &related.message);
    }
    match error.repair() {
        Some(edit) => diagnostic
            .fix(repair_title(error), [Edit::Replace(span(edit.span.clone()), edit.text.clone())]),
        None => diagnostic,
    }
}

pub(super) fn children<'a, L: Language>(
    node: Node<'a, L>,
    rule: L::Rule,
) -> impl Iterator<Item = Node<'a, L>> {
    node.children().filter_map(Element::as_node).filter(move |child| child.rule() == rule)
}

/// Where the tokens of these kinds stand, trivia included.
pub(super) fn spans_of<L: Language>(
    file: FileId,
    parse: &Parse<'_, L>,
    kinds: &[L::Token],
) -> Vec<Span> {
    let tokens = parse.root().tokens().filter(|token| kinds.contains(&token.kind()));
    tokens.map(|token| Span::new(file, token.span())).collect()
}
