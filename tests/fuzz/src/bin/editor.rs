//! Any text has an outline, and is formatted without a change to its meaning or refused.
#![no_main]

use libfuzzer_sys::Corpus;
use ll1gen_fuzz::{is_let_through, well_formed_in};

libfuzzer_sys::fuzz_target!(|text: &str| -> Corpus {
    let notation = well_formed_in(text);
    if notation.is_none() && !is_let_through(text.as_bytes()) {
        return Corpus::Reject;
    }
    ll1gen::fuzzing::outline(text);
    if notation == Some(ll1gen::Notation::Ll1gen) {
        ll1gen::fuzzing::format(text);
    }
    Corpus::Keep
});
