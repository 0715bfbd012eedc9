//! From text to tokens.
//!
//! A [`Lexicon`](lexicon::Lexicon) knows the token at one offset. Where that depends on the text
//! before it, a [`Scanner`](scanner::Scanner) carries the modes, the layout and the context.

// A module uses only those that stand above it.
pub mod scan;

pub mod keywords;
pub mod machine;
pub mod tokens;

pub mod automaton;
pub mod enclosed;
pub mod layout;

mod longest;

mod broken;

pub mod lexicon;

pub mod context;
pub mod lexer;

pub mod scanner;
