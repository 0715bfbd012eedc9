//! The generated file as a piece of Rust.

use std::path::Path;
use std::process::Command;

use ll1gen::{Builder, Grammar};
use ll1gen_tests::parsers::{BothBackEnds, awkward_names};
use test_support::{files_in, in_repository};

#[test]
fn awkward_names_stay_distinct() {
    let source = "type fn gen self Self crate result box parser token error p sync node mark mark2 \
        level set Integer 1 a_b aB E E' 'a' string */ \" { 2d ≤ ``` eof invalid gap _ \\ \n [x]";
    assert_eq!(BothBackEnds::new("awkward_names").parse(source).errors, [""; 0]);
    assert_eq!(awkward_names::parse_type("type").sexpr(), r#"(type "type")"#);
    assert_ne!(awkward_names::Token::String, awkward_names::Token::StringKeyword);
}

#[test]
fn a_second_start_rule_adds_only_a_wrapper() {
    let rules = r#"a = "x" b ; b = "y" ;"#;
    let lines =
        |starts| Grammar::from_text(&format!("%start {starts}\n{rules}")).unwrap().generate();
    assert_eq!(lines("a b").matches("(p: &mut Parser").count(), 2);
    assert!(lines("a b").lines().count() < lines("a").lines().count() + 25);
}

#[test]
fn the_output_does_not_depend_on_the_run_or_the_folder() {
    let path = in_repository("examples/grammars/iso-pascal.ebnf");
    let text = std::fs::read_to_string(&path).unwrap();
    let from_file = Grammar::from_file(path).unwrap().generate();
    assert!(from_file == Grammar::from_text(&text).unwrap().generate());
}

#[test]
fn rewritten_functions_read_well() {
    for name in ["operators", "late", "lists"] {
        let code = BothBackEnds::new(name).grammar.generate();
        let rules = &code[code.find("mod rules").unwrap()..];
        insta::assert_snapshot!(name, &rules[..rules.find("\n}\n").unwrap()]);
    }
}

const STRICT_CRATE: &str = "\
//! Parsers.
#![no_std]
#![no_implicit_prelude]
#![deny(warnings, rust_2018_idioms, unreachable_pub, unused_qualifications)]
#![forbid(missing_docs)]
";

fn cargo(folder: &Path, arguments: &str) {
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments.split(' ')).current_dir(folder).env("RUSTDOCFLAGS", "-Dwarnings");
    let output =
        command.env("CARGO_TARGET_DIR", folder.with_file_name("checked-in")).output().unwrap();
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
}

#[test]
fn a_checked_in_file_passes_clippy_doc_and_fmt_on_both_editions_used_or_not() {
    for (edition, visibility) in [(2021, "/// Used.\npub "), (2024, "")] {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(format!("edition{edition}"));
        std::fs::create_dir_all(folder.join("src")).unwrap();
        let mut lib = STRICT_CRATE.to_string();
        lib += "\n/// The user's own.\npub type Result<T> = ::core::result::Result<T, ()>;\n";
        for grammar in files_in(in_repository("tests/grammars")) {
            let name = grammar.file_stem().unwrap().to_str().unwrap().replace('-', "_");
            let code = Builder::new(&grammar).owned(true).load().unwrap().generate();
            std::fs::write(folder.join(format!("src/{name}.rs")), code).unwrap();
            lib += &format!("\n{visibility}mod {name};\n");
        }
        std::fs::write(folder.join("src/lib.rs"), lib).unwrap();
        let runtime = in_repository("ll1gen-runtime");
        let manifest = format!(
            "[package]\nname = 'user'\nedition = '{edition}'\n[workspace]\n\
             [dependencies]\nll1gen-runtime.path = {runtime:?}\n"
        );
        std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
        cargo(&folder, "fmt --check");
        cargo(&folder, "clippy --offline -- -Dwarnings");
        cargo(&folder, "doc --offline --no-deps --document-private-items");
        cargo(&folder, "test --offline --doc");
    }
}

/// A function of each optional part of the runtime, as its symbol spells it.
#[cfg(target_os = "linux")]
const PARTS: [(&str, &str); 5] = [
    ("scanner", "7Scanner4next"),
    ("chooser", "chooses_with"),
    ("walker", "take_token"),
    ("recogniser", "13SetOperations7compute"),
    ("repair", "repair_all"),
];

#[test]
#[cfg(target_os = "linux")]
fn a_program_links_only_the_parts_that_its_parser_uses() {
    use ll1gen::Recovery::{Panic, Repair};
    let (json, layout) = ("examples/json/json.ebnf", "tests/released/v2/layout.ebnf");
    let programs = [
        ("plain", json, Repair, "[1 2, 3 4]", "recogniser repair"),
        ("plain-panic", json, Panic, "[1, , 2, 3, ]", "walker"),
        (
            "layout-panic",
            layout,
            Panic,
            "a = \nb = c\nd = (a, b) { }\n",
            "scanner chooser walker recogniser",
        ),
    ];
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("linked");
    for (name, grammar, recovery, _, _) in programs {
        let source = folder.join("src/bin").join(name);
        std::fs::create_dir_all(&source).unwrap();
        let code =
            Builder::new(in_repository(grammar)).recovery(recovery).load().unwrap().generate();
        std::fs::write(source.join("parser.rs"), code).unwrap();
        let main = r#"mod parser;
            fn main() { print!("{}", parser::parse(&std::env::args().nth(1).unwrap()).errors().len()) }"#;
        std::fs::write(source.join("main.rs"), main).unwrap();
    }
    let manifest = format!(
        "[package]\nname = 'linked'\nedition = '2024'\n[workspace]\n[profile.dev]\ndebug = false\n\
         [dependencies]\nll1gen-runtime.path = {:?}\n",
        in_repository("ll1gen-runtime")
    );
    std::fs::write(folder.join("Cargo.toml"), manifest).unwrap();
    cargo(&folder, "build --offline");
    for (name, _, _, two_mistakes, parts) in programs {
        let program = folder.with_file_name("checked-in/debug").join(name);
        assert_eq!(
            Command::new(&program).arg(two_mistakes).output().unwrap().stdout,
            b"2",
            "{name}"
        );
        let symbols = String::from_utf8_lossy(&std::fs::read(program).unwrap()).into_owned();
        let linked = PARTS.iter().filter(|part| symbols.contains(part.1)).map(|part| part.0);
        assert_eq!(Vec::from_iter(linked).join(" "), parts, "{name}");
    }
}
