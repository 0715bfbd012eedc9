//! The server for files in the language of one grammar, which the interpreter parses.

mod complete;
mod lexicon;
mod loaded;
mod structure;

use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use ll1gen_runtime::{Dynamic, Error};
use lsp_types::request::{Completion, FoldingRangeRequest, Request, SelectionRangeRequest};
use lsp_types::{
    ClientCapabilities, CompletionOptions, Diagnostic, DiagnosticRelatedInformation,
    DiagnosticSeverity, Location, ServerCapabilities,
};

use super::service::{Answer, Changes, Finding, Findings, MAX_FINDINGS, Question, Service};
use super::workspace::{Document, Workspace};
use super::{colours, lock, spawn};
use crate::diagnostic::wording::repair_title;
use loaded::Loaded;
pub(in crate::commands) use loaded::Origin;

/// Not every client can watch files, and none watches those outside its workspace.
const POLL_INTERVAL: Duration = Duration::from_millis(200);

#[derive(Default)]
pub(super) struct Language {
    /// The last version of the grammar that had a parser.
    current: Mutex<Option<Arc<Loaded>>>,
}

impl Language {
    /// Loads the grammar now, and again whenever one of its files changes. `tell` hears how that
    /// went, and says whether to go on.
    pub fn watch(
        origin: Origin,
        tell: impl Fn(Result<(), String>) -> bool + Send + 'static,
    ) -> Arc<Language> {
        let language = Arc::new(Language::default());
        let shared = language.clone();
        let load = move || {
            let (files, loaded) = origin.load();
            let install = |loaded| *lock(&shared.current) = Some(Arc::new(loaded));
            tell(loaded.map(install)).then_some(files)
        };
        let mut watched = load();
        spawn(move || {
            while let Some(files) = &watched {
                thread::sleep(POLL_INTERVAL);
                if files.have_changed() {
                    watched = load();
                }
            }
        });
        language
    }
}

impl Service for Language {
    fn capabilities(&self, _: &ClientCapabilities) -> ServerCapabilities {
        ServerCapabilities {
            completion_provider: Some(CompletionOptions::default()),
            semantic_tokens_provider: Some(colours::capability()),
            folding_range_provider: Some(true.into()),
            selection_range_provider: Some(true.into()),
            ..ServerCapabilities::default()
        }
    }

    fn are_documents_linked(&self) -> bool {
        false
    }

    fn check(&self, _: &Workspace, document: &Document) -> Findings {
        let Some(loaded) = lock(&self.current).clone() else { return Findings::new() };
        let errors = loaded.parser().validate(document.text.as_str());
        let findings = errors.iter().take(MAX_FINDINGS).map(|error| finding(document, error));
        Findings::from([(document.uri.clone(), findings.collect())])
    }

    fn answer(&self, question: Question<'_>) -> Answer {
        let loaded = lock(&self.current).clone();
        let loaded = loaded.as_deref();
        match question.method() {
            Completion::METHOD => question.answer::<Completion>(|Document { text, .. }, params| {
                let offset = text.offset(params.text_document_position.position);
                Ok(loaded.map(|loaded| complete::keywords(loaded, text, offset).into()))
            }),
            FoldingRangeRequest::METHOD => {
                question.answer::<FoldingRangeRequest>(|Document { text, .. }, _| {
                    Ok(loaded.map(|loaded| structure::folds(&loaded.parse(text), text)))
                })
            }
            SelectionRangeRequest::METHOD => {
                question.answer::<SelectionRangeRequest>(|Document { text, .. }, params| {
                    Ok(loaded.map(|loaded| {
                        let parse = loaded.parse(text);
                        params
                            .positions
                            .iter()
                            .map(|&at| structure::selection(&parse, text, at))
                            .collect()
                    }))
                })
            }
            colours::FULL | colours::RANGE => {
                colours::answer(question, |Document { text, .. }| {
                    loaded
                        .map(|loaded| loaded.lexicon.colours(&loaded.parse(text)))
                        .unwrap_or_default()
                })
            }
            _ => question.unknown(),
        }
    }
}

fn finding(Document { uri, text, .. }: &Document, error: &Error<Dynamic>) -> Finding {
    let related = error.related().iter().map(|related| DiagnosticRelatedInformation {
        location: Location::new(uri.clone(), text.range(related.span.clone())),
        message: related.message.clone(),
    });
    let diagnostic = Diagnostic {
        range: text.range(error.span()),
        severity: Some(DiagnosticSeverity::ERROR),
        source: Some("ll1gen".to_owned()),
        message: error.message().to_owned(),
        related_information: Some(related.collect()).filter(|all: &Vec<_>| !all.is_empty()),
        ..Diagnostic::default()
    };
    let fixes = error.repair().map(|edit| {
        (
            repair_title(error),
            Changes::from([(uri.clone(), vec![text.edit(edit.span.clone(), &edit.text)])]),
        )
    });
    Finding { diagnostic, fixes: fixes.into_iter().collect() }
}
