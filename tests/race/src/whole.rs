//! The whole job: from text to data that a program can use.

use std::hint::black_box;

use race::jobs::{self, document, json, pascal};

use crate::Result;
use crate::inputs::Corpus;
use crate::speed::{Entrant, warm_race};

const JOBS: [Entrant; 3] = [
    Entrant {
        name: "LALRPOP with logos",
        json: with_lalrpop::json,
        pascal: Some(|text| with_lalrpop::pascal(text).is_none()),
    },
    Entrant {
        name: "ll1gen, typed nodes into LALRPOP's enum",
        json: jobs::typed_json,
        pascal: None,
    },
    Entrant { name: "ll1gen, `owned`", json: jobs::owned_json, pascal: Some(jobs::owned_pascal) },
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
