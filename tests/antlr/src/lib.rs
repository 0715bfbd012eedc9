//! The parsers that `build.rs` generates, under the lints that a careful user has.
#![deny(warnings, rust_2018_idioms, unreachable_pub, unused_qualifications)]

#[allow(unused_imports, reason = "without the shared suites there is no parser")]
use ll1gen_runtime::for_generator::erased;
use ll1gen_runtime::{Dynamic, Parser};

/// The name of a grammar, and its generated parser. The kinds are numbers, so that the checks are
/// compiled only once.
pub type Generated = (&'static str, fn() -> Parser<'static, Dynamic>);

include!(concat!(env!("OUT_DIR"), "/parsers.rs"));
