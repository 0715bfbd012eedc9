//! ll1gen beside its peers. See `docs/benchmarks.md` for the method.

mod build;
mod duel;
mod inputs;
mod json;
mod lines;
mod recovery;
mod size;
mod speed;
mod whole;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use inputs::Corpus;

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;
type Part = fn(&Corpus) -> Result;

const PARTS: &[(&str, Part)] = &[
    ("whole", whole::jobs),
    ("duel", duel::duels),
    ("walk", whole::walks),
    ("warm", speed::warm_trees),
    ("speed", speed::trees),
    ("validate", speed::validation),
    ("tiny", speed::tiny_inputs),
    ("lines", |_| lines::run()),
    ("heap", speed::heap),
    ("growth", speed::growth),
    ("build", build::clean_builds),
    ("size", size::programs),
    ("generate", build::generation),
    ("recovery", recovery::beside_peers),
    ("languages", recovery::languages),
    ("slips", |_| recovery::people::run()),
    ("noise", recovery::noise),
];

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<_>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(arguments: &[&str]) -> Result {
    let (folder, names) = match arguments {
        ["--cell", entrant, file] => return speed::cell(entrant, Path::new(file)),
        ["--pascal", folder, names @ ..] | [names @ .., "--pascal", folder] => {
            (PathBuf::from(folder), names)
        }
        names => (checkout().join("tests/programs/pascal"), names),
    };
    let known = Vec::from_iter(PARTS.iter().map(|&(name, _)| name));
    if !names.iter().all(|name| known.contains(name)) {
        return Err(format!("usage: race [--pascal FOLDER] [{}]...", known.join("|")).into());
    }
    let corpus = Corpus::read(&folder)?;
    let chosen = PARTS.iter().filter(|(name, _)| names.is_empty() || names.contains(name));
    chosen.into_iter().try_for_each(|(_, part)| part(&corpus))
}

fn checkout() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

/// A folder for inputs and builds, beside the executable.
fn scratch() -> Result<PathBuf> {
    let folder = std::env::current_exe()?.with_file_name("scratch");
    std::fs::create_dir_all(&folder)?;
    Ok(folder)
}
