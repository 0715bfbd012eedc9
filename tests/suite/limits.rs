//! Long, deep and large input, in a debug build on a small stack.

use std::fmt::Write;

use ll1gen::Grammar;
use ll1gen_runtime::{ErrorKind, Recovery};
use ll1gen_tests::parsers::{BothBackEnds, iso_pascal, lists};
use test_support::{RECOVERIES, on_small_stack};

/// The word that chooses a kind of list, and what repeats in it.
const LISTS: [(&str, &str); 9] = [
    ("loop", "x "),
    ("left", "x,"),
    ("right", "x,"),
    ("mutual", "x,"),
    ("sum", "x+"),
    ("power", "x^"),
    ("trailing", "x,"),
    ("collapsed", "x,"),
    ("else", "if x else "),
];

#[test]
fn a_list_of_a_million_items_needs_no_stack() {
    on_small_stack(|| {
        for (kind, item) in LISTS {
            let source = format!("{kind} {}x", item.repeat(1_000_000));
            let parse = lists::Parser::new().nesting_limit(5).parse(&source);
            assert_eq!(parse.errors(), [], "{kind}");
            if kind == "sum" {
                assert_eq!(parse.sexpr().matches("(sum").count(), 2_000_001);
            }
        }
    });
}

#[test]
fn long_lists_are_the_same_in_both_back_ends_even_when_broken() {
    let parsers = BothBackEnds::new("lists");
    for (kind, item) in LISTS {
        let half = item.repeat(700);
        assert_eq!(parsers.parse(&format!("{kind} {half}{half}x")).errors, [""; 0]);
        assert_eq!(parsers.parse(&format!("{kind} {half} ) {half}x")).errors.len(), 1);
        parsers.parse_with(&format!("{kind} {half} ) {half}"), Recovery::Panic);
    }
}

#[test]
fn a_hundred_thousand_open_brackets_are_one_error() {
    on_small_stack(|| {
        let parsers = BothBackEnds::new("json");
        for opener in ["[", "{\"a\":"] {
            for recovery in RECOVERIES {
                let errors = parsers.parse_with(&opener.repeat(100_000), recovery).errors;
                assert!(matches!(&errors[..], [error] if error.contains("nested")), "{errors:?}");
            }
        }
        let pascal = format!("program p; begin a := {}", "a[-(".repeat(100_000));
        let kinds: Vec<_> =
            iso_pascal::validate(&pascal).iter().map(|error| error.kind()).collect();
        assert_eq!(kinds, [ErrorKind::TooDeep]);
    });
}

#[test]
#[cfg(has_shared)]
fn the_default_limit_fits_the_stack_with_large_grammars() {
    use ll1gen_tests::parsers::{lua, sparql};

    on_small_stack(|| {
        for (start, opener) in
            [("FILTER ", "(STR(1 + "), ("", "FILTER EXISTS { "), ("?s ?p ", "[ ?p ")]
        {
            let errors = sparql::validate(&format!("ASK {{ {start}{}", opener.repeat(5_000)));
            assert_eq!(
                Vec::from_iter(errors.iter().map(|error| error.kind())),
                [ErrorKind::TooDeep]
            );
        }
        for opener in ["f(-", "{ a = function() y = ", "function() if x then y = "] {
            let errors = lua::validate(&format!("x = {}", opener.repeat(5_000)));
            assert_eq!(
                Vec::from_iter(errors.iter().map(|error| error.kind())),
                [ErrorKind::TooDeep]
            );
        }
    });
}

/// SPARQL's rule functions are too large for the stack to be sure to hold these levels.
#[test]
#[cfg(has_shared)]
fn input_that_is_too_deep_for_the_rule_functions_gives_the_same_tree_and_errors() {
    let parsers = BothBackEnds::new("sparql");
    assert!(parsers.grammar.generate().contains(".with_walker("));
    let nested = |inside| {
        format!("ASK {{ FILTER {}{inside}{} }}", "(1 + STR(".repeat(100), "))".repeat(100))
    };
    on_small_stack(|| {
        for recovery in RECOVERIES {
            assert_eq!(parsers.parse_with(&nested("?x"), recovery).errors, [""; 0]);
            let early = nested("?x").replacen("{", "{ ?s ?p . ", 1);
            for source in [nested("?x ?y"), early] {
                let errors = parsers.parse_with(&source, recovery).errors;
                assert!(errors.len() == 1 || recovery == Recovery::Panic, "{errors:?}");
                assert!(!errors.is_empty() && !errors.concat().contains("nested"), "{errors:?}");
            }
        }
    });
}

#[test]
fn a_list_that_greedy_leaves_no_way_to_end_stops_with_the_input() {
    let parsers = BothBackEnds::new("endless_list");
    for recovery in RECOVERIES {
        assert_eq!(parsers.parse_with("abca", recovery).errors.len(), 1);
    }
}

#[test]
fn the_nesting_limit_can_be_set() {
    let nested = |depth| format!("{}{}", "[".repeat(depth), "]".repeat(depth));
    assert_eq!(json::validate(&nested(500)), []);
    assert_eq!(json::Parser::new().nesting_limit(3).validate(&nested(3)), []);
    let errors = json::Parser::new().nesting_limit(3).validate(&nested(4));
    assert_eq!((errors[0].kind(), errors[0].span()), (ErrorKind::TooDeep, 3..4));
    assert_eq!(json::Parser::new().nesting_limit(1000).validate(&nested(1000)), []);
}

#[test]
fn input_that_is_too_large_is_refused_unread() {
    // Zeroed pages that are only read take no memory.
    let source = String::from_utf8(vec![0; 1 << 31]).unwrap();
    let parse = json::parse(&source);
    assert_eq!(parse.errors().iter().map(|e| e.kind()).collect::<Vec<_>>(), [ErrorKind::TooLarge]);
    assert_eq!(parse.root().tokens().map(|token| token.text().len()).sum::<usize>(), source.len());
}

#[test]
fn a_short_way_round_a_long_cycle_of_rules_is_not_charged_in_full() {
    let rule = |n| format!("r{n} = \"k\" r{} \";\" | \"(\" r0 \")\" | \"x\" ;\n", (n + 1) % 1000);
    let grammar = Grammar::from_text(&(0..1000).map(rule).collect::<String>()).unwrap();
    let nested = |open: &str, close: &str, depth| {
        grammar.parser().validate(&format!("{}x{}", open.repeat(depth), close.repeat(depth))).len()
    };
    assert_eq!(
        (nested("(", ")", 200), nested("k", ";", 1500), nested("k", ";", 500_000)),
        (0, 0, 1)
    );
}

#[test]
fn two_thousand_rules_and_five_hundred_tokens() {
    let mut text = String::from("%skip SPACE\nstart = { item } ;\nitem = r0");
    (1..500).for_each(|n| _ = write!(text, " | r{}", 4 * n));
    text += " ;\nSPACE = / +/ ;\n";
    for n in 0..500 {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| format!("r{}", 4 * n + offset));
        _ = writeln!(text, r#"{a} = "k{n}" {b} ";" | "k{n}" "!" ; {b} = {b} "," {c} | {c} ;"#);
        _ = writeln!(text, r#"{c} = "(" item ")" | {d} ; {d} = "x" [ "=" "k{n}" ] ;"#);
    }
    let grammar = Grammar::from_text(&text).unwrap();
    assert_eq!(grammar.parser().parse("k7 x = k7, (k499 !); k0 x;").errors(), []);
    assert_eq!(grammar.generate().matches("(p: &mut Parser").count(), 2002);
}
