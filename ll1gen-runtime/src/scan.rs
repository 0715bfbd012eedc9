//! What the code of a generated lexer is made of.

/// The kind of a token and the text after it, or `None` to leave the token to the tables.
pub type Match<'t> = Option<(u16, &'t [u8])>;
