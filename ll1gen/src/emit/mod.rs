//! From a plan to Rust source.

mod lexer;
