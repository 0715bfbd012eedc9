//! Answers questions about documents in turn, on a thread that holds up no diagnostics.

use std::collections::BTreeSet;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex};
use std::thread::JoinHandle;

use lsp_server::{ErrorCode, Request, RequestId, Response};
use lsp_types::ClientCapabilities;

use super::service::{Question, Service, failure};
use super::workspace::Workspace;
use super::{lock, spawn, transport};

pub(super) struct Answers {
    /// Each request, with the documents as they were when it came.
    queue: Sender<(Request, Workspace)>,
    /// The requests in the queue that have not been cancelled.
    wanted: Arc<Mutex<BTreeSet<RequestId>>>,
    worker: JoinHandle<()>,
}

impl Answers {
    pub fn start(service: Arc<dyn Service>, client: ClientCapabilities) -> Answers {
        let (queue, requests) = mpsc::channel::<(Request, Workspace)>();
        let wanted = Arc::<Mutex<BTreeSet<_>>>::default();
        let still_wanted = wanted.clone();
        let worker = spawn(move || {
            for (request, workspace) in requests {
                let question =
                    Question { workspace: &workspace, client: &client, request: &request };
                let is_wanted = lock(&still_wanted).remove(&request.id);
                let response_result = if is_wanted {
                    panic::catch_unwind(AssertUnwindSafe(|| service.answer(question)))
                        .unwrap_or_else(|_| {
                            Err(failure(
                                ErrorCode::InternalError,
                                "this failed, which is a fault of ll1gen",
                            ))
                        })
                } else {
                    Err(failure(ErrorCode::RequestCanceled, "cancelled"))
                };
                transport::send(Response { id: request.id, response_result });
            }
        });
        Answers { queue, wanted, worker }
    }

    pub fn ask(&self, request: Request, workspace: Workspace) {
        lock(&self.wanted).insert(request.id.clone());
        self.queue.send((request, workspace)).expect("the worker outlives its queue");
    }

    /// Cancels a request, unless work on it has begun.
    pub fn cancel(&self, id: &RequestId) {
        lock(&self.wanted).remove(id);
    }

    /// Waits until all that has been asked is answered.
    pub fn finish(self) {
        drop(self.queue);
        let _ = self.worker.join();
    }
}
