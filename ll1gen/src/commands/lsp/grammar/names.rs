//! Where a rule or a label is defined and used.

use std::collections::BTreeSet;

use lsp_types::{
    DocumentHighlight, DocumentHighlightKind, GotoDefinitionResponse, Location, Position,
    ReferenceContext,
};

use super::project::{Project, ROOT};
use crate::commands::lsp::workspace::identity;
use crate::notation::outline::Mark;
use crate::source::Span;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Name {
    Rule(String),
    Label(String),
}

impl Name {
    pub fn at(project: &Project, position: Position) -> Option<(Span, Name)> {
        project.marks_at(position).find_map(|(span, mark)| Some((span, Name::of(mark)?)))
    }

    fn of(mark: &Mark) -> Option<Name> {
        match mark {
            Mark::Definition { name, .. } | Mark::Use(name) => Some(Name::Rule(name.clone())),
            Mark::Label { name, .. } => Some(Name::Label(name.clone())),
            _ => None,
        }
    }

    pub fn text(&self) -> &str {
        let (Name::Rule(text) | Name::Label(text)) = self;
        text
    }

    /// Outer files come before those that they include.
    pub fn places<'p>(&self, project: &'p Project) -> Vec<(Span, &'p Mark)> {
        let marks = project.outline.marks.iter().map(|(span, mark)| (*span, mark));
        marks.filter(|(_, mark)| Name::of(mark).as_ref() == Some(self)).collect()
    }

    /// The places where it is defined, in the file whose definition prevails.
    pub fn definitions<'p>(&self, project: &'p Project) -> Vec<(Span, &'p Mark)> {
        let mut places = self.places(project);
        places.retain(|(_, mark)| defines(mark));
        let file = places.first().map(|(span, _)| span.file);
        places.retain(|(span, _)| Some(span.file) == file);
        places
    }

    /// `project`, and every grammar that shares with it a file in which the name stands.
    pub fn projects<'w>(&self, project: Project<'w>) -> Vec<Project<'w>> {
        let mut roots = BTreeSet::from([identity(&project.sources[ROOT].path)]);
        let (mut projects, mut files, mut next) = (vec![project], BTreeSet::new(), 0);
        while let Some(project) = projects.get(next) {
            let paths =
                self.places(project).into_iter().map(|(span, _)| &project.sources[span.file].path);
            let sharing: Vec<_> = paths
                .filter(|path| files.insert((*path).clone()))
                .flat_map(|path| Project::outermost(project.workspace, path))
                .filter(|other| roots.insert(identity(&other.sources[ROOT].path)))
                .collect();
            projects.extend(sharing);
            next += 1;
        }
        projects
    }
}

fn defines(mark: &Mark) -> bool {
    matches!(mark, Mark::Definition { .. } | Mark::Label { is_definition: true, .. })
}

/// The definition of a name, or the file that an `%include` names.
pub(super) fn definition(project: &Project, position: Position) -> Option<GotoDefinitionResponse> {
    let Some((_, name)) = Name::at(project, position) else {
        let is_pointed_at = |span| project.marks_at(position).any(|(other, _)| other == span);
        let (_, file) = project.includes(project.here).find(|&(span, _)| is_pointed_at(span))?;
        return Some(vec![project.location(Span::new(file, 0..0))?].into());
    };
    let heads =
        name.definitions(project).into_iter().filter_map(|(span, _)| project.location(span));
    Some(heads.collect::<Vec<_>>()).filter(|heads| !heads.is_empty()).map(Into::into)
}

pub(super) fn references(
    project: Project,
    position: Position,
    context: ReferenceContext,
) -> Option<Vec<Location>> {
    let (_, name) = Name::at(&project, position)?;
    let mut found = Vec::new();
    for project in &name.projects(project) {
        let places = name.places(project).into_iter();
        let places = places.filter(|(_, mark)| context.include_declaration || !defines(mark));
        found.extend(places.filter_map(|(span, _)| project.location(span)));
    }
    found.sort_by(|a, b| (&a.uri, a.range.start).cmp(&(&b.uri, b.range.start)));
    found.dedup();
    Some(found)
}

pub(super) fn highlights(project: &Project, position: Position) -> Option<Vec<DocumentHighlight>> {
    let (_, name) = Name::at(project, position)?;
    let places = name.places(project).into_iter().filter(|(span, _)| span.file == project.here);
    let highlight = |(span, mark)| {
        let kind =
            if defines(mark) { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ };
        DocumentHighlight { range: project.range(span), kind: Some(kind) }
    };
    Some(places.map(highlight).collect())
}
