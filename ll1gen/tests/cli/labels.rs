//! `parse --labels`

use crate::command::Folder;

const SUMS: &str = r#"%left "+"
expr = lhs:expr op:"+" rhs:expr #Sum | "(" expr ")" | "1" #One ;"#;

fn parse(grammar: &str, input: &str, format: &str) -> String {
    let arguments = format!("parse g.ebnf - --labels --format {format}");
    Folder::new().write("g.ebnf", grammar).pipe(input, &arguments).stdout
}

#[test]
fn every_format_shows_them() {
    assert_eq!(
        parse(SUMS, "1+(1)", "sexpr").trim(),
        r#"(expr#Sum lhs:(expr#One "1") op:"+" rhs:(expr "(" (expr#One "1") ")"))"#
    );
    assert!(parse(SUMS, "1+1", "tree").starts_with("expr#Sum\n├─ lhs:expr#One\n"));
    assert!(parse(SUMS, "1+1", "dot").contains("[label=\"rhs:expr#One\"]"));
    let json: serde_json::Value = serde_json::from_str(&parse(SUMS, "1+1", "json")).unwrap();
    assert_eq!([&json["label"], &json["children"][1]["field"]], ["Sum", "op"]);
}

#[test]
fn they_reach_through_groups_and_rules_without_nodes() {
    let grammar = r#"%inline pair
        %collapse term
        s = all:( term { "," term } ) pair ;
        pair = "=" key:"k" ;
        term = "a" | "-" term #Minus ;"#;
    assert_eq!(
        parse(grammar, "a,-a=k", "sexpr").trim(),
        r#"(s all:"a" "," all:(term#Minus "-" "a") "=" key:"k")"#
    );
}

#[test]
fn a_grammar_without_labels_gives_the_plain_tree_even_after_errors() {
    let folder = Folder::new();
    folder.write("g.ebnf", r#"s = { "(" N "=" ( N | s ) ")" } ; N = /[a-z"\n]/ ;"#);
    for input in ["(\"=\n)", "(a=b", "(=b)", "(a=b))", "(a?=)"] {
        let tree = |flag| folder.pipe(input, &format!("parse g.ebnf - --format sexpr {flag}"));
        let plain = tree("").stdout;
        assert!(plain.starts_with("(s ") && plain == tree("--labels").stdout, "{plain}");
    }
}
