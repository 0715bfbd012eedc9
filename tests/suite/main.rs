//! Tests across the generator, the runtime and generated parsers, a module for each topic.

mod json_suite;
mod lexing;
mod random;
