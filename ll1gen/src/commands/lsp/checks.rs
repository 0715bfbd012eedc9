//! Runs checks beside the server, drops those that are stale, and publishes what the others find.

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use lsp_types::notification::PublishDiagnostics;
use lsp_types::{
    CodeAction, CodeActionKind, CodeActionParams, CodeActionResponse, Diagnostic,
    PublishDiagnosticsParams, Uri, WorkspaceEdit,
};

use super::service::{Changes, Finding, Findings, MAX_FINDINGS, Service};
use super::workspace::Workspace;
use super::{spawn, transport, uri};

/// The most checks that run at once for one document. A check cannot be stopped, so several keep a
/// slow, stale one from holding up the next. The limit keeps typing in a huge grammar from taking
/// every core.
const MAX_RUNNING: usize = 3;

/// A check that has finished.
pub(super) struct Checked {
    uri: Uri,
    round: u64,
    workspace: Workspace,
    findings: Findings,
}

/// The state of the checks of one document. Its round counts the changes that concern it.
#[derive(Default)]
struct Progress {
    round: u64,
    started: u64,
    running: usize,
}

#[derive(Default)]
pub(super) struct Checks {
    progress: BTreeMap<Uri, Progress>,
    /// For each open document, the last check that was not stale when it finished.
    latest: BTreeMap<Uri, Checked>,
    published: BTreeMap<Uri, PublishDiagnosticsParams>,
}

impl Checks {
    /// Any check of this document that has begun is now stale.
    pub fn outdate(&mut self, uri: &Uri) {
        self.progress.entry(uri.clone()).or_default().round += 1;
    }

    /// The next findings are published even if they are the same.
    pub fn publish_again(&mut self, uri: &Uri) {
        self.published.remove(uri);
    }

    /// Starts the checks that are due. Each hands its result to `done`.
    pub fn start(
        &mut self,
        service: &Arc<dyn Service>,
        workspace: &Workspace,
        done: impl Fn(Checked) + Clone + Send + 'static,
    ) {
        for (uri, progress) in &mut self.progress {
            let is_due = progress.started < progress.round && progress.running < MAX_RUNNING;
            let Some(document) = workspace.document(uri).filter(|_| is_due).cloned() else {
                continue;
            };
            let (service, workspace, done) = (service.clone(), workspace.clone(), done.clone());
            let round = progress.round;
            let check = move || {
                let check = AssertUnwindSafe(|| service.check(&workspace, &document));
                let findings = panic::catch_unwind(check).unwrap_or_else(|_| failed(&document.uri));
                done(Checked { uri: document.uri.clone(), round, workspace, findings });
            };
            spawn(check);
            (progress.started, progress.running) = (round, progress.running + 1);
        }
    }

    pub fn finish(&mut self, checked: Checked, workspace: &Workspace) {
        let progress = self.progress.entry(checked.uri.clone()).or_default();
        progress.running -= 1;
        if checked.round == progress.round {
            let files: Vec<_> = checked.findings.keys().chain([&checked.uri]).cloned().collect();
            let uri = checked.uri.clone();
            let earlier = self.latest.insert(uri.clone(), checked);
            self.publish(&uri, files, earlier, workspace);
        }
    }

    /// Withdraws the diagnostics of a document that has been closed.
    pub fn close(&mut self, uri: &Uri, workspace: &Workspace) {
        self.outdate(uri);
        let earlier = self.latest.remove(uri);
        self.publish(uri, vec![uri.clone()], earlier, workspace);
    }

    /// The fixes for what the range touches, or else for what stands on its lines.
    pub fn actions(&self, params: &CodeActionParams, workspace: &Workspace) -> CodeActionResponse {
        let CodeActionParams { text_document, range, context, .. } = params;
        let is_wanted = |kind: &CodeActionKind| ["", "quickfix"].contains(&kind.as_str());
        let checked = self.latest.get(&text_document.uri);
        let checked =
            checked.filter(|_| context.only.as_ref().is_none_or(|only| only.iter().any(is_wanted)));
        let Some(checked) = checked else { return Vec::new() };

        let all = checked.findings.get(&text_document.uri).into_iter().flatten();
        let on_its_lines = all.filter(|Finding { diagnostic, .. }| {
            diagnostic.range.start.line <= range.end.line
                && range.start.line <= diagnostic.range.end.line
        });
        let (touched, others): (Vec<_>, Vec<_>) =
            on_its_lines.partition(|Finding { diagnostic, .. }| {
                diagnostic.range.start <= range.end && range.start <= diagnostic.range.end
            });
        let still_applies = |changes: &Changes| {
            let mut paths = changes.keys().map(uri::to_path);
            paths.all(|path| checked.workspace.read(&path).ok() == workspace.read(&path).ok())
        };
        let mut actions = Vec::new();
        for Finding { diagnostic, fixes } in if touched.is_empty() { others } else { touched } {
            for (rank, (title, changes)) in fixes.iter().enumerate() {
                actions.extend(still_applies(changes).then(|| {
                    CodeAction {
                        title: title.clone(),
                        kind: Some(CodeActionKind::QUICKFIX),
                        diagnostics: Some(vec![diagnostic.clone()]),
                        edit: Some(WorkspaceEdit::new(changes.clone())),
                        is_preferred: Some(rank == 0),
                        ..CodeAction::default()
                    }
                    .into()
                }));
            }
        }
        actions
    }

    /// Publishes diagnostics after `subject` was checked or closed: for `files`, and for the files
    /// that had some `earlier`.
    fn publish(
        &mut self,
        subject: &Uri,
        files: Vec<Uri>,
        earlier: Option<Checked>,
        workspace: &Workspace,
    ) {
        let earlier = earlier.into_iter().flat_map(|checked| checked.findings.into_keys());
        for uri in files.into_iter().chain(earlier).collect::<BTreeSet<_>>() {
            let document = workspace.document(&uri);
            // An open document has a check of its own.
            if document.is_some() && uri != *subject {
                continue;
            }
            let checks =
                self.latest.values().filter(|checked| document.is_none() || checked.uri == uri);
            let mut diagnostics = Vec::new();
            for finding in checks.flat_map(|checked| checked.findings.get(&uri)).flatten() {
                if diagnostics.len() < MAX_FINDINGS && !diagnostics.contains(&finding.diagnostic) {
                    diagnostics.push(finding.diagnostic.clone());
                }
            }
            let version = document.map(|document| document.version);
            let params = PublishDiagnosticsParams { uri: uri.clone(), diagnostics, version };
            if self.published.insert(uri, params.clone()).as_ref() != Some(&params) {
                transport::notify::<PublishDiagnostics>(params);
            }
        }
    }
}

fn failed(uri: &Uri) -> Findings {
    let message = "the check of this file failed, which is a fault of ll1gen".to_owned();
    let diagnostic = Diagnostic::new_simple(lsp_types::Range::default(), message);
    Findings::from([(uri.clone(), vec![Finding { diagnostic, fixes: Vec::new() }])])
}
