//! Any bytes as a grammar file, in any notation: they give a grammar or a located error.
#![no_main]

use ll1gen::Notation::{Angle, Arrow, Bracket, Iso, Pgen, W3c, Wirth};
use ll1gen_fuzz::{by_length, is_let_through, well_formed_in};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let notation = || {
        let published = by_length(bytes, &[Arrow, W3c, Iso, Wirth, Bracket, Pgen, Angle]);
        str::from_utf8(bytes).ok().and_then(well_formed_in).unwrap_or(published)
    };
    ll1gen::fuzzing::read(bytes, (!is_let_through(bytes)).then(notation));
});
