//! Runs the shape of the code, which is much quicker than compiling it.

use super::bytes::Bytes;
use super::graph::Graph;
use super::shape::{Function, Move, functions};
use crate::grammar::TokenId;
use crate::lexer::Keyword;
use crate::lexer::tests::Language;
use crate::lexer::tests::random::for_languages;

struct Code<'l> {
    graph: Graph,
    functions: Vec<Function>,
    keywords: &'l [Keyword],
}

impl Code<'_> {
    fn new(language: &Language) -> Code<'_> {
        let graph = Graph::new(&language.lexer.modes[0], &language.lexer.enclosed);
        Code { functions: functions(&graph), graph, keywords: &language.lexer.modes[0].keywords }
    }

    /// The token at the start of `text` and its length, unless the code declines.
    fn next_token(&self, text: &[u8]) -> Option<(TokenId, usize)> {
        let holds =
            |bytes: &Bytes, at: usize| text.get(at).is_some_and(|byte| bytes.0.contains(byte));
        let mut body = &self.functions[0].body;
        let (mut step, mut at) = (body, 0);
        loop {
            step = match step {
                Move::Decline => return None,
                Move::Accept(token) => return Some((*token, at)),
                Move::Word(_) => unreachable!("no language here is contextual"),
                Move::Keyword(token) => return Some((self.keyword(&text[..at]).or(*token)?, at)),
                Move::Repeat => body,
                Move::Call(index) => {
                    body = &self.functions[*index].body;
                    body
                }
                Move::Skip(state, then) => {
                    while holds(&self.graph[*state].run, at) {
                        at += 1;
                    }
                    then
                }
                Move::Match { arms, otherwise } => {
                    let arm = arms
                        .iter()
                        .find(|arm| arm.0.iter().zip(at..).all(|(set, i)| holds(set, i)));
                    at += arm.map_or(0, |(pattern, _)| pattern.len());
                    arm.map_or(otherwise, |(_, step)| step)
                }
            };
        }
    }

    fn keyword(&self, word: &[u8]) -> Option<TokenId> {
        let is_word = |keyword: &&Keyword| {
            let text = keyword.text.as_bytes();
            text == word || keyword.any_case && text.eq_ignore_ascii_case(word)
        };
        self.keywords.iter().find(is_word).map(|keyword| keyword.token)
    }
}

#[test]
fn the_code_agrees_with_the_tables_or_declines() {
    let atoms = &["a", "b", "-", "é", "[ab]", "[aA]", "[^-]", "[^ab]", "[^é]"];
    let (mut taken, mut all) = (0, 0);
    for_languages(atoms, |language, random| {
        let code = Code::new(language);
        for _ in 0..100 {
            let text = random.text(12);
            let tokens = language.lex(&text);
            let mut tokens = tokens.iter();
            let kind = tokens.next().unwrap().0;
            let end = tokens.next().map_or(text.len(), |(_, start)| start);
            if let Some(found) = code.next_token(text.as_bytes()) {
                assert_eq!(
                    found,
                    (TokenId(kind), end),
                    "{text:?} with {:?}",
                    language.grammar.tokens
                );
                taken += 1;
            }
            all += 1;
        }
    });
    assert!(taken * 4 > all, "the code took only {taken} of {all} tokens");
}

#[test]
fn the_usual_tokens_are_not_left_to_the_tables() {
    let language = Language::new(
        r#"s = "if" "<" "<=" NAME NUMBER STRING COMMENT ;
        NAME = /[a-z]\w*/ ;
        NUMBER = /[0-9]+(\.[0-9]+)?/ ;
        STRING = /"([^"\\]|\\.)*"/ ;
        COMMENT = /\(\*([^*]|\*+[^*)])*\*+\)/ ;"#,
    );
    let code = Code::new(&language);
    for token in ["if", "iffy", "<", "<=", "12", "1.5", r#""é\"""#, "(* é *é **)"] {
        let found = code.next_token(format!("{token}..").as_bytes());
        assert_eq!(found.map(|(_, len)| len), Some(token.len()), "{token}");
    }
}

#[test]
fn only_tokens_that_conditions_bear_on_are_left_to_the_tables() {
    let language = Language::new(
        r##"s = "if" "/" "#" NAME NUMBER REGEX COMMENT SHEBANG ;
        NAME = /[a-z]+/ ;
        NUMBER = /[0-9]+(\.(?!\.)[0-9]*)?/ ;
        REGEX = "/" /[^\/*][^\/]*/ !@after( NAME ) "/" ;
        COMMENT = /\/\/[^\n]*/ ;
        SHEBANG = /\A#![^\n]*/ ;"##,
    );
    let code = Code::new(&language);
    let length = |token| code.next_token(format!("{token}\n").as_bytes()).map(|(_, len)| len);
    for token in ["if", "iffy", "12", "1.5", "// a", "#"] {
        assert_eq!(length(token), Some(token.len()), "{token}");
    }
    for token in ["1.", "/a/", "#!"] {
        assert_eq!(length(token), None, "{token}");
    }
}

#[test]
fn a_tangled_automaton_gives_little_code() {
    let language = Language::new("s = TANGLE ; TANGLE = /[ab]*a[ab]{9}/ ;");
    let steps = Code::new(&language).functions.iter().map(|f| f.body.all().len()).sum::<usize>();
    assert!(steps < 1500, "{steps} steps");
}
