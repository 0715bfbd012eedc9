//! A grammar, written in our notation.
