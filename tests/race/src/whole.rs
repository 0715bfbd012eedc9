//! The whole job: from text to data that a program can use.

use std::hint::black_box;

use with_lalrpop::Value;

use crate::Result;
use crate::inputs::Corpus;
use crate::speed::{Entrant, warm_race};
use json::ast::{self, ArrayKind, DocumentKind, MemberKind, ObjectKind, ValueKind};

mod json {
    include!(concat!(env!("OUT_DIR"), "/json.rs"));
}

mod pascal {
    include!(concat!(env!("OUT_DIR"), "/iso-pascal.rs"));
}

const JOBS: [Entrant; 3] = [
    Entrant {
        name: "LALRPOP with logos",
        json: with_lalrpop::json,
        pascal: Some(|text| with_lalrpop::pascal(text).is_none()),
    },
    Entrant {
        name: "ll1gen, typed nodes into LALRPOP's enum",
        json: |text| black_box(document(&json::parse(text))).is_some(),
        pascal: None,
    },
    Entrant {
        name: "ll1gen, `owned`",
        json: |text| black_box(json::owned::Document::parse(text)).is_ok(),
        pascal: Some(|text| black_box(pascal::owned::Program::parse(text)).is_ok()),
    },
];

/// Parses, and then goes through the tree with an iterator.
macro_rules! traversal {
    ($name:literal, $method:ident) => {
        Entrant {
            name: $name,
            json: |text| json::parse(text).root().$method().map(black_box).count() > 0,
            pascal: Some(|text| pascal::parse(text).root().$method().map(black_box).count() > 0),
        }
    };
}

const WALKS: [Entrant; 3] = [
    Entrant {
        name: "parse",
        json: |text| black_box(json::parse(text)).errors().is_empty(),
        pascal: Some(|text| black_box(pascal::parse(text)).errors().is_empty()),
    },
    traversal!("parse and `walk`", walk),
    traversal!("parse and `descendants`", descendants),
];

pub fn jobs(corpus: &Corpus) -> Result {
    for name in crate::json::NAMES {
        let text = crate::json::generate(name, 100_000);
        if document(&json::parse(&text)) != with_lalrpop::json_value(&text) {
            return Err(format!("ll1gen and LALRPOP make different values of {name}").into());
        }
    }
    warm_race("The whole job", &JOBS, corpus)
}

pub fn walks(corpus: &Corpus) -> Result {
    warm_race("Going through the untyped tree", &WALKS, corpus)
}

fn document<'a>(parse: &'a json::Parse<'_>) -> Option<Value<'a>> {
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
