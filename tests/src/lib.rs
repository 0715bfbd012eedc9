//! The generated parsers that the tests in `suite/` run.

pub mod parsers;
