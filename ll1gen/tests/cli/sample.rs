//! `ll1gen sample`

use std::fs;
use std::path::PathBuf;

use ll1gen::Grammar;
use test_support::{files_in, in_repository, shared};

use crate::command::{Folder, Run};

/// The side files in the folder `antlr` are no grammars by themselves.
fn whole_examples() -> Vec<PathBuf> {
    files_in(in_repository("examples/grammars")).into_iter().filter(|it| it.is_file()).collect()
}

fn example_grammars() -> Vec<PathBuf> {
    let mut paths = whole_examples();
    paths.extend(files_in(in_repository("ll1gen/tests/cli/transform")));
    let in_context = ["contextual", "indented", "modes", "semicolons"];
    paths
        .extend(in_context.map(|name| in_repository(format!("tests/grammars/tokens-{name}.ebnf"))));
    paths.extend(shared("textbook/cminus.ebnf"));
    paths.retain(|path| path.ends_with("iso-pascal.ebnf") || Grammar::from_file(path).is_ok());
    paths
}

#[test]
fn a_thousand_samples_parse_and_the_cover_misses_nothing() {
    let folder = Folder::new();
    for (number, path) in example_grammars().iter().enumerate() {
        let run = |arguments: String| Run::of(folder.command(&arguments).arg(path)).exits(0);
        // Many sentences of a grammar with tokens in context must be drawn twice.
        let text = fs::read_to_string(path).unwrap();
        let is_slow = ["%contextual\n", "%newline", "%mode"].iter().any(|it| text.contains(it));
        let count = if is_slow { 50 } else { 1000 };
        run(format!("sample -n {count} -o random{number}"));
        assert_eq!(
            run(format!("sample --cover -o cover{number}")).stderr,
            "",
            "{}",
            path.display()
        );
        let [random, cover] =
            ["random", "cover"].map(|it| files_in(folder.path(&format!("{it}{number}"))));
        assert_eq!(random.len(), count);
        let grammar = Grammar::from_file(path).unwrap();
        for text in random.iter().chain(&cover).map(|file| fs::read_to_string(file).unwrap()) {
            assert_eq!(grammar.parser().validate(&text), [], "{}: {text}", path.display());
        }
    }
}

#[test]
fn samples_are_seeded_varied_and_bounded() {
    let folder = Folder::new();
    let grammar = "list = '[' { list | 'x' | 'y' } ']' ;";
    let sample =
        |options: &str| folder.pipe(grammar, &format!("sample - -n 50 {options}")).exits(0).stdout;
    let samples = sample("--size 20 --seed 1");
    assert_eq!(samples, sample("--size 20 --seed 1"));
    assert_ne!(samples, sample("--size 20 --seed 2"));
    let mut lines: Vec<&str> = samples.lines().collect();
    assert!(lines.iter().all(|line| line.len() <= 20) && lines.iter().any(|line| line.len() > 15));
    lines.sort_unstable();
    lines.dedup();
    assert!(lines.len() >= 40, "{samples}");
    assert_eq!(sample("--size 0"), "[]\n".repeat(50));
}

#[test]
fn the_cover_takes_each_alternative_but_no_error_production() {
    let grammar = "s = 'a' [ 'b' ] | 'c' ( 'd' | 'e' !'wrong' ) | t ; t = 'f'+ ;";
    let run = Folder::new().pipe(grammar, "sample - --cover").exits(0);
    let mut sentences: Vec<&str> = run.stdout.lines().collect();
    sentences.sort_unstable();
    assert_eq!(sentences, ["a", "ab", "cd", "ff"]);
}

#[test]
fn an_alternative_that_a_guard_always_beats_is_reported() {
    let run = Folder::new().pipe("s = &( 'a' 'b' ) 'a' 'b' | 'a' 'b' ;", "sample - --cover");
    assert_eq!(run.exits(0).says("found no sentence that takes this alternative").stdout, "ab\n");
}

#[test]
fn the_shortest_sentence_obeys_the_declarations() {
    let folder = Folder::new();
    let grammar = "%greedy 'a'\ns = [ 'a' ] 'a' | 'b' 'b' 'b' t ; t = 'c' ;";
    assert_eq!(folder.pipe(grammar, "sample - --shortest").exits(0).stdout, "aa\n");
    assert_eq!(folder.pipe(grammar, "sample - --shortest --start t").exits(0).stdout, "c\n");
}

#[test]
fn tokens_without_a_pattern_are_shown_by_name() {
    let grammar = "%token INDENT DEDENT\n%skip ' '\nblock = INDENT 'x' DEDENT ;";
    assert_eq!(Folder::new().pipe(grammar, "sample - -n 1").exits(0).stdout, "INDENT x DEDENT\n");
}

#[test]
fn a_grammar_whose_declarations_leave_no_sentence_is_refused() {
    let grammar = "%greedy 'a'\ns = t 'a' ; t = { 'a' } ;";
    Folder::new().pipe(grammar, "sample -").exits(1).says("found no sentence of `s`");
}

/// The examples in the warnings of `check` about tokens that take another's text.
fn misread(run: Run) -> Vec<String> {
    let stderr = run.exits(0).stderr;
    let examples =
        stderr.lines().filter_map(|line| line.split_once("note: `")?.1.split_once("` is refused"));
    examples.map(|(example, _)| example.to_owned()).collect()
}

#[test]
fn check_shows_a_sentence_that_a_token_spoils() {
    const TOKENS: &str = "%skip SP\nSP = / +/ ;\nID = /[a-z]+/ ;\n";
    let generics = "t = ID [ '<' t '>' ] ; s = t '>>' ID ;\n%start s\n";
    for (rules, expected) in [
        ("e = t { '-' t } ; t = ID | INT | '-' t ; INT = /-?[0-9]+/ ;", &["1-1"][..]),
        (
            "e = t '..' t | ID ; t = INT | REAL ; INT = /[0-9]+/ ; REAL = /[0-9]+\\.[0-9]*/ ;",
            &["1..1"],
        ),
        (generics, &["x < x < x>>>> x"]),
        (&format!("%contextual\n{generics}"), &[]),
        ("u = ID ':' HOST ; HOST = /[a-z.]+/ ;", &["x : x"]),
        (
            "e = t { ( '-' | '/' ) t } ; t = ( '-' | '--' ) t | ID | NUM | t '.' ID ;\n%prefix '-' '--'\n%postfix '.'\nNUM = /[0-9]+\\.?/ ;",
            &[],
        ),
    ] {
        let run = Folder::new().pipe(format!("{TOKENS}{rules}"), "check -");
        assert_eq!(misread(run), expected, "{rules}");
    }
}

#[test]
fn check_finds_no_such_sentence_in_ordinary_languages() {
    let mut paths = whole_examples();
    let published = ["lua", "python", "sparql"].iter().filter(|_| shared("published").is_some());
    paths.extend(published.map(|name| in_repository(format!("tests/published/{name}.ebnf"))));
    for path in paths {
        let found = misread(Run::of(Folder::new().command("check").arg(&path)));
        assert_eq!(found, [""; 0], "{}", path.display());
    }
}

#[test]
fn parse_warns_of_a_token_that_it_cannot_make() {
    let folder = Folder::new();
    folder.write("g.ebnf", "%token TYPE_NAME\ns = 'a' | TYPE_NAME ;");
    folder.pipe("a", "parse g.ebnf -").exits(0).says("only your own lexer can make `TYPE_NAME`");
}
