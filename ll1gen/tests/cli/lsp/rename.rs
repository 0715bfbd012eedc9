//! Renaming in `ll1gen lsp`.

use std::fs;

use serde_json::{Value, json};

use super::{Client, apply, at};
use crate::command::Folder;

fn rename(client: &mut Client, file: &str, position: Value, new: &str) -> Value {
    client.ask("rename", file, json!({ "position": position, "newName": new }))
}

#[test]
fn a_rename_reaches_every_grammar_that_shares_the_name() {
    let folder = Folder::new();
    let main = "%include \"part.bnf\"\n%inline an_item\nmore = an_item \"an_item\" ; // an_item";
    let part = "<list> ::= <an item> | \"(\" <list>\n<an item> ::= \"a\"\n<an item> ::= \"b\"\n";
    let other = "%include \"../part.bnf\"\n%start an_item\n";
    let apart = "%start an_item\nan_item = \"x\" ;";
    fs::create_dir(folder.path("sub")).unwrap();
    folder.write("part.bnf", part).write("sub/other.ebnf", other).write("apart.ebnf", apart);
    let mut client = Client::start(folder.command("lsp"), json!({}));
    client.open("unsaved.ebnf", main);

    let changes =
        rename(&mut client, "unsaved.ebnf", at(main, "= an_‸item"), "one thing")["changes"].take();
    let edited = |file, text| apply(text, &changes[client.uri(file)]);
    assert_eq!(edited("unsaved.ebnf", main), main.replacen("an_item", "one_thing", 2));
    assert_eq!(edited("part.bnf", part), part.replace("an item", "one thing"));
    assert_eq!(edited("sub/other.ebnf", other), other.replace("an_item", "one_thing"));
    assert_eq!(changes.as_object().unwrap().len(), 3);
}

#[test]
fn labels_and_names_in_broken_rules_are_renamed() {
    let folder = Folder::new();
    let capabilities = json!({ "textDocument": { "rename": { "prepareSupport": true } } });
    let mut client = Client::start(folder.command("lsp"), capabilities);
    let text = "%left #Sum\ne = e '+' e #Sum | 'x' ;\nf = ( e";
    client.open("a.ebnf", text);
    assert_eq!(client.ask_at("prepareRename", "a.ebnf", at(text, "#S‸um"))["placeholder"], "Sum");
    assert_eq!(client.ask_at("prepareRename", "a.ebnf", at(text, "'‸x'")), Value::Null);
    let mut renamed = |marked, new| {
        let edit = rename(&mut client, "a.ebnf", at(text, marked), new);
        apply(text, &edit["changes"][client.uri("a.ebnf")])
    };
    assert_eq!(renamed("#S‸um", "Add"), text.replace("Sum", "Add"));
    assert_eq!(renamed("‸e =", "g"), "%left #Sum\ng = g '+' g #Sum | 'x' ;\nf = ( g");
}

#[test]
fn a_name_that_would_change_the_grammar_is_refused() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command("lsp"), json!({}));
    let text = "%start list\nlist = { item } ;\nitem = 'a' 'b' ;";
    client.open("a.ebnf", text);
    let refusals = [
        ("list", "already defined"),
        ("ITEM", "would change the grammar"),
        ("EOF", "the end of the input"),
        ("two words", "cannot be a name"),
        ("x;", "cannot be a name"),
        ("", "cannot be a name"),
    ];
    for (new, why) in refusals {
        let error = rename(&mut client, "a.ebnf", at(text, "‸item"), new);
        assert!(error["message"].as_str().is_some_and(|said| said.contains(why)), "{new}: {error}");
    }
}

#[test]
fn every_notation_is_renamed_by_its_own_rules() {
    let folder = Folder::new();
    folder.write("L.g4", "lexer grammar L;\nOLD : 'a' ;\nB : 'b' -> type(OLD) ; // OLD\n");
    let mut client = Client::start(folder.command("lsp"), json!({}));
    let parser = "parser grammar P;\noptions { tokenVocab = L; }\ns : x=OLD ( OLD EOF ;\n";
    client.open("P.g4", parser);
    let changes = rename(&mut client, "P.g4", at(parser, "x=‸OLD"), "NEW")["changes"].take();
    assert_eq!(apply(parser, &changes[client.uri("P.g4")]), parser.replace("OLD", "NEW"));
    let lexer = folder.read("L.g4");
    assert_eq!(apply(&lexer, &changes[client.uri("L.g4")]), lexer.replacen("OLD", "NEW", 2));

    let files = [
        ("a.abnf", "s = old Old\nOLD = \"a\"\nold =/ DIGIT\n"),
        ("w3c.ebnf", "[1] s ::= old+ 'x'\n[2] old ::= [a-z] s?\n"),
        ("iso.ebnf", "s = old, 'x', {old};\nold = 'a', 'b';\n"),
        ("wirth.ebnf", "s = old {\"x\" old}.\nold = \"a\".\n"),
        ("pgen.txt", "s: old ('x' old)*\nold: 'a'\n"),
    ];
    for (file, text) in files {
        client.open(file, text);
        let changes = rename(&mut client, file, at(text, " ‸old"), "fresh")["changes"].take();
        let expected = text.replace("Old", "old").replace("OLD", "old").replace("old", "fresh");
        assert_eq!(apply(text, &changes[client.uri(file)]), expected);
    }
}

#[test]
fn a_mode_or_a_word_of_a_directive_is_no_rule() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command("lsp"), json!({}));
    let text = "%on AA push pop\n%mode pop BB\n%on BB pop\npop = AA BB ;\nAA = 'a' ;\nBB = 'b' ;";
    client.open("a.ebnf", text);
    let changes = rename(&mut client, "a.ebnf", at(text, "‸pop ="), "s")["changes"].take();
    assert_eq!(apply(text, &changes[client.uri("a.ebnf")]), text.replace("pop =", "s ="));
}

#[test]
fn a_name_that_has_a_meaning_without_a_definition_is_refused() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command("lsp"), json!({}));
    let files = [
        ("a.ebnf", "s = 'a' STOP | 'b' EOF ;\nSTOP = '.' ;", "‸STOP", "EOF", "end of the input"),
        ("a.abnf", "s = mark DIGIT\nmark = \"!\"\n", "‸mark", "DIGIT", "already has a meaning"),
    ];
    for (file, text, marked, new, why) in files {
        client.open(file, text);
        let error = rename(&mut client, file, at(text, marked), new);
        assert!(error["message"].as_str().is_some_and(|said| said.contains(why)), "{new}: {error}");
    }
}

#[test]
fn a_rule_with_parameters_is_found_and_renamed_without_them() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command("lsp"), json!({}));
    let text = "s = list(x) ;\nlist(x) = x { comma x } ;\nx = 'x' ;\ncomma = ',' ;\n\
                t(list, by) = list by comma ;";
    client.open("a.ebnf", text);
    let found = client.ask_at("definition", "a.ebnf", at(text, "= ‸list"));
    assert_eq!(found.get(0).unwrap_or(&found)["range"]["start"], at(text, "‸list(x) ="));

    let mut renamed = |marked, new| {
        let edit = rename(&mut client, "a.ebnf", at(text, marked), new);
        apply(text, &edit["changes"][client.uri("a.ebnf")])
    };
    assert_eq!(renamed("= ‸list", "many"), text.replace("list(x)", "many(x)"));
    assert_eq!(
        renamed("(‸x) ;", "y"),
        text.replace("(x) ;\nl", "(y) ;\nl").replace("x = '", "y = '")
    );

    let error = rename(&mut client, "a.ebnf", at(text, "‸comma ="), "by");
    assert_eq!(error["message"], "`by` cannot be a name here");
}
