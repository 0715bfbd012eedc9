//! Tests that run the `ll1gen` command, or a build script.

mod build_script;
mod cases;
mod check;
mod conflicts;
mod conventions;
mod convert;
mod fmt;
mod generate;
mod lsp;
mod notations;
mod parse;
#[path = "../../../tests/src/random/mod.rs"]
#[allow(dead_code, unused_imports, reason = "the tests across crates use the rest")]
mod random;
mod report;
mod sample;
mod support;
mod textbook;
mod trace;
mod transform;
mod views;
