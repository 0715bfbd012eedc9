//! `ll1gen test`

use std::fs;

use test_support::{fences, in_repository};

use crate::command::{Folder, Run};

const GRAMMAR: &str = r#"%skip SPACE
%left "+"
%inline sign
expr = lhs:expr "+" rhs:expr #Sum | [ sign ] N #Number | list ;
sign = "-" | "~" | "_"+ !"write `-`" ;
list = "[" expr+ "]" ;
N = /[0-9]+/ ;
SPACE = /\s+/ ;
"#;
const SUM: &str = r#"(expr (expr "1") "+" (expr "2"))"#;

fn case(header: &str, input: &str, tree: &str) -> String {
    format!("===\n{header}\n===\n{input}\n---\n\n{tree}\n")
}

fn folder(corpus: &str) -> Folder {
    let folder = Folder::new();
    folder.write("g.ebnf", GRAMMAR).write("c.txt", corpus);
    folder
}

fn run(corpus: &str, options: &str) -> Run {
    folder(corpus).run(&format!("test g.ebnf c.txt {options}"))
}

#[test]
fn a_tree_may_be_laid_out_freely_and_have_some_labels() {
    let free = "( expr#Sum ; a comment (\n\tlhs: (expr\"1\")\"+\"\n(expr \"\\u0032\" )\n)";
    let corpus = case("plain", "1 + 2", SUM) + &case("free", "1+2", free);
    assert_eq!(run(&corpus, "").exits(0).stdout, "2 passed\n");
    assert_eq!(run(&corpus, "--labels").exits(1).stdout, "0 passed, 2 failed\n");
    for (right, wrong) in [("lhs:", "rhs:"), ("#Sum", "#Number"), ("\"1\"", "\"3\"")] {
        run(&case("wrong", "1+2", &free.replace(right, wrong)), "").exits(1).says("another tree");
    }
}

#[test]
fn a_failure_shows_only_the_lines_that_differ() {
    let numbers = |changed: &str| format!("[1 2 3 4 5 6 7 8 {changed} 10 11 12 13 14 15]");
    let folder = folder(&case("long", &numbers("9"), ""));
    folder.run("test g.ebnf c.txt").exits(1).says("`long` has no tree");
    folder.run("test g.ebnf c.txt --update").exits(0);
    folder.write("c.txt", folder.read("c.txt").replace(&numbers("9"), &numbers("0")));
    let run = folder.run("test g.ebnf c.txt --message-format json").exits(1);
    let [message] = &run.messages()[..] else { panic!("{run:?}") };
    let lines: Vec<_> = message["notes"][0].as_str().unwrap().lines().skip(1).collect();
    assert_eq!(lines[4..6], ["-     (expr \"9\")", "+     (expr \"0\")"]);
    assert_eq!((lines.len(), &message["line"]), (10, &18.into()));
}

#[test]
fn errors_are_expected_only_on_request() {
    let corpus = case("bad\n:error", "1 +", "") + &case("later\n:skip", "?", "(");
    assert_eq!(run(&corpus, "").exits(0).stdout, "1 passed, 1 skipped\n");
    run(&case("good\n:error", "1", ""), "").exits(1).says("expects an error");
    run(&case("bad\n:error", "1 +", SUM), "").exits(1).says("another tree");
    run(&case("bad", "1 +\n2 ?", SUM), "").exits(1).says("1 syntax error").says("c.txt:5:3");
}

#[test]
fn an_update_rewrites_only_the_trees_that_differ() {
    let labelled = r#"(expr#Sum lhs:(expr#Number "1") "+" rhs:(expr#Number "2"))"#;
    let corpus = |trees: [&str; 3]| {
        let kept = [case("kept", "1", "( expr\n\"1\" )"), case("broken", "1 +", "(old)")];
        [&kept[..], &trees.map(|tree| case("sum", "1+2", tree))].concat().join("\n")
    };
    for line_end in ["\n", "\r\n"] {
        let folder = folder(&corpus(["", "(old)", "(expr#Old)"]).replace('\n', line_end));
        let run = folder.run("test g.ebnf c.txt --update").exits(1);
        assert_eq!(run.stdout, "1 passed, 1 failed, 3 updated\n");
        assert_eq!(folder.read("c.txt"), corpus([SUM, SUM, labelled]).replace('\n', line_end));
        assert_eq!(folder.run("test g.ebnf c.txt").stdout, "4 passed, 1 failed\n");
    }
}

#[test]
fn a_malformed_corpus_gets_a_located_error_and_is_not_rewritten() {
    for (corpus, place, message) in [
        (String::new(), "1:1", "a test begins"),
        ("===\nname\n1\n---\n".to_owned(), "1:1", "a test begins"),
        ("===\nname\n===\n".to_owned(), "2:1", "this test has no line of `---`"),
        (case("name\n:eror", "1", ""), "3:1", "the attributes"),
        (case("name", "1", "(expr \"1\""), "7:1", "this `(` is not closed"),
        (case("name", "1", "(expr \"1)"), "7:7", "a token is written"),
        (case("name", "1", "(expr \"1\" é)"), "7:11", "a token needs quotes"),
        (case("name", "1", "(expr a:)"), "7:9", "a label needs"),
        (case("name", "1", "(expr))"), "7:7", "the tree has ended"),
    ] {
        let folder = folder(&corpus);
        let run = folder.run("test g.ebnf c.txt --update --message-format short").exits(1);
        run.says(&format!("c.txt:{place}: error: {message}"));
        assert_eq!(folder.read("c.txt"), corpus);
    }
}

#[test]
fn an_input_is_exact_and_may_hold_lines_like_those_of_the_layout() {
    let folder = folder("===|\na\n===|\n\n===\nb\n===\n---|\n\n----|\n");
    folder.write("g.ebnf", "s = ALL ; ALL = /(?s).+/ ;").run("test g.ebnf c.txt --update").exits(0);
    assert!(folder.read("c.txt").ends_with("----|\n\n(s \"\\n===\\nb\\n===\\n---|\\n\")\n"));
}

#[test]
fn a_name_may_have_several_words() {
    let folder = folder(&case("words", "ab", "(if\n statement \"a\" (else part \"b\"))"));
    folder.write("g.bnf", "<if statement> ::= \"a\" <else part>\n<else part> ::= \"b\"\n");
    folder.run("test g.bnf c.txt").exits(0);
}

#[test]
fn folders_are_searched() {
    let folder = folder("");
    fs::create_dir_all(folder.path("all/inner")).unwrap();
    folder.run("test g.ebnf all").exits(1).says("has no tests");
    let test = case("sum", "1+2", SUM);
    folder.write("all/a.txt", &test).write("all/inner/b", &test).write("all/.hidden", "");
    assert_eq!(folder.pipe(&test, "test g.ebnf all -").exits(0).stdout, "3 passed\n");
    assert_eq!(folder.run("test g.ebnf absent all").exits(2).stdout, "2 passed\n");
    folder.pipe(&test, "test g.ebnf - --update").exits(2);
}

#[test]
fn coverage_lists_the_outermost_parts_that_no_test_reached() {
    let unreached = |good: &str, bad: &str| {
        let corpus = case("good", good, "") + &case("bad\n:error", bad, "");
        run(&corpus, "--update --coverage").exits(0).stdout.replace("1 passed, 1 updated\n", "")
    };
    assert_eq!(
        unreached("1+2", "[-1"),
        "g.ebnf:4:37: no test reaches the option `[ sign ]` of `expr`\n\
         g.ebnf:4:58: no test reaches the alternative `list` of `expr`\n\
         g.ebnf:5:1: no test reaches the rule `sign`\n\
         g.ebnf:6:1: no test reaches the rule `list`\n"
    );
    assert_eq!(
        unreached("[-1+2]", "_1"),
        "g.ebnf:5:14: no test reaches the alternative `\"~\"` of `sign`\n"
    );
    assert_eq!(unreached("[-1+~2]", "_1"), "the tests reach every part of the grammar\n");
}

#[test]
fn the_examples_pass_their_corpora() {
    let programs = ["calc", "json", "pascal"].map(|name| (name, name));
    let grammars = ["iso-pascal", "script", "template", "toml"].map(|name| ("grammars", name));
    for (place, name) in programs.into_iter().chain(grammars) {
        let mut command = Folder::new().command(&format!("test {name}.ebnf corpus/{name}.txt"));
        Run::of(command.current_dir(in_repository(format!("examples/{place}")))).exits(0);
    }
}

#[test]
fn the_manual_shows_what_the_command_prints() {
    for (page, grammar, corpus) in
        [("tutorial", "tiny.ebnf", "corpus/tiny.txt"), ("commands", "sum.ebnf", "sum.txt")]
    {
        let page = fs::read_to_string(in_repository(format!("docs/{page}.md"))).unwrap();
        let folder = Folder::new();
        fs::create_dir(folder.path("corpus")).unwrap();
        folder.write(grammar, fences(&page, "ebnf")[0]).write(corpus, fences(&page, "corpus")[0]);
        let session = fences(&page, "console").into_iter().find(|it| it.contains("ll1gen test"));
        let (command, printed) = session.unwrap().split_once('\n').unwrap();
        let run = folder.run(command.trim_start_matches("$ ll1gen")).exits(0);
        assert_eq!(run.stdout.trim(), printed.trim());
    }
}
