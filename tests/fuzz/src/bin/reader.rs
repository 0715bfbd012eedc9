//! Any bytes as a grammar file, in any notation: they give a grammar or a located error.
#![no_main]

use ll1gen_fuzz::notation_for;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| ll1gen::fuzzing::read(bytes, notation_for(bytes)));
