//! What the fuzz targets share.
//!
//! `tests/fuzz/run TARGET` builds the targets with coverage, debug assertions and overflow checks,
//! which takes stable Rust and a C++ compiler, and fuzzes one for ten minutes. `reader` takes any
//! bytes as a grammar file in any notation, `generator` generates and runs each grammar that is
//! accepted, and `parsers` compares four generated parsers with the interpreter. Further arguments
//! go to libFuzzer, as in `-max_total_time=3600`. The corpus grows in `target/corpus`, and an input
//! that panics, hangs or takes too much memory is left in `target/findings`: give its path to the
//! target's binary to see it again, and keep it as an ordinary test once it is mended.

#[path = "../../src/outcome.rs"]
mod outcome;

use ll1gen_runtime::Recovery;

pub use outcome::{Outcome, verify};

pub const RECOVERIES: [Recovery; 3] = [Recovery::Repair, Recovery::Panic, Recovery::None];

/// Whether a grammar, in any encoding, might `%include` a file outside its own folder. Such an input
/// is passed over: what it finds would depend on the machine.
pub fn may_include_from_elsewhere(grammar: &[u8]) -> bool {
    let ascii: Vec<u8> = grammar.iter().copied().filter(u8::is_ascii_graphic).collect();
    let includes = ascii.windows(b"include".len()).any(|word| word == b"include");
    includes && ascii.iter().any(|byte| b"/\\".contains(byte))
}
