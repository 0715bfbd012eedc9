//! Renames a rule or a label in every grammar that has it, unless that would change one's meaning.

use lsp_server::ErrorCode;
use lsp_types::{Position, PrepareRenameResponse, WorkspaceEdit};

use super::names::Name;
use super::project::{Project, Replacements};
use crate::commands::lsp::service::{Answer, Changes, failure};
use crate::diagnostic::{Diagnostic, Level};
use crate::grammar::Grammar;
use crate::notation::Notation;
use crate::notation::outline::{bare, key};
use crate::notation::syntax::END;

pub(super) fn prepare(project: &Project, position: Position) -> Option<PrepareRenameResponse> {
    let (span, _) = Name::at(project, position)?;
    let placeholder = bare(project.written(span)).to_owned();
    Some(PrepareRenameResponse::RangeWithPlaceholder { range: project.range(span), placeholder })
}

pub(super) fn rename(project: Project, position: Position, new: &str) -> Answer<WorkspaceEdit> {
    let refuse = |why: String| failure(ErrorCode::RequestFailed, why);
    let (_, old) =
        Name::at(&project, position).ok_or_else(|| refuse("there is no name here".into()))?;
    // In a published grammar it would be a keyword, and the language would change.
    if old.definitions(&project).is_empty() {
        return Err(refuse(format!("`{}` is not defined", old.text())));
    }
    let mut changes = Changes::new();
    for project in &old.projects(project) {
        changes.extend(rename_in(project, &old, new.trim()).map_err(refuse)?);
    }
    Ok(WorkspaceEdit::new(changes))
}

/// Each notation has its own idea of a name, so the result is read and compared.
fn rename_in(project: &Project, old: &Name, new: &str) -> Result<Changes, String> {
    let renamed = match old {
        Name::Rule(_) => Name::Rule(key(new)),
        Name::Label(_) => Name::Label(key(new)),
    };
    if renamed != *old && !renamed.definitions(project).is_empty() {
        return Err(format!("`{new}` is already defined"));
    }
    if renamed != *old && matches!(&renamed, Name::Rule(name) if name == END) {
        return Err(format!("`{new}` stands for the end of the input"));
    }
    let places = old.places(project);
    let replacements: Replacements = places
        .iter()
        .map(|&(span, _)| {
            let is_ours = project.outline.notation(span.file) == Notation::Ll1gen;
            let text = match (project.written(span).starts_with('<'), is_ours) {
                (true, false) => format!("<{}>", bare(new)),
                // It stands for a published name with blanks, or is written as the user wants it.
                (_, true) if !project.outline.is_all_ours() => key(new),
                _ => new.to_owned(),
            };
            (span, text)
        })
        .collect();
    let changes = project
        .changes(&replacements)
        .ok_or_else(|| "one of the files cannot be edited".to_owned())?;

    let edited = project.edited(&replacements);
    let now = renamed.places(&edited);
    if now.len() < places.len()
        || edited.outline.marks.len() != project.outline.marks.len()
        || project.outline.is_whole && !edited.outline.is_whole
    {
        return Err(format!("`{new}` cannot be a name here"));
    }
    let ((before, known), (after, found)) = (project.load(), edited.load());
    // A name can be in use with no definition, as a bare keyword or a core rule of ABNF is.
    if before.is_some() && now.len() > places.len() {
        return Err(format!("`{new}` would change the grammar: it already has a meaning there"));
    }
    let counts = |grammar: &Grammar| (grammar.rules.len(), grammar.tokens.len());
    if before.is_some() && before.as_ref().map(counts) != after.as_ref().map(counts) {
        let error = |diagnostic: &&Diagnostic| {
            diagnostic.level == Level::Error
                && known.iter().all(|old| old.message != diagnostic.message)
        };
        let why = found
            .iter()
            .find(error)
            .map_or("the case of a name decides whether its rule is a token", |error| {
                &error.message
            });
        return Err(format!("`{new}` would change the grammar: {why}"));
    }
    Ok(changes)
}
