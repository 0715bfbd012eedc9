//! On any text and in every mode of recovery, a generated parser gives a sound tree, and the same
//! tree and errors as the interpreter.
#![no_main]

use std::sync::LazyLock;

use ll1gen::Grammar;
use ll1gen_fuzz::{Outcome, RECOVERIES};

/// Defines a function that compares the two back ends for one of the grammars in `build.rs`.
macro_rules! comparison {
    ($name:ident, $folder:literal, $stem:literal) => {
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", $stem, ".rs"));
        }

        fn $name(source: &str) {
            const TEXT: &str = include_str!(concat!("../../../../", $folder, "/", $stem, ".ebnf"));
            static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::from_text(TEXT).unwrap());
            for recovery in RECOVERIES {
                let mut parser = $name::Parser::new().recovery(recovery);
                let generated = Outcome::of(&parser.parse(source));
                let interpreted = Outcome::of(&GRAMMAR.parser().recovery(recovery).parse(source));
                assert_eq!(generated, interpreted, "{recovery:?}");
                let errors: Vec<_> =
                    parser.validate(source).iter().map(|e| e.to_string()).collect();
                assert_eq!(errors, generated.errors, "{recovery:?}");
            }
        }
    };
}

comparison!(pascal, "examples/grammars", "iso-pascal");
comparison!(json, "examples/json", "json");
comparison!(late, "tests/grammars", "late");
comparison!(lists, "tests/grammars", "lists");

// A leading digit chooses the grammar; without one, any Pascal program is a seed.
libfuzzer_sys::fuzz_target!(|text: &str| {
    match text.split_at_checked(1) {
        Some(("1", rest)) => json(rest),
        Some(("2", rest)) => late(rest),
        Some(("3", rest)) => lists(rest),
        _ => pascal(text),
    }
});
