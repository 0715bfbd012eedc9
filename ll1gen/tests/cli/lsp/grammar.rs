//! `ll1gen lsp`

use serde_json::{Value, json};

use super::{Client, apply, at, each, slice};
use crate::command::Folder;

const SUMS: &str = r#"%skip SPACE // blanks
%left "+"
sum  = lhs:sum "+" sum #Add
     | atom            #Atom ;
atom = NUMBER | "(" sum ")" ;
NUMBER = /[0-9]+/ ;
SPACE  = /\s+/ ;
"#;

fn start(folder: &Folder) -> Client {
    Client::start(folder.command("lsp"), super::with_actions())
}

fn message(diagnostic: &Value) -> &str {
    diagnostic["message"].as_str().unwrap()
}

#[test]
fn diagnostics_follow_the_text() {
    let folder = Folder::new();
    let mut client = start(&folder);
    assert!(client.open("a.ebnf", SUMS).is_empty());
    let found = client.change("a.ebnf", json!([{ "text": SUMS.to_owned() + "spare = atom ;" }]));
    assert_eq!(found[0]["severity"], 2);
    let found = client.change("a.ebnf", json!([{ "text": folder.read("dangling.ebnf") }]));
    assert_eq!(found[0]["severity"], 1);
    assert!(message(&found[0]).contains("%greedy \"else\""), "{found:#?}");
    let document = json!({ "textDocument": { "uri": client.uri("a.ebnf") } });
    client.notify("textDocument/didClose", document);
    assert!(client.diagnostics("a.ebnf").is_empty());
}

#[test]
fn fixes_are_code_actions() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let slips = [
        ("| atom ", "| atmo "),
        ("%left", "%lefy"),
        ("%left \"+\"", "%left \"+\" \")\""),
        ("%left \"+\"\n", "%left \"+\"\n%greedy \"(\" in atom\n"),
        ("\")\" ;", "\")\""),
    ];
    for (right, wrong) in slips {
        assert_eq!(client.mended("a.ebnf", &SUMS.replace(right, wrong)), SUMS);
    }
    let antlr = "grammar g;\ns : ('a');\n";
    assert_eq!(client.mended("g.g4", &antlr.replace(")", "")), antlr);
    let mended = client.mended("a.ebnf", &SUMS.replace("%skip SPACE // blanks\n", ""));
    assert!(mended.starts_with("%left \"+\"\n%skip SPACE\nsum"), "{mended}");
    let mended = client.mended("a.ebnf", "// A\r\n\r\na = 'x' ;\r\nWS = / / ;");
    assert_eq!(mended, "// A\r\n\r\n%skip WS\r\n\r\na = 'x' ;\r\nWS = / / ;");
}

#[test]
fn an_included_file_is_checked_as_part_of_its_grammar() {
    let folder = Folder::new();
    let (main, part) =
        ("%include \"part.ebnf\"\nWORD = /[a-z]+/ ;", "%start list\nlist = { WORD } ;");
    folder.write("main.ebnf", main).write("part.ebnf", part.replace("WORD", "WROD"));
    let mut client = start(&folder);
    let found = client.open("main.ebnf", main);
    assert_eq!(slice(main, &found[0]["range"]), "\"part.ebnf\"");
    assert!(message(&found[0]).starts_with("part.ebnf:2: `WROD` is not defined"));
    assert_eq!(client.diagnostics("part.ebnf")[0]["range"]["start"]["line"], 1);
    // Its buffer counts, and not the disk.
    assert!(client.open("part.ebnf", part).is_empty());
    assert!(client.diagnostics("main.ebnf").is_empty());
}

#[test]
fn names_lead_to_their_definitions_and_uses() {
    let folder = Folder::new();
    let (main, part) = (
        "%include \"ü 1.bnf\"\n%start list\nitem = 'b' ;",
        "list -> item list\nlist -> ε\nitem -> a\n",
    );
    folder.write("ü 1.bnf", part);
    let mut client = start(&folder);
    client.open("main.ebnf", main);
    let heads = client.ask_at("definition", "main.ebnf", at(main, "%start list‸"));
    assert_eq!(each(&heads, "uri"), [&client.uri("ü 1.bnf"); 2]);
    assert_eq!(heads[1]["range"]["start"], at(part, "‸list -> ε"));
    let file = client.ask_at("definition", "main.ebnf", at(main, "1‸.bnf"));
    assert_eq!(each(&file, "uri"), [client.uri("ü 1.bnf")]);

    client.open("ü 1.bnf", part);
    let replacement = client.ask_at("definition", "ü 1.bnf", at(part, "‸item list"));
    assert_eq!(each(&replacement, "uri"), [client.uri("main.ebnf")]);
    for (declarations, count) in [(true, 4), (false, 2)] {
        let params = json!({ "position": at(part, "‸list"), "context": { "includeDeclaration": declarations } });
        assert_eq!(each(&client.ask("references", "ü 1.bnf", params), "uri").len(), count);
    }
    let highlights = client.ask_at("documentHighlight", "ü 1.bnf", at(part, "‸item"));
    assert_eq!([&highlights[0]["kind"], &highlights[1]["kind"]], [2, 3]);
}

#[test]
fn hover_shows_the_rule_its_sets_and_a_sentence() {
    let folder = Folder::new();
    let mut client = start(&folder);
    client.open("a.ebnf", SUMS);
    let hover = client.ask_at("hover", "a.ebnf", at(SUMS, "| at‸om"));
    let expected = "```ebnf\natom = NUMBER | \"(\" sum \")\" ;\n```\n\n\
                    First: `NUMBER \"(\"`\n\nFollow: `$ \"+\" \")\"`\n\nShortest: `1`";
    assert_eq!(hover["contents"]["value"], expected);
    assert_eq!(slice(SUMS, &hover["range"]), "atom");
    let hover = client.ask_at("hover", "a.ebnf", at(SUMS, "%le‸ft"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("Example: `%left"));
    assert_eq!(client.ask_at("hover", "a.ebnf", at(SUMS, "bla‸nks")), Value::Null);
}

#[test]
fn names_and_directives_are_completed_in_an_unfinished_file() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let text = format!("%sk\n%left #\nnew = ( at\n{SUMS}");
    client.open("a.ebnf", &text);
    let mut complete = |marked| client.ask_at("completion", "a.ebnf", at(&text, marked));
    let names = complete("( at‸");
    assert_eq!(each(&names, "label"), ["NUMBER", "SPACE", "atom", "new", "sum"]);
    assert_eq!(slice(&text, &names[2]["textEdit"]["range"]), "at");
    assert!(each(&complete("%sk‸"), "label").contains(&"skip"));
    assert_eq!(each(&complete("%left #‸"), "label"), ["Add", "Atom"]);
    assert_eq!(complete("// bl‸"), json!([]));
}

#[test]
fn the_clauses_of_newline_are_completed() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let text = format!("%newline SPACE no\n{SUMS}");
    client.open("a.ebnf", &text);
    let offers = client.ask_at("completion", "a.ebnf", at(&text, "SPACE no‸"));
    let labels = each(&offers, "label");
    assert!(["not before", "inside", "also", "NUMBER"].iter().all(|it| labels.contains(it)));
}

#[test]
fn an_included_file_is_found_in_a_further_folder() {
    let folder = Folder::new();
    std::fs::create_dir(folder.path("lib")).unwrap();
    folder.write("lib/part.ebnf", SUMS);
    let mut client = Client::start(folder.command("lsp --include-dir lib"), json!({}));
    let text = "%include 'part.ebnf'\ntop = sum ;\n";
    client.open("a.ebnf", text);
    for marked in ["'pa‸rt", "= s‸um"] {
        let found = client.ask_at("definition", "a.ebnf", at(text, marked));
        assert!(found.to_string().contains("lib/part.ebnf"), "{found}");
    }
}

#[test]
fn the_outline_is_flat_or_a_tree() {
    let folder = Folder::new();
    let mut client = start(&folder);
    client.open("a.ebnf", SUMS);
    let flat = client.ask("documentSymbol", "a.ebnf", json!({}));
    assert_eq!(each(&flat, "name"), ["sum", "atom", "NUMBER", "SPACE"]);
    assert_eq!(slice(SUMS, &flat[2]["location"]["range"]), "NUMBER = /[0-9]+/ ;");

    let outline = json!({ "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } });
    let mut client = Client::start(folder.command("lsp"), json!({ "textDocument": outline }));
    client.open("a.ebnf", SUMS);
    let tree = client.ask("documentSymbol", "a.ebnf", json!({}));
    assert_eq!(each(&tree[0]["children"], "name"), ["Add", "Atom"]);
}

#[test]
fn every_notation_has_colours() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let ours = "%skip WS (* 😀\r\nb *)\r\na = x:'漢' #L ;\r\nWS = / / ;";
    client.open("a.ebnf", ours);
    let expected = "keyword:%skip type:WS comment:(* 😀 comment:b *) function:a operator:= property:x \
                    operator:: string:'漢' operator:# enumMember:L operator:; type:WS operator:= regexp:/ / operator:;";
    assert_eq!(client.colours("a.ebnf", ours).join(" "), expected);
    let published = "<a> ::= \"x\" <b c>\n<b c> ::= y\n";
    client.open("b.bnf", published);
    let expected = ["function:<a>", "string:\"x\"", "function:<b c>", "function:<b c>", "string:y"];
    assert_eq!(client.colours("b.bnf", published), expected);

    let range = json!({ "start": at(published, "‸<b c> ::="), "end": at(published, "::=‸ y") });
    let some = client.ask("semanticTokens/range", "b.bnf", json!({ "range": range }));
    assert_eq!(some["data"], json!([1, 0, 5, 6, 0]));
}

#[test]
fn formatting_is_that_of_fmt() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let options = json!({ "options": { "tabSize": 8, "insertSpaces": false } });
    let mut format = |text: &str| {
        client.open("a.ebnf", text);
        client.ask("formatting", "a.ebnf", options.clone())
    };
    let formatted = folder.pipe(SUMS, "fmt -").stdout;
    assert_eq!(apply(SUMS, &format(SUMS)), formatted);
    assert_eq!(format(&formatted), json!([]));
    assert_eq!(format("%start a\na=(;"), Value::Null);
}

#[test]
fn a_closed_file_is_watched_through_the_client() {
    let folder = Folder::new();
    let watching = json!({ "didChangeWatchedFiles": { "dynamicRegistration": true } });
    let mut client = Client::start(folder.command("lsp"), json!({ "workspace": watching }));
    let request = client.await_message(|message| message["method"] == "client/registerCapability");
    let watchers = &request["params"]["registrations"][0]["registerOptions"]["watchers"];
    assert_eq!(each(watchers, "globPattern"), ["**/*.{ebnf,bnf,abnf,g4}"]);
    assert_eq!(client.open("a.ebnf", "%include \"b.ebnf\"").len(), 1);
    folder.write("b.ebnf", SUMS);
    let changes = json!([{ "uri": client.uri("b.ebnf"), "type": 1 }]);
    client.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert!(client.diagnostics("a.ebnf").is_empty());
}

#[test]
fn a_conflict_is_mended_by_its_code_action() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let mended = client.mended("a.ebnf", &folder.read("dangling.ebnf"));
    assert_eq!(client.open("a.ebnf", &mended), [] as [Value; 0], "{mended}");
}

#[test]
fn a_code_action_puts_a_condition_in() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let grammar = |call: &str| {
        format!("%skip S\nf = {{ e @new_line }} ;\ne = ( 'a' | '(' ) {call} ;\nS = /\\s+/ ;")
    };
    let mendings = [
        ("{ '.' | open:'(' }", "{ '.' | @same_line open:'(' }"),
        ("'('?", "( @same_line '(' )?"),
        ("[ [ '.' ] '(' ]", "[ [ '.' ] @same_line '(' ]"),
    ];
    for (before, after) in mendings {
        assert_eq!(client.mended("a.ebnf", &grammar(before)), grammar(after));
    }
}

#[test]
fn conditions_have_colours_hovers_and_completions() {
    let folder = Folder::new();
    let mut client = start(&folder);
    let text = "%predicate \"p\" = true | !( A )\na = A @after( A ) @same_line A ;\nA = 'a' ;";
    client.open("a.ebnf", text);
    let colours = client.colours("a.ebnf", text).join(" ");
    for keyword in ["keyword:true", "keyword:@after", "keyword:@same_line"] {
        assert!(colours.contains(keyword), "{colours}");
    }
    let hover = client.ask_at("hover", "a.ebnf", at(text, "@same‸_line"));
    assert!(hover["contents"]["value"].as_str().unwrap().contains("no line break"));
    let offers = client.ask_at("completion", "a.ebnf", at(text, "@sa‸me"));
    assert_eq!(each(&offers, "label"), ["@adjacent", "@after", "@new_line", "@same_line"]);
    assert_eq!(slice(text, &offers[0]["textEdit"]["range"]), "@sa");
    let uses = client.ask_at("documentHighlight", "a.ebnf", at(text, "!( ‸A"));
    assert_eq!(uses.as_array().unwrap().len(), 5);
}
