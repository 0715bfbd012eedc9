//! Generates parsers for the first random grammars in which a choice needs the recogniser, and for
//! the first that test a condition.

use std::fmt::Write;
use std::path::PathBuf;

use test_support::conditional::ConditionalGrammar;
use test_support::random::RandomGrammar;

/// A module for each of the first `count` grammars whose code has one of the `marks`, and the
/// constant `name`, which lists them.
fn parsers(name: &str, count: usize, draw: fn(u64) -> String, marks: &[&str]) -> String {
    let generate = |seed| {
        let builder = ll1gen::Builder::new("random.ebnf").text(draw(seed));
        let code = builder.typed_nodes(false).load().ok()?.generate();
        marks.iter().any(|mark| code.contains(mark)).then_some((seed, code))
    };
    let (mut modules, mut list) = (String::new(), String::new());
    for (seed, code) in (0..).filter_map(generate).take(count) {
        let module = format!("{}{seed}", name.to_lowercase());
        _ = writeln!(modules, "mod {module} {{\n{code}}}");
        _ = writeln!(list, "    ({seed}, Compiled::of::<{module}::Language>),");
    }
    format!("{modules}const {name}: &[Seeded] = &[\n{list}];\n")
}

fn main() -> std::io::Result<()> {
    println!("cargo::rerun-if-env-changed=LL1GEN_COMPILED");
    let count =
        std::env::var("LL1GEN_COMPILED").map_or(200, |text| text.parse().expect("a number"));
    let looking = |seed| RandomGrammar::with_lookahead(seed).to_string();
    let conditional = |seed| ConditionalGrammar::new(seed).to_string();
    let code = [
        "type Seeded = (u64, fn() -> Compiled);\n".to_owned(),
        parsers("COMPILED", count, looking, &["p.chooses("]),
        parsers("CONDITIONAL", count / 4, conditional, &["if p.at_", "p.after", "p.touches("]),
    ];
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    std::fs::write(folder.join("parsers.rs"), code.concat())
}
