//! `convert`

use std::fs;
use std::path::Path;

use test_support::{antlr, files_in, in_repository, shared};

use crate::command::{Folder, Run};

/// Both grammars give the same trees for `inputs`, and for sentences drawn from each of them.
/// Returns false if the original has no parser.
fn converts(folder: &Folder, original: &Path, start: &str, inputs: &[&Path]) -> bool {
    let converted = folder.path("converted.ebnf");
    let run = |command: &str, grammar: &Path, files: &[&Path]| {
        Run::of(folder.command(command).arg(grammar).args(files).args(start.split_whitespace()))
    };
    let mut inputs: Vec<_> = inputs.iter().map(|input| input.to_path_buf()).collect();
    run("convert -o converted.ebnf", original, &[]);
    for (name, grammar) in [("original", original), ("converted", &converted)]
        .into_iter()
        .take(if inputs.is_empty() { 2 } else { 0 })
    {
        for seed in 0..4 {
            let drawn = run(&format!("sample --count 1 --seed {seed}"), grammar, &[]);
            if drawn.status != 0 && name == "original" {
                return false;
            }
            let file = format!("{name}{seed}");
            let text = drawn.exits(0).stdout;
            inputs.push(folder.write(&file, text.strip_suffix('\n').unwrap_or(&text)).path(&file));
        }
    }
    let inputs: Vec<_> = inputs.iter().map(|input| input.as_path()).collect();
    let trees = |grammar| run("parse --format sexpr", grammar, &inputs).exits(0).stdout;
    assert_eq!(trees(&converted), trees(original), "{original:?}");
    folder.run("fmt --check converted.ebnf").exits(0);
    true
}

#[test]
fn the_shared_grammars_keep_their_trees() {
    let Some(shared) = shared("") else { return };
    let folders = [
        shared.join("textbook"),
        shared.join("published"),
        shared.join("abnf"),
        in_repository("tests/grammars"),
    ];
    let mut grammars: Vec<_> = folders.iter().flat_map(files_in).collect();
    grammars.retain(|path| {
        path.extension().is_some_and(|it| ["bnf", "ebnf", "abnf"].iter().any(|known| it == *known))
    });
    grammars.extend(
        ["json", "lua", "pl0", "sparql"]
            .map(|name| in_repository(format!("tests/published/{name}.ebnf"))),
    );
    let folder = Folder::new();
    // No text has the tokens that this one leaves to a user's lexer, so its code is compared.
    let typedefs = in_repository("tests/grammars/tokens-typedefs.ebnf");
    grammars.retain(|path| *path != typedefs);
    let original = fs::read_to_string(typedefs).unwrap();
    let converted = folder.pipe(&original, "convert -").exits(0).stdout;
    let code = |text: &str| ll1gen::Grammar::from_text(text).unwrap().generate();
    assert_eq!(code(&converted), code(&original));
    let count = grammars.iter().filter(|grammar| converts(&folder, grammar, "", &[])).count();
    assert!(count >= 24, "only {count} have a parser");
}

/// Those with the rarer features, or with `LL1GEN_ALL_ANTLR` set all of them.
#[test]
fn the_grammars_of_antlr_keep_their_trees() {
    const RARE: [&str; 7] = ["esolang_cool", "lucene", "muparser", "promql", "r", "xml", "xyz"];
    let folder = Folder::new();
    for entry in antlr::entries() {
        if RARE.contains(&entry.name.as_str()) || antlr::wants_all() {
            let mut inputs = files_in(entry.grammar.parent().unwrap());
            inputs.retain(|path| path.extension().is_some_and(|it| it == "input"));
            let inputs: Vec<_> = inputs.iter().map(|path| path.as_path()).collect();
            assert!(converts(
                &folder,
                &entry.grammar,
                &format!("--start {}", entry.start),
                &inputs
            ));
        }
    }
}

fn converted(name: &str, grammar: &str) -> String {
    let folder = Folder::new();
    assert!(converts(&folder, &folder.write(name, grammar).path(name), "", &[]));
    folder.read("converted.ebnf")
}

#[test]
fn antlr_becomes_rules_and_directives() {
    let grammar = r"
/* Sums and
 * strings. */
grammar Calc;

/** The whole input. */
file : expr .*? ';' EOF ;
expr : <assoc=right> expr '^' expr # Binary // the tightest
     // Signs
     | '-' expr                    # Negate
     | l=expr op=('*'|'/') r=expr  # Binary
     | Int                         # Number ;
Int : Digit+ ;
fragment Digit : [0-9] ;
fragment Unused : 'u' ;
COMMENT : '(*' (COMMENT | .)*? '*)' -> channel(HIDDEN) ;
SPACE : ' '+ -> skip ; // only blanks
// The end.
";
    insta::assert_snapshot!(converted("Calc.g4", grammar));
}

#[test]
fn abnf_becomes_rules_that_read_characters() {
    let grammar = "; Dates\n\ndate = 4DIGIT \"-\" 1*2DIGIT [ mark ] ; no day\nmark = \"utc\" / %s\"Z\"\n; An offset\nmark =/ %x2B-2D\nother = <prose>\n";
    insta::assert_snapshot!(converted("date.abnf", grammar));
}

#[test]
fn what_a_published_grammar_implies_is_said() {
    let grammar = "%token <the number>
<LIST> ::= <the item> | <LIST> , <the item>  // lists
<the item> ::= <the number> | x <digit> | 'ALL OF' end
<the number> ::= <digit> <digit> | <the number> <digit>
<digit> ::= 0 | 1
<unused> ::= 00
";
    insta::assert_snapshot!(converted("list.bnf", grammar));
}

#[test]
fn a_line_break_in_a_phrase_stays_an_escape() {
    let converted = converted("phrase.ebnf", r#"[1] list ::= 'a b\nc' item*"#);
    assert!(converted.contains(r"/a[\t\n\r ]+b\nc/"), "{converted}");
}

#[test]
fn prose_stays_a_name_to_be_defined() {
    let folder = Folder::new();
    let run = folder.pipe("s = 'a', c; c = ? any letter ?;", "convert -").exits(0).says("prose");
    folder.pipe(run.stdout, "check -").exits(1).says("`? any letter ?` is not defined");
}
