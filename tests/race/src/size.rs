//! How much a JSON parser adds to a program.

use std::fs;
use std::process::Command;

use test_support::table;

use crate::inputs::Corpus;
use crate::{Result, scratch};

/// A name, a program of the package `size`, and the most KiB that its parser may add.
const ENTRANTS: [(&str, &str, Option<f64>); 5] = [
    ("ll1gen", "json-repair", Some(280.0)),
    ("ll1gen, `--recovery panic`", "json-panic", Some(80.0)),
    ("lelwel", "json-lelwel", None),
    ("LALRPOP with logos", "json-lalrpop", None),
    ("pest", "json-pest", None),
];

pub fn programs(_: &Corpus) -> Result {
    let (target, input) = (scratch()?.join("size"), scratch()?.join("size.json"));
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--quiet", "--package=size", "--profile=lto"]);
    cargo.args(["--config=profile.lto.strip=true", "--target-dir"]).arg(&target);
    if !cargo.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success() {
        return Err("cargo failed on the package `size`".into());
    }
    let path = |name| target.join("lto").join(format!("{name}{}", std::env::consts::EXE_SUFFIX));
    let kibibytes = |name| fs::metadata(path(name)).map(|file| file.len() as f64 / 1024.0);

    table::head("A program that parses JSON, with LTO and stripped", "", &["KiB added"]);
    let mut over_budget = Vec::new();
    for (name, program, budget) in ENTRANTS {
        for (text, errors) in [("[1, 2]", "0"), ("[1 2]", "1")] {
            fs::write(&input, text)?;
            if Command::new(path(program)).arg(&input).output()?.stdout.trim_ascii()
                != errors.as_bytes()
            {
                return Err(format!("{name} does not find {errors} errors in {text}").into());
            }
        }
        let added = kibibytes(program)? - kibibytes("no-parser")?;
        table::row(name, [format!("{added:.0}")]);
        let exceeded = budget.filter(|&budget| added > budget);
        over_budget.extend(exceeded.map(|budget| format!("the budget of {name} is {budget} KiB")));
    }
    if over_budget.is_empty() { Ok(()) } else { Err(over_budget.join("; ").into()) }
}
