//! Two languages whose line ends are conditions, in both back ends.

use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::{BothBackEnds, braces, script};
use test_support::RECOVERIES;

/// The text of each statement of a script, with one blank for all white space.
fn script_statements(source: &str) -> Vec<String> {
    assert_eq!(BothBackEnds::new("script").parse(source).errors, [""; 0], "{source:?}");
    let parse = script::parse(source);
    parse
        .root()
        .children()
        .map(|it| Vec::from_iter(it.text().split_whitespace()).join(" "))
        .collect()
}

#[test]
fn a_line_break_ends_a_statement_of_javascript_unless_the_next_line_goes_on() {
    let cases: [(&str, &[&str]); 12] = [
        ("let a = 1\nlet b\n= 2", &["let a = 1", "let b = 2"]),
        ("a\n++\nb", &["a", "++ b"]),
        ("a++\nb", &["a++", "b"]),
        ("a\n  .b\n  (c)\n  [d]\n  - e", &["a .b (c) [d] - e"]),
        ("return\n(a)", &["return", "(a)"]),
        ("return (\na\n)", &["return ( a )"]),
        ("let a\n[b] = c", &["let a", "[b] = c"]),
        ("x = a\n/ b / c", &["x = a / b / c"]),
        ("a; /b/.test(c)", &["a;", "/b/.test(c)"]),
        ("a /* */ + b /*\n*/ c // d\r\ne\n;", &["a /* */ + b", "c", "e ;"]),
        ("if (a) b\nelse { c }\nd", &["if (a) b else { c }", "d"]),
        ("f(x => {\na\nb }, `${\nc\n}`)", &["f(x => { a b }, `${ c }`)"]),
    ];
    for (source, statements) in cases {
        assert_eq!(script_statements(source), statements, "{source:?}");
    }
}

#[test]
fn a_line_break_ends_a_statement_of_kotlin_also_within_brackets() {
    let count = |source: &str| {
        assert_eq!(BothBackEnds::new("braces").parse(source).errors, [""; 0], "{source:?}");
        braces::parse(source).sexpr().matches("(stmt ").count()
    };
    let cases = [
        ("f({ a\n-b })", 3),
        ("f({ a -\nb })", 2),
        ("a\n(b)", 2),
        ("a\n{ b }", 3),
        ("a { b }", 2),
        ("a\n  .b\n  .c()", 1),
        ("a\n  && b", 1),
        ("if (a) { }\nelse { }", 1),
        ("return\na", 2),
        ("/// Text.\nval a =\n  f(\n1,\n2,\n)", 1),
        ("when (a) {\n1 -> b\n_ -> c }", 1),
        ("a<b>(c)\nd", 2),
    ];
    for (source, statements) in cases {
        assert_eq!(count(source), statements, "{source:?}");
    }
}

#[test]
fn a_wrong_gap_is_one_error_in_plain_words_and_its_repair_mends_it() {
    let cases = [
        ("a b\nc", "expected `;` or a line break before `b`"),
        ("let f = (a, b)\n  => a", "no line break may come before `=>`"),
        ("x\n=> y", "no line break may come before `=>`"),
        ("a\n) b\nc", "unmatched `)`"),
    ];
    let both = BothBackEnds::new("script");
    for (source, message) in cases {
        RECOVERIES
            .into_iter()
            .for_each(|mode| assert!(!both.parse_with(source, mode).errors.is_empty()));
        let parse = script::parse(source);
        let [error] = parse.errors() else { panic!("{source:?}: {:?}", parse.errors()) };
        assert_eq!(error.message(), message);
        let (edit, mut mended) = (error.repair().unwrap(), source.to_owned());
        mended.replace_range(edit.span.clone(), &edit.text);
        assert_eq!(script::parse(&mended).errors(), [], "{mended:?}");
    }
    let parse = script::Parser::new().recovery(Recovery::Panic).parse("a b");
    assert_eq!(parse.errors()[0].message(), cases[0].1);
    assert!(!parse.errors()[0].expected().contains(&script::Token::Name));
}

#[test]
fn a_prefix_and_the_tokens_of_another_lexer_have_their_line_breaks() {
    let source = "a\nb c";
    assert_eq!(script::Parser::new().parse_prefix(source).1, "a\nb".len());
    let names = [0..1, 2..3].map(|span| (script::Token::Name, span));
    let errors = |source| script::Parser::new().parse_tokens(source, names.clone()).errors().len();
    assert_eq!([errors("a\nb"), errors("a b")], [0, 1]);
}

#[test]
fn a_token_that_needs_a_certain_text_is_expected_before_text_that_is_no_token() {
    let grammar = "%skip SPACE\ns = NAME ( \"-\" | \"\" &( \"y\" ) NAME ) NAME ; NAME = /[xy]/ ; SPACE = \" \" ;";
    let grammar = ll1gen::Grammar::from_text(grammar).unwrap();
    for recovery in RECOVERIES {
        let parse = grammar.parser().recovery(recovery).parse("x ?");
        let names = parse.errors()[0].expected().iter().map(|&token| parse.token_name(token));
        assert!(Vec::from_iter(names).contains(&"NAME"), "{recovery:?}");
    }
}
