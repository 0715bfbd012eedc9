//! On any text and in every mode of recovery, a generated parser gives a sound tree, and the same
//! tree and errors as the interpreter. Text without errors, and no other, gives an owned tree.
#![no_main]

use std::cell::Cell;
use std::sync::LazyLock;

use libfuzzer_sys::Corpus;
use ll1gen::Grammar;
use ll1gen_fuzz::{is_let_through, recovery_for, verify};
use ll1gen_runtime::{Dynamic, Error, Event, Language, Parse, Parser};

/// An input with more is checked but not kept, or the corpus would turn into noise, slow to repair.
const MOST_ERRORS: usize = 3;

/// Defines a function that compares the two back ends for one of the grammars in `build.rs`.
macro_rules! comparison {
    ($name:ident :: $root:ident, $folder:literal) => {
        mod $name {
            include!(concat!(env!("OUT_DIR"), "/", stringify!($name), ".rs"));
        }

        fn $name(source: &str) -> Corpus {
            const TEXT: &str =
                include_str!(concat!("../../../../", $folder, "/", stringify!($name), ".ebnf"));
            static GRAMMAR: LazyLock<Grammar> = LazyLock::new(|| Grammar::from_text(TEXT).unwrap());
            thread_local! {
                // A parser that is kept also keeps what it has worked out about its grammar.
                static PARSERS: Cell<Option<($name::Parser, Parser<'static, Dynamic>)>> =
                    const { Cell::new(None) };
            }
            let kept = PARSERS.take().unwrap_or_else(|| ($name::Parser::new(), GRAMMAR.parser()));
            let recovery = recovery_for(source);
            let mut parsers = (kept.0.recovery(recovery), kept.1.recovery(recovery));
            let parse = parsers.0.parse(source);
            assert_same(&parse, &parsers.1.parse(source));
            if parse.errors().is_empty() || is_let_through(source.as_bytes()) {
                assert_eq!(parsers.0.validate(source), parse.errors());
                let owned = $name::owned::$root::parse(source);
                assert_eq!(owned.is_ok(), parse.errors().is_empty());
                assert!(owned.iter().all(|tree| tree.clone() == *tree));
            }
            PARSERS.set(Some(parsers));
            if parse.errors().len() <= MOST_ERRORS { Corpus::Keep } else { Corpus::Reject }
        }
    };
}

comparison!(pascal::Program, "examples/pascal");
comparison!(json::Document, "examples/json");
comparison!(late::Start, "tests/grammars");
comparison!(lists::List, "tests/grammars");
comparison!(template::Template, "examples/grammars");
comparison!(toml::Document, "examples/grammars");
comparison!(choices::Program, "tests/fuzz/grammars");
comparison!(layout::File, "tests/fuzz/grammars");

fn assert_same<A: Language, B: Language>(generated: &Parse<A>, interpreted: &Parse<B>) {
    verify(generated);
    assert!(
        events(generated).eq(events(interpreted)),
        "{}\n{}",
        generated.sexpr(),
        interpreted.sexpr()
    );
    assert!(
        errors(generated).eq(errors(interpreted)),
        "{:#?}",
        (generated.errors(), interpreted.errors())
    );
}

/// The two languages have their own types, and so are compared by names.
fn events<'p, L: Language>(
    parse: &'p Parse<L>,
) -> impl Iterator<Item = (u8, &'p str, std::ops::Range<usize>)> {
    parse.root().walk().map(|event| match event {
        Event::Enter(node) => (0, node.name(), node.span()),
        Event::Leave(node) => (1, node.name(), node.span()),
        Event::Missing(missing) => (2, missing.name().unwrap_or_default(), missing.span()),
        Event::Token(token) => (3 + u8::from(token.is_skipped()), token.name(), token.span()),
    })
}

fn errors<L: Language>(parse: &Parse<L>) -> impl Iterator<Item = String> {
    parse.errors().iter().map(|error: &Error<L>| {
        let expected: Vec<_> =
            error.expected().iter().map(|&token| parse.token_name(token)).collect();
        format!(
            "{error} {:?}",
            (error.kind(), error.span(), expected, error.repair(), error.related())
        )
    })
}

// A leading digit chooses the grammar; without one, any Pascal program is a seed.
libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    match text.split_at_checked(1) {
        Some(("1", rest)) => json(rest),
        Some(("2", rest)) => late(rest),
        Some(("3", rest)) => lists(rest),
        Some(("4", rest)) => template(rest),
        Some(("5", rest)) => toml(rest),
        Some(("6", rest)) => choices(rest),
        Some(("7", rest)) => layout(rest),
        _ => pascal(text),
    }
});
