//! A grammar file as a whole: its outline, its colours and its format.

use std::collections::HashMap;

use lsp_types::{
    ClientCapabilities, DocumentSymbol, DocumentSymbolResponse, SymbolInformation, SymbolKind,
    TextEdit,
};

use super::project::Project;
use crate::commands::format::format;
use crate::commands::lsp::colours::{Colour, Coloured};
use crate::notation::Notation;
use crate::notation::outline::Mark;
use crate::source::Span;

/// The rules, each with its labels if the client takes a tree.
#[allow(deprecated, reason = "the field `deprecated` must be given")]
pub(super) fn symbols(project: &Project, client: &ClientCapabilities) -> DocumentSymbolResponse {
    let symbol = |head: Span, whole: Span, kind| DocumentSymbol {
        name: project.written(head).to_owned(),
        detail: None,
        kind,
        tags: None,
        deprecated: None,
        range: project.range(whole),
        selection_range: project.range(head),
        children: None,
    };
    let mut rules: Vec<(Span, DocumentSymbol)> = Vec::new();
    for (span, mark) in project.outline.marks_in(project.here) {
        match (mark, rules.last_mut()) {
            (Mark::Definition { whole, is_lexical, .. }, _) => {
                let kind = if *is_lexical { SymbolKind::CONSTANT } else { SymbolKind::FUNCTION };
                rules.push((*whole, symbol(span, *whole, kind)));
            }
            (Mark::Label { is_definition: true, .. }, Some((whole, rule)))
                if span.end <= whole.end =>
            {
                rule.children.get_or_insert_default().push(symbol(
                    span,
                    span,
                    SymbolKind::ENUM_MEMBER,
                ));
            }
            _ => {}
        }
    }
    let outline = client.text_document.as_ref().and_then(|all| all.document_symbol.as_ref());
    if outline.is_some_and(|outline| outline.hierarchical_document_symbol_support == Some(true)) {
        return DocumentSymbolResponse::Nested(rules.into_iter().map(|(_, rule)| rule).collect());
    }
    let flat = rules.into_iter().filter_map(|(whole, DocumentSymbol { name, kind, .. })| {
        let location = project.location(whole)?;
        Some(SymbolInformation {
            name,
            kind,
            tags: None,
            deprecated: None,
            location,
            container_name: None,
        })
    });
    DocumentSymbolResponse::Flat(flat.collect())
}

pub(super) fn colours(project: &Project) -> Coloured {
    let defined = project.outline.marks.values().rev().filter_map(|mark| match mark {
        Mark::Definition { name, is_lexical: true, .. } => Some((name, Colour::Token)),
        Mark::Definition { name, .. } => Some((name, Colour::Rule)),
        _ => None,
    });
    let defined: HashMap<_, _> = defined.collect();
    // A published name without a rule matches its own spelling.
    let is_published = project.outline.notation(project.here) != Notation::Ll1gen;
    let coloured = project.outline.marks_in(project.here).filter_map(|(span, mark)| {
        let colour = match mark {
            Mark::Definition { name, .. } | Mark::Use(name) => {
                defined.get(name).copied().or(is_published.then_some(Colour::String))?
            }
            Mark::Label { .. } => Colour::Label,
            Mark::Field => Colour::Field,
            Mark::Literal | Mark::File(_) => Colour::String,
            Mark::Pattern => Colour::Pattern,
            Mark::Count => Colour::Number,
            Mark::Operator => Colour::Operator,
            Mark::Comment => Colour::Comment,
            Mark::Directive { .. } | Mark::Keyword => Colour::Keyword,
        };
        Some((span.range(), colour))
    });
    coloured.collect()
}

/// One edit, from the first line that differs to the last. `None` for a file that `fmt` refuses.
pub(super) fn formatting(project: &Project) -> Option<Vec<TextEdit>> {
    let (file, text) = (&project.sources[project.here], project.text(project.here));
    let notation = project.outline.notation(project.here);
    let new =
        format(&file.path, &file.text, Some(notation).filter(|&it| it != Notation::Ll1gen)).ok()?;
    let same = |(old, new): (&str, &str)| (old == new).then_some(old.len());
    let start: usize = lines(&file.text).zip(lines(&new)).map_while(same).sum();
    let (old, new) = (&file.text[start..], &new[start..]);
    let kept: usize = lines(old).rev().zip(lines(new).rev()).map_while(same).sum();
    let edit = text.edit(start..file.text.len() - kept, &new[..new.len() - kept]);
    Some(if old == new { Vec::new() } else { vec![edit] })
}

fn lines(text: &str) -> impl DoubleEndedIterator<Item = &str> {
    text.split_inclusive('\n')
}
