//! A JSON parser that is checked in, and so needs only `ll1gen-runtime`.
//!
//! After a change to `json.ebnf`, run this in the root of the repository:
//!
//! ```sh
//! cargo run -- generate examples/json/json.ebnf -o examples/json/src/parser.rs
//! ```
#![no_std]

mod parser;

pub use parser::*;

/// The examples in the manual of the generated API use this parser.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/api.md")]
struct ApiManual;
