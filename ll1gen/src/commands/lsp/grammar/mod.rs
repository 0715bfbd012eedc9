//! The server for grammar files.

mod check;
mod complete;
mod fix;
mod hover;
mod names;
mod project;
mod rename;
mod view;

use lsp_types::request::{
    Completion, DocumentHighlightRequest, DocumentSymbolRequest, Formatting, GotoDefinition,
    HoverRequest, PrepareRenameRequest, References, Rename, Request,
};
use lsp_types::{ClientCapabilities, CompletionOptions, OneOf, RenameOptions, ServerCapabilities};

use super::colours;
use super::service::{Answer, Findings, Question, Service};
use super::workspace::{Document, Workspace};
use check::Verdicts;
use project::Project;

#[derive(Default)]
pub(super) struct Grammars {
    verdicts: Verdicts,
}

impl Service for Grammars {
    fn capabilities(&self, client: &ClientCapabilities) -> ServerCapabilities {
        let rename = client.text_document.as_ref().and_then(|all| all.rename.as_ref());
        let prepare_provider = rename.and_then(|rename| rename.prepare_support);
        let options =
            RenameOptions { prepare_provider, work_done_progress_options: Default::default() };
        let trigger_characters = Some(vec!["%".to_owned(), "#".to_owned()]);
        ServerCapabilities {
            definition_provider: Some(OneOf::Left(true)),
            references_provider: Some(OneOf::Left(true)),
            document_highlight_provider: Some(OneOf::Left(true)),
            rename_provider: Some(match prepare_provider {
                Some(true) => OneOf::Right(options),
                _ => OneOf::Left(true),
            }),
            hover_provider: Some(true.into()),
            completion_provider: Some(CompletionOptions {
                trigger_characters,
                ..Default::default()
            }),
            document_symbol_provider: Some(OneOf::Left(true)),
            semantic_tokens_provider: Some(colours::capability()),
            document_formatting_provider: Some(OneOf::Left(true)),
            ..ServerCapabilities::default()
        }
    }

    fn are_documents_linked(&self) -> bool {
        true
    }

    fn check(&self, workspace: &Workspace, document: &Document) -> Findings {
        let project = Project::of(workspace, document);
        check::findings(&project, &self.verdicts.reach(&project).diagnostics)
    }

    fn answer(&self, question: Question<'_>) -> Answer {
        let Question { workspace, client, .. } = question;
        let project = |document: &Document| Project::of(workspace, document);
        match question.method() {
            GotoDefinition::METHOD => question.answer::<GotoDefinition>(|document, params| {
                let position = params.text_document_position_params.position;
                Ok(names::definition(&project(document), position))
            }),
            References::METHOD => question.answer::<References>(|document, params| {
                let position = params.text_document_position.position;
                Ok(names::references(project(document), position, params.context))
            }),
            DocumentHighlightRequest::METHOD => {
                question.answer::<DocumentHighlightRequest>(|document, params| {
                    let position = params.text_document_position_params.position;
                    Ok(names::highlights(&project(document), position))
                })
            }
            PrepareRenameRequest::METHOD => {
                question.answer::<PrepareRenameRequest>(|document, params| {
                    Ok(rename::prepare(&project(document), params.position))
                })
            }
            Rename::METHOD => question.answer::<Rename>(|document, params| {
                let position = params.text_document_position.position;
                rename::rename(project(document), position, &params.new_name).map(Some)
            }),
            HoverRequest::METHOD => question.answer::<HoverRequest>(|document, params| {
                let position = params.text_document_position_params.position;
                Ok(hover::hover(&project(document), position, &self.verdicts, client))
            }),
            Completion::METHOD => question.answer::<Completion>(|document, params| {
                let position = params.text_document_position.position;
                Ok(Some(complete::complete(&project(document), position).into()))
            }),
            DocumentSymbolRequest::METHOD => {
                question.answer::<DocumentSymbolRequest>(|document, _| {
                    Ok(Some(view::symbols(&project(document), client)))
                })
            }
            Formatting::METHOD => question
                .answer::<Formatting>(|document, _| Ok(view::formatting(&project(document)))),
            colours::FULL | colours::RANGE => {
                colours::answer(question, |document| view::colours(&project(document)))
            }
            _ => question.unknown(),
        }
    }
}
