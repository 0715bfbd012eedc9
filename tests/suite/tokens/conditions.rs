//! Conditions in tokens.

use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::{BothBackEnds, tokens_conditions};
use test_support::random::Rng;

use super::show;

#[test]
fn tokens_look_at_what_surrounds_them() {
    let parsers = BothBackEnds::new("tokens_conditions");
    for (source, tokens) in [
        ("\u{feff}#!sh\n# a # b", "HEADING‹# › NAME‹a› # NAME‹b›"),
        ("rem a\r\nremedy rem é\nrem", "NAME‹remedy› NAME‹rem› NAME‹é›"),
        ("a / b / (/c/) -- d\n/ 1", "NAME‹a› / NAME‹b› / ( REGEX‹/c/› ) / INT‹1›"),
        ("if /a/", "if REGEX‹/a/›"),
        ("1..9 1. 1.a.0.1", "INT‹1› .. INT‹9› FLOAT‹1.› INT‹1› . NAME‹a› . INT‹0› . INT‹1›"),
        ("+-+-- a", "OPERATOR‹+-+›"),
        ("'$a${'${'${'$'}'}'}' a", "STRING‹'$a${'${'${'$'}'}'}'› NAME‹a›"),
        ("<a b> <<E\na\nE\n", "< WORD‹a› WORD‹ › WORD‹b› CLOSE‹>› HEREDOC‹<<E\na\nE\n›"),
    ] {
        parsers.parse(source);
        assert_eq!(show(&parsers.grammar, source), tokens);
    }
    for source in ["a #!b", "€", "< a>", "<<E a\nE\n", "'${'${'${a}'}'}'"] {
        assert!(!parsers.parse(source).errors.is_empty(), "{source}");
    }
}

#[test]
fn both_back_ends_agree_on_any_text_with_conditions() {
    const PIECES: &[&str] = &[
        "if", "a", "rem", "1", ".", "/", "(", ")", "#", "!", "+", "-", "'", "$", "${'", "'}", "<",
        ">", "<<E", "\nE\n", "\n", "\r", " ", "é", "€",
    ];
    let (parsers, mut rng) = (BothBackEnds::new("tokens_conditions"), Rng(0));
    for round in 0..500 {
        let source: String = (0..rng.below(20)).map(|_| *rng.pick(PIECES)).collect();
        parsers
            .parse_with(&source, if round % 5 == 0 { Recovery::Repair } else { Recovery::Panic });
    }
}

/// Were any of these quadratic, it would not finish.
#[test]
fn lexing_with_conditions_is_linear() {
    const COUNT: usize = 50_000;
    for (unit, least) in [("a/", COUNT), ("1.", COUNT), ("+-", 1), ("'${", 1), ("\n#", COUNT)] {
        assert!(tokens_conditions::tokenize(&unit.repeat(COUNT)).len() >= least, "{unit}");
    }
    // At each letter the first token reads to the end, and only there does its condition fail.
    for head in ["", "%contextual"] {
        let text = format!("{head}\ns = {{ KEY | AA }} ; KEY = /(?<!b)a+(?=:)/ ; AA = /a/ ;");
        assert_eq!(super::grammar(&text).parser().tokenize(&"a".repeat(COUNT)).len(), COUNT);
    }
}
