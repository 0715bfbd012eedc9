//! Generates a parser for every grammar in `grammars/`, for some from elsewhere, and for a batch of
//! random ones.

use std::fmt::Write;
use std::ops::Range;
use std::path::{Path, PathBuf};

use test_support::operators::OperatorGrammar;
use test_support::random::{Oracle, RandomGrammar};

/// Module names and grammars. Those that need the shared suites are left out without them.
const OWN: &[(&str, &str)] = &[
    ("iso_pascal", "../examples/grammars/iso-pascal.ebnf"),
    ("json", "../examples/json/json.ebnf"),
    ("script", "../examples/grammars/script.ebnf"),
];
const SHARED: &[(&str, &str)] = &[
    ("cminus", "../../shared/textbook/cminus.ebnf"),
    ("lua", "published/lua.ebnf"),
    ("python", "published/python.ebnf"),
    ("sparql", "published/sparql.ebnf"),
];

/// The random batch: each way of drawing a grammar, by name, and how many it gives.
const BATCH: [(&str, Draw, usize); 2] =
    [("new", RandomGrammar::new, 26), ("with_declarations", RandomGrammar::with_declarations, 14)];
type Draw = fn(u64) -> RandomGrammar;

/// The random operator grammars that are compiled.
const OPERATOR_SEEDS: Range<u64> = 0..16;

/// `%greedy` leaves this list no way to end. The grammar has a warning, so it is not in `grammars/`.
const ENDLESS_LIST: &str = "%greedy 'a'\nr = { 'a' } 'b' s | { 'a' } 'a' ;\ns = 'c' r ;";

/// The first seeds whose grammars are accepted although they are not LL(1) as written.
fn rewritten(draw: Draw) -> impl Iterator<Item = (u64, String, ll1gen::Grammar)> {
    (0..10_000).filter_map(move |seed| {
        let random = Some(draw(seed)).filter(|random| !Oracle::new(random).is_ll1())?;
        let text = random.to_string();
        ll1gen::Grammar::from_text(&text).ok().map(|grammar| (seed, text, grammar))
    })
}

fn write(path: &Path, text: &str) {
    std::fs::write(path, text).expect("OUT_DIR is writable");
}

fn main() -> Result<(), ll1gen::Error> {
    let out = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    println!("cargo::rerun-if-changed=grammars");
    println!("cargo::rerun-if-changed=published");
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

    let file = |name: &str| out.join(format!("{name}.rs"));
    for (name, path) in &grammars {
        if path.starts_with("published") {
            // Their warnings are about text that cannot be edited, and tests check those.
            write(&file(name), &ll1gen::Grammar::from_file(path)?.generate());
        } else {
            ll1gen::Builder::new(path).output(file(name)).compile()?;
        }
    }

    let mut add = |name: String, text: &str, grammar: ll1gen::Grammar| {
        let path = file(&name).with_extension("ebnf");
        write(&path, text);
        write(&file(&name), &grammar.generate());
        grammars.push((name, path));
    };
    add("endless_list".to_owned(), ENDLESS_LIST, ll1gen::Grammar::from_text(ENDLESS_LIST)?);
    for seed in OPERATOR_SEEDS {
        let text = OperatorGrammar::new(seed).to_string();
        add(format!("operators_{seed}"), &text, ll1gen::Grammar::from_text(&text)?);
    }
    let mut batch = String::new();
    for (constructor, draw, count) in BATCH {
        for (seed, text, grammar) in rewritten(draw).take(count) {
            let name = format!("random_{constructor}_{seed}");
            _ = writeln!(batch, "    ({name:?}, || RandomGrammar::{constructor}({seed})),");
            add(name, &text, grammar);
        }
    }

    let (mut modules, mut list) = (String::new(), String::new());
    for (name, path) in grammars {
        _ = writeln!(modules, "pub mod {name} {{ include!({:?}); }}", file(&name));
        _ = writeln!(list, "    generated!({name}, {path:?}),");
    }
    let all = format!("const ALL: &[Generated] = &[\n{list}];\n");
    let batch = format!("pub const RANDOM_BATCH: &[RandomParser] = &[\n{batch}];\n");
    let seeds = format!("pub const OPERATOR_SEEDS: std::ops::Range<u64> = {OPERATOR_SEEDS:?};\n");
    write(&file("parsers"), &[modules, all, batch, seeds].concat());
    Ok(())
}
