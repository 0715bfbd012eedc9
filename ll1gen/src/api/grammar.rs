//! The public face of a compiled grammar.

use std::fmt;

use ll1gen_runtime::for_generator::with_ll1_recovery;
use ll1gen_runtime::{Dynamic, Parser, Recovery};

use crate::emit;
use crate::pipeline::Compiled;

/// A grammar that has passed every check, ready to generate a parser or to act as one.
///
/// [`Builder::load`](crate::Builder::load) makes one with options.
///
/// ```
/// let grammar = ll1gen::Grammar::from_text(r#"sum = sum "+" "1" | "1" ;"#)?;
/// let parse = grammar.parser().parse("1+1");
/// assert_eq!(parse.sexpr(), r#"(sum (sum "1") "+" "1")"#);
/// # Ok::<(), ll1gen::Error>(())
/// ```
pub struct Grammar {
    pub(super) compiled: Compiled,
    pub(super) options: emit::Options,
    pub(super) warnings: Vec<String>,
}

impl Grammar {
    /// The parser, as the source of a Rust module.
    pub fn generate(&self) -> String {
        self.compiled.generate(&self.options)
    }

    /// A parser that needs no compile step. It gives the same trees and errors as the generated
    /// one, and [`Parser::start`] takes the index of a rule in `%start`.
    pub fn parser(&self) -> Parser<'_, Dynamic> {
        let (parser, recovery) = (self.compiled.parser(), self.options.recovery);
        let parser = match recovery != Recovery::Repair && emit::is_ll1(&self.compiled.plan) {
            true => with_ll1_recovery(parser, recovery),
            false => parser.recovery(recovery),
        };
        match self.options.nesting_limit {
            Some(limit) => parser.nesting_limit(limit),
            None => parser,
        }
    }

    /// Each warning about the grammar, with file, line and snippet.
    pub fn warnings(&self) -> impl ExactSizeIterator<Item = &str> {
        self.warnings.iter().map(String::as_str)
    }
}

impl fmt::Debug for Grammar {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Grammar").field("warnings", &self.warnings).finish_non_exhaustive()
    }
}
