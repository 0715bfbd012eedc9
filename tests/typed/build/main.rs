//! Generates a module for each file in `grammars` and one of random grammars, and takes the code out
//! of the README and the tutorial.

mod random;

use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use ll1gen::{Builder, Grammar};
use random::Random;
use test_support::fences;

const PASCAL: &str = "../../examples/grammars/iso-pascal.ebnf";
const README: &str = "../../README.md";
const TUTORIAL: &str = "../../docs/tutorial.md";

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let out = PathBuf::from(std::env::var("OUT_DIR")?);
    println!("cargo::rerun-if-changed=grammars\ncargo::rerun-if-changed={TUTORIAL}");
    let mut modules = Vec::new();
    let own = fs::read_dir("grammars")?.map(|entry| entry.map(|entry| entry.path()));
    for grammar in own.chain([Ok(PASCAL.into())]) {
        let grammar = grammar?;
        let name = grammar.file_stem().unwrap_or_default().to_string_lossy().replace('-', "_");
        let mut builder = Builder::new(&grammar).owned(true).output(out.join(format!("{name}.rs")));
        if name == "data" {
            builder = builder.derive("serde::Serialize").derive("serde::Deserialize").derive("Eq");
        }
        builder.compile()?;
        modules.push(format!("/// Generated.\npub mod {name} {{ include!(\"{name}.rs\"); }}\n"));
    }
    fs::write(out.join("modules.rs"), modules.concat())?;
    fs::write(out.join("random.rs"), random_module()?)?;

    println!("cargo::rerun-if-changed={README}");
    let page = fs::read_to_string(README)?;
    Builder::new("calc.ebnf").text(fences(&page, "ebnf")[0]).owned(true).compile()?;
    fs::write(out.join("readme_main.rs"), fences(&page, "rust")[2])?;

    let page = fs::read_to_string(TUTORIAL)?;
    Builder::new("tiny.ebnf").text(fences(&page, "ebnf")[0]).owned(true).compile()?;
    let rust = fences(&page, "rust");
    fs::write(out.join("tutorial_build.rs"), rust[0])?;
    Ok(fs::write(out.join("tutorial_main.rs"), rust[1..].join("\n"))?)
}

/// `LL1GEN_RANDOM=1000..1400` draws from other seeds.
fn random_module() -> Result<String, Box<dyn std::error::Error>> {
    const COMMON: &str = "%lookahead\n%skip SPACE\nSPACE = / +/ ;\nN = /n+/ ;\n";
    println!("cargo::rerun-if-env-changed=LL1GEN_RANDOM");
    let seeds = std::env::var("LL1GEN_RANDOM").unwrap_or("0..100".into());
    let (first, end) = seeds.split_once("..").ok_or("LL1GEN_RANDOM is not a range")?;

    // They make one grammar, which compiles much more quickly than one for each.
    let (mut rules, mut starts, mut samples) = (String::new(), String::new(), String::new());
    let (first, end): (usize, usize) = (first.parse()?, end.parse()?);
    // Some more are drawn for the direct parsers, and kept if they get one.
    for seed in first..end + (end - first) / 3 {
        let is_predictable = seed >= end;
        let mut random = Random::new(seed as u64, is_predictable);
        let text = random.text(seed);
        let alone = Builder::new("alone.ebnf").text(format!("%start g{seed}_r0\n{COMMON}{text}"));
        let is_kept = |it: Grammar| !is_predictable || it.generate().contains("mod direct");
        if alone.owned(true).load().is_ok_and(is_kept) {
            let sentences = random.sentences(30);
            writeln!(samples, "sample!(G{seed}R0, visit_g{seed}r0, {text:?}, {sentences:?}),")?;
            write!(starts, " g{seed}_r0")?;
            rules += &text;
        }
    }
    let grammar = Builder::new("random.ebnf").text(format!("%start{starts}\n{COMMON}{rules}"));
    let code = grammar.owned(true).load()?.generate();

    // Only code inside `ast` can open a node in each of the two ways.
    let calls = code.split("v2::typed_node!(").skip(1).map(|call| {
        let words: Vec<_> = call.split([' ', '\n', ',']).filter(|word| !word.is_empty()).collect();
        let reader = match words[3..] {
            ["made", made, "by", function, ..] | ["decided", made, _, _, "by", function, ..] => {
                format!("{made}, {function}")
            }
            _ => "Never, |_| None::<()>".to_owned(),
        };
        format!("|element| opened!({0}(element), {reader}),\n", words[0])
    });
    let openers = format!("pub const OPENERS: &[super::Opener] = &[{}];", String::from_iter(calls));
    let handles =
        code.split("v2::typed_node!(").skip(1).filter_map(|call| call.split_whitespace().next());
    let owners = String::from_iter(handles.map(|handle| format!("owner!({handle}),\n")));
    let owners = format!("pub const OWNERS: &[super::Owner] = &[{owners}];");
    let code = code.replace("pub mod ast {", &format!("pub mod ast {{ {openers} {owners}"));

    // Only code inside `owned` can see whether a direct parser gives up.
    let calls = code.split("v2::owned_node!(").skip(1).filter_map(|call| {
        let words: Vec<_> = call.split([' ', '\n', ',']).filter(|word| !word.is_empty()).collect();
        let function = words
            .iter()
            .take_while(|word| !word.ends_with(';'))
            .find(|word| word.starts_with("direct::"))?;
        Some(format!("direct!({}, {function}),\n", words[0]))
    });
    let parsers = format!("pub const DIRECT: &[super::Direct] = &[{}];", String::from_iter(calls));
    let code = code.replace("pub mod owned {", &format!("pub mod owned {{ {parsers}"));
    Ok(format!("{code}\nconst SAMPLES: &[Sample] = &[{samples}];"))
}
