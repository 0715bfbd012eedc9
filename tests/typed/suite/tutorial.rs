//! The tutorial's program prints what the page says.

use std::io::Write;
use std::process::{Command, Stdio};

use test_support::fences;

/// The page's build script is only compiled: this package's own makes the parser.
#[allow(dead_code)]
mod build_script {
    include!(concat!(env!("OUT_DIR"), "/tutorial_build.rs"));
}

#[test]
fn the_examples_run() {
    let page = include_str!("../../../docs/tutorial.md");
    let (programs, outputs) = (fences(page, "tiny"), fences(page, "output"));
    assert!(!programs.is_empty() && programs.len() == outputs.len());
    for (program, expected) in programs.into_iter().zip(outputs) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_tutorial"));
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(program.as_bytes()).unwrap();
        let output = child.wait_with_output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        let is_snippet = |line: &&str| line.contains(" |");
        let lines = printed.lines().filter(|line| !is_snippet(line));
        assert!(lines.eq(expected.lines()), "{printed}");
    }
}
