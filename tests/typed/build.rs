//! Generates a module for each file in `grammars`, and takes the code out of the README and the tutorial.

#[path = "src/fences.rs"]
mod fences;

use std::fs;
use std::path::PathBuf;

use fences::fences;

const README: &str = "../../README.md";
const TUTORIAL: &str = "../../docs/tutorial.md";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammars\ncargo::rerun-if-changed={TUTORIAL}");
    let mut modules = Vec::new();
    for entry in fs::read_dir("grammars")? {
        let grammar = entry?.path();
        ll1gen::compile(&grammar)?;
        let name = grammar.file_stem().unwrap_or_default().to_string_lossy();
        modules.push(format!("/// Generated.\npub mod {name} {{ include!(\"{name}.rs\"); }}\n"));
    }
    fs::write(out.join("modules.rs"), modules.concat())?;

    println!("cargo::rerun-if-changed={README}");
    let page = fs::read_to_string(README)?;
    ll1gen::Builder::new("calc.ebnf").text(fences(&page, "ebnf")[0]).compile()?;
    fs::write(out.join("readme_main.rs"), fences(&page, "rust")[2])?;

    let page = fs::read_to_string(TUTORIAL)?;
    ll1gen::Builder::new("tiny.ebnf").text(fences(&page, "ebnf")[0]).compile()?;
    let rust = fences(&page, "rust");
    fs::write(out.join("tutorial_build.rs"), rust[0])?;
    Ok(fs::write(out.join("tutorial_main.rs"), rust[1..].join("\n"))?)
}
