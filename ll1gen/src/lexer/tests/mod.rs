mod examples;
mod properties;
pub(crate) mod random;

use ll1gen_runtime::for_generator::Lex;
use ll1gen_runtime::v1::{Fault, Tokens};

use super::Lexer;
use crate::diagnostic::Diagnostic;
use crate::grammar::{Grammar, TokenId};
use crate::notation;
use crate::source::Sources;

fn load(text: &str) -> Option<Grammar> {
    let mut sources = Sources::default();
    let root = sources.add("test.ebnf".into(), text.into());
    let mut read = |_: &std::path::Path| Err(std::io::ErrorKind::NotFound.into());
    notation::load(root, &mut sources, None, &mut read, &mut Vec::new())
}

fn diagnostics(text: &str) -> Vec<Diagnostic> {
    let mut diagnostics = Vec::new();
    Lexer::new(&load(text).expect("the notation is right"), &mut diagnostics);
    diagnostics
}

pub(crate) struct Language {
    pub grammar: Grammar,
    pub lexer: Lexer,
}

impl Language {
    pub fn new(text: &str) -> Language {
        let grammar = load(text).expect("the notation is right");
        let mut diagnostics = Vec::new();
        let lexer =
            Lexer::new(&grammar, &mut diagnostics).unwrap_or_else(|| panic!("{diagnostics:?}"));
        Language { grammar, lexer }
    }

    fn token(&self, name: &str) -> TokenId {
        self.grammar.token_ids().find(|&token| self.grammar[token].name == name).unwrap()
    }

    pub fn lex(&self, source: &str) -> Tokens {
        let mut tokens = Tokens::default();
        self.lexer.lend(&mut |lexer| lexer.interpret(source, 0, &mut tokens));
        tokens
    }

    /// The tokens but for white space, each with its text unless that is its name.
    fn show(&self, source: &str) -> String {
        let tokens = self.lex(source);
        let name = |kind| &self.grammar[TokenId(kind)].name;
        let ends = tokens.iter().skip(1).map(|(_, start)| start).chain([source.len()]);
        let show = |((kind, start), end): ((u16, usize), usize)| {
            let text = &source[start..end];
            Some(match tokens.fault(start) {
                Some((kind, Fault::Malformed(at))) => {
                    format!("bad-{}@{}<{text}>", name(kind), at - start)
                }
                Some((kind, _)) => format!("open-{}<{text}>", name(kind)),
                None if kind == TokenId::INVALID.0 => format!("?<{text}>"),
                None if text.trim().is_empty() => return None,
                None if text == name(kind) => text.into(),
                None => format!("{}<{text}>", name(kind)),
            })
        };
        tokens.iter().zip(ends).filter_map(show).collect::<Vec<_>>().join(" ")
    }
}
