//! Time and memory on valid input.

use std::fs;
use std::hint::black_box;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::{Duration, Instant};

use race::turns::Run;
use test_support::{heap, table};

use crate::inputs::Corpus;
use crate::{Result, json, scratch};

pub const SIZE: usize = 2_000_000;
const ROUNDS: usize = 15;
pub const INPUTS: [&str; 4] = ["tweets", "geo", "catalog", "pascal"];

pub struct Entrant {
    pub name: &'static str,
    pub json: Run,
    pub pascal: Option<Run>,
}

/// The first is the one that the others are compared with.
const TREES: [Entrant; 6] = [
    Entrant {
        name: "ll1gen",
        json: |text| black_box(with_ll1gen::json::parse(text)).errors().is_empty(),
        pascal: Some(|text| black_box(with_ll1gen::pascal::parse(text)).errors().is_empty()),
    },
    Entrant {
        name: "lelwel",
        json: with_lelwel::json,
        pascal: Some(|text| with_lelwel::pascal(text).is_empty()),
    },
    Entrant {
        name: "LALRPOP with logos",
        json: with_lalrpop::json,
        pascal: Some(|text| with_lalrpop::pascal(text).is_none()),
    },
    Entrant { name: "pest", json: with_pest::json, pascal: Some(with_pest::pascal) },
    Entrant { name: "by hand", json: by_hand::json, pascal: None },
    Entrant { name: "serde_json `Value`", json: serde_accepts::<serde_json::Value>, pascal: None },
];

const VALIDATORS: [Entrant; 3] = [
    Entrant {
        name: "ll1gen `validate`",
        json: |text| with_ll1gen::json::validate(text).is_empty(),
        pascal: Some(|text| with_ll1gen::pascal::validate(text).is_empty()),
    },
    Entrant { name: "by hand, no tree", json: by_hand::validate_json, pascal: None },
    Entrant {
        name: "serde_json `IgnoredAny`",
        json: serde_accepts::<serde::de::IgnoredAny>,
        pascal: None,
    },
];

fn serde_accepts<T: serde::de::DeserializeOwned>(text: &str) -> bool {
    black_box(serde_json::from_str::<T>(text)).is_ok()
}

impl Entrant {
    fn run(&self, input: &str) -> Option<Run> {
        if input == "pascal" { self.pascal } else { Some(self.json) }
    }
}

fn input(corpus: &Corpus, name: &str, size: usize) -> String {
    if json::NAMES.contains(&name) { json::generate(name, size) } else { corpus.joined(size) }
}

pub fn input_file(corpus: &Corpus, name: &str, size: usize) -> Result<PathBuf> {
    let path = scratch()?.join(name);
    fs::write(&path, input(corpus, name, size))?;
    Ok(path)
}

pub fn trees(corpus: &Corpus) -> Result {
    race("Building and dropping the tree", &TREES, corpus)
}

pub fn validation(corpus: &Corpus) -> Result {
    race("Validating only", &VALIDATORS, corpus)
}

pub fn warm_trees(corpus: &Corpus) -> Result {
    warm_race("Building and dropping the tree, in one process", &TREES[..3], corpus)
}

fn race(title: &str, entrants: &[Entrant], corpus: &Corpus) -> Result {
    let files = INPUTS.map(|name| input_file(corpus, name, SIZE));
    let files = files.into_iter().collect::<Result<Vec<_>>>()?;
    compare(title, entrants, |entrant, _, column| measure(entrant, &files[column]))
}

/// All entrants share this process, whose heap has already grown.
pub fn warm_race(title: &str, entrants: &[Entrant], corpus: &Corpus) -> Result {
    let texts = INPUTS.map(|name| input(corpus, name, SIZE));
    compare(title, entrants, |entrant, run, column| Ok(rate(entrant.name, run, &texts[column])))
}

/// Rounds are interleaved, so that a busy moment hurts all entrants alike.
fn compare(
    title: &str,
    entrants: &[Entrant],
    rate: impl Fn(&Entrant, Run, usize) -> Result<f64>,
) -> Result {
    let mut best = vec![[0.0_f64; INPUTS.len()]; entrants.len()];
    for _ in 0..ROUNDS {
        for (column, name) in INPUTS.into_iter().enumerate() {
            for (entrant, row) in entrants.iter().zip(&mut best) {
                if let Some(run) = entrant.run(name) {
                    row[column] = row[column].max(rate(entrant, run, column)?);
                }
            }
        }
    }
    let is_ours_first = entrants[0].name.starts_with("ll1gen");
    let ratio = if is_ours_first { "ll1gen is this many times as fast" } else { "times the first" };
    table::head(title, &format!("MB/s ({ratio})"), &INPUTS);
    table::row(entrants[0].name, best[0].map(|rate| format!("{rate:.0}")));
    for (entrant, row) in entrants.iter().zip(&best).skip(1) {
        let cell = |(&rate, first): (&f64, f64)| match rate {
            0.0 => String::new(),
            _ => format!(
                "{rate:.0} ({:.2})",
                if is_ours_first { first / rate } else { rate / first }
            ),
        };
        table::row(entrant.name, row.iter().zip(best[0]).map(cell));
    }
    Ok(())
}

/// In MB/s.
fn rate(name: &str, run: Run, text: &str) -> f64 {
    text.len() as f64 / 1e6 / fastest(|| assert!(run(black_box(text)), "{name} rejects an input"))
}

/// MB/s, from a process of its own, so that no entrant inherits another's heap.
fn measure(entrant: &Entrant, file: &Path) -> Result<f64> {
    let mut command = Command::new(std::env::current_exe()?);
    let output = command.args(["--cell", entrant.name]).arg(file).output()?;
    let rate = String::from_utf8_lossy(&output.stdout).trim().parse();
    rate.map_err(|_| String::from_utf8_lossy(&output.stderr).into())
}

/// Prints the MB/s of one entrant on the input that `file` is named after.
pub fn cell(name: &str, file: &Path) -> Result {
    let entrant = TREES.iter().chain(&VALIDATORS).find(|entrant| entrant.name == name);
    let run = entrant.and_then(|entrant| entrant.run(file.file_name()?.to_str()?));
    let (run, text) = (run.ok_or("no such entrant")?, fs::read_to_string(file)?);
    println!("{}", rate(name, run, &text));
    Ok(())
}

/// The seconds of the fastest of at least two runs that take at least 40 ms together.
pub fn fastest(mut work: impl FnMut()) -> f64 {
    let (began, mut best, mut runs) = (Instant::now(), Duration::MAX, 0);
    while runs < 2 || began.elapsed() < Duration::from_millis(40) {
        let start = Instant::now();
        work();
        (best, runs) = (best.min(start.elapsed()), runs + 1);
    }
    best.as_secs_f64()
}

pub fn tiny_inputs(_: &Corpus) -> Result {
    let messages = json::tiny(2_000);
    let nanoseconds = |run: &mut dyn FnMut(&str) -> bool| {
        let mut pass = || assert!(messages.iter().all(|message| run(black_box(message))));
        let best = (0..ROUNDS).map(|_| fastest(&mut pass)).fold(f64::MAX, f64::min);
        best * 1e9 / messages.len() as f64
    };
    let mut parser = with_ll1gen::json::Parser::new();
    let reused = nanoseconds(&mut |text| {
        let parse = black_box(parser.parse(text));
        let valid = parse.errors().is_empty();
        parser.recycle(parse);
        valid
    });
    let mut rows = vec![("ll1gen, reusing buffers", reused)];
    rows.extend(TREES.map(|mut entrant| (entrant.name, nanoseconds(&mut entrant.json))));
    table::head("JSON messages of 50 bytes", "", &["ns each", "times ll1gen's"]);
    for (name, time) in &rows {
        table::row(name, [format!("{time:.0}"), format!("{:.2}", time / rows[1].1)]);
    }
    Ok(())
}

fn heap_per_byte(run: Run, text: &str) -> f64 {
    heap::peak(|| assert!(run(text))) as f64 / text.len() as f64
}

pub fn heap(corpus: &Corpus) -> Result {
    let texts = INPUTS.map(|name| input(corpus, name, SIZE));
    table::head("Peak heap", "bytes per byte of input", &INPUTS);
    for entrant in &TREES {
        let cell = |(name, text): (&str, &String)| {
            let ratio = entrant.run(name).map(|run| heap_per_byte(run, text));
            ratio.map_or(String::new(), |ratio| format!("{ratio:.2}"))
        };
        table::row(entrant.name, INPUTS.into_iter().zip(&texts).map(cell));
    }
    Ok(())
}

pub fn growth(corpus: &Corpus) -> Result {
    table::head("Growth", "ll1gen: MB/s, heap per byte", &["2 MB", "20 MB", "200 MB"]);
    for name in INPUTS {
        let run = TREES[0].run(name).ok_or("ll1gen parses every input")?;
        let cell = |size| {
            let file = input_file(corpus, name, size)?;
            let rate = measure(&TREES[0], &file)?;
            let heap = heap_per_byte(run, &fs::read_to_string(&file)?);
            fs::remove_file(file)?;
            Ok(format!("{rate:.0}, {heap:.2}"))
        };
        let cells = [SIZE, 10 * SIZE, 100 * SIZE].into_iter().map(cell);
        table::row(name, cells.collect::<Result<Vec<_>>>()?);
    }
    Ok(())
}
