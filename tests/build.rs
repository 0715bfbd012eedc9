//! Generates a parser for every grammar in `grammars/`, and for some from elsewhere.

use std::fmt::Write;
use std::path::{Path, PathBuf};

/// Module names and grammars. Those that need the shared suites are left out without them.
const OWN: &[(&str, &str)] = &[
    ("iso_pascal", "../examples/grammars/iso-pascal.ebnf"),
    ("json", "../examples/json/json.ebnf"),
];
const SHARED: &[(&str, &str)] = &[
    ("cminus", "../../shared/textbook/cminus.ebnf"),
    ("lua", "published/lua.ebnf"),
    ("python", "published/python.ebnf"),
    ("sparql", "published/sparql.ebnf"),
];

fn main() -> Result<(), ll1gen::Error> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    println!("cargo::rerun-if-changed=grammars");
    let has_shared = Path::new("../../shared").is_dir();
    println!("cargo::rustc-check-cfg=cfg(has_shared)");
    if has_shared {
        println!("cargo::rustc-cfg=has_shared");
    }
    let shared = SHARED.iter().filter(|_| has_shared);
    let listed = OWN.iter().chain(shared).map(|&(name, path)| (name.to_string(), path.into()));
    let mut grammars: Vec<(String, PathBuf)> = listed.collect();
    for entry in std::fs::read_dir("grammars").expect("the folder exists") {
        let path = entry.expect("the folder can be read").path();
        if path.extension().is_some_and(|extension| extension == "ebnf") {
            let name = path.file_stem().expect("it has a name").to_string_lossy().replace('-', "_");
            grammars.push((name, path));
        }
    }
    grammars.sort();

    let (mut modules, mut list) = (String::new(), String::new());
    for (name, path) in grammars {
        let file = out.join(format!("{name}.rs"));
        ll1gen::Builder::new(&path).output(&file).compile()?;
        _ = writeln!(modules, "pub mod {name} {{ include!({file:?}); }}");
        _ = writeln!(list, "    generated!({name}, {path:?}),");
    }
    let all = format!("{modules}const ALL: &[Generated] = &[\n{list}];\n");
    std::fs::write(out.join("parsers.rs"), all).expect("OUT_DIR is writable");
    Ok(())
}
