//! `ll1gen lsp --grammar G`

use std::fs;

use serde_json::{Value, json};
use test_support::in_repository;

use super::{Client, apply, at, each, slice};
use crate::command::Folder;

const PROGRAM: &str = "program p;
{ two 😀
  lines }
var x: integer;
begin
  if x > 1 then begin
    x := (x + 20) * 3
  end else begin
    write('é')
  end
end.
";

fn pascal(folder: &Folder) -> Client {
    fs::copy(in_repository("examples/pascal/pascal.ebnf"), folder.path("pascal.ebnf")).unwrap();
    Client::start(folder.command("lsp --grammar pascal.ebnf"), super::with_actions())
}

/// Those that are offered at the `‸` of `marked`, in the order of the alphabet.
fn keywords(client: &mut Client, marked: &str) -> String {
    let text = marked.replace('‸', "");
    client.open("a", &text);
    let items = client.ask_at("completion", "a", at(&text, marked));
    let mut labels = each(&items, "label");
    labels.sort();
    labels.join(" ")
}

#[test]
fn repairs_are_quick_fixes() {
    let mut client = pascal(&Folder::new());
    assert!(client.open("a.pas", PROGRAM).is_empty());
    for (right, wrong) in [("p;", "p"), ("then", "thne"), ("'é')", "'é'))")] {
        assert_eq!(client.mended("a.pas", &PROGRAM.replace(right, wrong)), PROGRAM);
    }
    let found = client.open("a.pas", &PROGRAM.replace("then", "thne"));
    assert_eq!(each(&client.actions("a.pas", &found[0]), "title"), ["Replace this with `then`"]);
    let context = json!({ "diagnostics": [], "only": ["refactor"] });
    let params = json!({ "range": found[0]["range"], "context": context });
    assert_eq!(client.ask("codeAction", "a.pas", params), json!([]));
}

#[test]
fn exactly_the_keywords_that_can_come_next_are_offered() {
    const STATEMENT: &str = "begin case end for if repeat while";
    let mut client = pascal(&Folder::new());
    let cases = [
        ("‸", "program"),
        ("program p; ‸", "begin const function procedure type var"),
        ("program p; begin wh‸ end.", STATEMENT),
        ("program p; begin if‸", STATEMENT),
        ("program p; begin if x ‸ end.", "and div mod or then"),
        ("program p; begin for i := 1 d‸o", "and div downto mod or to"),
        ("program p; procedure q; ‸", "begin const forward function procedure type var"),
        ("program forward; begin forward := 1 ‸", "and div end mod or"),
        ("program ‸", ""),
        ("program p; begin end. ‸", ""),
        ("program p; { ‸ } begin end.", ""),
        ("program p; begin x := 'a ‸b' end.", ""),
        ("program p; begin x := 'a ‸", ""),
        // After mistakes, far and near.
        ("program p begin x := ) ( ] 1 2 3; y := 1; while x ‸", "and div do mod or"),
        ("program p; begin if x thne ‸ end.", "begin case else end for if repeat while"),
    ];
    for (marked, expected) in cases {
        assert_eq!(keywords(&mut client, marked), expected, "{marked}");
    }
}

#[test]
fn a_keyword_may_be_a_named_token_or_have_other_signs() {
    let folder = Folder::new();
    let grammar = "%skip WS\ns = { SELECT | '@end' | '@' NAME } ;\nSELECT = /(?i)select/ ;\nNAME = /[a-z]+/ ;\nWS = / / ;";
    folder.write("g.ebnf", grammar);
    let mut client = Client::start(folder.command("lsp --grammar g.ebnf"), json!({}));
    assert_eq!(keywords(&mut client, "select @e‸"), "@end SELECT");
    let items = client.ask_at("completion", "a", at("select @e", "@e‸"));
    assert_eq!(apply("select @e", &json!([items[1]["textEdit"]])), "select @end");
}

#[test]
fn tokens_have_colours() {
    let mut client = pascal(&Folder::new());
    let text = "program forward; { 😀\r\n} begin x := 'é' + 12 end.";
    client.open("a.pas", text);
    let expected = "keyword:program comment:{ 😀 comment:} keyword:begin operator::= string:'é' \
                    operator:+ number:12 keyword:end operator:.";
    assert_eq!(client.colours("a.pas", text).join(" "), expected);
}

#[test]
fn nodes_and_comments_fold() {
    let mut client = pascal(&Folder::new());
    client.open("a.pas", PROGRAM);
    let folds = client.ask("foldingRange", "a.pas", json!({}));
    let lines = |fold: &Value| ["startLine", "endLine"].map(|key| fold[key].as_u64().unwrap());
    let all: Vec<_> = folds.as_array().unwrap().iter().map(lines).collect();
    assert_eq!(all, [[0, 10], [1, 2], [3, 10], [4, 10], [5, 6], [7, 9]]);
    assert_eq!(folds[1]["kind"], "comment");
}

#[test]
fn a_selection_grows_by_the_tree() {
    let mut client = pascal(&Folder::new());
    let mut steps = |text: &str, marked| {
        client.open("a.pas", text);
        let ranges =
            client.ask("selectionRange", "a.pas", json!({ "positions": [at(text, marked)] }));
        let steps = std::iter::successors(Some(&ranges[0]), |step| step.get("parent"));
        steps.map(|step| slice(text, &step["range"]).to_owned()).collect::<Vec<_>>()
    };
    let found = steps(PROGRAM, "‸20");
    assert_eq!(found[..5], ["20", "x + 20", "(x + 20)", "(x + 20) * 3", "x := (x + 20) * 3"]);
    assert_eq!(found.last().unwrap(), PROGRAM);
    let sum = format!("program p; begin x := 0{} end.", "+1".repeat(20_000));
    assert_eq!(steps(&sum, "‸0")[..2], ["0", "0+1"]);
}

#[test]
fn files_are_checked_again_when_the_grammar_changes() {
    let folder = Folder::new();
    // In one step, as editors save: the server may look at any moment.
    let save = |text: &str| {
        fs::rename(folder.write("new", text).path("new"), folder.path("part.ebnf")).unwrap()
    };
    folder.write("g.ebnf", "%include \"part.ebnf\"");
    let refresh = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
    let mut client = Client::start(folder.command("lsp --grammar g.ebnf --start t"), refresh);
    let shown = |client: &mut Client| {
        client.await_message(|message| message["method"] == "window/showMessage")["params"]["message"].to_string()
    };
    assert!(shown(&mut client).contains("g.ebnf:1:10: cannot read"));
    assert!(client.open("a", "b").is_empty());

    save("s = t t ;\nt = 'a' ;");
    assert_eq!(client.diagnostics("a").len(), 1);
    client.await_message(|message| message["method"] == "workspace/semanticTokens/refresh");
    save("s = t t ;\nt = 'a' | 'b' ;");
    assert!(client.diagnostics("a").is_empty());
    save("%start s\ns = u ;");
    assert!(shown(&mut client).contains("`u` is not defined"));
    assert_eq!(client.open("b", "c").len(), 1, "the last parser stays in use");
}

#[test]
fn completion_and_folding_follow_indentation() {
    let folder = Folder::new();
    let grammar = r#"%skip SPACE
        %newline NL
        %indent INDENT DEDENT
        block = { "pass" NL | "if" NAME ":" NL INDENT block DEDENT [ "else" ":" NL INDENT block DEDENT ] } ;
        NAME = /[a-z]+/ ; NL = /\n/ ; SPACE = / +/ ;"#;
    let mut client =
        Client::start(folder.write("g.ebnf", grammar).command("lsp --grammar g.ebnf"), json!({}));
    assert_eq!(keywords(&mut client, "if a:\n  ‸"), "if pass");
    assert_eq!(keywords(&mut client, "if a:\n  pass\n  e‸\n"), "if pass");
    assert_eq!(keywords(&mut client, "if a:\n  pass ‸\n"), "");
    assert_eq!(keywords(&mut client, "if a:\n  pass\ne‸\n"), "else if pass");
    client.open("a", "if a:\n  pass\n\n");
    assert_eq!(
        client.ask("foldingRange", "a", json!({})),
        json!([{ "startLine": 0, "endLine": 1 }])
    );
}
