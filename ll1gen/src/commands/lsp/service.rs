//! The interface between the protocol and the two servers: what is found in a file, and the answers
//! to requests.

use std::collections::{BTreeMap, HashMap};

use lsp_server::{ErrorCode, Request, ResponseError};
use lsp_types::{ClientCapabilities, Diagnostic, ServerCapabilities, TextEdit, Uri};
use serde_json::{Value, json};

use super::workspace::{Document, Workspace};

/// More diagnostics for one file help nobody, and slow the editor down.
pub(super) const MAX_FINDINGS: usize = 200;

pub(super) trait Service: Send + Sync {
    /// Its capabilities, apart from those of every server: documents, diagnostics and code actions.
    fn capabilities(&self, client: &ClientCapabilities) -> ServerCapabilities;

    /// Whether a change to one document can change what is found in another.
    fn are_documents_linked(&self) -> bool;

    /// Finds the diagnostics of a document. This runs on a thread of its own, and may be slow.
    fn check(&self, workspace: &Workspace, document: &Document) -> Findings;

    /// Answers a request. Later requests wait for it, so it must not wait for a check.
    fn answer(&self, question: Question<'_>) -> Answer;
}

/// For the document that was checked, and for any other file that it depends on.
pub(super) type Findings = BTreeMap<Uri, Vec<Finding>>;

#[derive(Clone)]
pub(super) struct Finding {
    pub diagnostic: Diagnostic,
    /// Each with its title, the best first.
    pub fixes: Vec<(String, Changes)>,
}

pub(super) type Changes = HashMap<Uri, Vec<TextEdit>>;

pub(super) type Answer<T = Value> = Result<T, ResponseError>;

pub(super) fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

/// A request about a document.
#[derive(Clone, Copy)]
pub(super) struct Question<'q> {
    pub workspace: &'q Workspace,
    pub client: &'q ClientCapabilities,
    pub request: &'q Request,
}

impl Question<'_> {
    pub fn method(&self) -> &str {
        &self.request.method
    }

    /// Gives the parameters and the document that they name to `answer`.
    pub fn answer<R: lsp_types::request::Request>(
        self,
        answer: impl FnOnce(&Document, R::Params) -> Answer<R::Result>,
    ) -> Answer {
        let invalid = |why: String| failure(ErrorCode::InvalidParams, why);
        let params = &self.request.params;
        let uri = params["textDocument"]["uri"].as_str().unwrap_or_default();
        let params = serde_json::from_value(params.clone()).map_err(|e| invalid(e.to_string()))?;
        let document = uri.parse().ok().and_then(|uri| self.workspace.document(&uri));
        let document = document.ok_or_else(|| invalid(format!("`{uri}` is not open")))?;
        Ok(json!(answer(document, params)?))
    }

    pub fn unknown(self) -> Answer {
        Err(failure(ErrorCode::MethodNotFound, format!("unknown method `{}`", self.method())))
    }
}
