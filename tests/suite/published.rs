//! Grammars from standards, unedited, with the including files in `tests/published`.

use std::path::{Path, PathBuf};

use ll1gen::{Builder, Grammar};
use test_support::{files_in, in_repository, shared};

fn including_file(name: &str) -> Grammar {
    Grammar::from_file(in_repository(format!("tests/published/{name}.ebnf"))).unwrap()
}

/// Checks the verdict on each file in `accept` and `reject`, and counts them.
fn judge(grammar: &Grammar, start: usize, suite: &Path) -> usize {
    let mut parser = grammar.parser().start(start);
    let mut count = 0;
    for (folder, is_valid) in [("accept", true), ("reject", false)] {
        for path in files_in(suite.join(folder)) {
            let source = String::from_utf8(std::fs::read(&path).unwrap());
            let is_accepted = source.is_ok_and(|source| parser.validate(&source).is_empty());
            assert_eq!(is_accepted, is_valid, "{path:?}");
            count += 1;
        }
    }
    count
}

#[test]
fn sparql_passes_the_w3c_syntax_tests() {
    let Some(suite) = shared("conformance/sparql") else { return };
    let grammar = including_file("sparql");
    assert_eq!(
        judge(&grammar, 0, &suite.join("query")) + judge(&grammar, 1, &suite.join("update")),
        316
    );
}

#[test]
#[cfg(has_shared)]
fn the_generated_sparql_parser_agrees_on_every_test() {
    use ll1gen_tests::parsers::sparql::{Parser, Start};
    use test_support::Outcome;

    let (suite, grammar) = (shared("conformance/sparql").unwrap(), including_file("sparql"));
    for (kind, start) in [("query", Start::QueryUnit), ("update", Start::UpdateUnit)] {
        for path in ["accept", "reject"].iter().flat_map(|v| files_in(suite.join(kind).join(v))) {
            let source = std::fs::read_to_string(&path).unwrap();
            let interpreted = grammar.parser().start(start as usize).parse(&source);
            let generated = Parser::new().start(start).parse(&source);
            assert_eq!(Outcome::of(&generated), Outcome::of(&interpreted), "{path:?}");
        }
    }
}

#[test]
fn json_in_iso_notation_needs_its_prose_replaced() {
    let (Some(suite), Some(alone)) =
        (shared("conformance/json"), shared("published/iso-json.ebnf"))
    else {
        return;
    };
    assert!(Grammar::from_file(alone).unwrap_err().to_string().contains("described in prose"));
    assert_eq!(judge(&including_file("json"), 0, &suite), 283);
}

#[test]
fn pl0_parses_programs() {
    let Some(_) = shared("published") else { return };
    let grammar = including_file("pl0");
    let program = "CONST max = 10; VAR x, square;\nPROCEDURE step; square := x * x;\n\
                   BEGIN READ x; WHILE x # max DO BEGIN CALL step; IF ODD x THEN WRITE square; x := x + 1 END END.";
    assert_eq!(grammar.parser().validate(program), []);
    assert_eq!(grammar.parser().validate(&program.replace("THEN", "")).len(), 1);
}

#[test]
fn python_needs_only_declarations() {
    let Some(_) = shared("published") else { return };
    let is_known =
        |warning: &str| warning.contains("is unused") || warning.contains("in x , x , ]");
    assert!(including_file("python").warnings().all(is_known));
}

#[test]
fn lua_accepts_penlight() {
    let Some(_) = shared("published") else { return };
    let grammar = including_file("lua");
    assert!(!grammar.parser().validate("f() = 1").is_empty());
    let library = PathBuf::from("/usr/share/lua/5.1/pl");
    if !library.exists() {
        assert!(std::env::var_os("CI").is_none(), "Debian's lua-penlight is not installed");
        return eprintln!("skipped: Debian's lua-penlight is not installed");
    }
    let files = files_in(library);
    assert!(files.len() > 30);
    for path in files {
        assert_eq!(
            grammar.parser().validate(&std::fs::read_to_string(&path).unwrap()),
            [],
            "{path:?}"
        );
    }
}

#[test]
fn the_parsers_of_the_notations_are_not_stale() {
    for (folder, name) in [("own", "ll1gen"), ("antlr", "antlr"), ("abnf", "abnf")] {
        let folder = in_repository("ll1gen/src/notation").join(folder);
        let builder = Builder::new(folder.join(name).with_extension("ebnf"));
        let fresh = builder.typed_nodes(false).load().unwrap().generate();
        let stored = std::fs::read_to_string(folder.join("parser.rs")).unwrap();
        assert!(fresh == stored.replace("\r\n", "\n"), "{name} is stale: run .ci/regenerate");
    }
}

#[test]
fn oberon_needs_no_syntax_rule_retyped() {
    let Some(_) = shared("published") else { return };
    let source =
        std::fs::read_to_string(in_repository("tests/programs/oberon/shapes.Mod")).unwrap();
    assert_eq!(including_file("oberon").parser().validate(&source), []);
}

#[test]
fn python_loses_no_sentence_to_a_list_that_ends_in_a_comma() {
    let Some(_) = shared("published") else { return };
    let grammar = including_file("python");
    for source in ["[x for x in a, b,]", "f(x for x in a, b=1)", "f(x for x in a, *b)"] {
        assert_eq!(grammar.parser().validate(source), [], "{source}");
    }
}
