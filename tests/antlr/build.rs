//! Generates parsers for a few of ANTLR's grammars, or for all of them.

use std::path::PathBuf;

use ll1gen::Builder;
use test_support::antlr::{self, Entry};
use test_support::in_parallel;

const FEW: [&str; 4] = ["asm_asmRISCV", "esolang_cool", "lucene", "xml"];
/// These and the few get typed nodes too, which for all would take too long to compile.
const TYPED: [&str; 16] = [
    "ada_ada2005",
    "cypher",
    "erlang",
    "java_java8",
    "less",
    "llvm-ir",
    "objc",
    "r",
    "sql_cockroachdb",
    "sql_databricks",
    "sql_mysql_Positive-Technologies",
    "sql_sqlite",
    "sql_trino",
    "sql_tsql",
    "vhdl_vhdl2008",
    "zig",
];
/// Of the grammars with a side file, these are built: the first always, and the others with all.
const WITH_SIDE_FILE: [&str; 3] = ["javascript_javascript", "rust", "sql_postgresql"];

fn main() -> Result<(), ll1gen::Error> {
    println!("cargo::rerun-if-env-changed={}", antlr::ALL);
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let mut entries = antlr::entries();
    entries.retain(|entry| antlr::wants_all() || FEW.contains(&entry.name.as_str()));
    let compile = |entry @ Entry { name, .. }: &Entry| {
        let module = name.to_lowercase().replace(['-', '.'], "_");
        let is_typed = FEW.iter().chain(&TYPED).any(|typed| typed == name);
        let builder = Builder::new(format!("{module}.ebnf")).text(entry.with_start());
        builder.typed_nodes(is_typed).compile().map(|()| module)
    };
    let plain = listed("GENERATED", &entries, compile)?;

    let wanted = &WITH_SIDE_FILE[..if antlr::wants_all() { WITH_SIDE_FILE.len() } else { 1 }];
    let mut entries = antlr::entries_with_predicates();
    entries.retain(|entry| wanted.contains(&entry.name.as_str()));
    let compile = |entry: &Entry| {
        let builder = Builder::new(entry.side_file()).include_dir(entry.folder());
        builder.typed_nodes(entry.name == wanted[0]).compile().map(|()| entry.name.clone())
    };
    let parsers = plain + &listed("WITH_SIDE_FILE", &entries, compile)?;
    std::fs::write(out.join("parsers.rs"), parsers).expect("OUT_DIR is writable");
    Ok(())
}

/// The code of a module for each entry, which `compile` names, and of a constant that lists them.
fn listed(
    constant: &str,
    entries: &[Entry],
    compile: impl Fn(&Entry) -> Result<String, ll1gen::Error> + Sync,
) -> Result<String, ll1gen::Error> {
    let (mut modules, mut list) = (String::new(), String::new());
    for (Entry { name, .. }, module) in entries.iter().zip(in_parallel(entries, compile)) {
        let module = module?;
        modules += &format!("pub mod {module} {{ include!(\"{module}.rs\"); }}\n");
        list += &format!("({name:?}, || erased({module}::Parser::new())),\n");
    }
    Ok(format!("{modules}pub const {constant}: &[Generated] = &[\n{list}];\n"))
}
