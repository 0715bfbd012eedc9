//! A parser that is generated without repair finds what `Parser::recovery` would have it find.

use std::fs::read_to_string;

use ll1gen::{Builder, Recovery};
use ll1gen_runtime::{Dynamic, Parse};
use test_support::mutate::Kind;
use test_support::random::{RandomGrammar, Rng, seeds};
use test_support::{files_in, in_repository, verify};

/// The tree and all of the errors but their notes, which such a parser may lack.
fn findings(parse: &Parse<Dynamic>) -> (String, Vec<String>) {
    verify(parse);
    let errors = parse.errors().iter().map(|error| {
        let data =
            (error.kind(), error.span(), error.found_span(), error.expected(), error.repair());
        format!("{error} {data:?}")
    });
    (parse.sexpr(), errors.collect())
}

/// Returns how many errors there were.
fn compare(builder: &Builder, mode: Recovery, sources: &[String]) -> usize {
    let Ok(usual) = builder.load() else { return 0 };
    let small = builder.clone().recovery(mode).load().unwrap();
    let (mut usual, mut small) = (usual.parser().recovery(mode), small.parser());
    let errors = sources.iter().map(|source| {
        let expected = findings(&usual.parse(source));
        assert_eq!(findings(&small.parse(source)), expected, "{builder:?} on {source:?}");
        expected.1.len()
    });
    errors.sum()
}

#[test]
fn on_programs_with_mistakes() {
    let files = files_in(in_repository("tests/programs/mistakes"));
    let mut sources = Vec::from_iter(files.iter().map(|path| read_to_string(path).unwrap()));
    sources.extend(super::mutants(20, 3, &Kind::SMALL).into_iter().map(|mutant| mutant.text));
    sources.extend(
        ["", "\u{feff}[1 2", "[\"a\\q\", tru, 01, \"b", "[1 2, [[[[[[[[3 4]]]]]]]]]"]
            .map(String::from),
    );
    // Pascal looks two tokens ahead. The others are LL(1), and the last two have lexers with state.
    let grammars = [
        "examples/grammars/iso-pascal.ebnf",
        "examples/json/json.ebnf",
        "tests/grammars/tokens-indented.ebnf",
        "tests/grammars/tokens-modes.ebnf",
    ];
    for grammar in grammars {
        let builder = Builder::new(in_repository(grammar));
        assert!(compare(&builder, Recovery::Panic, &sources) > 40, "{grammar}");
        assert!(compare(&builder.nesting_limit(4), Recovery::Panic, &sources) > 40, "{grammar}");
    }
}

#[test]
fn on_operators_contextual_keywords_and_error_productions() {
    let grammar = r#"
        %skip SPACE
        %nonassoc "<"
        %left "+"
        %contextual "let"
        file = { "let" NAME ( ":=" | "=" !"use `:=`" ) e ";" } EOF ;
        e = e "<" e | e "+" e | "(" e ")" | NAME ;
        NAME = /[a-z]+/ ;
        SPACE = / +/ ;"#;
    let sources =
        ["let a := b < c < d; let b = let; let := ; let a = (b + ;", "let + let a = b ? c"];
    let builder = Builder::new("grammar").text(grammar);
    assert_eq!(compare(&builder, Recovery::Panic, &sources.map(String::from)), 4);
    assert_eq!(compare(&builder, Recovery::None, &sources.map(String::from)), 2);
}

#[test]
fn on_random_grammars() {
    let errors = seeds(120).map(|seed| {
        let draws =
            [RandomGrammar::new, RandomGrammar::with_declarations, RandomGrammar::with_lookahead];
        let (random, rng) = (draws[seed as usize % 3](seed), &mut Rng(seed));
        let letters = Vec::from_iter(random.letters().chars().chain(['z']));
        let sources = Vec::from_iter(
            (0..40).map(|length| (0..length % 14).map(|_| rng.pick(&letters)).collect()),
        );
        compare(&Builder::new("random").text(random.to_string()), Recovery::Panic, &sources)
    });
    assert!(errors.sum::<usize>() > 500);
}
