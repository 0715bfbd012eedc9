//! Slips in the shares that people commit them, in files that Debian ships.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use test_support::slips::{self, Dialect, Original, Slip, Typist};
use test_support::table;

use crate::{Result, checkout, scratch};

const SLIPS: usize = 1_000;
/// In bytes. Smaller files have little to get wrong, and larger ones make the run long.
const SIZES: std::ops::RangeInclusive<usize> = 200..=40_000;
const MOST_FILES: usize = 300;

struct Corpus {
    language: &'static str,
    grammar: &'static str,
    extension: &'static str,
    packages: &'static [&'static str],
    dialect: Dialect,
}

const CORPORA: [Corpus; 4] = [
    Corpus {
        language: "JSON",
        grammar: "examples/json/json.ebnf",
        extension: "json",
        packages: &["npm", "iso-codes", "neovim-runtime", "golang-1.19-src"],
        dialect: slips::DATA,
    },
    Corpus {
        language: "Lua",
        grammar: "tests/published/lua.ebnf",
        extension: "lua",
        packages: &[
            "awesome",
            "lua-penlight",
            "luarocks",
            "minetest-data",
            "nmap-common",
            "prosody",
        ],
        dialect: slips::LUA,
    },
    Corpus {
        language: "Go",
        grammar: "tests/published/go.ebnf",
        extension: "go",
        packages: &["golang-1.19-src"],
        dialect: slips::GO,
    },
    Corpus {
        language: "Python",
        grammar: "tests/published/python.ebnf",
        extension: "py",
        packages: &["libpython3.11-stdlib"],
        dialect: slips::PYTHON,
    },
];

/// The kind of a slip, whether it was located, and whether it was undone.
type Verdict = (Slip, bool, bool);

pub fn run() -> Result {
    let verdicts = CORPORA.iter().map(judge).collect::<Result<Vec<_>>>()?;
    let languages = CORPORA.map(|corpus| corpus.language);
    table::head(
        "Slips in real files",
        "one error each, within a line / repair undoes it",
        &languages,
    );
    let row = |name: &str, counts: &dyn Fn(Slip) -> bool| {
        table::row(name, verdicts.iter().map(|verdicts| cell(verdicts, counts)));
    };
    row("all", &|_| true);
    let mut slips = Vec::from_iter(verdicts.iter().flatten().map(|verdict| verdict.0));
    slips.sort();
    slips.dedup();
    slips.into_iter().for_each(|slip| row(&format!("{slip:?}"), &|other| other == slip));
    Ok(())
}

fn cell(verdicts: &[Verdict], counts: &dyn Fn(Slip) -> bool) -> String {
    let chosen = Vec::from_iter(verdicts.iter().filter(|verdict| counts(verdict.0)));
    let share = |holds: fn(&Verdict) -> bool| {
        100.0 * chosen.iter().filter(|verdict| holds(verdict)).count() as f64 / chosen.len() as f64
    };
    match chosen.len() {
        0 => String::new(),
        _ => format!("{:.1}% / {:.1}%", share(|verdict| verdict.1), share(|verdict| verdict.2)),
    }
}

fn judge(corpus: &Corpus) -> Result<Vec<Verdict>> {
    let grammar = ll1gen::Grammar::from_file(checkout().join(corpus.grammar))?;
    let (parser, mut paths) = (grammar.parser(), Vec::new());
    for package in corpus.packages {
        find(&unpacked(package)?, corpus.extension, &mut paths)?;
    }
    paths.sort();
    let texts =
        paths.iter().step_by(paths.len().div_ceil(MOST_FILES).max(1)).flat_map(fs::read_to_string);
    let originals = texts
        .filter(|text| SIZES.contains(&text.len()))
        .filter_map(|text| Original::new(&parser, text));
    let originals = Vec::from_iter(originals.filter(|original| original.words().count() >= 30));
    if originals.is_empty() {
        return Err(format!("no valid {} file was found", corpus.language).into());
    }
    // The odds were tuned on another seed.
    let slips = Typist::new(&parser, &corpus.dialect, 2).slips(&originals, SLIPS);
    let verdict = |slipped: &slips::Slipped| {
        let (is_located, is_undone) = slipped.judge(&parser);
        (slipped.slip, is_located, is_undone)
    };
    Ok(slips.iter().map(verdict).collect())
}

/// The files of a Debian package, which is fetched once and is not installed.
fn unpacked(package: &str) -> Result<PathBuf> {
    let folder = scratch()?.join("debian").join(package);
    if !folder.join("usr").exists() {
        fs::create_dir_all(&folder)?;
        let script = format!("apt-get -qq download {package} && dpkg --extract ./*.deb .");
        if !Command::new("sh").args(["-c", &script]).current_dir(&folder).status()?.success() {
            return Err(format!("could not fetch Debian's package {package}").into());
        }
    }
    Ok(folder)
}

fn find(folder: &Path, extension: &str, paths: &mut Vec<PathBuf>) -> Result {
    for entry in fs::read_dir(folder)? {
        let (path, kind) = entry.and_then(|entry| Ok((entry.path(), entry.file_type()?)))?;
        if kind.is_dir() {
            find(&path, extension, paths)?;
        } else if kind.is_file() && path.extension().is_some_and(|found| found == extension) {
            paths.push(path);
        }
    }
    Ok(())
}
