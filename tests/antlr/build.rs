//! Generates parsers for a few of ANTLR's grammars, or for twenty.

use std::path::PathBuf;

use test_support::antlr;

const FEW: [&str; 4] = ["asm_asmRISCV", "esolang_cool", "lucene", "xml"];
const MORE: [&str; 16] = [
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

fn main() -> Result<(), ll1gen::Error> {
    println!("cargo::rerun-if-env-changed={}", antlr::ALL);
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let more = if std::env::var_os(antlr::ALL).is_some() { &MORE[..] } else { &[] };
    let (mut modules, mut list) = (String::new(), String::new());
    for antlr::Entry { name, grammar, .. } in antlr::entries() {
        if FEW.iter().chain(more).any(|chosen| *chosen == name) {
            let module = name.to_lowercase().replace('-', "_");
            let file = out.join(&module).with_extension("rs");
            ll1gen::Builder::new(grammar).output(&file).compile()?;
            modules += &format!("pub mod {module} {{ include!({file:?}); }}\n");
            let parse = format!(
                "|text, mode| outcome(&{module}::Parser::new().recovery(mode).parse(text))"
            );
            list += &format!("({name:?}, {parse}),\n");
        }
    }
    let parsers = format!("{modules}pub const GENERATED: &[Generated] = &[\n{list}];\n");
    std::fs::write(out.join("parsers.rs"), parsers).expect("OUT_DIR is writable");
    Ok(())
}
