//! Any bytes as a grammar file, in any notation: they give a grammar or a located error.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use ll1gen::Builder;
use ll1gen::Notation::{self, Angle, Arrow, Bracket, Iso, Ll1gen, Pgen, W3c, Wirth};
use ll1gen_fuzz::may_include_from_elsewhere;

const NOTATIONS: [Notation; 8] = [Ll1gen, Arrow, W3c, Iso, Wirth, Bracket, Pgen, Angle];

/// Only a file can hold a grammar that is not UTF-8. Each process has a folder of its own.
static FILE: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = format!("{}/target/scratch/{}", env!("CARGO_MANIFEST_DIR"), std::process::id());
    fs::create_dir_all(&folder).unwrap();
    PathBuf::from(folder).join("fuzzed.ebnf")
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if may_include_from_elsewhere(bytes) {
        return;
    }
    fs::write(&*FILE, bytes).unwrap();
    // The length chooses, so that any grammar is a seed. Half of all lengths leave it to detection.
    let builder = match NOTATIONS.get(bytes.len() % (2 * NOTATIONS.len())) {
        Some(&notation) => Builder::new(&*FILE).notation(notation),
        None => Builder::new(&*FILE),
    };
    if let Err(error) = builder.load() {
        assert!(error.to_string().contains("fuzzed.ebnf:"), "not located: {error}");
    }
});
