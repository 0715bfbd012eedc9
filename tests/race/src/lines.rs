//! Inputs of one line: the plain call beside a kept `Parser`, and the cost of a mistake.

use std::hint::black_box;
use std::sync::Barrier;
use std::time::Instant;

use ll1gen_runtime::{Language, Parser};
use test_support::{line_mistakes, table};
use with_ll1gen::{json, pascal};

use crate::Result;

mod toml {
    include!(concat!(env!("OUT_DIR"), "/toml.rs"));
}

mod query {
    include!(concat!(env!("OUT_DIR"), "/query.rs"));
}

mod curly {
    include!(concat!(env!("OUT_DIR"), "/curly.rs"));
}

const ROUNDS: usize = 15;
/// How often a valid line is parsed in one round.
const REPEATS: usize = 2_000;

/// Each column, with its target.
const COLUMNS: [(&str, f64); 4] = [
    ("`parse()`", 1.25),
    ("on each of two threads", 2.0),
    ("a mistake: median", 200.0),
    ("worst", 200.0),
];

pub fn run() -> Result {
    table::head("One line", "times a valid parse by a kept `Parser`", &COLUMNS.map(|it| it.0));
    let missed = [
        row("JSON", json::Parser::new(), |text| drop(black_box(json::parse(text))), JSON),
        row("Pascal", pascal::Parser::new(), |text| drop(black_box(pascal::parse(text))), PASCAL),
        row("TOML", toml::Parser::new(), |text| drop(black_box(toml::parse(text))), TOML),
        row("queries", query::Parser::new(), |text| drop(black_box(query::parse(text))), QUERIES),
        row("Curly", curly::Parser::new(), |text| drop(black_box(curly::parse(text))), CURLY),
    ];
    let missed = missed.concat();
    if missed.is_empty() { Ok(()) } else { Err(missed.join("; ").into()) }
}

const JSON: &[&str] = &[r#"{"id": 7, "tags": ["a", "b"], "ok": true}"#, "[1, 2, 3]"];
const PASCAL: &[&str] = &["program p; begin if a > 1 then write(a, 'x') end."];
const TOML: &[&str] = &[r#"point = { x = 1, tags = ["a", "b"] }"#, r#"name = "ll1gen""#];
const QUERIES: &[&str] =
    &["foo AND bar", r#"title:"a b" AND (year >= 1990 OR NOT draft)"#, "size:[1 TO 5] OR name:ab*"];
const CURLY: &[&str] =
    &[r#"int f(int a) { return g(a, "x") + 1; }"#, "List<int> a = (b) => b * 2;"];

/// Prints the ratios for one language, and returns the targets that it misses.
fn row<L: Language>(
    name: &str,
    mut parser: Parser<L>,
    plain: fn(&str),
    lines: &[&str],
) -> Vec<String> {
    let (mut alone, mut together, mut mistakes) = (0.0f64, 0.0f64, Vec::new());
    for line in lines {
        let spoilt = line_mistakes(&mut parser, line);
        let mut kept = |text: &str| drop(black_box(parser.parse(text)));
        let mut best = vec![f64::MAX; 3 + spoilt.len()];
        for _ in 0..ROUNDS {
            let mut times = vec![
                seconds(&mut kept, line, REPEATS),
                seconds(plain, line, REPEATS),
                on_two_threads(plain, line),
            ];
            times.extend(spoilt.iter().map(|text| seconds(&mut kept, text, 2)));
            best.iter_mut().zip(times).for_each(|(best, time)| *best = best.min(time));
        }
        alone = alone.max(best[1] / best[0]);
        together = together.max(best[2] / best[0]);
        mistakes.extend(best[3..].iter().map(|time| time / best[0]));
    }
    mistakes.sort_by(f64::total_cmp);
    let ratios = [alone, together, mistakes[mistakes.len() / 2], mistakes[mistakes.len() - 1]];
    let cell =
        |ratio: f64| if ratio < 10.0 { format!("{ratio:.2}") } else { format!("{ratio:.0}") };
    table::row(name, ratios.map(cell));
    let missed = COLUMNS.iter().zip(ratios).filter(|((_, target), ratio)| ratio > target);
    missed
        .map(|((column, target), _)| format!("{name}: the target of {column} is {target}"))
        .collect()
}

/// The mean time of one call.
fn seconds(mut parse: impl FnMut(&str), text: &str, repeats: usize) -> f64 {
    let start = Instant::now();
    (0..repeats).for_each(|_| parse(black_box(text)));
    start.elapsed().as_secs_f64() / repeats as f64
}

/// The time of one call on the slower of two threads that start together.
fn on_two_threads(parse: fn(&str), text: &str) -> f64 {
    let barrier = Barrier::new(2);
    let timed = || {
        parse(text);
        barrier.wait();
        seconds(parse, text, 5 * REPEATS)
    };
    std::thread::scope(|scope| {
        let other = scope.spawn(timed);
        timed().max(other.join().expect("a parse does not panic"))
    })
}
