//! Plain data that is parsed directly, held to that which is read from the tree.

use ll1gen::Builder;
use ll1gen_typed_tests::direct::{self, ErrorKind, Errors, ast, owned};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

fn by_tree(source: &str) -> Result<owned::File<'_>, Errors> {
    let parse = direct::parse(source).into_result()?;
    owned::File::from_node(&parse, ast::File::root(&parse))
}

fn value_by_tree(source: &str) -> Result<owned::Value<'_>, Errors> {
    let parse = direct::parse_value(source).into_result()?;
    owned::Value::from_node(&parse, ast::Value::root(&parse))
}

const FILE: &str = "[ a . é ( 1 + - 2 ) ] pub in b c = < 1 , \"é\" , { k nil ü < > } , ( 3 - 4 ) > ; \
                    [ d ( ) ] e += { } ;";
const TRIVIA: [&str; 5] = [" ", " ", "\n  ", " # é\n# b\n ", "\u{2003}"];
const STRAYS: [&str; 9] = ["", "x", "7", ";", "<", "}", "nil", "\"", "?"];

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn a_file_gives_the_data_or_the_errors_of_its_tree(
        start in select(&["", "\u{feff}", " ", "\u{feff}#\n"][..]),
        gaps in prop::collection::vec(select(&TRIVIA[..]), FILE.split(' ').count()),
        edit in prop::option::of((0..FILE.split(' ').count(), select(&STRAYS[..]))),
    ) {
        let mut words = Vec::from_iter(FILE.split(' '));
        if let Some((at, stray)) = edit {
            words[at] = stray;
        }
        let pieces = words.into_iter().zip(gaps).flat_map(|(word, gap)| [word, gap]);
        let source = start.to_owned() + &String::from_iter(pieces);
        let data = owned::File::parse(&source);
        prop_assert!(edit.is_some() || data.is_ok());
        prop_assert_eq!(data, by_tree(&source));
    }
}

#[test]
fn the_root_has_the_trivia_at_both_ends() {
    for source in ["", " ", "\u{feff}", " [a] "] {
        assert_eq!(owned::File::parse(source), Ok(by_tree(source).unwrap()));
    }
    for source in [" nil ", " 1 ", " 1+2 ", " <nil> "] {
        assert_eq!(owned::Value::parse(source), Ok(value_by_tree(source).unwrap()));
    }
}

#[test]
fn deep_input_meets_the_limits_of_the_tree() {
    let search = || {
        for depth in (0..700).step_by(23).chain([100_000]) {
            for (open, close) in [("<", ">"), ("(", ")"), ("-", "")] {
                let source = format!("{}1{}", open.repeat(depth), close.repeat(depth));
                let kind = |errors: Errors| errors[0].kind();
                let data = owned::Value::parse(&source).map_err(kind);
                if depth < 200 {
                    assert!(data == Ok(value_by_tree(&source).unwrap()), "{depth} of {open}");
                } else if depth > 1000 || data.is_err() {
                    assert_eq!(data.err(), Some(ErrorKind::TooDeep));
                }
            }
        }
    };
    std::thread::Builder::new().stack_size(2 << 20).spawn(search).unwrap().join().unwrap();
}

#[test]
fn only_a_long_list_has_spare_room() {
    for len in [0, 1, 5, 500, 10_000] {
        let source = format!("<{}>", vec!["nil"; len].join(","));
        let Ok(owned::Value::List(list)) = owned::Value::parse(&source) else { panic!("{len}") };
        assert_eq!(list.values.len(), len);
        assert!(list.values.capacity() == len || len > 1000);
    }
}

fn direct_starts(grammar: Builder) -> usize {
    grammar.owned(true).load().unwrap().generate().matches("direct::").count()
}

#[test]
fn only_rules_that_mean_no_more_than_their_text_are_parsed_directly() {
    assert_eq!(direct_starts(Builder::new("grammars/direct.ebnf")), 2);
    let count = |text: &str| {
        let text = format!("%skip SPACE\n{text}\nSPACE = / +/ ;");
        direct_starts(Builder::new("test.ebnf").text(text))
    };
    assert_eq!(count("a = 'x' [ b ] EOF ; b = 'y' ;"), 1);
    assert_eq!(count("%start a b\na = 'x' ; b = b 'y' | 'x' ;"), 1);
    for text in [
        "a = 'x' 'y' | 'x' 'z' ;",
        "a = &( 'x' 'y' ) 'x' 'y' | 'z' ;",
        "a = 'x' | 'y' !'wrong' ;",
        "a = 'x' b 'z' ; b = [ 'y' ] ;",
        "a = 'x' ( 'y' EOF | 'z' ) [ 'w' ] ;",
        "%tight a\na = 'x' 'y' ;",
        "%greedy 'y'\na = 'x' [ a [ 'y' ] ] ;",
        "%contextual\na = 'x' 'y' ;",
        "%inline b\na = b ; b = 'x' [ b ] ;",
    ] {
        assert_eq!(count(text), 0, "{text}");
    }
}
