//! From a plan to Rust source.

mod lexer;

pub(crate) struct Options {
    pub typed_nodes: bool,
    pub nesting_limit: Option<u32>,
}
mod names;
mod typed;
