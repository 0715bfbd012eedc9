use std::fs;

use test_support::in_repository;
use test_support::random::Rng;

use crate::command::Folder;

const EXAMPLES: [&str; 4] = [
    "examples/calc/calc.ebnf",
    "examples/json/json.ebnf",
    "examples/pascal/pascal.ebnf",
    "examples/grammars/iso-pascal.ebnf",
];

#[test]
fn files_are_formatted_in_place_or_checked() {
    let folder = Folder::new();
    folder.write("a.ebnf", "%start a\na=\"x\";").write("b.ebnf", "b = \"y\" ;\n");
    folder.run("fmt --check a.ebnf b.ebnf").exits(1).says("a.ebnf: not formatted, from line 2");
    assert_eq!(folder.read("a.ebnf"), "%start a\na=\"x\";");
    folder.run("fmt a.ebnf b.ebnf").exits(0);
    assert_eq!(folder.read("a.ebnf"), "%start a\na = \"x\" ;\n");
    folder.run("fmt --check a.ebnf b.ebnf").exits(0);
    assert_eq!(folder.pipe("a=b;", "fmt -").exits(0).stdout, "a = b ;\n");
    assert_eq!(folder.pipe("a=b;", "fmt --check -").exits(1).stdout, "");
}

#[test]
fn a_file_that_is_refused_stays_as_it_is_and_stops_no_other() {
    let folder = Folder::new();
    folder.write("bad.ebnf", "%start a\na=(b;").write("good.ebnf", "a=b;");
    let published = folder.read("expr.bnf");
    let run = folder.run("fmt bad.ebnf expr.bnf good.ebnf").exits(1);
    run.says("bad.ebnf:2:").says("only our own notation");
    assert_eq!(folder.read("bad.ebnf"), "%start a\na=(b;");
    assert_eq!(folder.read("expr.bnf"), published);
    assert_eq!(folder.read("good.ebnf"), "a = b ;\n");
    folder.run("fmt missing.ebnf").exits(2);
}

#[test]
fn the_style_is_that_of_the_examples() {
    for example in &EXAMPLES[..2] {
        let text = fs::read_to_string(in_repository(example)).unwrap();
        let squeezed = text.lines().map(|line| line.split(' ').filter(|word| !word.is_empty()));
        let squeezed: String =
            squeezed.map(|words| words.collect::<Vec<_>>().join(" ") + "\n").collect();
        assert_eq!(Folder::new().pipe(squeezed, "fmt -").exits(0).stdout, text);
    }
}

#[test]
fn any_layout_gives_a_stable_text_with_every_comment_and_the_same_code() {
    const GAPS: [&str; 7] =
        ["\n", "\t ", "\n\n\n", " // c\n", " (* c *) ", "\n// c\n", "\n(* c\n *) "];
    let folder = Folder::new();
    let printed = |text: &str| text.split_whitespace().collect::<String>();
    for (seed, example) in (0..).zip(EXAMPLES.iter().cycle().take(24)) {
        let mut rng = Rng(seed);
        let text = fs::read_to_string(in_repository(example)).unwrap();
        let mut scrambled = String::new();
        for line in text.lines() {
            // Blanks in directives, comments, patterns and messages are not layout.
            if line.starts_with('%') || line.contains(['/', '!']) {
                scrambled += &format!("\n{line}\n");
                continue;
            }
            for word in line.split_whitespace() {
                scrambled += word;
                scrambled += GAPS.get(rng.below(8 + 8 * seed as usize)).unwrap_or(&" ");
            }
        }
        let once = folder.pipe(&scrambled, "fmt -").exits(0).stdout;
        assert_eq!(printed(&once), printed(&scrambled));
        assert_eq!(folder.pipe(&once, "fmt -").exits(0).stdout, once);
        if seed < 2 {
            let code = |text: &str| folder.pipe(text, "generate -").exits(0).stdout;
            assert_eq!(code(&once), code(&scrambled));
        }
    }
}
