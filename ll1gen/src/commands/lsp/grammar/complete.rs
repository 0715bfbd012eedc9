//! Completes the names of directives, conditions, labels and rules.

use std::collections::BTreeMap;

use lsp_types::{CompletionItem, CompletionItemKind, Position};

use super::project::Project;
use crate::notation::outline::Mark;
use crate::notation::{CONDITIONS, DIRECTIVES, NEWLINE_CLAUSES, Notation};

/// All completions for a position. The client filters them by what has been typed.
pub(super) fn complete(project: &Project, position: Position) -> Vec<CompletionItem> {
    let text = project.text(project.here);
    let offset = text.offset(position);
    let is_in_text = project.marks_at(position).any(|(span, mark)| match mark {
        Mark::Literal | Mark::Pattern | Mark::File(_) => {
            span.range().start < offset && offset < span.range().end
        }
        Mark::Comment => span.range().start < offset,
        _ => false,
    });
    if is_in_text {
        return Vec::new();
    }
    let word = text.run_before(offset, |c| c.is_alphanumeric() || "_-'".contains(c));
    let has_directives =
        !matches!(project.outline.notation(project.here), Notation::Antlr | Notation::Abnf);
    let (start, offers) = match text.as_str()[..word].chars().next_back() {
        Some('%') if has_directives => (word, directives()),
        Some('%') => return Vec::new(),
        Some('@') if has_directives => (word - 1, conditions()),
        Some('#') => (word, labels(project, word)),
        Some('<') => (word - 1, rules(project)),
        _ if has_directives && is_in_newline(&text.as_str()[..word]) => {
            (word, rules(project).into_iter().chain(clauses()).collect())
        }
        _ => (word, rules(project)),
    };
    let item = |(label, (kind, detail)): (String, _)| CompletionItem {
        text_edit: Some(text.edit(start..offset, &label).into()),
        label,
        kind: Some(kind),
        detail,
        ..CompletionItem::default()
    };
    offers.into_iter().map(item).collect()
}

/// By their text, each with a line that describes it.
type Offers = BTreeMap<String, (CompletionItemKind, Option<String>)>;

fn directives() -> Offers {
    let offer = |(name, example): &(&str, &str)| {
        ((*name).to_owned(), (CompletionItemKind::KEYWORD, Some(format!("%{name} {example}"))))
    };
    DIRECTIVES.iter().map(offer).collect()
}

/// Whether `before` ends in a `%newline`, past the name of its token.
fn is_in_newline(before: &str) -> bool {
    let mut words = before.rsplit(['\n', '\r']).next().unwrap_or_default().split_whitespace();
    words.next() == Some("%newline") && words.next().is_some()
}

fn clauses() -> Offers {
    let offer = |(name, meaning): (&str, &str)| {
        (name.to_owned(), (CompletionItemKind::KEYWORD, Some(meaning.to_owned())))
    };
    NEWLINE_CLAUSES.into_iter().map(offer).collect()
}

fn conditions() -> Offers {
    let offer = |(name, meaning): &(&str, &str)| {
        ((*name).to_owned(), (CompletionItemKind::KEYWORD, Some((*meaning).to_owned())))
    };
    CONDITIONS.iter().map(offer).collect()
}

/// The labels of the grammar, apart from the one that is being typed at `start`.
fn labels(project: &Project, start: usize) -> Offers {
    let others = project.outline.marks.iter();
    let others =
        others.filter(|(span, _)| (span.file, span.range().start) != (project.here, start));
    let labels = others.filter_map(|(_, mark)| match mark {
        Mark::Label { name, .. } => Some((name.clone(), (CompletionItemKind::ENUM_MEMBER, None))),
        _ => None,
    });
    labels.collect()
}

fn rules(project: &Project) -> Offers {
    const MAX_DETAIL: usize = 80;
    let is_ours = project.outline.notation(project.here) == Notation::Ll1gen;
    // The outermost file comes last, and its rules replace those of the same name.
    let offers = project.outline.marks.iter().rev().filter_map(|(head, mark)| {
        let Mark::Definition { name, whole, is_lexical } = mark else { return None };
        let label = if is_ours { name } else { project.written(*head) };
        let kind =
            if *is_lexical { CompletionItemKind::CONSTANT } else { CompletionItemKind::FUNCTION };
        let words = project.written(*whole).split_whitespace().flat_map(|word| [" ", word]);
        let detail = words.skip(1).flat_map(str::chars).take(MAX_DETAIL).collect();
        Some((label.to_owned(), (kind, Some(detail))))
    });
    offers.collect()
}
