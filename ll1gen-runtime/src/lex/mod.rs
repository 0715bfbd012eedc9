//! From text to tokens.

pub mod keywords;
pub mod lexicon;
pub mod scan;
pub mod tokens;
