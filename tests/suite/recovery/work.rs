//! How much work repair does, counted in its own steps.

use std::fs::read_to_string;

use ll1gen::Grammar;
use ll1gen_runtime::for_generator::{Probe, swap_probe};
use ll1gen_runtime::{Dynamic, Parser};
use test_support::{in_repository, line_mistakes};

const CURLY: &str = "tests/programs/curly/curly.ebnf";

fn grammar(path: &str) -> Grammar {
    Grammar::from_file(in_repository(path)).unwrap()
}

/// The steps that repair takes for a text, and the errors that it finds.
fn repair(parser: &mut Parser<Dynamic>, text: &str) -> (usize, Vec<String>) {
    swap_probe(parser, Some(Probe::default()));
    let errors = parser.validate(text).iter().map(ToString::to_string).collect();
    (swap_probe(parser, None).unwrap().repair_steps, errors)
}

#[test]
fn a_mistake_in_one_line_takes_few_steps() {
    for (path, line) in [
        ("examples/json/json.ebnf", r#"{"id": 7, "tags": ["a", "b"], "ok": true}"#),
        ("tests/race/grammars/query.ebnf", r#"title:"a b" AND (year >= 1990 OR NOT draft)"#),
        ("tests/race/grammars/query.ebnf", "foo AND bar"),
        (CURLY, r#"int f(int a) { return g(a, "x") + 1; }"#),
    ] {
        let grammar = grammar(path);
        let mut parser = grammar.parser();
        let texts = line_mistakes(&mut parser, line);
        let steps = texts.iter().map(|text| (repair(&mut parser, text).0, text));
        let (steps, text) = steps.max().unwrap();
        assert!((1..3_000).contains(&steps), "{text} takes {steps} steps");
    }
}

#[test]
fn a_short_input_still_gets_an_edit_of_several_tokens() {
    let grammar = grammar(CURLY);
    for (text, message) in [
        ("int f() { return g(h[1", "missing `]`, `)`, `;` and `}`"),
        ("int f() { return ) ) ) 1; }", "unmatched `) ) )`"),
    ] {
        let errors = grammar.parser().validate(text);
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.message())), [message]);
    }
}

/// A program that has lost every seventh word.
fn full_of_mistakes() -> String {
    let program = read_to_string(in_repository("tests/programs/curly/shop.curly")).unwrap();
    let words = program.split_inclusive([' ', '\n']).enumerate();
    words.filter(|(index, _)| index % 7 != 6).map(|(_, word)| word).collect()
}

#[test]
fn a_small_file_that_is_full_of_mistakes_gets_a_small_budget() {
    let text = full_of_mistakes().repeat(8);
    let (steps, errors) = repair(&mut grammar(CURLY).parser(), &text);
    assert!(errors.len() > 50, "only {} errors are found", errors.len());
    assert!(steps < 75 * text.len(), "{} bytes take {steps} steps", text.len());
}

#[test]
fn repair_does_not_depend_on_earlier_inputs() {
    let (grammar, text) = (grammar(CURLY), full_of_mistakes());
    let mut parser = grammar.parser();
    let first = repair(&mut parser, &text);
    assert_eq!(repair(&mut parser, &text), first);
}
