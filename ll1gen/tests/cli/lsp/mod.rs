//! Drives both language servers over standard input and output.

mod grammar;
mod language;
mod neovim;
mod protocol;
mod rename;

use serde_json::{Value, json};
use test_support::lsp::{Client, apply, at, slice};

/// The capabilities of an editor that takes code actions.
fn with_actions() -> Value {
    let literals = json!({ "codeActionKind": { "valueSet": ["quickfix"] } });
    json!({ "textDocument": { "codeAction": { "codeActionLiteralSupport": literals } } })
}

/// One field of each element of a list.
#[track_caller]
fn each<'v>(list: &'v Value, field: &str) -> Vec<&'v str> {
    let list = list.as_array().unwrap_or_else(|| panic!("no list: {list}"));
    list.iter().map(|element| element[field].as_str().unwrap()).collect()
}
