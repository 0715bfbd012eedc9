//! Contextual keywords and nested comments.

use ll1gen::Grammar;
use ll1gen_typed_tests::contextual::ast::{Declaration, DeclarationKind};
use ll1gen_typed_tests::contextual::{self, Token};

#[test]
fn a_contextual_keyword_is_a_name_elsewhere() {
    let parse = contextual::parse("type type = type; type of = of of of;");
    assert!(parse.errors().is_empty(), "{:?}", parse.errors());
    let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
    let kinds: Vec<_> = tokens.map(|token| token.kind()).take(4).collect();
    assert_eq!(kinds, [Token::Type, Token::Name, Token::Eq, Token::Name]);

    let last = parse.root().descendants().filter_map(Declaration::cast).last().unwrap();
    let DeclarationKind::Declaration { name, value, element: Some(element) } = last.kind() else {
        panic!("{last:?}")
    };
    assert_eq!([name, value, element].map(|token| token.span().start), [23, 28, 34]);
}

#[test]
fn a_name_is_not_a_contextual_keyword() {
    assert_eq!(contextual::parse("kind a = b;").errors().len(), 1);
}

#[test]
fn a_real_clash_with_a_name_is_a_conflict() {
    let grammar = |directive: &str| {
        let rules = "s = 'print' e ';' | e ';' ; e = NAME [ '(' e ')' ] | '(' e ')' ;";
        Grammar::from_text(&format!("{directive}\n{rules} NAME = /[a-z]+/ ;"))
    };
    assert!(grammar("").is_ok());
    let error = grammar("%contextual 'print'").unwrap_err().to_string();
    assert!(error.contains("print") && error.contains("contextual"), "{error}");
}

#[test]
fn comments_nest() {
    let parse = contextual::parse("(* a (* b *) type *) type a (**) = b;");
    assert_eq!(parse.sexpr(), r#"(program (declaration "type" "a" "=" "b" ";"))"#);
    let comments = parse.root().tokens().filter(|token| token.kind() == Token::Comment);
    assert_eq!(Vec::from_iter(comments.map(|it| it.text())), ["(* a (* b *) type *)", "(**)"]);
}

#[test]
fn an_unclosed_comment_is_one_error_at_its_opening() {
    for comment in ["(* a (* b *) type c = d;".to_owned(), "(* ".repeat(100_000)] {
        let source = format!("type a = b; {comment}");
        let errors = contextual::validate(&source);
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.span().start)), [12]);
    }
}
