//! Building and dropping the tree, on a sample of the files that every entrant accepts.

use std::hint::black_box;
use std::path::Path;
use std::process::Command;

use test_support::table;

use crate::corpus::{self, File};
use crate::entrants::{self, Accepts, Entrant};
use crate::language::Language;
use crate::{Result, clock, output};

const SAMPLE_BYTES: usize = 4_000_000;
/// So that no one file, such as a generated table, decides the outcome.
const LARGEST_FILE: usize = SAMPLE_BYTES / 10;
const ROUNDS: usize = 5;
/// An entrant whose round takes longer than this has no further rounds.
const LONG_ROUND_SECONDS: f64 = 3.0;
/// How many files take a turn at being the first.
const FIRST_FILES: usize = 20;

/// The flag with which the race runs itself, to time a file in a new process.
pub const FIRST_FILE: &str = "--first-file";

pub fn race(languages: &[&Language]) -> Result {
    let columns = ["parser", "MB/s", "ll1gen is this many times as fast", "first file, ms"];
    table::head("Building and dropping the tree", "sample", &columns);
    for language in languages {
        let mut entrants = entrants::all(language)?;
        let files = sample(language, &entrants)?;
        let megabytes = corpus::megabytes(&files);
        let as_first = entrants.iter().map(|entrant| mean_as_first(language, entrant, &files));
        let as_first = as_first.collect::<Result<Vec<_>>>()?;
        entrants.push(entrants::plain_call(language)?);
        let best = best_seconds(&entrants, &files);
        let mut heading = format!("{}: {} files, {megabytes:.1} MB", language.name, files.len());
        for (index, (entrant, seconds)) in entrants.iter().zip(&best).enumerate() {
            let cells = [
                entrant.name.to_owned(),
                format!("{:.1}", megabytes / seconds),
                format!("{:.2}", seconds / best[0]),
                as_first.get(index).map_or(String::new(), |first| format!("{:.2}", first * 1e3)),
            ];
            table::row(&std::mem::take(&mut heading), cells);
        }
    }
    Ok(())
}

/// A parser is new in each round, so that it has never seen the files before.
fn best_seconds(entrants: &[Entrant], files: &[File]) -> Vec<f64> {
    let round = |entrant: &Entrant| clock::seconds(|| pass(&mut (entrant.new_parser)(), files));
    let mut best = Vec::from_iter(entrants.iter().map(round));
    for _ in 1..ROUNDS {
        for (entrant, best) in entrants.iter().zip(&mut best) {
            if *best < LONG_ROUND_SECONDS {
                *best = best.min(round(entrant));
            }
        }
    }
    best
}

fn sample(language: &Language, entrants: &[Entrant]) -> Result<Vec<File>> {
    let mut parsers = Vec::from_iter(entrants.iter().map(|entrant| (entrant.new_parser)()));
    let (mut files, mut bytes) = (Vec::new(), 0);
    for file in corpus::read((language.files)()?) {
        if file.text.len() <= LARGEST_FILE && parsers.iter_mut().all(|accepts| accepts(&file.text))
        {
            bytes += file.text.len();
            files.push(file);
        }
        if bytes >= SAMPLE_BYTES {
            break;
        }
    }
    if files.is_empty() {
        return Err(format!("no {} file is accepted by every parser", language.name).into());
    }
    Ok(files)
}

/// Not inlined, so that a profiler can be told to look only here.
#[inline(never)]
fn pass(accepts: &mut Accepts, files: &[File]) {
    for file in files {
        assert!(accepts(black_box(&file.text)), "{} is now refused", file.path.display());
    }
}

/// The mean seconds for a file that is the first of its process.
fn mean_as_first(language: &Language, entrant: &Entrant, files: &[File]) -> Result<f64> {
    let files = &files[..files.len().min(FIRST_FILES)];
    let mut total = 0.0;
    for file in files {
        let mut command = Command::new(std::env::current_exe()?);
        command.args([FIRST_FILE, language.name, entrant.name]).arg(&file.path);
        total += output(&mut command)?.trim().parse::<f64>()?;
    }
    Ok(total / files.len() as f64)
}

/// Prints the seconds that it takes to make a parser and parse one file.
pub fn first_file(language: &str, entrant: &str, path: &Path) -> Result {
    let entrants = entrants::all(Language::named(language).ok_or("no such language")?)?;
    let entrant = entrants.iter().find(|other| other.name == entrant).ok_or("no such entrant")?;
    let file = [File { path: path.to_owned(), text: std::fs::read_to_string(path)? }];
    println!("{}", clock::seconds(|| pass(&mut (entrant.new_parser)(), &file)));
    Ok(())
}

/// Runs nothing but our parser, for a profiler.
pub fn profile(languages: &[&Language]) -> Result {
    table::head("ll1gen alone", "MB/s", &["a new parser", "the same again", "and again"]);
    for language in languages {
        let ours = &entrants::all(language)?[..1];
        let files = sample(language, ours)?;
        let mut parser = (ours[0].new_parser)();
        let rate = |_| corpus::megabytes(&files) / clock::seconds(|| pass(&mut parser, &files));
        table::row(language.name, (0..3).map(rate).map(|rate| format!("{rate:.1}")));
    }
    Ok(())
}
