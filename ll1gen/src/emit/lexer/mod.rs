//! The lexer as Rust code.
