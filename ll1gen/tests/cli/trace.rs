use test_support::random::{Oracle, RandomGrammar, Rng, seeds};

use crate::command::{Folder, json_lines};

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

#[test]
fn a_grammar_that_looks_ahead_is_traced_as_written() {
    let folder = Folder::new();
    let trace = |input, options, status| {
        folder.pipe(input, &format!("trace arrows.ebnf - {options}")).exits(status).stdout
    };
    let traces = [
        trace("(a) => b * c;", "", 0),
        trace("(a b) => c;", "", 1),
        trace("(a b);", "--recovery none", 1),
    ];
    insta::assert_snapshot!(traces.join("\n"));
}

#[test]
fn eof_is_matched_and_tight_rules_end_at_a_blank() {
    let folder = Folder::new();
    folder.write("end.ebnf", r#"s = "a" ( ";" | EOF ) ;"#);
    let steps = folder.pipe("a", "trace end.ebnf -").exits(0).stdout;
    assert!(steps.contains("match $") && steps.ends_with("accept\n"), "{steps}");
    let words = "%skip \" \"\n%tight w\n%inline w\n%greedy \"a\"\ns = { w } EOF ; w = \"a\"+ ;";
    let steps = folder.write("g.ebnf", words).pipe("aa a", "trace g.ebnf -").exits(0).stdout;
    assert!(steps.matches("predict w ->").count() == 2 && steps.ends_with("accept\n"), "{steps}");
}

#[test]
fn sentences_of_random_grammars_with_lookahead_are_derived() {
    let (folder, mut followed) = (Folder::new(), 0);
    for seed in seeds(40) {
        let random = RandomGrammar::with_lookahead(seed);
        let Ok(grammar) = ll1gen::Grammar::from_text(&random.to_string()) else { continue };
        let prefixes = Oracle::new(&random).prefixes(20, &mut Rng(seed));
        let is_sentence = |text: &&String| grammar.parser().validate(text).is_empty();
        let Some(text) = prefixes.iter().map(|it| &it.text).rfind(is_sentence) else { continue };
        let run = folder.write("g.ebnf", random.to_string()).pipe(text, "trace g.ebnf -").exits(0);
        let is_derived = run.stdout.ends_with("accept\n") && !run.stdout.contains("error");
        assert!(is_derived, "seed {seed}, {text:?}:\n{random}{}", run.stdout);
        followed += usize::from(run.stderr.contains("the real parser"));
    }
    assert!(followed >= 6, "{followed}");
}
