//! What a prompt needs to know: whether an input only ends too soon.

use ll1gen::Grammar;
use test_support::RECOVERIES;

#[track_caller]
fn judge(grammar: &str, unfinished: &[&str], others: &[&str]) {
    let grammar = Grammar::from_text(grammar).unwrap_or_else(|error| panic!("{error}"));
    for recovery in RECOVERIES {
        let mut parser = grammar.parser().recovery(recovery);
        for source in unfinished.iter().chain(others) {
            let wanted = unfinished.contains(source);
            assert_eq!(parser.is_unfinished(source), wanted, "{source:?} with {recovery:?}");
        }
    }
}

#[test]
fn a_rule_or_a_token_can_be_open() {
    let grammar = r#"
        %skip SPACE COMMENT
        sum = value { ( "+" | "/" ) value } ;
        value = NAME | LINE | TEXT | "(" sum ")" ;
        NAME = /[a-z]+/ ; LINE = /"[^"\n]*"/ ; TEXT = /`[^`]*`/ ;
        SPACE = /\s+/ ; COMMENT = /\/\*([^*]|\*+[^*\/])*\*+\// ;"#;
    let unfinished = ["", "a +\n", "((a) /* */\n", "a + `b\nc\n", "a /* b\n", "\"a"];
    judge(grammar, &unfinished, &["a\n", "a b +\n", "(a))\n", "\"a\n", "a `b\n", "a + ?"]);
}

#[test]
fn a_written_line_end_is_a_token_like_any_other() {
    let grammar = r#"
        %skip SPACE
        %newline NL outside "(" ")"
        %indent INDENT DEDENT
        file = { line } ;
        line = sum NL | "if" sum ":" NL INDENT line+ DEDENT ;
        sum = value { "+" value } ;
        value = NAME | "(" sum ")" ;
        NAME = /[a-z]+/ ; SPACE = / +/ ; NL = /\n/ ;"#;
    let unfinished = ["if a:\n", "if a:\n  if b:\n", "(a +\n", "if a:\n  (b\n", "a +"];
    judge(grammar, &unfinished, &["a +\n", "if a:\n  b\n", "if a:\nb\n", "if a:\n  if b:\nc\n"]);
}
