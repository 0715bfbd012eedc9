//! The README shows what really happens.

use ll1gen::Grammar;
use ll1gen_runtime::Snippets;
use test_support::fences;

const PAGE: &str = include_str!("../../../README.md");

fn grammar() -> Grammar {
    Grammar::from_text(fences(PAGE, "ebnf")[0]).unwrap()
}

#[test]
fn its_program_runs() {
    assert!(std::process::Command::new(env!("CARGO_BIN_EXE_readme")).status().unwrap().success());
}

#[test]
fn its_function_is_the_generated_one() {
    let indented: String =
        fences(PAGE, "rust")[0].lines().map(|line| format!("    {line}\n")).collect();
    assert!(grammar().generate().contains(&indented));
}

#[test]
fn its_messages_are_the_real_ones() {
    let (grammar, source) =
        (grammar(), "let area = (2 + 3 * 4;\nlet side = 5;\npritn area, side;\n");
    let (parse, snippets) = (grammar.parser().parse(source), Snippets::new("input.txt", source));
    let messages: Vec<_> =
        parse.errors().iter().map(|error| snippets.error(error) + "\n").collect();
    assert_eq!(messages.join("\n"), fences(PAGE, "text")[0]);
}
