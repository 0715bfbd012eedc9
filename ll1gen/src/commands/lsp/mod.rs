//! Two language servers: one for grammar files, and one for the language of a grammar.
//!
//! `server` speaks the protocol for both, while `checks` and `answers` work on other threads.
//! What is said about a file comes from a `Service`: `grammar` or `language`.
#![allow(clippy::mutable_key_type, reason = "a `Uri` is compared by its text, which cannot change")]

mod answers;
mod checks;
mod colours;
mod grammar;
mod language;
mod server;
mod service;
mod text;
mod transport;
mod uri;
mod workspace;

use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::thread::{self, JoinHandle};

pub(super) use language::Origin;
pub(super) use server::Ending;
use server::Event;

pub(super) fn serve_grammars(include_dirs: Vec<PathBuf>) -> Ending {
    server::serve(Arc::new(grammar::Grammars::default()), include_dirs, mpsc::channel())
}

pub(super) fn serve_language(origin: Origin) -> Ending {
    let (sender, receiver) = mpsc::channel();
    let events = sender.clone();
    let service = language::Language::watch(origin, move |outcome| {
        events.send(outcome.map_or_else(Event::Trouble, |()| Event::Outdated)).is_ok()
    });
    server::serve(service, Vec::new(), (sender, receiver))
}

/// With as much stack as the other commands have on their main thread.
fn spawn(work: impl FnOnce() + Send + 'static) -> JoinHandle<()> {
    thread::Builder::new().stack_size(8 << 20).spawn(work).expect("a thread can be started")
}

/// The server outlives a panic, and nothing under a lock is ever left half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
