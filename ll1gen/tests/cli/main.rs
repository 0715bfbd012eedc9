//! Tests that run the `ll1gen` command, or a build script.

mod build_script;
mod cases;
mod check;
mod command;
mod conditions;
mod conflicts;
mod conventions;
mod convert;
mod corpus;
mod fmt;
mod generate;
mod include_dirs;
mod labels;
mod line_ends;
mod lsp;
mod notations;
mod parse;
mod report;
mod sample;
mod textbook;
mod trace;
mod transform;
mod views;
