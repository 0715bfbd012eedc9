//! A program in which two entrants take turns on one input.

use std::hint::black_box;
use std::process::ExitCode;
use std::time::{Duration, Instant};

/// Parses, drops what it built, and says whether the text is valid.
pub type Run = fn(&str) -> bool;

const ROUNDS: usize = 30;

/// Prints the MB/s of each on the file that is the first argument. One named `pascal` is Pascal,
/// and any other is JSON.
pub fn main(json: [Run; 2], pascal: Option<[Run; 2]>) -> ExitCode {
    let path = std::path::PathBuf::from(std::env::args_os().nth(1).unwrap_or_default());
    let runs = if path.ends_with("pascal") { pascal } else { Some(json) };
    let (Some(runs), Ok(text)) = (runs, std::fs::read_to_string(&path)) else {
        eprintln!("error: {} is no input for this duel", path.display());
        return ExitCode::FAILURE;
    };
    let mut best = [Duration::MAX; 2];
    for _ in 0..ROUNDS {
        for (run, best) in runs.iter().zip(&mut best) {
            let start = Instant::now();
            assert!(run(black_box(&text)), "an entrant rejects the input");
            *best = start.elapsed().min(*best);
        }
    }
    let [ours, theirs] = best.map(|time| text.len() as f64 / 1e6 / time.as_secs_f64());
    println!("{ours} {theirs}");
    ExitCode::SUCCESS
}
