//! What looking ahead costs, counted in the tokens that it looks at.

use ll1gen::Grammar;
use ll1gen_runtime::for_generator::{Probe, swap_probe};
use ll1gen_runtime::v2::Generated;
use ll1gen_runtime::{ErrorKind, Recovery};
use ll1gen_tests::parsers::{BothBackEnds, choices};
use test_support::RECOVERIES;

fn nested(open: &str, inside: &str, close: &str, depth: usize) -> String {
    format!("{}{inside}{};", open.repeat(depth), close.repeat(depth))
}

#[test]
fn every_level_of_a_deep_phrase_can_need_the_choice() {
    let parsers = BothBackEnds::new("choices");
    for (open, close, rule) in
        [("(", ")", "(tuple"), ("[", "]?", "(block"), ("[a,", ",b]!", "(call")]
    {
        let outcome = parsers.parse(&nested(open, "x", close, 100));
        assert_eq!((outcome.errors.len(), outcome.sexpr.matches(rule).count()), (0, 100));
    }
    let lambda = format!("{} => x;", nested("(", "x", ")", 100).trim_end_matches(';'));
    assert_eq!(parsers.parse(&lambda).sexpr.matches("(param").count(), 100);
}

#[test]
fn a_choice_looks_no_further_than_it_must() {
    let mut parser = choices::Parser::new();
    swap_probe(&mut parser, Some(Probe::default()));
    assert_eq!(parser.validate(&"(a, b) => (c, [d]!); ".repeat(500)), []);
    let looks = swap_probe(&mut parser, None).unwrap().looks;
    assert_eq!((looks.len(), looks.iter().map(|look| look.tokens).max()), (1500, Some(6)));
}

/// Read again for each level, this would be past the bound on all choices together.
#[test]
fn a_long_phrase_is_read_once_for_all_choices_round_it() {
    let source = nested("[", &("x,".repeat(100_000) + "x"), "]?", 900);
    let test = move || assert_eq!(choices::Parser::new().nesting_limit(1000).validate(&source), []);
    std::thread::Builder::new().stack_size(16 << 20).spawn(test).unwrap().join().unwrap();
}

#[test]
fn a_hundred_thousand_open_brackets_are_one_error() {
    for recovery in RECOVERIES {
        for opener in ["(", "["] {
            let errors =
                choices::Parser::new().recovery(recovery).validate(&opener.repeat(100_000));
            assert_eq!(Vec::from_iter(errors.iter().map(|it| it.kind())), [ErrorKind::TooDeep]);
        }
    }
}

#[test]
fn ambiguity_by_itself_is_cheap() {
    let mut parser = choices::Parser::new().start(choices::Start::Sum);
    assert_eq!(parser.validate(&("a + b c + ".repeat(100) + "d")), []);
}

#[test]
fn too_many_readings_are_one_located_error() {
    let source = "0".repeat(6_000) + "?" + &")".repeat(100);
    let errors = choices::Parser::new().start(choices::Start::Zeros).validate(&source);
    assert_eq!(Vec::from_iter(errors.iter().map(|it| it.kind())), [ErrorKind::TooCostly]);
    assert_eq!(&source[errors[0].span()], "0");
}

#[test]
fn a_mistake_in_the_stretch_that_was_looked_over_is_reported_at_its_place() {
    let parsers = BothBackEnds::new("choices");
    for (source, rule) in [("(a, b c, d) => a;", "(lambda"), ("(a, b c, d);", "(tuple")] {
        let outcome = parsers.parse(source);
        assert_eq!(outcome.errors, ["1:6: missing `,`"]);
        assert!(outcome.sexpr.contains(rule), "{}", outcome.sexpr);
    }
    // Panic mode does not look past a mistake, so it takes the tuple for a lambda too.
    let errors = |source| parsers.parse_with(source, Recovery::Panic).errors;
    let mistake = "1:7: expected `,` or `)`, found `c`";
    assert_eq!(errors("(a, b c, d) => a;"), [mistake]);
    assert_eq!(errors("(a, b c, d);"), [mistake, "1:12: expected `=>`, found `;`"]);
}

/// Deep enough, the recogniser keeps the sides in a layer of their own, far below the top.
#[test]
fn a_side_that_ends_wins_although_the_caller_is_not_shown() {
    let grammar = Grammar::from_text(
        r#"%lookahead
        s = a ";" ;
        a = p list "x" | q list ;
        p = "(" ; q = "(" ;
        list = "i" list [ "k" ] | "j" ;"#,
    )
    .unwrap();
    assert!(!grammar.generate().contains("a(p, p.then("));
    for depth in [1, 100] {
        let source = format!("({}j;", "i".repeat(depth));
        let parse = grammar.parser().parse(&source);
        assert!(parse.errors().is_empty() && parse.sexpr().starts_with("(s (a (q"), "{parse:?}");
    }
}

#[test]
fn where_readings_multiply_the_first_side_is_tried_and_proved_by_the_parse() {
    let (source, mut parser) =
        ("0".repeat(6_000) + "!", choices::Parser::new().start(choices::Start::Zeros));
    let tree = format!(r#"{}(zeros "!"){}"#, r#"(zeros "0" "#.repeat(6_000), ")".repeat(6_000));
    assert!(parser.parse(&source).sexpr() == tree);
    // With a probe every choice is decided, and that is too costly.
    swap_probe(&mut parser, Some(Probe::default()));
    assert_eq!(parser.validate(&source)[0].kind(), ErrorKind::TooCostly);
}

#[test]
fn what_is_too_costly_does_not_depend_on_earlier_input() {
    let zeros = || choices::Parser::new().start(choices::Start::Zeros);
    let (mut kept, mut verdicts) = (zeros(), Vec::new());
    for count in [600, 2400, 3000, 3600, 4200, 4800, 3600, 3000, 2400] {
        let source = format!("{}?{}", "0".repeat(count), ")".repeat(100));
        let errors = zeros().validate(&source);
        assert_eq!(kept.validate(&source), errors, "{count}");
        verdicts.push(errors.is_empty());
    }
    assert!(verdicts.contains(&true) && verdicts.contains(&false), "{verdicts:?}");
}

#[test]
fn the_plain_functions_keep_what_they_learn_and_threads_get_the_same_trees() {
    let kept = || format!("{:?}", <choices::Language as Generated>::cache().unwrap());
    let source = "(a, b) => (c, [d]!);";
    let tree = choices::Parser::new().parse(source).sexpr();
    assert_eq!(kept(), "Cache { kept: 0 }");
    assert_eq!(
        (choices::parse(source).sexpr(), choices::validate(source)),
        (tree.clone(), Vec::new())
    );
    assert_eq!(kept(), "Cache { kept: 1 }");
    std::thread::scope(|scope| {
        for _ in 0..40 {
            scope.spawn(|| (0..50).for_each(|_| assert_eq!(choices::parse(source).sexpr(), tree)));
        }
    });
}
