//! Tests across the generator, the runtime and generated parsers, a module for each topic.

mod choices;
mod code_shape;
mod conditions;
mod docs;
mod generated_code;
mod json_suite;
mod lexing;
mod limits;
mod parameters;
mod precedence;
mod published;
mod random;
mod random_compiled;
mod recovery;
mod released;
mod rewriting;
mod textbook;
mod tokens;
mod trees;
mod unfinished;
