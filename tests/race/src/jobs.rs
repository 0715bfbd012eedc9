//! ll1gen's ways from text to data that a program can use. Each drops its data, and says whether the
//! text is valid.

use std::hint::black_box;

use with_lalrpop::Value;

use json::ast::{self, ArrayKind, DocumentKind, MemberKind, ObjectKind, ValueKind};

pub mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

pub mod pascal {
    include!(concat!(env!("OUT_DIR"), "/iso-pascal.rs"));
}

pub fn typed_json(text: &str) -> bool {
    black_box(document(&json::parse(text))).is_some()
}

pub fn owned_json(text: &str) -> bool {
    black_box(json::owned::Document::parse(text)).is_ok()
}

pub fn owned_pascal(text: &str) -> bool {
    black_box(pascal::owned::Program::parse(text)).is_ok()
}

/// Reads typed nodes into the enum that LALRPOP builds.
pub fn document<'a>(parse: &'a json::Parse<'_>) -> Option<Value<'a>> {
    match ast::Document::root(parse).kind() {
        DocumentKind::Document { value: root } if parse.errors().is_empty() => value(root),
        _ => None,
    }
}

fn value(node: ast::Value<'_>) -> Option<Value<'_>> {
    Some(match node.kind() {
        ValueKind::Object { object } => {
            let ObjectKind::Object { members } = object.kind() else { return None };
            let mut entries = Vec::with_capacity(members.len());
            for member in members {
                let MemberKind::Member { key, value: inner } = member.kind() else { return None };
                entries.push((key.text(), value(inner)?));
            }
            Value::Object(entries)
        }
        ValueKind::Array { array } => {
            let ArrayKind::Array { values } = array.kind() else { return None };
            let mut items = Vec::with_capacity(values.len());
            for inner in values {
                items.push(value(inner)?);
            }
            Value::Array(items)
        }
        ValueKind::String { string } => Value::String(string.text()),
        ValueKind::Number { number } => Value::Number(number.text()),
        ValueKind::True => Value::Bool(true),
        ValueKind::False => Value::Bool(false),
        ValueKind::Null => Value::Null,
        ValueKind::Damaged { .. } => return None,
    })
}
