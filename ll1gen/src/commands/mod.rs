//! The `ll1gen` command, and all that only it needs. A build script compiles none of this.

mod cli;
mod corpus;
mod format;
#[cfg(feature = "fuzzing")]
pub mod fuzzing;
mod labels;
mod lsp;
mod print;
mod sample;
mod sexpr;
mod transform;
mod workbench;

pub use cli::run_cli;
