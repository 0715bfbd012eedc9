//! Small grammars with the results that they must give. A new case is a table in `cases/`:
//!
//! | key | holds |
//! |---|---|
//! | `name` | what it is about |
//! | `grammar`, or `use` | its text, or its path in the checkout |
//! | `file`, `files`, `notation` | the grammar's file name, other files beside it, and its notation |
//! | `through` | a command that prints a grammar, on which the rest is tried |
//! | `status`, `says`, `never` | how `check` exits (0 if not given), and what it prints or must not |
//! | `accept`, `reject`, `trees` | inputs, the last with their s-expressions |
//! | `longest` | the most lines that a rule function may have |
//! | `errors` | broken `input`s, each with any of: their `count` (1); the `line` of the first, or lines that a place is `near`; the text once `fixed`; `says` and `never`; what the tree `has` and `lacks` |

use std::fs;

use serde_json::Value;
use test_support::{in_repository, shared};

use crate::command::{Folder, Run};

fn texts<'c>(case: &'c Value, key: &str) -> impl Iterator<Item = &'c str> + use<'c> {
    case[key].as_array().into_iter().flatten().map(|text| text.as_str().unwrap())
}

fn entries<'c>(case: &'c Value, key: &str) -> impl Iterator<Item = (&'c str, &'c str)> + use<'c> {
    case[key].as_object().into_iter().flatten().map(|(key, text)| (&**key, text.as_str().unwrap()))
}

#[track_caller]
fn check_wording(said: &str, case: &Value, [wanted, unwanted]: [&str; 2]) {
    texts(case, wanted).for_each(|text| assert!(said.contains(text), "no {text:?} in:\n{said}"));
    texts(case, unwanted).for_each(|text| assert!(!said.contains(text), "{text:?} in:\n{said}"));
}

fn longest_function(code: &str) -> usize {
    let lines: Vec<_> = code.lines().collect();
    let length =
        |start: usize| lines[start..].iter().position(|&line| line == "    }").unwrap() + 1;
    (0..lines.len()).filter(|&at| lines[at].contains("p: &mut Parser")).map(length).max().unwrap()
}

fn check_broken(run: &Run, case: &Value) {
    let errors: Vec<_> = run.messages().into_iter().filter(|it| it["level"] == "error").collect();
    assert_eq!(errors.len() as u64, case["count"].as_u64().unwrap_or(1), "{}", run.stderr);
    assert!(case["line"].is_null() || errors[0]["line"] == case["line"], "{}", run.stderr);
    let places =
        || errors.iter().flat_map(|it| [it].into_iter().chain(it["related"].as_array().unwrap()));
    if let Some(near) = case["near"].as_array() {
        assert!(places().any(|place| near.contains(&place["line"])), "{}", run.stderr);
    }
    if let Some(fixed) = case["fixed"].as_str() {
        let mut text = case["input"].as_str().unwrap().to_owned();
        for edit in errors.iter().rev().map(|it| &it["repair"]).filter(|it| !it.is_null()) {
            let [start, end] = ["start", "end"].map(|key| edit[key].as_u64().unwrap() as usize);
            text.replace_range(start..end, edit["text"].as_str().unwrap());
        }
        let [text, fixed] = [&*text, fixed].map(|it| it.split_whitespace().collect::<String>());
        assert_eq!(text, fixed);
    }
    let words =
        places().flat_map(|place| [&place["message"], &place["label"]]).filter_map(Value::as_str);
    check_wording(&words.collect::<Vec<_>>().join("\n"), case, ["says", "never"]);
    check_wording(&run.stdout, case, ["has", "lacks"]);
}

fn check_case(case: &Value) {
    let folder = Folder::new();
    let grammar = match case["use"].as_str() {
        Some(_) if shared("published").is_none() => return,
        Some(path) => in_repository(path),
        None => {
            let name = case["file"].as_str().unwrap_or("g.ebnf");
            folder.write(name, case["grammar"].as_str().unwrap()).path(name)
        }
    };
    entries(case, "files").for_each(|(name, text)| _ = folder.write(name, text));
    let grammar = match case["through"].as_str() {
        Some(command) => {
            let printed = Run::of(folder.command(command).arg(&grammar)).exits(0).stdout;
            folder.write("printed.ebnf", &printed).path("printed.ebnf")
        }
        None => grammar,
    };
    let notation =
        case["notation"].as_str().map(|name| format!("--notation {name}")).unwrap_or_default();
    let run = |command: &str, rest: &str| {
        Run::of(
            folder
                .command(command)
                .arg(&grammar)
                .args(rest.split_whitespace())
                .args(notation.split_whitespace()),
        )
    };
    let checked = run("check", "").exits(case["status"].as_i64().unwrap_or(0) as i32);
    check_wording(&(checked.stdout + &checked.stderr), case, ["says", "never"]);
    let parse = |input: &str| {
        println!("    {input:?}");
        folder.write("input", input);
        run("parse", "input --format sexpr --message-format json")
    };
    texts(case, "accept").for_each(|input| _ = parse(input).exits(0));
    texts(case, "reject").for_each(|input| _ = parse(input).exits(1));
    entries(case, "trees")
        .for_each(|(input, tree)| assert_eq!(parse(input).exits(0).stdout.trim(), tree));
    for broken in case["errors"].as_array().into_iter().flatten() {
        check_broken(&parse(broken["input"].as_str().unwrap()), broken);
    }
    if let Some(longest) = case["longest"].as_u64() {
        let lines = longest_function(&run("generate", "").stdout);
        assert!(lines as u64 <= longest, "a function has {lines} lines");
    }
}

fn check_all(name: &str) {
    let text =
        fs::read_to_string(in_repository(format!("ll1gen/tests/cli/cases/{name}.toml"))).unwrap();
    let file: Value = toml::from_str(&text).unwrap();
    for case in file["case"].as_array().unwrap() {
        println!("{}", case["name"]);
        check_case(case);
    }
}

#[test]
fn choices() {
    check_all("lookahead");
}

#[test]
fn tokens() {
    check_all("tokens");
}

#[test]
fn notations() {
    check_all("notations");
}

#[test]
fn rfcs() {
    check_all("abnf");
}

#[test]
fn repairs() {
    check_all("repair");
}

#[test]
fn conditions() {
    check_all("conditions");
}

#[test]
fn parameters() {
    check_all("parameters");
}

#[test]
fn grammars_of_other_tools() {
    check_all("foreign");
}
