//! Generates parsers for the first random grammars in which a choice needs the recogniser.

use std::fmt::Write;
use std::path::PathBuf;

use test_support::random::RandomGrammar;

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=LL1GEN_COMPILED");
    let count =
        std::env::var("LL1GEN_COMPILED").map_or(200, |text| text.parse().expect("a number"));
    let generate = |seed| {
        let builder = ll1gen::Builder::new("random.ebnf")
            .text(RandomGrammar::with_lookahead(seed).to_string());
        let code = builder.typed_nodes(false).load().ok()?.generate();
        code.contains("p.chooses(").then_some((seed, code))
    };
    let (mut modules, mut list) = (String::new(), String::new());
    for (seed, code) in (0..).filter_map(generate).take(count) {
        _ = writeln!(modules, "mod seed{seed} {{\n{code}}}");
        _ = writeln!(list, "    ({seed}, Compiled::of::<seed{seed}::Language>),");
    }
    let file =
        PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it")).join("parsers.rs");
    std::fs::write(
        file,
        format!(
            "{modules}type Seeded = (u64, fn() -> Compiled);\nconst COMPILED: &[Seeded] = &[\n{list}];\n"
        ),
    )
}
