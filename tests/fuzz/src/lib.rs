//! What the fuzz targets share. See `run` for how to start one.

#[path = "../../src/outcome.rs"]
#[allow(dead_code, reason = "an `Outcome` is slow to make, as it is meant to be read")]
mod outcome;

use ll1gen::Notation::{self, Abnf, Angle, Antlr, Arrow, Bracket, Iso, Ll1gen, Pgen, W3c, Wirth};
use ll1gen_runtime::Recovery;

pub use outcome::verify;

/// One of `options`. The length of the input chooses, so that any file is a seed as it stands.
pub fn by_length<T: Copy>(input: &[u8], options: &[T]) -> T {
    options[input.len() % options.len()]
}

pub fn recovery_for(input: &str) -> Recovery {
    by_length(input.as_bytes(), &[Recovery::Repair, Recovery::Panic, Recovery::None])
}

/// Two lengths in three leave it to detection.
pub fn notation_for(input: &[u8]) -> Option<Notation> {
    const ALL: [Notation; 10] = [Ll1gen, Arrow, W3c, Iso, Wirth, Bracket, Pgen, Angle, Antlr, Abnf];
    ALL.get(input.len() % (3 * ALL.len())).copied()
}
