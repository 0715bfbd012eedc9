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
#![cfg_attr(
    any(test, feature = "cli"),
    allow(clippy::disallowed_methods, clippy::disallowed_types)
)]

mod analysis;
mod builder;
mod checked;
#[cfg(feature = "cli")]
mod cli;
mod compiled;
mod conflict;
mod diagnostic;
mod emit;
mod encoding;
mod error;
mod grammar;
mod lean;
mod lexer;
mod notation;
mod output;
mod plain;
mod plan;
mod reading;
#[cfg(feature = "cli")]
mod render;
mod rewrite;
#[cfg(feature = "cli")]
mod sample;
mod source;
#[cfg(feature = "cli")]
mod transform;
mod typed;
mod wording;
#[cfg(feature = "cli")]
mod workbench;

pub use builder::{Builder, compile};
pub use checked::Grammar;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_cli;
pub use error::Error;
pub use notation::Notation;
