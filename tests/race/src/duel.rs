//! ll1gen and one peer, in a program of their own with the system's allocator.

use std::process::Command;

use test_support::table;

use crate::inputs::Corpus;
use crate::speed::{INPUTS, SIZE, input_file};
use crate::{Result, json};

/// A name, a program in `src/bin`, and whether that takes Pascal.
const DUELS: [(&str, &str, bool); 3] = [
    ("typed nodes into LALRPOP's enum, and LALRPOP", "duel-typed", false),
    ("`owned`, and LALRPOP", "duel-owned", true),
    ("the tree, and lelwel", "duel-tree", true),
];

pub fn duels(corpus: &Corpus) -> Result {
    let race = std::env::current_exe()?;
    let target = race.ancestors().nth(2).ok_or("the race is not in a target folder")?;
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--profile=lto", "--bin=duel-*", "--target-dir"]).arg(target);
    if !cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success() {
        return Err("cargo failed on the duels".into());
    }
    let files = INPUTS.map(|name| input_file(corpus, name, SIZE));
    let files = files.into_iter().collect::<Result<Vec<_>>>()?;

    table::head("Duels", "MB/s of ll1gen and of the peer (ratio)", &INPUTS);
    for (name, program, takes_pascal) in DUELS {
        let program = target.join("lto").join(format!("{program}{}", std::env::consts::EXE_SUFFIX));
        let cell = |(input, file)| {
            if !takes_pascal && !json::NAMES.contains(input) {
                return Ok(String::new());
            }
            let output = Command::new(&program).arg(file).output()?;
            let rates = String::from_utf8(output.stdout)?;
            let failure = || String::from_utf8_lossy(&output.stderr).into_owned();
            let (ours, theirs) = rates.trim().split_once(' ').ok_or_else(failure)?;
            let (ours, theirs): (f64, f64) = (ours.parse()?, theirs.parse()?);
            Ok(format!("{ours:.0}, {theirs:.0} ({:.2})", ours / theirs))
        };
        table::row(name, INPUTS.iter().zip(&files).map(cell).collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}
