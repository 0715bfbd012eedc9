//! What the library offers: build scripts, grammars loaded at run time, and their errors.

mod builder;
mod error;
mod grammar;
pub(crate) mod output;

pub use builder::{Builder, compile};
pub use error::Error;
pub use grammar::Grammar;
