//! JSON and Pascal by pest. Both stop at the first error.

use pest::Parser;
use std::hint::black_box;

mod json {
    #[derive(pest_derive::Parser)]
    #[grammar = "json.pest"]
    pub struct Json;
}

mod pascal {
    #[derive(pest_derive::Parser)]
    #[grammar = "pascal.pest"]
    pub struct Pascal;
}

/// Builds and drops the tree, and says whether `source` is valid.
pub fn json(source: &str) -> bool {
    black_box(json::Json::parse(json::Rule::document, source)).is_ok()
}

/// Builds and drops the tree, and says whether `source` is valid.
pub fn pascal(source: &str) -> bool {
    black_box(pascal::Pascal::parse(pascal::Rule::program, source)).is_ok()
}
