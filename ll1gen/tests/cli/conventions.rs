//! What all commands have in common.

use std::io;

use crate::command::{Folder, Run};

/// Each command, with `G` for its grammar.
const COMMANDS: [&str; 9] = [
    "generate G",
    "check G",
    "parse G input",
    "sets G",
    "table G",
    "trace G input",
    "transform G",
    "sample G",
    "report G",
];

fn commands(grammar: &str, options: &str) -> [String; 9] {
    COMMANDS.map(|command| format!("{} {options}", command.replace('G', grammar)))
}

#[test]
fn help_has_examples() {
    let folder = Folder::new();
    for command in COMMANDS.map(|command| command.split(' ').next().unwrap()) {
        let help = folder.run(&format!("{command} --help")).exits(0).stdout;
        let (_, examples) = help.split_once("Examples:").expect(command);
        assert!(examples.contains(&format!("ll1gen {command} ")), "{help}");
    }
}

#[test]
fn wrong_usage_exits_with_2() {
    let folder = Folder::new();
    for arguments in [
        "",
        "nonsense",
        "parse calc.ebnf",
        "parse calc.ebnf - -",
        "parse calc.ebnf - --start nothing",
        "generate calc.ebnf --check",
        "check calc.ebnf --notation nothing",
        "sets calc.ebnf --why nothing +",
        "sets calc.ebnf --why sum nothing",
    ] {
        let run = folder.run(arguments).exits(2);
        assert!(run.stdout.is_empty() && !run.stderr.is_empty(), "{arguments}: {run:?}");
    }
}

#[test]
fn an_unreadable_grammar_exits_with_2_and_keeps_the_message_format() {
    let folder = Folder::new();
    for arguments in commands("./absent.ebnf", "--message-format json") {
        let [message] = &folder.run(&arguments).exits(2).messages()[..] else { panic!() };
        assert_eq!(
            (&message["file"], &message["level"]),
            (&"./absent.ebnf".into(), &"error".into())
        );
        assert!(message["message"].is_string() && message["start"] == 0 && message["end"] == 0);
    }
}

#[test]
fn a_faulty_grammar_exits_with_1_in_each_message_format() {
    let folder = Folder::new();
    folder.write("bad.ebnf", "// é\ns = \"a\" absent ;\n");
    for arguments in commands("bad.ebnf", "--message-format") {
        let run = |format| folder.run(&format!("{arguments} {format}")).exits(1);
        assert_eq!(run("human").says("bad.ebnf:2:9").says("^^^^^^").stdout, "");
        assert_eq!(run("short").says("bad.ebnf:2:9: error: ").stderr.lines().count(), 1);
        let [message] = &run("json").messages()[..] else { panic!() };
        assert_eq!([&message["start"], &message["end"], &message["line"]], [14, 20, 2]);
    }
}

#[test]
fn results_go_to_standard_output_without_colour() {
    let folder = Folder::new();
    folder.write("input", "n + n");
    for arguments in commands("expr.bnf", "") {
        let run = folder.run(&arguments).exits(0);
        assert!(!run.stdout.is_empty(), "{arguments}");
        assert!(!run.stdout.contains('\x1b') && !run.stderr.contains('\x1b'), "{arguments}");
    }
}

#[test]
fn a_closed_pipe_does_not_change_the_exit_status() {
    let folder = Folder::new();
    folder.write("input", "n + n").write("bad", "n +");
    let good = commands("expr.bnf", "").map(|arguments| (arguments, 0));
    let others = [("--help".to_owned(), 0), ("parse expr.bnf input bad".to_owned(), 1)];
    for (arguments, status) in good.into_iter().chain(others) {
        let (_, writer) = io::pipe().unwrap();
        let mut command = folder.command(&arguments);
        Run::of(command.stdout(writer.try_clone().unwrap()).stderr(writer)).exits(status);
    }
}

#[test]
fn a_grammar_can_come_from_standard_input() {
    let folder = Folder::new();
    let piped = folder.pipe(folder.read("expr.bnf"), "sets - --notation arrow").exits(0);
    assert_eq!(piped.stdout, folder.run("sets expr.bnf").stdout);
}
