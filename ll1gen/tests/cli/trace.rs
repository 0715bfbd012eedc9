use crate::support::{Folder, json_lines};

#[test]
fn steps_and_derivation() {
    let folder = Folder::new();
    let trace =
        |options| folder.pipe("n * n", &format!("trace expr.bnf - {options}")).exits(0).stdout;
    insta::assert_snapshot!(["", "--derivation", "--format markdown"].map(trace).join("\n"));
}

#[test]
fn each_kind_of_recovery() {
    let folder = Folder::new();
    let trace = |mode| {
        let run = folder.pipe("+ ( n * ", &format!("trace expr.bnf - --recovery {mode}"));
        format!("{mode}:\n{}", run.exits(1).says("error: ").stdout)
    };
    insta::assert_snapshot!(["panic", "none"].map(trace).join("\n"));
}

#[test]
fn repair_makes_the_edit_that_parse_reports() {
    let run = Folder::new().pipe("( n + n", "trace expr.bnf - --format json").exits(1);
    let steps = json_lines(&run.says("missing `)`").stdout);
    let errors: Vec<_> = steps.iter().filter(|step| step["error"] == true).collect();
    assert!(matches!(errors[..], [step] if step["action"] == "insert" && step["subject"] == ")"));
    assert_eq!(steps.last().unwrap()["action"], "accept");
}

#[test]
fn a_left_recursive_grammar_is_traced_as_rewritten() {
    let run = Folder::new().pipe("x = 1 + 2;", "trace calc.ebnf -").exits(0).says("transform");
    assert!(run.stdout.ends_with("accept\n") && !run.stdout.contains("error"), "{}", run.stdout);
}

#[test]
fn guards_and_greedy_decide() {
    let folder = Folder::new();
    let grammar = r#"%greedy "e"
        s = &( "a" ":" ) "a" ":" s | "a" | "i" s [ "e" s ] ;"#;
    let run =
        folder.write("g.ebnf", grammar).pipe("iia:aea", "trace g.ebnf - --derivation").exits(0);
    assert!(
        run.stdout.ends_with("=> i i a : a e a s.option1\n=> i i a : a e a\n"),
        "{}",
        run.stdout
    );
}

#[test]
fn panic_mode_ends_where_a_guard_would_make_it_circle() {
    let folder = Folder::new();
    folder.write("g.ebnf", r#"s = { t } ; t = &( "a" "b" ) "a" "b" | "c" ;"#);
    let run = folder.pipe("aac", "trace g.ebnf - --recovery panic").exits(1);
    assert!(run.stdout.ends_with("accept\n"), "{}", run.stdout);
}

#[test]
fn lines_stay_short_for_a_long_input() {
    let folder = Folder::new();
    let source = "(".repeat(100) + &"n + ".repeat(1000) + "n" + &")".repeat(100);
    for options in ["", "--derivation"] {
        let run = folder.pipe(&source, &format!("trace expr.bnf - {options}")).exits(0);
        assert!(run.stdout.lines().all(|line| line.len() < 500));
    }
}
