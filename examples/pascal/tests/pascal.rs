//! Runs the binary. A `.out` file holds what the program prints when built with `fpc -Miso`.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

struct Outcome {
    status: Option<i32>,
    stdout: String,
    /// The line and the message of each error.
    errors: Vec<(usize, String)>,
}

fn pascal(command: &str, file: &Path) -> Outcome {
    let input = File::open(file.with_extension("in")).map_or(Stdio::null(), Stdio::from);
    let mut pascal = Command::new(env!("CARGO_BIN_EXE_pascal"));
    let output = pascal.arg(command).arg(file).stdin(input).output().unwrap();
    let stderr = String::from_utf8(output.stderr).unwrap();
    let errors = stderr.split("error: ").skip(1).filter_map(|error| {
        let (message, rest) = error.split_once('\n')?;
        let place = rest.lines().next()?.split_once(".pas:")?.1;
        Some((place.split(':').next()?.parse().ok()?, message.to_owned()))
    });
    let stdout = String::from_utf8(output.stdout).unwrap();
    Outcome { status: output.status.code(), stdout, errors: errors.collect() }
}

fn pascal_on(command: &str, name: &str, source: impl AsRef<[u8]>) -> Outcome {
    let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name).with_extension("pas");
    fs::write(&file, source).unwrap();
    pascal(command, &file)
}

fn programs(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(Path::new("tests").join(folder)).unwrap();
    let paths = entries.map(|entry| entry.unwrap().path());
    let programs: Vec<_> = paths.filter(|path| path.extension().unwrap() == "pas").collect();
    assert!(!programs.is_empty());
    programs
}

#[test]
fn programs_print_what_free_pascal_prints() {
    for program in programs("programs") {
        let outcome = pascal("run", &program);
        assert_eq!((outcome.status, outcome.errors), (Some(0), vec![]), "{program:?}");
        let expected = fs::read_to_string(program.with_extension("out")).unwrap();
        assert_eq!(outcome.stdout, expected.replace('\r', ""), "{program:?}");
    }
}

#[test]
fn check_reports_the_errors_in_the_comments_and_no_others() {
    for program in programs("errors") {
        let source = fs::read_to_string(&program).unwrap();
        let comments = source.lines().zip(1..).filter_map(|(line, number)| {
            Some((number, line.split_once("{ error:")?.1.trim_matches([' ', '}'])))
        });
        let (lines, parts): (Vec<usize>, Vec<_>) = comments.unzip();
        let Outcome { status, errors, .. } = pascal("check", &program);
        assert_eq!(status, Some(1));
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.0)), lines, "{errors:#?}");
        for ((line, message), part) in errors.iter().zip(parts) {
            assert!(message.contains(part), "{program:?}:{line}: {message}");
        }
    }
}

#[test]
fn faults_at_run_time_are_located_and_keep_earlier_output() {
    let declarations = "program p; var a: array [1..3] of integer; i: integer; d: 0..9;
        function forever(n: integer): integer; begin forever := forever(n) end;
        procedure wide; var a: array [1..100000] of integer; begin wide end;
        begin i := 4; write('before');";
    for (statement, line, expected) in [
        ("a[i] := 0", 5, "the index 4 is out of the range 1..3"),
        ("d := i * i", 5, "the value 16 is out of the range 0..9"),
        ("i := 1 div (i - 4)", 5, "division by zero"),
        ("i := 1 mod (3 - i)", 5, "negative modulus"),
        ("i := maxint + i", 5, "integer overflow"),
        ("case i of 1: end", 5, "no case for the value 4"),
        ("read(i)", 5, "no integer"),
        ("i := forever(1)", 2, "recursion"),
        ("wide", 3, "stack overflow"),
    ] {
        let outcome = pascal_on("run", "fault", format!("{declarations}\n{statement} end."));
        assert_eq!((outcome.status, &*outcome.stdout), (Some(1), "before"), "{statement}");
        let [(found, message)] = &outcome.errors[..] else { panic!("{:?}", outcome.errors) };
        assert!(*found == line && message.contains(expected), "{found}: {message}");
    }
}

#[test]
fn deep_and_long_programs_get_one_error() {
    for statement in [
        format!("i := 1{}", " + 1".repeat(50_000)),
        format!("i := {}1{}", "(".repeat(50_000), ")".repeat(50_000)),
        format!("if {}true then", "not ".repeat(50_000)),
        "if true then i := 1 else ".repeat(20_000),
    ] {
        let source = format!("program p; var i: integer;\nbegin {statement} end.");
        let outcome = pascal_on("run", "deep", &source);
        assert_eq!((outcome.status, outcome.errors.len()), (Some(1), 1), "{}", &statement[..30]);
    }
}

#[test]
fn tree_shows_variants_and_fields() {
    let outcome = pascal_on("tree", "tree", "program p; begin x := -1 end.");
    let words: Vec<_> = outcome.stdout.split_whitespace().collect();
    let assignment = r#"Statement::Assign { target: Variable::Whole { name: "x"@17..18, },
        value: Expr::Signed { sign: "-"@22..23, operand: Expr::Integer { integer: "1"@23..24,"#;
    let assignment: Vec<_> = assignment.split_whitespace().collect();
    assert!(words.join(" ").contains(&assignment.join(" ")), "{}", outcome.stdout);
}

#[test]
fn utf16_is_read_and_other_wide_text_is_refused() {
    let program = "program p; begin write('größe') end.";
    for text in [program.to_owned(), format!("\u{feff}{program}")] {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            let bytes: Vec<u8> = text.encode_utf16().flat_map(order).collect();
            assert_eq!(pascal_on("run", "wide", &bytes).stdout, "größe");
            assert_eq!(pascal_on("run", "wide", &bytes[..bytes.len() - 1]).status, Some(2));
        }
        for order in [u32::to_le_bytes, u32::to_be_bytes] {
            let bytes: Vec<u8> = text.chars().map(u32::from).flat_map(order).collect();
            assert_eq!(pascal_on("run", "wide", bytes).status, Some(2));
        }
    }
}
