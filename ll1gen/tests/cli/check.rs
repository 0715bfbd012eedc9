use crate::command::Folder;

#[test]
fn says_what_was_assumed() {
    let run = Folder::new().run("check expr.bnf").exits(0).says("note: ").says("arrow");
    assert_eq!(run.stdout, "expr.bnf: LL(1) as written; 5 rules, 5 tokens\n");
}

#[test]
fn says_what_was_rewritten() {
    let run = Folder::new().run("check calc.ebnf").exits(0).says("note: ").says("`sum`");
    assert!(run.stdout.contains("LL(1) after rewriting"), "{}", run.stdout);
}

#[test]
fn strict_allows_no_rewriting() {
    Folder::new().run("check calc.ebnf --strict").exits(1).says("calc.ebnf:5:");
}

#[test]
fn a_declaration_settles_a_conflict() {
    let folder = Folder::new();
    folder.write("greedy.ebnf", "%greedy \"else\"\n%include \"dangling.ebnf\"\n");
    folder.run("check dangling.ebnf").exits(1).says("%greedy");
    folder.run("check greedy.ebnf").exits(0);
    folder.run("check greedy.ebnf --strict").exits(0);
}

#[test]
fn a_warning_is_no_failure() {
    let folder = Folder::new();
    folder.write("g.ebnf", "s = \"a\" ;\nspare = \"b\" ;\n");
    folder.run("check g.ebnf --message-format short").exits(0).says("g.ebnf:2:1: warning: ");
}

#[test]
fn the_verdict_tells_of_looking_ahead() {
    let folder = Folder::new();
    let run = folder.run("check arrows.ebnf").exits(0).says("as far ahead as it takes");
    assert!(run.stdout.starts_with("arrows.ebnf: looks ahead in "), "{}", run.stdout);
    let verdict = |grammar: &str| folder.pipe(grammar, "check -").exits(0).stdout;
    let tags = verdict(r#"e = "<" "n" ">" { e } "<" "/" ">" ;"#);
    assert!(tags.contains(": looks ahead in 1 choice, at up to 2 tokens;"), "{tags}");
    let idle = verdict("%lookahead\ns = \"a\" | \"b\" ;");
    assert!(idle.contains(": LL(1) as written;"), "{idle}");
}

#[test]
fn many_choices_of_a_rule_get_one_note() {
    let pair = |at| format!(r#"| "{at}" a "!" | b{at} "?" "#);
    let rule = |at| format!("b{at} = \"{at}\" b ;\n");
    let [pairs, rules]: [String; 2] = [(0..9).map(pair).collect(), (0..9).map(rule).collect()];
    let nests = r#"a = "(" a ")" | "x" ; b = "(" b ")" | "x" ;"#;
    let run =
        Folder::new().pipe(format!("%lookahead\ns = \"z\" {pairs};\n{rules}{nests}"), "check -");
    let run = run.exits(0).says("9 choices in `s` look as far ahead as it takes");
    assert_eq!(run.stderr.matches("choice").count(), 1, "{}", run.stderr);
}
