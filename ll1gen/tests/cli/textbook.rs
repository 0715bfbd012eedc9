//! Agreement with the sets, tables, verdicts and traces of the textbooks.

use std::fs;

use serde_json::Value;
use test_support::shared;

use crate::command::{Folder, Run, json_lines};

#[test]
fn sets_tables_and_verdicts() {
    let Some(suite) = shared("textbook") else { return };
    let expected: Value =
        serde_json::from_slice(&fs::read(suite.join("expected.json")).unwrap()).unwrap();
    let folder = Folder::new();
    for (name, expected) in expected.as_object().unwrap() {
        let run = |arguments| Run::of(folder.command(arguments).arg(suite.join(name)));
        assert_eq!(run("sets --format json").exits(0).json(), expected["sets"], "{name}");
        assert_eq!(run("table --format json").exits(0).json(), expected["table"], "{name}");
        let is_ll1 = expected["ll1_as_written"] == true;
        assert_eq!(run("check --strict").status, i32::from(!is_ll1), "{name}");
        assert_eq!(run("table").stdout.contains("marked with `!`"), !is_ll1, "{name}");
    }
}

/// The actions of a trace with the classic expression grammar.
fn actions(input: &str, options: &str) -> Option<Vec<String>> {
    let grammar = shared("textbook/expr-ll1.bnf")?;
    let folder = Folder::new();
    let mut command =
        folder.write("input", input).command(&format!("trace --format json {options}"));
    let steps = json_lines(&Run::of(command.arg(grammar).arg("input")).stdout);
    let action =
        |step: &Value| ["action", "subject"].map(|key| step[key].as_str().unwrap()).join(" ");
    Some(steps.iter().map(|step| action(step).trim().replace("predict ", "")).collect())
}

#[test]
fn the_classic_seventeen_steps() {
    let Some(actions) = actions("id + id * id", "") else { return };
    assert_eq!(actions.len(), 17);
    assert_eq!(
        actions.join("; "),
        "E -> T E'; T -> F T'; F -> id; match id; T' -> ε; E' -> + T E'; match +; T -> F T'; \
         F -> id; match id; T' -> * F T'; match *; F -> id; match id; T' -> ε; E' -> ε; accept"
    );
}

#[test]
fn panic_mode_pops_at_a_sync_cell() {
    let Some(actions) = actions("id * + id", "--recovery panic") else { return };
    assert_eq!(
        actions[4..].join("; "),
        "T' -> * F T'; match *; pop F; T' -> ε; E' -> + T E'; match +; T -> F T'; F -> id; \
         match id; T' -> ε; E' -> ε; accept"
    );
}
