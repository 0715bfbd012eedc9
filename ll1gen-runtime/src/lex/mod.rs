//! From text to tokens.
//!
//! A [`Lexicon`](lexicon::Lexicon) is a DFA in tables. It defines the token at one offset, for any
//! text. Where that also depends on the text before it, a [`Scanner`](scanner::Scanner) carries the
//! modes, the layout and the context. A generated lexer adds *short cuts*: code that matches the
//! usual tokens faster, and leaves all others to the tables.

// A module uses only those that stand above it.
pub mod scan;

pub mod keywords;
pub mod look_around;
pub mod machine;
pub mod tokens;

pub mod automaton;

pub mod enclosed;
pub mod layout;

mod longest;

mod broken;

pub mod lexicon;

mod conditional;
pub mod context;

pub mod lexer;

pub mod scanner;
pub mod stream;
