//! The practical limit for JSON in safe Rust: a hand-written parser that builds a lossless flat
//! tree, with lexer and parser fused, and no recovery or nesting limit.

mod scan;

use scan::{SPACE, is, skip};
use std::hint::black_box;

/// Builds and drops the tree, and says whether `source` is valid.
pub fn json(source: &str) -> bool {
    black_box(Parser::<true>::parse(source)).is_some()
}

/// Says whether `source` is valid, building nothing.
pub fn validate_json(source: &str) -> bool {
    Parser::<false>::parse(source).is_some()
}

#[derive(Clone, Copy)]
enum Token {
    LBrace,
    RBrace,
    LBracket,
    RBracket,
    Colon,
    Comma,
    True,
    False,
    Null,
    String,
    Number,
    Space,
}

enum Rule {
    Document,
    Object,
    Member,
    Array,
}

#[expect(dead_code, reason = "the tree is only built and dropped")]
struct Node {
    rule: Rule,
    first_token: u32,
    end_token: u32,
    descendants: u32,
}

/// Each rule's function takes an offset and returns the offset of the next token.
struct Parser<'a, const TREE: bool> {
    text: &'a [u8],
    kinds: Vec<Token>,
    starts: Vec<u32>,
    /// In post-order.
    nodes: Vec<Node>,
    /// One past the index of the last token that is not white space.
    end: usize,
}

impl<'a, const TREE: bool> Parser<'a, TREE> {
    fn parse(source: &'a str) -> Option<Self> {
        let tokens = if TREE { source.len() / 4 } else { 0 };
        let mut parser = Self {
            text: source.as_bytes(),
            kinds: Vec::with_capacity(tokens),
            starts: Vec::with_capacity(tokens),
            nodes: Vec::with_capacity(tokens / 4),
            end: 0,
        };
        let start = parser.space(0);
        parser.value(start).filter(|&end| end == source.len())?;
        parser.close(Rule::Document, (0, 0));
        Some(parser)
    }

    #[inline(always)]
    fn value(&mut self, at: usize) -> Option<usize> {
        match *self.text.get(at)? {
            b'"' => self.string(at),
            b'-' | b'0'..=b'9' => Some(self.token(Token::Number, at, scan::number(self.text, at)?)),
            b'{' => self.object(at),
            b'[' => self.array(at),
            b't' => self.eat(at, b"true", Token::True),
            b'f' => self.eat(at, b"false", Token::False),
            _ => self.eat(at, b"null", Token::Null),
        }
    }

    fn object(&mut self, at: usize) -> Option<usize> {
        let mark = self.open();
        let mut at = self.token(Token::LBrace, at, at + 1);
        if *self.text.get(at)? != b'}' {
            loop {
                at = self.member(at)?;
                let Some(next) = self.eat(at, b",", Token::Comma) else { break };
                at = next;
            }
        }
        at = self.eat(at, b"}", Token::RBrace)?;
        self.close(Rule::Object, mark);
        Some(at)
    }

    #[inline(always)]
    fn member(&mut self, mut at: usize) -> Option<usize> {
        let mark = self.open();
        self.text.get(at).filter(|&&byte| byte == b'"')?;
        at = self.string(at)?;
        at = self.eat(at, b":", Token::Colon)?;
        at = self.value(at)?;
        self.close(Rule::Member, mark);
        Some(at)
    }

    fn array(&mut self, at: usize) -> Option<usize> {
        let mark = self.open();
        let mut at = self.token(Token::LBracket, at, at + 1);
        if *self.text.get(at)? != b']' {
            loop {
                at = self.value(at)?;
                let Some(next) = self.eat(at, b",", Token::Comma) else { break };
                at = next;
            }
        }
        at = self.eat(at, b"]", Token::RBracket)?;
        self.close(Rule::Array, mark);
        Some(at)
    }

    #[inline(always)]
    fn string(&mut self, at: usize) -> Option<usize> {
        Some(self.token(Token::String, at, scan::string(self.text, at + 1)?))
    }

    #[inline(always)]
    fn eat(&mut self, at: usize, literal: &[u8], kind: Token) -> Option<usize> {
        let end = at + literal.len();
        (self.text.get(at..end)? == literal).then(|| self.token(kind, at, end))
    }

    #[inline(always)]
    fn token(&mut self, kind: Token, start: usize, end: usize) -> usize {
        self.push(kind, start);
        if TREE {
            self.end = self.starts.len();
        }
        self.space(end)
    }

    #[inline(always)]
    fn space(&mut self, at: usize) -> usize {
        if !is(self.text, at, SPACE) {
            return at;
        }
        self.push(Token::Space, at);
        skip(self.text, at + 1, SPACE)
    }

    #[inline(always)]
    fn push(&mut self, kind: Token, start: usize) {
        if TREE {
            self.kinds.push(kind);
            self.starts.push(start as u32);
        }
    }

    #[inline(always)]
    fn open(&self) -> (usize, usize) {
        (self.starts.len(), self.nodes.len())
    }

    #[inline(always)]
    fn close(&mut self, rule: Rule, (first_token, first_node): (usize, usize)) {
        if TREE {
            self.nodes.push(Node {
                rule,
                first_token: first_token as u32,
                end_token: self.end as u32,
                descendants: (self.nodes.len() - first_node) as u32,
            });
        }
    }
}
