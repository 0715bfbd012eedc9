//! A parser generator: from an EBNF grammar to readable recursive descent.

mod analysis;
mod conflict;
mod diagnostic;
mod emit;
mod encoding;
mod grammar;
mod lexer;
mod notation;
mod source;
