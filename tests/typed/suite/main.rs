mod contextual;
mod navigation;
mod own_lexer;
mod owned;
mod random;
mod readme;
mod tutorial;
mod typed;
