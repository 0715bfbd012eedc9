//! The library, as a build script uses it.

use std::env;
use std::process::Command;

use ll1gen::{Builder, Grammar, Notation};

use crate::command::{Folder, Run};

/// Tells a child process that it is the build script, and for which grammars.
const GRAMMAR: &str = "LL1GEN_TEST_GRAMMAR";

/// Runs the test `cargo_is_told...` again, where its output can be read and `OUT_DIR` be set.
fn build(folder: &Folder, grammar: &str) -> Run {
    let mut command = Command::new(env::current_exe().unwrap());
    command.args(["cargo_is_told_what_to_watch_and_what_to_show", "--nocapture", "--quiet"]);
    Run::of(
        command.current_dir(folder.path("")).env("OUT_DIR", folder.path("")).env(GRAMMAR, grammar),
    )
}

fn told<'r>(run: &'r Run, instruction: &str) -> Vec<&'r str> {
    run.stdout.lines().filter_map(|line| line.strip_prefix(instruction)).collect()
}

#[test]
fn cargo_is_told_what_to_watch_and_what_to_show() {
    if let Ok(grammars) = env::var(GRAMMAR) {
        let compile = |grammar| Builder::new(grammar).include_dir("lib").compile();
        return grammars.split(' ').try_for_each(compile).unwrap();
    }
    let folder = Folder::new();
    folder.write("top.ebnf", "%include \"expr.bnf\"\n%start Sum\nspare = \"x\" ;\n");
    let run = build(&folder, "top.ebnf").exits(0);
    assert_eq!(told(&run, "cargo:rerun-if-changed="), ["top.ebnf", "expr.bnf"]);
    assert!(told(&run, "cargo:warning=").concat().contains("top.ebnf:3:1"), "{run:?}");
    assert_eq!(folder.read("top.rs"), folder.run("generate top.ebnf").stdout);

    folder.write("top.ebnf", "%include \"absent.bnf\"\n");
    let run = build(&folder, "top.ebnf").exits(101).says("top.ebnf:1:");
    assert_eq!(told(&run, "cargo:rerun-if-changed="), ["top.ebnf", "absent.bnf", "lib/absent.bnf"]);

    std::fs::create_dir(folder.path("lib")).unwrap();
    let run = build(folder.write("lib/absent.bnf", "s = 'x' ;"), "top.ebnf").exits(0);
    assert_eq!(told(&run, "cargo:rerun-if-changed="), ["top.ebnf", "lib/absent.bnf"]);

    let run = build(&folder, "absent.ebnf").exits(101).says("cannot read absent.ebnf");
    assert_eq!(told(&run, "cargo:rerun-if-changed="), ["absent.ebnf"]);
}

#[test]
fn one_parser_does_not_replace_another() {
    let folder = Folder::new();
    for name in ["a", "b"] {
        std::fs::create_dir(folder.path(name)).unwrap();
        folder.write(&format!("{name}/grammar.ebnf"), format!("rule_{name} = 'x' ;"));
    }
    build(&folder, "a/grammar.ebnf ./b/../a/grammar.ebnf").exits(0);
    let run = build(&folder, "a/grammar.ebnf b/grammar.ebnf").exits(101);
    run.says("a/grammar.ebnf and b/grammar.ebnf").says("`Builder::output`");
    assert!(folder.read("grammar.rs").contains("fn rule_a"));
}

#[test]
fn an_error_reads_the_same_through_display_and_debug() {
    let error =
        Builder::new("list.ebnf").text("list = { itme } ;\nitem = \"x\" ;").load().unwrap_err();
    assert_eq!(format!("{error:?}"), error.to_string());
    insta::assert_snapshot!(error);
}

#[test]
fn the_output_file_and_the_notation_can_be_chosen() {
    let folder = Folder::new();
    let builder = Builder::new(folder.path("expr.bnf")).output(folder.path("out.rs"));
    builder.clone().notation(Notation::Iso).compile().unwrap_err();
    builder.notation(Notation::Arrow).compile().unwrap();
    assert_eq!(
        folder.read("out.rs"),
        Grammar::from_file(folder.path("expr.bnf")).unwrap().generate()
    );
}

#[test]
fn a_grammar_parses_in_process_within_its_nesting_limit() {
    let builder = Builder::new("g").text(r#"s = "(" [ s ] ")" ;"#);
    let input = "(".repeat(20) + &")".repeat(20);
    assert_eq!(builder.load().unwrap().parser().parse(&input).errors(), []);
    assert_eq!(builder.nesting_limit(5).load().unwrap().parser().parse(&input).errors().len(), 1);
}
