//! The life of a server, and the documents that the editor has open.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender};
use std::{io, thread};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{
    Cancel, DidChangeTextDocument, DidChangeWatchedFiles, DidChangeWorkspaceFolders,
    DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit, Initialized, LogMessage,
    Notification as _, ShowMessage,
};
use lsp_types::request::{
    CodeActionRequest, Initialize, RegisterCapability, Request as _, SemanticTokensRefresh,
    Shutdown,
};
use lsp_types::{
    ClientCapabilities, CodeActionKind, CodeActionOptions, DidChangeTextDocumentParams,
    DidChangeWatchedFilesRegistrationOptions, FileSystemWatcher, InitializeParams,
    InitializeResult, LogMessageParams, MessageType, OneOf, Registration, RegistrationParams,
    ServerCapabilities, ServerInfo, ShowMessageParams, TextDocumentSyncKind,
    TextDocumentSyncOptions, Uri, WorkspaceFolder, WorkspaceFoldersServerCapabilities,
    WorkspaceServerCapabilities,
};
use serde_json::{Value, json};

use super::answers::Answers;
use super::checks::{Checked, Checks};
use super::service::{Answer, Question, Service, failure};
use super::text::{Encoding, Text};
use super::transport::{self, Malformed};
use super::uri;
use super::workspace::{EXTENSIONS, Workspace};

pub(super) enum Event {
    Received(Result<Message, Malformed>),
    EndOfInput,
    Checked(Checked),
    /// Something outside the documents has changed, so they must all be checked again.
    Outdated,
    /// Something that the user must be told.
    Trouble(String),
}

pub(in crate::commands) enum Ending {
    AfterShutdown,
    Abrupt,
}

enum Phase {
    Starting,
    Serving(Answers),
    ShutDown,
}

struct Server {
    service: Arc<dyn Service>,
    phase: Phase,
    client: ClientCapabilities,
    workspace: Workspace,
    checks: Checks,
    /// A message for the user, which waits until the client is initialised.
    trouble: Option<String>,
    requests_sent: i32,
}

pub(super) fn serve(
    service: Arc<dyn Service>,
    include_dirs: Vec<PathBuf>,
    (sender, events): (Sender<Event>, Receiver<Event>),
) -> Ending {
    let input = sender.clone();
    thread::spawn(move || {
        let messages = std::iter::from_fn(|| transport::receive(&mut io::stdin().lock()));
        messages
            .map(Event::Received)
            .chain([Event::EndOfInput])
            .try_for_each(|e| input.send(e).ok())
    });
    let mut server = Server {
        service,
        phase: Phase::Starting,
        client: ClientCapabilities::default(),
        workspace: Workspace::new(include_dirs),
        checks: Checks::default(),
        trouble: None,
        requests_sent: 0,
    };
    let done = move |checked| _ = sender.send(Event::Checked(checked));
    loop {
        // Checks wait for the changes that have come already, which would make them stale.
        let event = events.try_recv().unwrap_or_else(|_| {
            if server.is_serving() {
                server.checks.start(&server.service, &server.workspace, done.clone());
            }
            events.recv().unwrap_or(Event::EndOfInput)
        });
        match event {
            Event::EndOfInput => break,
            Event::Received(Ok(Message::Notification(exit))) if exit.method == Exit::METHOD => {
                break;
            }
            Event::Received(Ok(Message::Notification(notification))) => server.hear(notification),
            Event::Received(Ok(Message::Request(request))) => server.reply(request),
            Event::Received(Ok(Message::Response(_))) => {}
            Event::Received(Err(malformed)) => transport::refuse(malformed),
            Event::Checked(_) if !server.is_serving() => {}
            Event::Checked(checked) => server.checks.finish(checked, &server.workspace),
            Event::Outdated => server.refresh(),
            Event::Trouble(message) => server.trouble = Some(message),
        }
        if server.is_serving()
            && let Some(message) = server.trouble.take()
        {
            transport::notify::<ShowMessage>(ShowMessageParams {
                typ: MessageType::ERROR,
                message,
            });
        }
    }
    let is_shut_down = matches!(server.phase, Phase::ShutDown);
    server.shut_down();
    if is_shut_down { Ending::AfterShutdown } else { Ending::Abrupt }
}

impl Server {
    fn is_serving(&self) -> bool {
        matches!(self.phase, Phase::Serving(_))
    }

    /// Whether the client understands a code action that is an edit, and not a command.
    fn takes_actions(&self) -> bool {
        let actions = self.client.text_document.as_ref().and_then(|all| all.code_action.as_ref());
        actions.is_some_and(|actions| actions.code_action_literal_support.is_some())
    }

    fn shut_down(&mut self) {
        if let Phase::Serving(answers) = std::mem::replace(&mut self.phase, Phase::ShutDown) {
            answers.finish();
        }
    }

    fn reply(&mut self, request: Request) {
        let Server { workspace, client, .. } = &*self;
        let question = Question { workspace, client, request: &request };
        let refuse = |code, why| Err(failure(code, why));
        let response_result = match (&self.phase, request.method.as_str()) {
            (Phase::Starting, Initialize::METHOD) => self.initialize(&request.params),
            (Phase::Starting, _) => {
                refuse(ErrorCode::ServerNotInitialized, "`initialize` comes first")
            }
            (Phase::ShutDown, _) => refuse(ErrorCode::InvalidRequest, "the server is shut down"),
            (_, Initialize::METHOD) => refuse(ErrorCode::InvalidRequest, "`initialize` comes once"),
            (_, Shutdown::METHOD) => {
                self.shut_down();
                Ok(Value::Null)
            }
            (_, CodeActionRequest::METHOD) => question.answer::<CodeActionRequest>(|_, params| {
                let actions = || self.checks.actions(&params, workspace);
                Ok(Some(if self.takes_actions() { actions() } else { Vec::new() }))
            }),
            (Phase::Serving(answers), _) => return answers.ask(request, workspace.clone()),
        };
        transport::send(Response { id: request.id, response_result });
    }

    fn initialize(&mut self, params: &Value) -> Answer {
        let params: InitializeParams = serde_json::from_value(params.clone())
            .map_err(|error| failure(ErrorCode::InvalidParams, error.to_string()))?;
        #[allow(deprecated, reason = "older clients send only this")]
        let root = params.root_uri;
        let folders = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        self.workspace.folders = folders.chain(root).map(|folder| uri::to_path(&folder)).collect();
        self.workspace.folders.dedup();
        self.client = params.capabilities;
        let offered =
            self.client.general.as_ref().and_then(|all| all.position_encodings.as_deref());
        self.workspace.encoding = Encoding::choose(offered.unwrap_or_default());
        self.phase = Phase::Serving(Answers::start(self.service.clone(), self.client.clone()));

        let synchronisation = TextDocumentSyncOptions {
            open_close: Some(true),
            change: Some(TextDocumentSyncKind::INCREMENTAL),
            save: Some(true.into()),
            ..TextDocumentSyncOptions::default()
        };
        let code_action_kinds = Some(vec![CodeActionKind::QUICKFIX]);
        let workspace_folders = Some(WorkspaceFoldersServerCapabilities {
            supported: Some(true),
            change_notifications: Some(OneOf::Left(true)),
        });
        let capabilities = ServerCapabilities {
            position_encoding: Some(self.workspace.encoding.kind()),
            text_document_sync: Some(synchronisation.into()),
            code_action_provider: self
                .takes_actions()
                .then(|| CodeActionOptions { code_action_kinds, ..Default::default() }.into()),
            workspace: Some(WorkspaceServerCapabilities {
                workspace_folders,
                file_operations: None,
            }),
            ..self.service.capabilities(&self.client)
        };
        let version = Some(env!("CARGO_PKG_VERSION").to_owned());
        let server_info = Some(ServerInfo { name: "ll1gen".to_owned(), version });
        Ok(json!(InitializeResult { capabilities, server_info }))
    }

    /// A notification has no reply, so one that cannot be understood goes to the client's log.
    fn hear(&mut self, Notification { method, params }: Notification) {
        if self.is_serving()
            && let Err(error) = self.take_in(&method, params)
        {
            let message = format!("ignored `{method}`: {error}");
            transport::notify::<LogMessage>(LogMessageParams {
                typ: MessageType::WARNING,
                message,
            });
        }
    }

    fn take_in(&mut self, method: &str, params: Value) -> serde_json::Result<()> {
        fn read<N: lsp_types::notification::Notification>(
            params: Value,
        ) -> serde_json::Result<N::Params> {
            serde_json::from_value(params)
        }
        match method {
            Cancel::METHOD => {
                if let Phase::Serving(answers) = &self.phase {
                    answers.cancel(&serde_json::from_value(params["id"].clone())?);
                }
                return Ok(());
            }
            DidChangeTextDocument::METHOD => {
                self.change(read::<DidChangeTextDocument>(params)?);
                return Ok(());
            }
            DidOpenTextDocument::METHOD => {
                let item = read::<DidOpenTextDocument>(params)?.text_document;
                self.checks.publish_again(&item.uri);
                self.put(item.uri, item.version, Text::new(item.text, self.workspace.encoding));
            }
            DidCloseTextDocument::METHOD => {
                let uri = read::<DidCloseTextDocument>(params)?.text_document.uri;
                self.workspace.close(&uri);
                self.checks.close(&uri, &self.workspace);
            }
            DidChangeWorkspaceFolders::METHOD => {
                let event = read::<DidChangeWorkspaceFolders>(params)?.event;
                let path = |folder: &WorkspaceFolder| uri::to_path(&folder.uri);
                self.workspace
                    .folders
                    .retain(|old| !event.removed.iter().any(|gone| path(gone) == *old));
                self.workspace.folders.extend(event.added.iter().map(path));
            }
            Initialized::METHOD => self.watch_grammars(),
            DidSaveTextDocument::METHOD | DidChangeWatchedFiles::METHOD => {}
            _ => return Ok(()),
        }
        self.workspace.list_again();
        self.outdate_linked();
        Ok(())
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let DidChangeTextDocumentParams { text_document, content_changes } = params;
        let Some(document) = self.workspace.document(&text_document.uri) else { return };
        let mut text = None;
        for change in content_changes {
            text = Some(match change.range {
                Some(range) => {
                    text.as_ref().unwrap_or(&document.text).replaced(range, &change.text)
                }
                None => Text::new(change.text, self.workspace.encoding),
            });
        }
        let text = text.unwrap_or_else(|| document.text.clone());
        self.put(text_document.uri, text_document.version, text);
        self.outdate_linked();
    }

    fn put(&mut self, uri: Uri, version: i32, text: Text) {
        self.checks.outdate(&uri);
        self.workspace.put(uri, version, text);
    }

    fn outdate_linked(&mut self) {
        if self.service.are_documents_linked() {
            self.workspace.documents().for_each(|document| self.checks.outdate(&document.uri));
        }
    }

    /// Checks every document again, and has the client ask again for their colours.
    fn refresh(&mut self) {
        self.trouble = None;
        for document in self.workspace.documents() {
            self.checks.outdate(&document.uri);
            self.checks.publish_again(&document.uri);
        }
        let tokens = self.client.workspace.as_ref().and_then(|all| all.semantic_tokens.as_ref());
        if self.is_serving() && tokens.is_some_and(|t| t.refresh_support == Some(true)) {
            self.request::<SemanticTokensRefresh>(());
        }
    }

    /// Asks to be told when a grammar file changes that is not open.
    fn watch_grammars(&mut self) {
        let watching = self.client.workspace.as_ref().and_then(|all| all.did_change_watched_files);
        if self.service.are_documents_linked()
            && watching.is_some_and(|it| it.dynamic_registration == Some(true))
        {
            let glob_pattern = format!("**/*.{{{}}}", EXTENSIONS.join(",")).into();
            let watchers = vec![FileSystemWatcher { glob_pattern, kind: None }];
            let register_options =
                Some(json!(DidChangeWatchedFilesRegistrationOptions { watchers }));
            let method = DidChangeWatchedFiles::METHOD.to_owned();
            let registrations = vec![Registration { id: method.clone(), method, register_options }];
            self.request::<RegisterCapability>(RegistrationParams { registrations });
        }
    }

    /// Sends a request to the client, and ignores the response.
    fn request<R: lsp_types::request::Request>(&mut self, params: R::Params) {
        self.requests_sent += 1;
        transport::send(Request::new(self.requests_sent.into(), R::METHOD.to_owned(), params));
    }
}
