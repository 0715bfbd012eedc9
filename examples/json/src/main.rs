//! `json FILE...` checks JSON files, and counts what each holds. `-` is standard input.

use std::io::Read;
use std::process::ExitCode;

use json::Rule;
use ll1gen_runtime::LineIndex;

fn main() -> ExitCode {
    let paths: Vec<String> = std::env::args().skip(1).collect();
    if paths.is_empty() {
        eprintln!("usage: json FILE...");
        return ExitCode::from(2);
    }
    let statuses = paths.iter().map(|path| match read(path) {
        Ok(bytes) => u8::from(!check(path, &bytes)),
        Err(error) => {
            eprintln!("{path}: {error}");
            2
        }
    });
    ExitCode::from(statuses.max().unwrap_or(0))
}

fn read(path: &str) -> std::io::Result<Vec<u8>> {
    if path != "-" {
        return std::fs::read(path);
    }
    let mut bytes = Vec::new();
    std::io::stdin().read_to_end(&mut bytes).map(|_| bytes)
}

fn check(path: &str, bytes: &[u8]) -> bool {
    let source = bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid());
    if source.len() < bytes.len() {
        eprintln!("{path}:{}: this is not UTF-8", LineIndex::new(source).position(source.len()));
        return false;
    }
    let parse = json::parse(source);
    for error in parse.errors() {
        eprintln!("{path}:{error}");
    }
    if parse.errors().is_empty() {
        let count = |rule| parse.root().descendants().filter(|node| node.rule() == rule).count();
        println!("{path}: objects: {}, arrays: {}", count(Rule::Object), count(Rule::Array));
    }
    parse.errors().is_empty()
}
