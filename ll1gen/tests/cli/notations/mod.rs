//! What the command says about the way that it read a file.

mod abnf;

use std::fs;

use test_support::in_repository;

use crate::command::Folder;

#[test]
fn a_guess_is_printed_in_every_format() {
    let grammar = "Heading:\ndoc ::= '\\t' 'GO TO' ID (empty | 'x')+\nID ::= 'a' - 'c'";
    for format in ["human", "short", "json"] {
        let run = Folder::new().pipe(grammar, &format!("check - --message-format {format}"));
        run.says("backslash")
            .says("headings")
            .says("as a range")
            .says("any white space")
            .says("the empty text");
    }
}

#[test]
fn another_start_rule_has_its_tokens() {
    let folder = Folder::new();
    folder.write("g", "list ::= NUMBER+\nNUMBER ::= [0-9]+\nedition ::= '1' | '2'");
    assert_eq!(folder.pipe("2", "parse g - --format sexpr").exits(0).stdout, "(list \"2\")\n");
    let edition = folder.pipe("2", "parse g - --format sexpr --start edition").exits(0);
    assert_eq!(edition.stdout, "(edition \"2\")\n");
}

#[test]
fn many_unused_rules_are_one_warning() {
    let rules = |name: &str, count: usize| -> String {
        (0..count).map(|n| format!("{name}{n} ::= 'x' {name}{}?\n", (n + 1) % count)).collect()
    };
    let grammar = rules("used", 300) + &rules("spare", 200);
    let run = Folder::new().pipe(grammar, "check - --message-format short").exits(0);
    assert_eq!(run.says("200 rules are unused: `spare0`").stderr.matches("warning").count(), 1);
}

#[test]
fn the_examples_in_the_manual_parse() {
    for (notation, input, tree) in [
        ("antlr", "-2^3", r#"(program (expr "-" (expr (expr "2") "^" (expr "3"))))"#),
        ("abnf", "2024-1t", r#"(DIGIT "4")) "-" (DIGIT "1") (mark "t"))"#),
    ] {
        let page = fs::read_to_string(in_repository(format!("docs/{notation}.md"))).unwrap();
        let (_, rest) = page.split_once(&format!("```{notation}\n")).unwrap();
        let folder = Folder::new();
        folder.write("g", rest.split_once("```").unwrap().0);
        let run = folder.pipe(input, &format!("parse g - --format sexpr --notation {notation}"));
        assert!(run.exits(0).stdout.trim_end().ends_with(tree));
    }
}
