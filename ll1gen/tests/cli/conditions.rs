//! The commands round the parser, on grammars with conditions.

use crate::command::Folder;

const SCRIPT: &str = r#"%skip WS
%left "+"
%prefix "++"
%postfix "++" "("
file = { stmt } ;
stmt = "return" [ @same_line expr ] end | expr end | "{" { stmt } "}" ;
end  = ";" | &( "}" ) | @new_line !( "(" | "+" ) ;
expr = expr "+" expr | expr @same_line "++" | "++" expr | expr "(" ")" | "(" expr ")" | NAME ;
NAME = /[a-z]+/ ;
WS   = /\s+/ ;
"#;

const PREDICATES: &str = r#"%include "E.g4"
%predicate "sameLine()" = @same_line
%predicate "next(\"of\")" = &( "of" )
%predicate "version >= *" = true
%predicate "version < *" = false
"#;

const ANTLR: &str = r#"grammar E;
file : e ( {next("of")}? ID | {version >= 8}? {next("of")}? ID* '?' )? EOF ;
e : e {sameLine()}? '++' | e '*' e | N | {version >= 8}? ID | {version < 8}? old ;
old : '!' | '?' ;
N  : [0-9]+ ;
ID : [a-z]+ ;
WS : [ \n]+ -> skip ;
"#;

fn folder() -> Folder {
    let folder = Folder::new();
    folder.write("script.ebnf", SCRIPT).write("bound.ebnf", PREDICATES).write("E.g4", ANTLR);
    folder
}

#[test]
fn the_views_show_conditions_as_written() {
    let folder = folder();
    let views = ["table script.ebnf", "sets script.ebnf --groups", "transform script.ebnf"];
    let shown = views.map(|view| folder.run(view).exits(0).stdout);
    insta::assert_snapshot!(shown.join("\n"));
    let page = folder.run("report script.ebnf -o -").exits(0).stdout;
    assert!(page.contains("if @same_line") && !page.contains("group1"));
}

#[test]
fn a_trace_takes_the_alternative_whose_condition_holds() {
    let folder = folder();
    folder.write("g.ebnf", "%skip S\ns = 'a' { @same_line 'b' | @new_line 'b' } ;\nS = /\\s+/ ;");
    let trace = folder.pipe("a\nb b", "trace g.ebnf -").exits(0).stdout;
    let tests: Vec<_> = trace.lines().filter_map(|line| line.split("test ").nth(1)).collect();
    assert_eq!(tests, ["@new_line", "@same_line"]);
    assert!(trace.ends_with("accept\n"), "{trace}");
}

#[test]
fn a_cover_misses_nothing_but_what_is_bound_to_false() {
    let folder = folder();
    for grammar in ["script.ebnf", "bound.ebnf"] {
        let run = folder.run(&format!("sample {grammar} --cover")).exits(0);
        assert!(!run.stderr.contains("found no sentence"), "{}", run.stderr);
        assert!(run.stdout.contains("++") && !run.stdout.contains('!'), "{}", run.stdout);
    }
}

#[test]
fn a_converted_grammar_has_the_same_trees() {
    let folder = folder();
    folder.run("convert bound.ebnf -o one.ebnf").exits(0);
    let inputs = [
        ("1 of", 0),
        ("1 to", 1),
        ("of of a ?", 0),
        ("1 a ?", 1),
        ("1*2++", 0),
        ("1\n++", 1),
        ("!", 1),
    ];
    for (input, status) in inputs {
        let [bound, one] = ["bound", "one"].map(|name| {
            folder.pipe(input, &format!("parse {name}.ebnf - --format sexpr")).exits(status).stdout
        });
        assert!(status == 1 || bound == one, "{input}: {bound} {one}");
    }
}

#[test]
fn a_transformed_grammar_has_the_same_language() {
    let folder = folder();
    folder.run("transform script.ebnf -o flat.ebnf").exits(0);
    folder.run("check flat.ebnf --strict").exits(0);
    for (input, status) in [("a\n++\nb", 0), ("a\n++", 1), ("a b", 1), ("a\n(b)", 1), ("{a++}", 0)]
    {
        for name in ["script", "flat"] {
            folder.pipe(input, &format!("parse {name}.ebnf -")).exits(status);
        }
    }
}

#[test]
fn a_loss_to_greedy_is_shown_with_its_line_break() {
    let grammar = "%skip S\n%greedy 'a'\ns = 'b' { 'a' } @new_line 'a' ;\nS = /\\s+/ ;";
    let run = Folder::new().pipe(grammar, "check -").says("refuse valid input");
    assert!(run.stderr.contains("  b\n              a\n"), "{}", run.stderr);
}

#[test]
fn conditions_are_formatted() {
    let text = "%predicate \"x\"=!@after(A)|&(\"b\")\na=! ( b )! @adjacent @after ( \"x\" ) b;";
    let expected =
        "%predicate \"x\" = !@after( A ) | &( \"b\" )\na = !( b ) !@adjacent @after( \"x\" ) b ;\n";
    assert_eq!(Folder::new().pipe(text, "fmt - --notation ll1gen").stdout, expected);
}
