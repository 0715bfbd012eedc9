//! How soon the language servers answer, from the message that is sent to the one that comes back.
//!
//! `cargo bench --bench editor`

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use serde_json::{Value, json};
use test_support::files_in;
use test_support::lsp::Client;

const ROUNDS: usize = 41;

fn main() {
    println!("{:<48} {:>9} {:>9} {:>9}", "", "median", "slowest", "mean CPU");
    sparql();
    pascal();
}

/// Each edit adds a keyword to the published file, so that every stage runs again.
fn sparql() {
    const PUBLISHED: &str = "shared/conformance/sparql/sparql11.ebnf";
    let checkout = checkout();
    let beside = checkout.parent().unwrap();
    let Ok(text) = fs::read_to_string(beside.join(PUBLISHED)) else {
        return eprintln!("skipped: ../{PUBLISHED} is missing");
    };
    let mut client = server(beside, &[]);
    let side_file = checkout.join("tests/published/sparql.ebnf");
    client.open(side_file.to_str().unwrap(), &fs::read_to_string(&side_file).unwrap());
    client.open(PUBLISHED, &text);
    measure(&mut client, "SPARQL's grammar: diagnostics", |client, round| {
        let edited = text.replacen("'BASE'", &format!("( 'BASE' | 'BASE{round}' )"), 1);
        let found = client.change(PUBLISHED, json!([{ "text": edited }]));
        assert!(found.iter().all(|diagnostic| diagnostic["severity"] != 1), "{found:#?}");
    });
}

/// Each edit mends the last mistake and makes another, further on.
fn pascal() {
    let text = large_program();
    let mut client = server(&checkout(), &["--grammar", "examples/grammars/iso-pascal.ebnf"]);
    assert!(client.open("large.pas", &text).is_empty());
    let places: Vec<_> = text
        .lines()
        .enumerate()
        .filter_map(|(line, text)| {
            let is_code = text.is_ascii() && !text.contains(['{', '}', '\'']);
            Some((line, text.find(" := ").filter(|_| is_code)? + 1))
        })
        .collect();
    let edit = |(line, column): (usize, usize), text: &str| {
        let position = |column| json!({ "line": line, "character": column });
        json!({ "range": { "start": position(column), "end": position(column + 2) }, "text": text })
    };
    let place = |round: usize| places[(places.len() - 1) * round / ROUNDS];
    measure(&mut client, "1 MB of Pascal with one mistake: diagnostics", |client, round| {
        let mistake = ["  ", "= ", ": ", "::"][round % 4];
        let changes = json!([edit(place(round), ":="), edit(place(round + 1), mistake)]);
        assert_eq!(client.change("large.pas", changes).len(), 1);
    });
    let position = json!({ "position": { "line": text.lines().count() - 1, "character": 0 } });
    let requests =
        [("completion", position), ("foldingRange", json!({})), ("semanticTokens/full", json!({}))];
    for (method, params) in requests {
        measure(&mut client, &format!("the same: {method}"), |client, _| {
            assert_eq!(client.ask(method, "large.pas", params.clone())["code"], Value::Null);
        });
    }
}

/// The test programs as procedures, over and over.
fn large_program() -> String {
    let files = files_in(checkout().join("tests/programs/pascal"));
    let grammar =
        ll1gen::Grammar::from_file(checkout().join("examples/grammars/iso-pascal.ebnf")).unwrap();
    let procedure = |file| {
        let program = fs::read_to_string(file).unwrap();
        let parse = grammar.parser().parse(&program);
        let block = parse.root().descendants().find(|node| node.name() == "block").unwrap();
        format!("procedure part;\n{};\n", block.text())
    };
    let round: String = files.iter().map(procedure).collect();
    format!("program large;\n{}begin\nend.\n", round.repeat(1_000_000_usize.div_ceil(round.len())))
}

fn measure(client: &mut Client, title: &str, mut run: impl FnMut(&mut Client, usize)) {
    let before = cpu_time(client);
    let mut times: Vec<_> = (0..ROUNDS)
        .map(|round| {
            let start = Instant::now();
            run(client, round);
            start.elapsed()
        })
        .collect();
    times.sort();
    let cpu = cpu_time(client).zip(before).map(|(after, before)| (after - before) / ROUNDS as u32);
    let cpu = cpu.map(|time| format!("{time:.1?}")).unwrap_or_default();
    println!("{title:<48} {:>9.1?} {:>9.1?} {cpu:>9}", times[ROUNDS / 2], times[ROUNDS - 1]);
}

/// Of all the server's threads, on Linux. Other work on the machine hardly changes it.
fn cpu_time(client: &Client) -> Option<Duration> {
    let status = fs::read_to_string(format!("/proc/{}/stat", client.process_id())).ok()?;
    let user_and_system = status.rsplit(") ").next()?.split(' ').skip(11).take(2);
    let ticks: u64 = user_and_system.map(|field| field.parse::<u64>().ok()).sum::<Option<_>>()?;
    Some(Duration::from_millis(10 * ticks))
}

fn server(folder: &Path, arguments: &[&str]) -> Client {
    let mut command = Command::new(env!("CARGO_BIN_EXE_ll1gen"));
    command.current_dir(folder).arg("lsp").args(arguments);
    let mut client = Client::silent(command);
    let root = client.uri(checkout().to_str().unwrap());
    client.request("initialize", json!({ "rootUri": root, "capabilities": {} }));
    client
}

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap().to_owned()
}
