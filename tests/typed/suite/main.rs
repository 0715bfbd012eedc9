mod contextual;
#[path = "../src/fences.rs"]
mod fences;
mod navigation;
mod own_lexer;
mod owned;
mod random;
mod readme;
mod tutorial;
mod typed;
