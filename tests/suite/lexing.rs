//! The compiled lexer of `grammars/tokens.ebnf`.

use ll1gen_runtime::Recovery;
use ll1gen_tests::parsers::{BothBackEnds, tokens};

#[rustfmt::skip]
const PIECES: &[&str] = &[
    "if", "IF", "implementation", "ImplementatioN", "été", "ÉTÉ", "nil", "@end", "x", "_", "é", "🙂",
    "0", "1", "e", "#", ".", "-", "(", ")", "[[", "]]", "*", "/", "<", ">", "?", "\"", "'", "\\", "u",
    " ", "\n", "\r\n", "\t", "\u{A0}", "\0",
];

#[test]
fn both_back_ends_find_the_same_tokens_in_any_text() {
    let parsers = BothBackEnds::new("tokens");
    let mut seed = 1u64;
    let mut below = |n: usize| {
        seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (seed >> 33) as usize % n
    };
    for _ in 0..1000 {
        // Long runs cross the words in which bytes are skipped.
        let piece = |pick: usize, run: usize| PIECES[pick].repeat(if run < 20 { run } else { 1 });
        let source: String =
            (0..below(24)).map(|_| piece(below(PIECES.len()), below(200))).collect();
        parsers.parse_with(&source, Recovery::Panic);
    }
}

#[test]
fn an_unclosed_string_or_comment_is_one_error_at_its_opening() {
    let parsers = BothBackEnds::new("tokens");
    for rest in ["\"a b\nx", "'it''s\r\nx", "/* $\n$", "(* (* *) $"] {
        let source = format!("x {rest}");
        let errors = parsers.parse(&source).errors;
        assert!(matches!(&errors[..], [error] if error.contains("unclosed")), "{errors:?}");
        assert_eq!(tokens::parse(&source).errors()[0].span().start, 2);
    }
}

/// Were any of these quadratic, it would not finish.
#[test]
fn a_hundred_thousand_openers_take_linear_time() {
    for (opener, errors) in [("/* ", 1), ("(*", 1), ("--[[\n", 0), ("<?", 0)] {
        assert_eq!(tokens::parse(&opener.repeat(100_000)).errors().len(), errors, "{opener}");
    }
}
