//! JSON and Pascal by LALRPOP, with logos. Both stop at the first error.
#![allow(clippy::vec_init_then_push, reason = "LALRPOP generates it")]

mod json;
mod pascal;

pub use json::{Value, json, json_value};
pub use pascal::pascal;
