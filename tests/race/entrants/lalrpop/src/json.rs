use logos::Logos;
use std::hint::black_box;

lalrpop_util::lalrpop_mod!(grammar, "/json.rs");

#[derive(Debug, PartialEq)]
pub enum Value<'a> {
    Null,
    Bool(bool),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
}

#[derive(Logos, Debug, Clone)]
#[logos(skip r"[ \t\r\n]+")]
pub enum Token<'a> {
    #[token("{")]
    LBrace,
    #[token("}")]
    RBrace,
    #[token("[")]
    LBrack,
    #[token("]")]
    RBrack,
    #[token(":")]
    Colon,
    #[token(",")]
    Comma,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
    #[regex(r#""([^"\\\x00-\x1F]|\\["\\/bfnrt]|\\u[0-9a-fA-F]{4})*""#)]
    Str(&'a str),
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Num(&'a str),
}

/// Builds and drops the tree, and says whether `source` is valid.
pub fn json(source: &str) -> bool {
    black_box(json_value(source)).is_some()
}

pub fn json_value(source: &str) -> Option<Value<'_>> {
    let lexer = Token::lexer(source).spanned();
    let tokens = lexer.map(|(token, span)| Ok((span.start, token?, span.end)));
    grammar::JsonParser::new().parse(tokens).ok()
}
