use std::io::Write;
use std::process::{Command, Stdio};

/// What it prints, or else its errors.
fn calc(program: &str) -> Result<String, String> {
    calc_with(&[], program)
}

fn calc_with(arguments: &[&str], program: &str) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_calc"));
    command.args(arguments);
    let command = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

#[test]
fn operators_bind_as_declared() {
    let printed = calc("let x = 1 + 2 * 3; # seven\nprint x, 10 - 3 - 2, -(x + 0.5) / 3;");
    assert_eq!(printed.unwrap(), "7 5 -2.5\n");
}

#[test]
fn errors_are_located() {
    for (program, place) in [("let x = 1;\nprint y;", ":2:7"), ("let x 1;", ":1:")] {
        let errors = calc(program).unwrap_err();
        assert!(errors.contains(&format!("<stdin>{place}")), "{errors}");
    }
}

#[test]
fn a_very_long_sum_is_an_error() {
    let errors = calc(&format!("print 1{};", " + 1".repeat(100_000))).unwrap_err();
    assert!(errors.contains("nested too deeply"), "{errors}");
}

#[test]
fn the_prompt_reads_an_entry_over_several_lines_and_goes_on_after_a_mistake() {
    let typed = "let x = (1 +\n  2) *\n3;\nprint 1 2\nprint x\n, 4;\n";
    assert_eq!(calc_with(&["-i"], typed).unwrap(), "9 4\n");
    let errors = calc_with(&["-i"], "print 1 +\n").unwrap_err();
    assert!(errors.starts_with("> . error"), "{errors}");
}
