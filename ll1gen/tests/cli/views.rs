//! `sets` and `table`

use crate::command::Folder;

#[test]
fn each_view() {
    let folder = Folder::new();
    for (name, arguments) in [
        ("sets", "sets expr.bnf"),
        ("sets_of_groups", "sets dangling.ebnf --groups --format markdown"),
        ("why", "sets expr.bnf --why Factor )"),
        ("why_as_json", "sets calc.ebnf --why statement NAME --format json"),
        ("table_with_sync", "table expr.bnf --sync"),
        ("table_with_sync_as_json", "table expr.bnf --sync --format json"),
        ("table_with_a_conflict", "table dangling.ebnf"),
        ("table_as_markdown", "table markup.ebnf --format markdown"),
    ] {
        insta::assert_snapshot!(name, folder.run(arguments).exits(0).stdout, arguments);
    }
}

#[test]
fn a_token_can_be_named_in_any_spelling() {
    let folder = Folder::new();
    let why = |token| folder.run(&format!("sets expr.bnf --why Terms {token}")).exits(0).stdout;
    assert!(why("+").starts_with("\"+\" is in First(Terms)"));
    assert_eq!([why("'+'"), why("\"+\"")], [why("+"), why("+")]);
    assert!(why("$").contains("$ is in Follow(Terms)"));
}

#[test]
fn the_rewritten_table_has_no_conflict() {
    let folder = Folder::new();
    assert!(folder.run("table calc.ebnf").exits(0).stdout.contains("1/2!"));
    assert!(!folder.run("table calc.ebnf --rewritten").exits(0).stdout.contains('!'));
    folder.run("table dangling.ebnf --rewritten").exits(1);
}

#[test]
fn faults_of_the_grammar_are_only_warnings() {
    let folder = Folder::new();
    folder.write("g.ebnf", "s = \"a\" endless | { [ \"b\" ] } ;\nendless = \"c\" endless ;\n");
    folder.run("check g.ebnf").exits(1);
    for command in ["sets", "table", "report"] {
        assert!(
            folder
                .run(&format!("{command} g.ebnf"))
                .exits(0)
                .says("warning")
                .stdout
                .contains("endless")
        );
    }
}

#[test]
fn a_wide_matrix_is_printed_only_on_request() {
    let folder = Folder::new();
    let keywords: Vec<_> = (0..40).map(|number| format!("\"word{number}\"")).collect();
    folder.write("g.ebnf", format!("s = {} ;", keywords.join(" | ")));
    let width = |arguments| folder.run(arguments).stdout.lines().map(str::len).max().unwrap();
    assert!(width("table g.ebnf") < 120 && width("table g.ebnf --matrix") > 120);
}

#[test]
fn cells_that_looking_ahead_settles_are_marked() {
    insta::assert_snapshot!(Folder::new().run("table arrows.ebnf").exits(0).stdout);
}
