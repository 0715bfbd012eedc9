//! Two language servers: one for grammar files, and one for the language of a grammar.
//!
//! `server` speaks the protocol for both, and `checks` finds their diagnostics on other threads.
//! What is said about a file comes from a `Service`: `grammar` or `language`.
#![allow(clippy::mutable_key_type, reason = "a `Uri` is compared by its text, which cannot change")]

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

use std::sync::{Arc, mpsc};

pub(super) use language::Origin;
pub(super) use server::Ending;
use server::Event;

pub(super) fn serve_grammars() -> Ending {
    server::serve(Arc::new(grammar::Grammars::default()), mpsc::channel())
}

pub(super) fn serve_language(origin: Origin) -> Ending {
    let (sender, receiver) = mpsc::channel();
    let events = sender.clone();
    let service = language::Language::watch(origin, move |outcome| {
        events.send(outcome.map_or_else(Event::Trouble, |()| Event::Outdated)).is_ok()
    });
    server::serve(service, (sender, receiver))
}
