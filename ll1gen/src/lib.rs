//! A parser generator: from an EBNF grammar to readable recursive descent.
//!
//! # In a build script
//!
//! With `ll1gen` as a build-dependency (`default-features = false`) and `ll1gen-runtime` as a
//! dependency, this `build.rs` writes `$OUT_DIR/calc.rs`:
//!
//! ```no_run
//! fn main() -> Result<(), ll1gen::Error> {
//!     ll1gen::compile("calc.ebnf")
//! }
//! ```
//!
//! The crate takes the parser in with
//! `mod calc { include!(concat!(env!("OUT_DIR"), "/calc.rs")); }`. [`Builder`] holds the options.
//!
//! # In tests and tools
//!
//! A [`Grammar`] gives the generated code as a string, and parses with no compile step.
//!
//! # Features
//!
//! `cli`, on by default, is the `ll1gen` command. It adds nothing to the library.
#![warn(missing_docs)]
#![allow(clippy::needless_doctest_main, reason = "the examples are build scripts")]
// The stages answer some questions that only the commands ask; a build with those finds dead code.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// In the order of the stages: a module uses only those that stand above it.
mod source;

mod diagnostic;

mod grammar;

mod notation;

mod analysis;
mod lexer;
mod typed;

mod flow;
mod precedence;

mod network;

mod determinize;
mod layout;

mod rewrite;

mod plan;

mod conflict;
mod emit;

mod pipeline;

mod api;

#[cfg(feature = "cli")]
mod commands;

pub use api::{Builder, Error, Grammar, compile};
#[cfg(feature = "fuzzing")]
#[doc(hidden)]
pub use commands::fuzzing;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use commands::run_cli;
pub use ll1gen_runtime::Recovery;
pub use notation::Notation;
