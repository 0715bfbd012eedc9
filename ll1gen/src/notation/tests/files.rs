//! Including files, and files as they are really saved.

use super::{files, including, one};

#[test]
fn a_replacement_takes_the_place_of_the_rule_and_drops_what_only_that_used() {
    let loaded = files(&[
        ("g/main", "number = /[0-9]+/ ;\nterm = number ;\n%include 'spec'\n%skip\n"),
        (
            "g/spec",
            "sum = term {'+' term}.\nterm = number | '(' sum ')'.\nnumber = digit {digit} 'H'.\ndigit = '0' | '1'.",
        ),
    ]);
    assert_eq!(loaded.assert_problems(&[]).rules(), r#"sum = term { "+" term } ; term = number"#);
    assert_eq!(loaded.tokens(), r#""+" number Gap"#);
}

#[test]
fn the_outermost_start_prevails() {
    let loaded = including("%start b", "%start a\na = b ; b = 'x' ;");
    assert_eq!(loaded.grammar().starts.iter().map(|start| start.0).collect::<Vec<_>>(), [1]);
}

#[test]
fn a_file_that_is_included_twice_is_read_once() {
    let loaded = files(&[
        ("main", "%include 'left'\n%include 'right'\n"),
        ("left", "%include 'base'\n"),
        ("right", "%include './base'\nb = 'new' ;"),
        ("base", "a = b ; b = 'old' ;"),
    ]);
    assert_eq!(loaded.assert_problems(&[]).rules(), r#"a = b ; b = "new""#);
}

#[test]
fn trouble_with_includes_is_located() {
    one("%include 'gone'\n").assert_problems(&["«'gone'»…cannot read `gone`"]);
    one("%include 'main' yacc\n").assert_problems(&["«yacc»…unknown notation"]);
    including("", "%include 'x/../main'\n").assert_problems(&["cycle"]);
    let siblings =
        [("main", "%include 'one'\n%include 'two'\n"), ("one", "a = ;"), ("two", "a = ;")];
    files(&siblings).assert_problems(&["defined twice…including file"]);
}

#[test]
fn an_argument_overrides_the_detected_notation() {
    let read = |notation| {
        files(&[("main", &format!("%include 'spec' {notation}")), ("spec", "s ::= 'x' [ab]")])
            .rules()
    };
    assert_eq!(read("bracket"), r#"s = "x" [ "ab" ]"#);
    assert_eq!(read("w3c"), r#"s = "x" [ab]"#);
}

#[test]
fn line_ends_marks_and_no_break_spaces_change_nothing() {
    for clean in [
        "%start b // why\n%skip SP\na = 'x y' ; // c\nb = a\n  | ;\nSP = /[ ]/ ;\n",
        "E -> T E'\nE' -> + T E'\n   | ε\nT -> {, id}\n",
        "[1] a ::= 'INSERT DATA' B1\nTerminals:\n[2] B1 ::= [ a]\n",
        "long name = 'x', other one;\nother one = ? prose ?;\n",
        "# c\na: 'x' [b]\nb: ('y' |\n  'z')\n",
        "<a b> ::= <c> + <c>\n<c> ::= x\n",
    ] {
        let expected = one(clean);
        for saved in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace(' ', "\u{a0}"),
            format!("\u{feff}{clean}"),
            clean.trim_end().to_owned(),
        ] {
            let loaded = one(&saved);
            assert_eq!(
                (loaded.rules(), loaded.tokens()),
                (expected.rules(), expected.tokens()),
                "{saved:?}"
            );
            assert_eq!(loaded.problems().len(), expected.problems().len(), "{saved:?}");
        }
    }
}

#[test]
fn no_damage_to_a_grammar_makes_the_reader_panic() {
    let samples = [
        "%left '+' (* c *)\n%token x\na = &( B1 ) f:B1 - 'é'..'ü' #L | 3 * [ /\\d/ ] !\"m\\u{1}\" ;\nB1 = <x y>* ;",
        "@pass [ \\t]\n[1] a ::= [^é-ü#x20] - 'b'+ [ wfc: x ] /* c */\nTerminals:\n[2s] BB ::= #x41? | ‘é’",
        "a b = 2 * ? é ?, {'x'}- | (/ c /) (* (* d *) *);\nc = \"a\" | … | \"é\".",
        "E’ → {é|ü} [x y] '|' | ε\n  → ( E’ ) // c\n<é> ::= <a>{<b>}* “x”",
    ];
    for sample in samples {
        for (at, c) in sample.char_indices() {
            let (before, after) = (&sample[..at], &sample[at + c.len_utf8()..]);
            for damaged in [
                before,
                after,
                &format!("{before}{after}"),
                &format!("{before}\n{after}"),
                &format!("{before}“{after}"),
            ] {
                one(damaged);
            }
        }
    }
}
