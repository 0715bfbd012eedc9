//! Messages on standard input and output.
//!
//! The reader of `lsp_server` ends at the first message that it cannot decode, so frames are read
//! here.

use std::io::{self, BufRead, Read, Write};

use lsp_server::{ErrorCode, Message, RequestId};
use serde_json::{Value, json};

use super::uri;

/// What was no message. It gets an error reply, with its `id` if it had one.
pub(super) struct Malformed {
    id: Option<RequestId>,
    code: ErrorCode,
    why: String,
}

/// `None` at the end of the input.
pub(super) fn receive(input: &mut impl BufRead) -> Option<Result<Message, Malformed>> {
    let unreadable = |why: String| Malformed { id: None, code: ErrorCode::ParseError, why };
    let Some(length) = content_length(input)? else {
        return Some(Err(unreadable("the header has no valid Content-Length".to_owned())));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok().filter(|&read| read as u64 == length)?;
    let value = serde_json::from_slice(&body).map_err(|error| unreadable(error.to_string()));
    Some(value.and_then(decode))
}

/// Reads a header. The length may stand after other text, which is the body of a bad frame.
fn content_length(input: &mut impl BufRead) -> Option<Option<u64>> {
    let (mut length, mut is_first) = (None, true);
    loop {
        let mut line = Vec::new();
        input.read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).trim().to_ascii_lowercase();
        if line.is_empty() && !is_first {
            return Some(length);
        }
        is_first &= line.is_empty();
        if let Some((_, value)) = line.rsplit_once("content-length:") {
            length = value.trim().parse().ok();
        }
    }
}

fn decode(mut value: Value) -> Result<Message, Malformed> {
    uri::escape_all(&mut value);
    let id = value.get("id").map(|id| serde_json::from_value::<RequestId>(id.clone()).ok());
    let is_object = value.is_object();
    match serde_json::from_value(value) {
        // A request with a bad `id` would pass for a notification, and never be answered.
        Ok(Message::Notification(_)) if id.is_some() => {}
        Ok(message) if is_object => return Ok(message),
        _ => {}
    }
    let why = "a request is an object with a `method`, and a string or an integer as its `id`";
    Err(Malformed { id: id.flatten(), code: ErrorCode::InvalidRequest, why: why.to_owned() })
}

/// A client that no longer listens also closes our input, which ends the server.
pub(super) fn send(message: impl Into<Message>) {
    let _ = message.into().write(&mut io::stdout().lock());
}

/// A `Response` cannot have the `null` that stands for an unknown `id`.
pub(super) fn refuse(Malformed { id, code, why }: Malformed) {
    let error = json!({ "code": code as i32, "message": why });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut out = io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| out.flush());
}

pub(super) fn notify<N: lsp_types::notification::Notification>(params: N::Params) {
    send(lsp_server::Notification::new(N::METHOD.to_owned(), params));
}
