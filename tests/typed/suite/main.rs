mod contextual;
#[path = "../src/fences.rs"]
mod fences;
mod own_lexer;
mod readme;
mod tutorial;
mod typed;
