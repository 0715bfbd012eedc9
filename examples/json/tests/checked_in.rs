use std::io::Write;
use std::process::{Command, Output, Stdio};

#[test]
fn the_parser_is_not_stale() {
    let fresh = ll1gen::Grammar::from_file("json.ebnf").unwrap().generate();
    let checked_in = include_str!("../src/parser.rs").replace("\r\n", "\n");
    assert!(fresh == checked_in, "src/parser.rs is stale; src/lib.rs says how to generate it");
}

fn run(input: &[u8]) -> Output {
    let mut command = Command::new(env!("CARGO_BIN_EXE_json"));
    command.arg("-").stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(input).unwrap();
    child.wait_with_output().unwrap()
}

#[test]
fn it_reads_the_output_of_cargo_metadata() {
    let arguments = ["metadata", "--format-version=1", "--no-deps"];
    let metadata = Command::new(env!("CARGO")).args(arguments).output().unwrap().stdout;
    let output = run(&metadata);
    assert!(output.status.success());
    assert!(output.stdout.starts_with(b"-: objects: "));
}

#[test]
fn bytes_that_are_not_utf8_are_a_located_error() {
    let output = run(b"[1,\n \"\xff\"]");
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "-:2:3: this is not UTF-8\n");
}
