//! Real languages on real files, beside the parsers that people use for them. See docs/languages.md.

mod build;
mod census;
mod clock;
mod corpus;
mod entrants;
mod growth;
mod language;
mod speed;

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use language::{LANGUAGES, Language};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

type Part = fn(&[&Language]) -> Result;

const USUAL_PARTS: [(&str, Part); 3] =
    [("speed", speed::race), ("growth", growth::run), ("corpus", census::run)];
const OTHER_PARTS: [(&str, Part); 2] = [("build", |_| build::run()), ("profile", speed::profile)];

fn main() -> ExitCode {
    let arguments = Vec::from_iter(std::env::args().skip(1));
    let outcome = match &arguments[..] {
        [flag, language, entrant, file] if flag == speed::FIRST_FILE => {
            speed::first_file(language, entrant, Path::new(file))
        }
        words => run(words),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}

fn run(words: &[String]) -> Result {
    let (mut parts, mut languages) = (Vec::new(), Vec::new());
    let all_parts = || USUAL_PARTS.iter().chain(&OTHER_PARTS);
    for word in words {
        if let Some((_, part)) = all_parts().find(|(name, _)| name == word) {
            parts.push(*part);
        } else if let Some(language) = Language::named(word) {
            languages.push(language);
        } else {
            let names = all_parts().map(|(name, _)| *name).chain(LANGUAGES.iter().map(|l| l.name));
            let names = Vec::from_iter(names).join(", ");
            return Err(format!("`{word}` is no part and no language: choose from {names}").into());
        }
    }
    if parts.is_empty() {
        parts.extend(USUAL_PARTS.map(|(_, part)| part));
    }
    if languages.is_empty() {
        languages.extend(LANGUAGES.iter().filter(|language| entrants::ours(language).is_ok()));
    }
    parts.iter().try_for_each(|part| part(&languages))
}

fn in_checkout(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..").join(path)
}

/// A place for files that are made on the way, and kept for the next run.
fn scratch(name: &str) -> Result<PathBuf> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/scratch");
    std::fs::create_dir_all(&folder)?;
    Ok(folder.join(name))
}

/// Runs a command to its end, and returns what it printed.
fn output(command: &mut std::process::Command) -> Result<String> {
    let program = command.get_program().display().to_string();
    let output = command.output().map_err(|cause| format!("cannot run {program}: {cause}"))?;
    if !output.status.success() {
        return Err(format!("{program} failed: {}", String::from_utf8_lossy(&output.stderr)).into());
    }
    Ok(String::from_utf8(output.stdout)?)
}
