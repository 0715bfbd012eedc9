//! What the parsers of two large grammars cost to build, with typed nodes, as in a user's crate.

use std::fs;
use std::path::Path;
use std::process::Command;

use test_support::table;

use crate::{Result, clock, in_checkout, output, scratch};

const GRAMMARS: [(&str, &str); 2] = [
    ("Java", "../shared/antlr/java_java8/Java8Parser.g4"),
    ("T-SQL", "../shared/antlr/sql_tsql/TSqlParser.g4"),
];

/// What a build script does, as a program that can be timed alone.
const GENERATE: &str = r#"fn main() -> Result<(), ll1gen::Error> {
    let grammar = std::env::args_os().nth(1).unwrap();
    ll1gen::Builder::new(grammar).output("../parser/src/lib.rs").compile()
}"#;

pub fn run() -> Result {
    let columns = ["generated lines", "generating, unoptimised", "compiling, debug"];
    table::head("Building", "CPU seconds", &columns);
    let generator = scratch("generator")?;
    write_package(&generator, "ll1gen")?;
    fs::write(generator.join("src/main.rs"), GENERATE)?;
    seconds(cargo(&generator).arg("build"))?;
    let parser = scratch("parser")?;
    write_package(&parser, "ll1gen-runtime")?;
    for (name, grammar) in GRAMMARS {
        let mut generate = Command::new(generator.join("target/debug/user"));
        let generating = seconds(generate.current_dir(&generator).arg(in_checkout(grammar)))?;
        let lines = fs::read_to_string(parser.join("src/lib.rs"))?.lines().count();
        seconds(cargo(&parser).arg("clean"))?;
        seconds(cargo(&parser).args(["build", "--package", "ll1gen-runtime"]))?;
        let compiling = seconds(cargo(&parser).arg("build"))?;
        let cells = [lines.to_string(), format!("{generating:.1}"), format!("{compiling:.1}")];
        table::row(name, cells);
    }
    Ok(())
}

fn write_package(folder: &Path, dependency: &str) -> Result {
    let path = in_checkout(dependency);
    let manifest = format!(
        "package = {{ name = 'user', edition = '2024' }}\n\
         dependencies.{dependency} = {{ path = {path:?}, default-features = false }}\n\
         [workspace]\n"
    );
    fs::create_dir_all(folder.join("src"))?;
    Ok(fs::write(folder.join("Cargo.toml"), manifest)?)
}

fn cargo(package: &Path) -> Command {
    let mut command = Command::new(env!("CARGO"));
    command.current_dir(package).env("CARGO_TARGET_DIR", "target");
    command
}

fn seconds(command: &mut Command) -> Result<f64> {
    let before = clock::seconds_of_children();
    output(command)?;
    Ok(clock::seconds_of_children() - before)
}
