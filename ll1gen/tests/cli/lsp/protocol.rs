//! What both servers share: their life, bad messages, and positions.

use serde_json::{Value, json};
use test_support::files_in;

use super::Client;
use crate::command::Folder;

const SERVERS: [&str; 2] = ["lsp", "lsp --grammar calc.ebnf"];

#[test]
fn a_server_goes_through_its_phases() {
    let folder = Folder::new();
    for arguments in SERVERS {
        let mut client = Client::silent(folder.command(arguments));
        assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32002);
        assert_eq!(client.request("initialize", json!(7))["error"]["code"], -32602);
        let reply = client.request("initialize", json!({ "capabilities": {} }));
        assert_eq!(reply["result"]["serverInfo"]["name"], "ll1gen");
        assert_eq!(
            client.request("initialize", json!({ "capabilities": {} }))["error"]["code"],
            -32600
        );
        assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
        assert_eq!(client.request("shutdown", Value::Null)["error"]["code"], -32600);
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), 0);

        let mut client = Client::start(folder.command(arguments), json!({}));
        client.notify("exit", Value::Null);
        assert_eq!(client.status(), 1);
        assert_eq!(Client::start(folder.command(arguments), json!({})).status(), 1);
    }
    folder.run("lsp --grammar missing.ebnf").exits(2).says("cannot read");
}

#[test]
fn bad_messages_get_errors_and_the_server_lives_on() {
    let folder = Folder::new();
    let files = files_in(folder.path(""));
    for arguments in SERVERS {
        let mut client = Client::start(folder.command(arguments), json!({}));
        let bodies = [
            ("{", Value::Null, -32700),
            ("[1, \"shutdown\"]", Value::Null, -32600),
            (r#"{"id": "a", "method": 5}"#, json!("a"), -32600),
            (r#"{"id": 1.5, "method": "shutdown"}"#, Value::Null, -32600),
            (r#"{"id": "b", "method": "no/such"}"#, json!("b"), -32601),
            (r#"{"id": "c", "method": "textDocument/completion"}"#, json!("c"), -32602),
        ];
        for (body, id, code) in bodies {
            client.send(body);
            let reply = client.await_message(|message| message.get("error").is_some());
            assert_eq!((&reply["id"], &reply["error"]["code"]), (&id, &json!(code)), "{body}");
        }
        client.write(b"Content-Length: many\r\n\r\n{}");
        assert_eq!(client.await_message(|_| true)["error"]["code"], -32700);
        client.notify("textDocument/didOpen", json!({ "textDocument": 1 }));
        assert_eq!(client.await_message(|_| true)["method"], "window/logMessage");
        client.notify("$/cancelRequest", json!({ "id": 1 }));

        let far = json!({ "line": 4_000_000_000_u32, "character": 99 });
        assert_eq!(client.ask_at("completion", "a", far.clone())["code"], -32602);
        client.open("a", "");
        client.change("a", json!([{ "range": { "start": far, "end": far }, "text": "😀" }]));
        assert!(client.ask_at("completion", "a", far).is_array());
    }
    assert_eq!(files_in(folder.path("")), files);
}

#[test]
fn positions_are_in_the_encoding_that_the_client_asks_for() {
    let folder = Folder::new();
    let offers = [
        (json!(["utf-8"]), "utf-8", 15),
        (json!(["x", "utf-32"]), "utf-32", 10),
        (json!(null), "utf-16", 11),
    ];
    for (offered, chosen, column) in offers {
        let capabilities = json!({ "general": { "positionEncodings": offered } });
        let mut client = Client::start(folder.command("lsp"), capabilities);
        assert_eq!(client.capabilities["positionEncoding"], chosen);
        let found = client.open("a.ebnf", "%start a\r\n\ta = \"漢😀\" b ;\r\n");
        let position = |column| json!({ "line": 1, "character": column });
        let range = json!({ "start": position(column), "end": position(column + 1) });
        assert_eq!(found[0]["range"], range);
        assert!(client.change("a.ebnf", json!([{ "range": range, "text": "'b'" }])).is_empty());
    }
}

#[test]
fn a_slow_check_holds_nothing_up_and_is_dropped_when_stale() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command("lsp"), json!({}));
    // This token has an automaton of 2 to the 14th states.
    let slow = "%start a\na = T ;\nT = /[ab]*a[ab]{13}/ ;\nunused = T ;";
    let stale = client.open_only("a.ebnf", slow);
    assert_eq!(client.ask("documentSymbol", "a.ebnf", json!({})).as_array().unwrap().len(), 3);
    assert!(client.change("a.ebnf", json!([{ "text": "%start a\na = \"x\" ;" }])).is_empty());
    // By the end of the same work, begun later, the stale check has had its time.
    assert!(!client.open("b.ebnf", slow).is_empty());
    assert!(client.unread.iter().all(|message| message["params"]["version"] != stale));
}

#[test]
fn a_request_that_still_waits_can_be_cancelled() {
    let folder = Folder::new();
    let mut client = Client::start(folder.command(SERVERS[1]), json!({}));
    client.open_only("a", &"x = 1 + 2 ;\n".repeat(10_000));
    let params = json!({ "textDocument": { "uri": client.uri("a") } });
    for id in ["first", "second"] {
        client.send(
            &json!({ "id": id, "method": "textDocument/foldingRange", "params": params })
                .to_string(),
        );
    }
    client.notify("$/cancelRequest", json!({ "id": "second" }));
    assert!(client.await_message(|reply| reply["id"] == "first")["result"].is_array());
    assert_eq!(client.await_message(|reply| reply["id"] == "second")["error"]["code"], -32800);
}

#[test]
fn code_actions_go_only_to_a_client_that_announces_them() {
    let folder = Folder::new();
    for (capabilities, takes_them) in [(json!({}), false), (super::with_actions(), true)] {
        let mut client = Client::start(folder.command("lsp"), capabilities);
        assert_eq!(client.capabilities.get("codeActionProvider").is_some(), takes_them);
        let found = client.open("a.ebnf", "%start list\nlist = itme ;\nitem = 'x' ;");
        assert_eq!(client.actions("a.ebnf", &found[0]) != json!([]), takes_them);
    }
}

#[test]
fn the_arguments_that_editors_add_are_accepted() {
    let folder = Folder::new();
    for arguments in ["lsp --stdio --clientProcessId=41", "lsp --clientProcessId 41"] {
        assert!(Client::start(folder.command(arguments), json!({})).capabilities.is_object());
    }
}

#[test]
fn a_uri_may_hold_raw_characters() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("[é] 5%")).unwrap();
    folder.write("[é] 5%/part.ebnf", "b = 'x' ;");
    let mut client = Client::silent(folder.command("lsp"));
    let root = client.uri("") + "[é]%205%";
    let folders = json!([{ "uri": root, "name": "odd" }]);
    let params = json!({ "rootUri": root, "workspaceFolders": folders, "capabilities": {} });
    assert!(client.request("initialize", params)["result"].is_object());

    let (uri, text) = (root + "/a.ebnf", "%include 'part.ebnf'\na = b ;");
    let item = json!({ "uri": uri, "languageId": "", "version": 1, "text": text });
    client.notify("textDocument/didOpen", json!({ "textDocument": item }));
    let params = json!({ "textDocument": { "uri": uri }, "position": super::at(text, "= ‸b") });
    let found = client.request("textDocument/definition", params).to_string();
    assert!(found.contains(&client.uri("[é] 5%/part.ebnf")), "{found}");
}
