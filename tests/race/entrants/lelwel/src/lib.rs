//! JSON and Pascal by lelwel, with logos. The JSON tree is lossless; the Pascal tree has no trivia.

use std::hint::black_box;

mod json {
    mod lexer;
    pub mod parser;
}

mod pascal {
    pub mod parser;
}

/// Builds and drops the tree, and says whether `source` is valid.
pub fn json(source: &str) -> bool {
    let mut errors = Vec::new();
    black_box(json::parser::Parser::new(source, &mut errors).parse(&mut errors));
    errors.is_empty()
}

/// Builds and drops the tree, and returns the offset of each error.
pub fn pascal(source: &str) -> Vec<usize> {
    let mut errors = Vec::new();
    black_box(pascal::parser::Parser::new(source, &mut errors).parse(&mut errors));
    let mut offsets: Vec<usize> = errors.iter().map(|&(offset, _)| offset).collect();
    offsets.sort_unstable();
    offsets
}
