//! With the files in `examples/grammars/antlr`, grammars that have predicates give ANTLR's trees.

use ll1gen::Builder;
use ll1gen_antlr_tests::WITH_SIDE_FILE;
use test_support::{antlr, in_parallel};

use crate::{judge, outcome};

/// A larger parser grammar takes too long for every run of the tests.
const QUICK_BYTES: u64 = 60_000;

/// What the grammars' own examples do not show: a grammar, a valid input, and some tokens that
/// follow each other in its tree.
const CORNERS: [(&str, &str, &[&str]); 19] = [
    ("csharp_v7", r#"class A { string s = $"{(a ? b : c):N2}!"; }"#, &["c", ")", ":", "N2", "!"]),
    ("csharp_v7", r#"class A { string s = $@"\{new { a }}"""; }"#, &["{", "a", "}", "\"\"", "\""]),
    ("dart2", "var s = '$a ${b('c')}';", &["=", "'$a ${b('c')}'", ";"]),
    ("golang", "package a\nvar b = make(map[c]d, 1)\n", &["make", "(", "map"]),
    ("javascript_javascript", "x = a / b / c", &["a", "/", "b", "/", "c"]),
    ("javascript_javascript", "x = typeof /b/g", &["typeof", "/b/g"]),
    ("javascript_javascript", "x = `${ {a: `${b}`} }}`", &["b", "}", "`", "}", "}", "}", "`"]),
    ("javascript_javascript", "class A { static get b() {} }", &["static", "get", "b"]),
    ("javascript_typescript", "for (a of `${ {} }`) b()", &["${", "{", "}", "}", "`"]),
    ("lua", "#!lua\na = --[=[ ]] \n ]=] #b --[= c", &["a", "=", "#", "b"]),
    ("rust", "fn f() { a.0.1; }", &["a", ".", "0", ".", "1"]),
    ("rust", "fn f() { 1.max(2.) >> 3..4; }", &["1", ".", "max", "(", "2.", ")", ">", ">", "3"]),
    ("rust", "#!/bin/run\nfn f() {\n#![a]\n}", &["{", "#", "!", "["]),
    ("sql_plsql", "rem a\nselect rem from b\n/\n", &["select", "rem", "from", "b", "/"]),
    ("sql_postgresql", "select $a$ $$ $a$", &["$a$", " ", "$", "$ ", "$a$"]),
    ("sql_postgresql", "select $$ $a$ $$", &["$$", " ", "$a", "$ ", "$$"]),
    ("sql_postgresql", "select 1.e3, 2., .5E-1", &["1.e3", ",", "2.", ",", ".5E-1"]),
    ("sql_postgresql", "select a *--* b\n c", &["a", "*", "c"]),
    ("sql_postgresql", "select ж", &["select", "ж"]),
];

#[test]
fn each_gives_the_trees_of_antlr_without_a_warning() {
    let mut entries = antlr::entries_with_predicates();
    entries.retain(|it| antlr::wants_all() || it.grammar.metadata().unwrap().len() < QUICK_BYTES);
    in_parallel(&entries, |entry| {
        let builder = Builder::new(entry.side_file()).include_dir(entry.folder());
        let grammar = builder.load().unwrap_or_else(|error| panic!("{error}"));
        assert_eq!(grammar.warnings().collect::<Vec<_>>(), [""; 0], "{}", entry.name);
        let generated = WITH_SIDE_FILE.iter().find(|it| it.0 == entry.name).map(|it| it.1());
        judge(entry, &grammar, generated.clone());

        for (_, input, wanted) in CORNERS.iter().filter(|corner| corner.0 == entry.name) {
            let parse = grammar.parser().parse(input);
            assert_eq!(parse.errors(), [], "{input}");
            let tokens = parse.root().tokens().filter(|token| !token.is_trivia());
            let texts = Vec::from_iter(tokens.map(|token| token.text()));
            assert!(texts.windows(wanted.len()).any(|it| it == *wanted), "{input}: {texts:?}");
            if let Some(mut generated) = generated.clone() {
                assert_eq!(outcome(&mut generated, input), (parse.sexpr(), Vec::new()), "{input}");
            }
        }
    });
}
