//! The examples of the manual.

use std::collections::HashSet;

use ll1gen::Grammar;
use ll1gen_tests::parsers::tokens_typedefs::{Parser, Token, tokenize};
use test_support::{all_fences, in_repository};

fn read(path: &str) -> String {
    std::fs::read_to_string(in_repository(path)).unwrap().replace("\r\n", "\n")
}

#[test]
fn the_recipes_accept_and_refuse_what_they_show() {
    let (page, mut grammar, mut count) =
        (read("docs/tokens.md") + &read("docs/conditions.md"), None, 0);
    for (tag, text) in all_fences(&page) {
        if tag == "ebnf" {
            grammar = Some(Grammar::from_text(text).unwrap());
            continue;
        }
        for (verdict, source) in text.lines().map(|line| line.split_once("  ").unwrap()) {
            let errors = grammar.as_ref().unwrap().parser().validate(&source.replace("\\n", "\n"));
            assert_eq!(errors.is_empty(), verdict == "accepts", "{source}: {errors:?}");
            count += 1;
        }
    }
    assert!(count > 10);
}

#[test]
fn typedef_names_come_from_a_filter() {
    let source = "typedef int t; t * a; b * c;";
    let (mut types, mut in_typedef) = (HashSet::new(), false);
    let tokens = tokenize(source).into_iter().map(|(token, span)| {
        let text = &source[span.clone()];
        match token {
            Token::Name if types.contains(text) => return (Token::TypeName, span),
            Token::Name if in_typedef => _ = types.insert(text),
            Token::Typedef | Token::Semi => in_typedef = token == Token::Typedef,
            _ => {}
        }
        (token, span)
    });
    let parse = Parser::new().parse_tokens(source, tokens);
    assert!(
        parse
            .sexpr()
            .ends_with(r#"(statement (type "t") "*" "a" ";") (statement "b" "*" "c" ";"))"#)
    );

    let page = read("docs/own-lexer.md");
    let shown: Vec<_> = all_fences(&page).map(|(_, text)| text).collect();
    assert!(read("tests/grammars/tokens-typedefs.ebnf").ends_with(shown[0]));
    assert!(shown[1].lines().all(|line| include_str!("manual.rs").contains(line)));
}
