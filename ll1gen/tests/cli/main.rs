//! Tests that run the `ll1gen` command, or a build script.

mod build_script;
mod check;
mod conventions;
mod generate;
mod parse;
mod report;
mod support;
mod textbook;
mod trace;
mod views;
