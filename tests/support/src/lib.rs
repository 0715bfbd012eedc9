//! What the tests, benchmarks and fuzz targets share. It does not depend on the generator, so that
//! its oracles are independent of what they judge.

pub mod antlr;
pub mod conditional;
pub mod cycles;
#[cfg(feature = "heap")]
#[allow(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]
pub mod heap;
mod line_mistakes;
#[cfg(feature = "lsp")]
pub mod lsp;
mod markdown;
pub mod mutate;
pub mod operators;
mod outcome;
mod parallel;
mod paths;
pub mod random;
pub mod slips;
pub mod table;

pub use line_mistakes::line_mistakes;
pub use markdown::{all_fences, fences};
pub use outcome::{Outcome, RECOVERIES, verify};
pub use parallel::{in_parallel, on_small_stack};
pub use paths::{files_in, in_repository, shared};
