//! JSON and Pascal by LALRPOP, with logos. Both stop at the first error.

mod json;
mod pascal;

pub use json::json;
pub use pascal::pascal;
