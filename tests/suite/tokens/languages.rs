//! Real languages whose tokens depend on their place, on real files.

use std::path::{Path, PathBuf};

use ll1gen::Grammar;
use ll1gen_runtime::Recovery;
use test_support::{files_in, in_repository, shared};

fn load(path: &str) -> Grammar {
    Grammar::from_file(in_repository(path)).unwrap()
}

fn files_under(folder: &Path, extension: &str) -> Vec<PathBuf> {
    let below = |path: PathBuf| match path.is_dir() {
        true if path.ends_with("testdata") => Vec::new(),
        true => files_under(&path, extension),
        false => Vec::from_iter(path.extension().is_some_and(|it| it == extension).then_some(path)),
    };
    files_in(folder).into_iter().flat_map(below).collect()
}

/// Some of the files of a Debian package, or all if `LL1GEN_ALL_FILES` is set.
fn installed(package: &str, folder: &str, extension: &str) -> Vec<(PathBuf, String)> {
    const BYTES: usize = 600_000;
    if !Path::new(folder).exists() {
        assert!(std::env::var_os("CI").is_none(), "Debian's {package} is not installed");
        eprintln!("skipped: Debian's {package} is not installed");
        return Vec::new();
    }
    let paths = files_under(Path::new(folder), extension);
    let size: u64 = paths.iter().map(|path| path.metadata().unwrap().len()).sum();
    let step = std::env::var_os("LL1GEN_ALL_FILES").map_or(size as usize / BYTES + 1, |_| 1);
    let read = |path: PathBuf| (path.clone(), std::fs::read_to_string(path).unwrap());
    paths.into_iter().step_by(step).map(read).collect()
}

#[test]
fn the_grammar_of_the_specification_parses_go() {
    let Some(_) = shared("published") else { return };
    let grammar = load("tests/published/go.ebnf");
    let mut parser = grammar.parser().recovery(Recovery::None);
    for (path, source) in installed("golang-1.19-src", "/usr/share/go-1.19/src", "go") {
        assert_eq!(parser.validate(&source), [], "{path:?}");
    }
    for (body, is_valid) in [
        ("x += 1; return", true),
        ("f(a,\nb,\n)", true),
        ("f(a,\nb\n)", false),
        ("x + = 1", false),
        ("switch { case a: b case c: }", false),
        ("s := \"a\" \"b\"", false),
    ] {
        let errors = parser.validate(&format!("package p\nfunc f() {{ {body} }}"));
        assert_eq!(errors.is_empty(), is_valid, "{body}");
    }
}

#[test]
fn the_grammar_of_lib2to3_parses_python() {
    let Some(_) = shared("published") else { return };
    let grammar = load("tests/published/python.ebnf");
    let mut parser = grammar.parser().recovery(Recovery::None);
    for (path, source) in installed("libpython3.11-stdlib", "/usr/lib/python3.11", "py") {
        // That grammar is older than the `match` statement.
        let is_too_new =
            |line: u32| source.lines().nth(line as usize - 1).unwrap().trim().starts_with("match ");
        let errors = parser.validate(&source);
        assert!(
            errors.iter().all(|error| is_too_new(error.position().line as u32)),
            "{path:?}: {errors:?}"
        );
    }
    assert_eq!(parser.validate("print(exec, '''a''' 'b', \\\n  sep=[\n])"), []);
    assert_eq!(parser.validate("print 'a'").len(), 1);
}

#[test]
fn lua_has_long_brackets_of_any_level() {
    let Some(_) = shared("published") else { return };
    let grammar = load("tests/published/lua.ebnf");
    let source = "x = [=====[ ]] ]====] ]=====] --[===[ ]]\n ]===] y = 1 --[== z";
    assert_eq!(grammar.parser().validate(source), []);
    assert_eq!(grammar.parser().validate("x = [==[ ]=]").len(), 1);
}

#[test]
fn toml_is_exact() {
    let grammar = load("examples/grammars/toml.ebnf");
    let mut parser = grammar.parser().recovery(Recovery::None);
    assert_eq!(
        parser.parse("3.14 = 1").sexpr(),
        r#"(document (pair (key "3" "." "14") "=" (value "1")) "")"#
    );
    let Some(suite) = shared("abnf/toml") else { return };
    for (folder, is_valid, count) in [("accept", true, 208), ("reject", false, 385)] {
        let paths = files_in(suite.join(folder));
        assert_eq!(paths.len(), count);
        for path in paths {
            let errors = parser.validate(&std::fs::read_to_string(&path).unwrap());
            assert_eq!(errors.is_empty(), is_valid, "{path:?}");
        }
    }
}

#[test]
fn templates_nest() {
    let grammar = load("examples/grammars/template.ebnf");
    let source = r#" { a {# {{ #}{% if {1: {2: x}} %}{{ "$ ${f("${y} }}")}" | upper }}{% else %} if {% end %} "#;
    let parse = grammar.parser().parse(source);
    assert_eq!(parse.errors(), []);
    let texts =
        parse.root().tokens().filter(|token| ["TEXT", "CHARACTERS"].contains(&token.name()));
    let texts: Vec<_> = texts.map(|token| token.text()).collect();
    assert_eq!(texts, [" ", "{", " a ", "$", " ", " }}", " if ", " "]);
    assert_eq!(grammar.parser().validate("{{ if }}").len(), 1);
}
