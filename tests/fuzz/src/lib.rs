//! What the fuzz targets share. See `run` for how to start one.

use std::cell::RefCell;
use std::sync::LazyLock;

use ll1gen::{Grammar, Notation};
use ll1gen_runtime::{Dynamic, Parser, Recovery};
use test_support::RECOVERIES;

pub use test_support::verify;

/// One of `options`. The length of the input chooses, so that any file is a seed as it stands.
pub fn by_length<T: Copy>(input: &[u8], options: &[T]) -> T {
    options[input.len() % options.len()]
}

pub fn recovery_for(input: &str) -> Recovery {
    by_length(input.as_bytes(), &RECOVERIES)
}

/// The notation with a generated reader in which the text has no syntax error, up to any form feed.
///
/// Most mutants have one, and repairing it takes far longer than all else that a target does with
/// them. That is the job of `parsers`, so the other targets let only a few such texts through.
pub fn well_formed_in(text: &str) -> Option<Notation> {
    static GRAMMARS: LazyLock<[(Notation, Grammar); 3]> = LazyLock::new(|| {
        let texts = [
            (Notation::Ll1gen, include_str!("../../../ll1gen/src/notation/own/ll1gen.ebnf")),
            (Notation::Antlr, include_str!("../../../ll1gen/src/notation/antlr/antlr.ebnf")),
            (Notation::Abnf, include_str!("../../../ll1gen/src/notation/abnf/abnf.ebnf")),
        ];
        texts.map(|(notation, text)| (notation, Grammar::from_text(text).unwrap()))
    });
    thread_local! {
        // A parser that is kept also keeps what it has worked out about its grammar.
        static PARSERS: RefCell<[(Notation, Parser<'static, Dynamic>); 3]> = RefCell::new(
            GRAMMARS.each_ref().map(|(notation, grammar)| (*notation, grammar.parser().recovery(Recovery::None))),
        );
    }
    let own_file = text.split('\x0c').next().unwrap_or_default();
    PARSERS.with_borrow_mut(|all| {
        all.iter_mut().find_map(|(notation, parser)| {
            parser.validate(own_file).is_empty().then_some(*notation)
        })
    })
}

/// One input in sixteen.
pub fn is_let_through(input: &[u8]) -> bool {
    input.len().is_multiple_of(16)
}
