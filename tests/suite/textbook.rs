//! The classic grammars give the books' trees.

use ll1gen::Grammar;
use ll1gen_tests::parsers::BothBackEnds;
use test_support::{Outcome, files_in, in_repository, shared};

#[test]
fn each_grammar_gives_its_trees_or_is_ambiguous() {
    let Some(folder) = shared("textbook") else { return };
    let expected = std::fs::read_to_string(folder.join("expected.json")).unwrap();
    let expected: serde_json::Value = serde_json::from_str(&expected).unwrap();
    for (name, facts) in expected.as_object().unwrap() {
        let grammar = match Grammar::from_file(folder.join(name)) {
            Ok(grammar) => grammar,
            Err(_) if name == "first-first.bnf" => continue,
            Err(error) => {
                assert!(facts["ambiguous_sentence"].is_string(), "{error}");
                assert!(error.to_string().contains("two trees"), "{error}");
                continue;
            }
        };
        assert!(facts["ambiguous_sentence"].is_null(), "{name}");
        for (sentence, tree) in facts["trees"].as_object().unwrap() {
            assert_eq!(Outcome::of(&grammar.parser().parse(sentence)).sexpr, *tree, "{name}");
        }
    }
}

#[test]
fn cminus_nests_as_the_book_says() {
    let Some(_) = shared("textbook") else { return };
    let cminus = BothBackEnds::new("cminus");
    let nodes = |statement: &str, rule: &str| {
        let source = format!("void f(void) {{ {statement} }}");
        assert_eq!(cminus.parse(&source).errors, [""; 0]);
        let parse = cminus.grammar.parser().parse(&source);
        let nodes = parse.root().descendants().filter(|node| node.name() == rule);
        nodes.map(|node| node.text().to_string()).collect::<Vec<_>>()
    };
    assert_eq!(nodes("a - b - c;", "additive-expression"), ["a - b - c", "a - b", "a"]);
    assert_eq!(nodes("a = b[1] = c;", "expression"), ["a = b[1] = c", "b[1] = c", "1", "c"]);
    let ifs = nodes("if (a) if (b) c; else d;", "selection-stmt");
    assert_eq!(ifs, ["if (a) if (b) c; else d;", "if (b) c; else d;"]);
    for path in files_in(in_repository("tests/programs/cminus")) {
        assert_eq!(cminus.parse(&std::fs::read_to_string(path).unwrap()).errors, [""; 0]);
    }
}
