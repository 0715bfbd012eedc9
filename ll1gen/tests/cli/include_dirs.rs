//! `--include-dir` and `Builder::include_dir`.

use ll1gen::Builder;

use crate::command::Folder;

fn folder(files: &[(&str, &str)]) -> Folder {
    let folder = Folder::new();
    for (name, text) in files {
        std::fs::create_dir_all(folder.path(name).parent().unwrap()).unwrap();
        folder.write(name, text);
    }
    folder
}

#[test]
fn a_file_is_looked_for_beside_its_user_and_then_in_each_folder() {
    let folder = folder(&[
        ("g.ebnf", "%include 'part.ebnf'\n"),
        ("a/part.ebnf", "s = 'a' ;"),
        ("b/part.ebnf", "s = 'b' ;"),
    ]);
    let sample = |flags: &str| folder.run(&format!("sample g.ebnf {flags}")).exits(0).stdout;
    assert!(sample("--include-dir none --include-dir a --include-dir b").starts_with('a'));
    assert!(sample("--include-dir b --include-dir a").starts_with('b'));
    folder.write("part.ebnf", "s = 'c' ;");
    assert!(sample("--include-dir a").starts_with('c'));
}

#[test]
fn antlr_finds_its_imports_and_its_lexer() {
    let folder = folder(&[
        ("P.g4", "parser grammar P; options { tokenVocab = L; } import Q; s : t ;"),
        ("a/Q.g4", "parser grammar Q; t : A ;"),
        ("b/L.g4", "lexer grammar L; A : 'a' ;"),
    ]);
    for command in ["check", "generate", "sets", "table", "convert", "transform", "report"] {
        folder.run(&format!("{command} P.g4 --include-dir a --include-dir b")).exits(0);
    }
    let builder = Builder::new(folder.path("P.g4")).include_dir(folder.path("a"));
    assert!(builder.load().unwrap_err().to_string().contains("`Builder::include_dir`"));
    let grammar = builder.include_dir(folder.path("b")).load().unwrap();
    assert_eq!(grammar.parser().parse("a").errors(), []);
}

#[test]
fn a_missing_file_names_the_places_and_the_flag() {
    let run = folder(&[("g.ebnf", "%include 'gone'\n")]).run("check g.ebnf --include-dir a");
    let second = std::path::Path::new("a").join("gone");
    run.exits(1).says(&format!("`gone`, then `{}`", second.display())).says("--include-dir");
}
