use lalrpop_util::ParseError;
use pascal_token::{Logos, Token};
use std::hint::black_box;

lalrpop_util::lalrpop_mod!(grammar, "/pascal.rs");

/// A generic tree without punctuation or single-child chains.
#[expect(dead_code, reason = "the tree is only built and dropped")]
pub enum Node {
    Leaf(usize, usize),
    Rule(&'static str, Vec<Node>),
}

impl From<Vec<Node>> for Node {
    fn from(items: Vec<Node>) -> Node {
        Node::Rule("list", items)
    }
}

impl<T: Into<Node>> From<Option<T>> for Node {
    fn from(item: Option<T>) -> Node {
        item.map_or(Node::Rule("absent", Vec::new()), T::into)
    }
}

macro_rules! node {
    ($kind:literal, $($child:expr),+) => { Node::Rule($kind, vec![$(Node::from($child)),+]) };
}
pub(crate) use node;

/// Builds and drops the tree, and returns the offset of the first error.
pub fn pascal(source: &str) -> Option<usize> {
    let tokens = Token::lexer(source).spanned().map(|(token, span)| match token {
        Ok(token) => Ok((span.start, token, span.end)),
        Err(()) => Err(span.start),
    });
    Some(match black_box(grammar::ProgramParser::new().parse(tokens)).err()? {
        ParseError::UnrecognizedEof { .. } => source.len(),
        ParseError::User { error: at } | ParseError::InvalidToken { location: at } => at,
        ParseError::UnrecognizedToken { token, .. } | ParseError::ExtraToken { token } => token.0,
    })
}
