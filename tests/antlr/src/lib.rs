//! The parsers that `build.rs` generates, under the lints that a careful user has.
#![deny(warnings, rust_2018_idioms, unreachable_pub, unused_qualifications)]

use ll1gen_runtime::{Language, Parse, Recovery};

/// A tree, and the errors.
pub type Outcome = (String, Vec<String>);

/// The name of a grammar, and its generated parser.
pub type Generated = (&'static str, fn(&str, Recovery) -> Outcome);

/// What the two back ends must agree on.
pub fn outcome<L: Language>(parse: &Parse<'_, L>) -> Outcome {
    (parse.sexpr(), parse.errors().iter().map(ToString::to_string).collect())
}

include!(concat!(env!("OUT_DIR"), "/parsers.rs"));
