//! How well errors are worded, and how often one mistake gives one error.

mod people;
mod without_repair;
mod work;

use std::fs::read_to_string;

use ll1gen_runtime::{Language, Parse, Recovery, Snippets};
use ll1gen_tests::parsers::{BothBackEnds, iso_pascal, json};
use test_support::mutate::{Kind, Mutant, Mutator, Program};
use test_support::{files_in, in_repository};

fn rendered<L: Language>(name: &str, parse: &Parse<L>) -> String {
    assert!(!parse.errors().is_empty(), "{name} is valid");
    let snippets = Snippets::new(name, parse.source());
    parse.errors().iter().map(|error| snippets.error(error) + "\n\n").collect()
}

#[test]
fn the_mistakes_of_beginners_get_helpful_messages() {
    let mut messages = String::new();
    for path in files_in(in_repository("tests/programs/mistakes")) {
        let (name, source) = (path.file_name().unwrap().to_str().unwrap(), read_to_string(&path));
        messages += &match name.ends_with(".json") {
            true => rendered(name, &json::parse(&source.unwrap())),
            false => rendered(name, &iso_pascal::parse(&source.unwrap())),
        };
    }
    insta::assert_snapshot!("beginners", messages);
}

fn mutants(count: usize, mistakes: usize, kinds: &[Kind]) -> Vec<Mutant> {
    let program = |path| Program::new(&iso_pascal::parse(&read_to_string(path).unwrap()));
    let files = files_in(in_repository("tests/programs/pascal"));
    let programs: Vec<_> = files.into_iter().map(program).collect();
    let oracle = |text: &str| {
        let error = iso_pascal::Parser::new().recovery(Recovery::None).validate(text).pop()?;
        error.found_span().map(|span| span.start)
    };
    Mutator::new(&programs, &oracle).mutants(count, mistakes, kinds)
}

/// The share of mutants with one error for each mistake, each in its place.
fn percent_located(mutants: &[Mutant], recovery: Recovery) -> usize {
    let is_located = |mutant: &&Mutant| {
        let errors = iso_pascal::Parser::new().recovery(recovery).validate(&mutant.text);
        mutant.is_located_by(&Vec::from_iter(errors.iter().map(|error| error.span().start)))
    };
    100 * mutants.iter().filter(is_located).count() / mutants.len()
}

#[test]
fn one_mistake_gives_one_error() {
    let mutants = mutants(100, 1, &Kind::SMALL);
    assert!(percent_located(&mutants, Recovery::Repair) >= 95);
    assert!(percent_located(&mutants, Recovery::Panic) >= 50);
}

#[test]
fn three_mistakes_give_three_errors() {
    assert!(percent_located(&mutants(50, 3, &Kind::SMALL), Recovery::Repair) >= 90);
}

#[test]
fn repair_beats_panic_on_whole_lines() {
    let mutants = mutants(60, 1, &[Kind::LoseLine, Kind::DoubleLine]);
    let percent = |recovery| percent_located(&mutants, recovery);
    assert!(percent(Recovery::Repair) > percent(Recovery::Panic));
}

#[test]
fn a_mistake_that_is_made_throughout_gets_the_same_message_each_time() {
    let program = read_to_string(in_repository("tests/programs/pascal/caves.pas")).unwrap();
    let errors = iso_pascal::validate(&program.replace(":=", "="));
    let messages = Vec::from_iter(errors.iter().map(|error| error.message()));
    assert_eq!(messages, vec!["expected `:=`, found `=`"; program.matches(":=").count()]);

    let lines = "a\nb(1)\nc\nd := 2\n".repeat(50);
    let errors = iso_pascal::validate(&format!("program p; begin\nb(0)\nb(0)\nb(0)\n{lines}end."));
    let messages = Vec::from_iter(errors.iter().map(|error| error.message()));
    assert_eq!(messages, ["missing `;`"; 202]);
}

#[test]
fn a_lost_line_with_a_closer_is_mended_where_it_was() {
    let item = "  {\n    \"tags\": [\n      1\n    ],\n    \"size\": 2\n  },\n";
    let source = format!("[\n{}{}  0\n]", item.replace("    ],\n", ""), item.repeat(30));
    let errors = json::validate(&source);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.message())), ["missing `]` and `,`"]);
}

#[test]
#[cfg(has_shared)]
fn a_lost_heading_is_one_error_and_the_rest_is_still_checked() {
    let body = "{\n  int n;\n  n = 1;\n".to_owned() + &"  n = n + f(n);\n".repeat(20) + "}\n";
    let source = format!("int a;\n{body}void g(void)\n{body}int b\n");
    let errors = ll1gen_tests::parsers::cminus::validate(&source);
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.position().line)), [2, 51]);
}

#[test]
fn both_back_ends_agree_on_mutants() {
    let pascal = BothBackEnds::new("iso_pascal");
    let kinds = [&Kind::SMALL[..], &[Kind::LoseLine, Kind::DoubleLine]].concat();
    for mutant in mutants(21, 2, &kinds) {
        let kinds = Vec::from_iter(mutant.mistakes.iter().map(|mistake| mistake.kind));
        for recovery in [Recovery::Repair, Recovery::Panic] {
            assert!(!pascal.parse_with(&mutant.text, recovery).errors.is_empty(), "{kinds:?}");
        }
    }
}

#[test]
fn a_quote_may_have_several_bytes() {
    let grammar = "%skip SPACE\nlist = { TEXT \",\" } ;\nTEXT = /´[^´\\n]*´/ ;\nSPACE = / +/ ;";
    let grammar = ll1gen::Grammar::from_text(grammar).unwrap();
    for (source, message) in [
        ("´a´ ´b´,", "missing `,`"),
        ("´a´, ´é, ´b´,", "unclosed text"),
        ("´a,´ ´b´,", "the closing quote of this text comes too late"),
    ] {
        let errors = grammar.parser().validate(source);
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.message())), [message]);
    }
}
