use serde_json::Value;
use test_support::{files_in, in_repository, shared};

use crate::command::{Folder, Run};

const PROGRAM: &str = "x = 1 + y; # one\nprint ('é');\n";
const SEXPR: &str = "parse calc.ebnf - --format sexpr";

#[test]
fn formats() {
    let folder = Folder::new();
    for format in ["tree", "sexpr", "json", "dot"] {
        let arguments = format!("parse calc.ebnf - --format {format}");
        let good = folder.pipe(PROGRAM, &arguments).exits(0).stdout;
        let broken = folder.pipe("x = (1;\ny = ) 2;", &arguments).exits(1).stdout;
        insta::assert_snapshot!(format, good + "\n" + &broken);
    }
    assert_eq!(folder.pipe(PROGRAM, "parse calc.ebnf - --format none").exits(0).stdout, "");
}

#[test]
fn json_with_trivia_holds_the_whole_source() {
    fn text(element: &Value) -> String {
        match element["children"].as_array() {
            Some(children) => children.iter().map(text).collect(),
            None => element["text"].as_str().unwrap_or_default().to_owned(),
        }
    }
    let folder = Folder::new();
    for source in [PROGRAM, "", "x = ((;; ? print"] {
        assert_eq!(
            text(&folder.pipe(source, "parse calc.ebnf - --format json --trivia").json()),
            source
        );
    }
}

#[test]
fn dot_keeps_text_as_text() {
    let graph = Folder::new().pipe(r#"&lt;"\"#, "parse markup.ebnf - --format dot").exits(0).stdout;
    for label in [r#""\"&amp;lt;\"""#, r#""\"\\\"\"""#, r#""\"\\\\\"""#] {
        assert!(graph.contains(&format!("[label={label},")), "{label} in {graph}");
    }
}

#[test]
fn every_file_is_parsed_and_the_worst_status_counts() {
    let folder = Folder::new();
    folder.write("good", "x = 1;").write("bad", "x = 1");
    let run = folder.run("parse calc.ebnf bad good --format sexpr").exits(1).says("bad:1:6");
    assert_eq!(run.stdout.lines().count(), 2);
    folder.run("parse calc.ebnf absent bad").exits(2).says("absent").says("bad:1:6");
}

#[test]
fn any_rule_can_be_the_start() {
    let run = Folder::new().pipe("1 + 2", &format!("{SEXPR} --start sum")).exits(0);
    assert_eq!(run.stdout, "(sum (sum (atom \"1\")) \"+\" (atom \"2\"))\n");
}

#[test]
fn errors_have_a_snippet_and_are_data() {
    let folder = Folder::new();
    let source = "print ('漢' + 1;\n";
    insta::assert_snapshot!(folder.pipe(source, SEXPR).exits(1).stderr);
    let run = folder.pipe(source, &format!("{SEXPR} --message-format json")).exits(1);
    let [error] = &run.messages()[..] else { panic!("{run:?}") };
    assert_eq!(error["expected"], serde_json::json!(["'+'", "')'"]));
    assert_eq!(error["found"], "';'");
    assert_eq!([&error["start"], &error["column"]], [16, 15]);
}

#[test]
fn recovery_can_be_chosen() {
    let folder = Folder::new();
    let errors = |mode| {
        let arguments = format!("{SEXPR} --message-format json --recovery {mode}");
        folder.pipe("x = ;\ny = 1;\nz = ;", &arguments).exits(1).messages().len()
    };
    assert_eq!(["repair", "panic", "none"].map(errors), [2, 2, 1]);
}

#[test]
fn errors_are_capped_and_long_lines_cut() {
    let folder = Folder::new();
    let source = "x = 1; y = ; ".repeat(500);
    let run = folder.pipe(&source, "parse calc.ebnf - --format none").exits(1);
    assert!(run.stderr.len() < 100_000 && !run.stderr.contains(":::"));
    run.says("400 more errors not shown");
    let all = "parse calc.ebnf - --format none --message-format short --max-errors 0";
    assert_eq!(folder.pipe(&source, all).stderr.lines().count(), 500);
}

#[test]
fn a_deep_tree_is_linear_in_every_format() {
    const TERMS: usize = 20_000;
    let folder = Folder::new();
    for format in ["tree", "sexpr", "json", "dot"] {
        let arguments = format!("parse calc.ebnf - --start sum --format {format}");
        let size = folder.pipe("1+".repeat(TERMS) + "1", &arguments).exits(0).stdout.len();
        assert!((TERMS..TERMS * 400).contains(&size), "{format}: {size}");
    }
}

#[test]
fn deep_nesting_is_one_error_unless_the_limit_is_raised() {
    let folder = Folder::new();
    let source = "(".repeat(5000) + "1" + &")".repeat(5000);
    let arguments = format!("{SEXPR} --start sum --message-format json");
    assert_eq!(folder.pipe(&source, &arguments).exits(1).messages().len(), 1);
    folder.pipe(&source, &format!("{arguments} --nesting-limit 100000")).exits(0);
}

#[test]
fn files_as_people_save_them_give_the_same_tree() {
    let folder = Folder::new();
    let clean = folder.pipe(PROGRAM, SEXPR).exits(0).stdout;
    let marked = format!("\u{feff}{PROGRAM}");
    for order in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<u8> = marked.encode_utf16().flat_map(order).collect();
        assert_eq!(folder.pipe(bytes, SEXPR).exits(0).stdout, clean);
    }
    assert_eq!(folder.pipe(marked, SEXPR).exits(0).stdout, clean);
    for (from, to) in [("\n", "\r\n"), ("\n", "\r"), (" ", "\u{a0}")] {
        let run = folder.pipe(PROGRAM.replace(from, to), SEXPR).exits(0).says("warning: ");
        assert_eq!(run.stdout, clean);
    }
}

#[test]
fn tidying_keeps_strings_and_byte_offsets() {
    let source = "x\u{a0}= 'a\u{a0}b';\r\ny =\u{a0};\r\n";
    let run = Folder::new().pipe(source, &format!("{SEXPR} --message-format json")).exits(1);
    assert!(run.stdout.contains("'a\u{a0}b'"), "{}", run.stdout);
    assert_eq!(run.messages()[1]["start"], source.rfind(';').unwrap());
}

#[test]
fn input_that_is_not_utf8_is_a_located_error() {
    Folder::new().pipe(b"x = 1;\nprint 'caf\xE9';", SEXPR).exits(1).says("-:2:11").says("UTF-8");
}

#[test]
fn the_json_suite_is_all_right() {
    let Some(suite) = shared("conformance/json") else { return };
    let folder = Folder::new();
    for (kind, count) in [("accept", 95), ("reject", 188)] {
        let files = files_in(suite.join(kind));
        let mut command = folder.command("parse --format none --message-format json");
        let run = Run::of(command.arg(in_repository("examples/json/json.ebnf")).args(&files));
        let mut refused: Vec<_> = run.messages();
        refused.retain(|message| message["level"] == "error");
        refused.dedup_by(|one, other| one["file"] == other["file"]);
        assert_eq!((files.len(), refused.len()), (count, if kind == "reject" { count } else { 0 }));
    }
}

#[test]
fn choices_are_counted_and_two_readings_shown() {
    let folder = Folder::new();
    folder.write("one.txt", "(a, (b, c) => b, d);").write("two.txt", "\na * b;");
    insta::assert_snapshot!(
        folder.run("parse arrows.ebnf one.txt two.txt --choices").exits(0).stdout
    );
    let run = folder.run("parse arrows.ebnf one.txt two.txt --choices --format json").exits(0);
    let choices = crate::command::json_lines(&run.stdout);
    let of = |rule: &str| choices.iter().find(|choice| choice["rule"] == rule).unwrap();
    assert_eq!((&of("expr")["uses"], &of("expr")["tokens"]), (&2.into(), &10.into()));
    assert_eq!(of("expr")["ambiguities"], serde_json::json!([]));
    assert_eq!(of("statement")["ambiguities"][0]["place"], "two.txt:2:1");
}

#[test]
fn a_file_with_errors_adds_no_choices() {
    let run = Folder::new().pipe("(a, b) => ;", "parse arrows.ebnf - --choices").exits(1);
    assert!(run.says("not counted").stdout.ends_with("in 0 files.\n"));
}
