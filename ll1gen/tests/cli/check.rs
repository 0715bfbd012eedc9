use crate::support::Folder;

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
