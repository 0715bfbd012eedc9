//! Pascal by grmtools, with CPCT+ error repair.

use lrlex::{DefaultLexerTypes, LRNonStreamingLexerDef};
use lrpar::{LexError, LexParseError, Lexeme};
use std::sync::LazyLock;

lrlex::lrlex_mod!("pascal.l");
lrpar::lrpar_mod!("pascal.y");

static LEXER: LazyLock<LRNonStreamingLexerDef<DefaultLexerTypes>> =
    LazyLock::new(pascal_l::lexerdef);

/// Builds and drops the tree, and returns the offset of each error.
pub fn pascal(source: &str) -> Vec<usize> {
    let (_, errors) = pascal_y::parse(&LEXER.lexer(source));
    let offsets = errors.iter().map(|error| match error {
        LexParseError::LexError(error) => error.span().start(),
        // lrpar puts the end of input after the last token; the others at the end of the file.
        LexParseError::ParseError(error) if error.lexeme().span().is_empty() => source.len(),
        LexParseError::ParseError(error) => error.lexeme().span().start(),
    });
    offsets.collect()
}
