//! What a parser costs to build.

use std::fs;
use std::path::Path;
use std::process::Command;

use test_support::table;

use crate::inputs::Corpus;
use crate::speed::fastest;
use crate::{Result, checkout, scratch};

const ROUNDS: usize = 3;

/// The most that a clean debug build may take, as a share of LALRPOP's.
const BUDGET: f64 = 0.8;

/// Cargo compiles a path dependency incrementally, which costs more. These settings have ll1gen
/// compiled as it is from git or a registry, where the peers come from.
const AS_PUBLISHED: &[&str] = &[
    "--config=profile.dev.package.ll1gen.incremental=false",
    "--config=profile.dev.package.ll1gen-runtime.incremental=false",
];

/// A name, a package that holds a JSON and a Pascal parser, and options for Cargo.
const ENTRANTS: [(&str, &str, &[&str]); 5] = [
    ("ll1gen", "with-ll1gen", AS_PUBLISHED),
    ("ll1gen as a path dependency", "with-ll1gen", &[]),
    ("lelwel", "with-lelwel", &[]),
    ("LALRPOP", "with-lalrpop", &[]),
    ("pest", "with-pest", &[]),
];

pub fn clean_builds(_: &Corpus) -> Result {
    let columns = ["clean debug build", "the crate alone", "in release", "generated lines"];
    table::head("Building a crate with a JSON and a Pascal parser", "CPU seconds", &columns);
    let target = scratch()?.join("build");
    let mut clean = [f64::INFINITY; ENTRANTS.len()];
    for round in 1..=ROUNDS {
        for ((name, package, options), clean) in ENTRANTS.into_iter().zip(&mut clean) {
            if target.exists() {
                fs::remove_dir_all(&target)?;
            }
            let cargo =
                |arguments: &[&str]| cargo(&[arguments, options].concat(), package, &target);
            *clean = clean.min(cargo(&["build"])?);
            if round < ROUNDS {
                continue;
            }
            let alone = |profile| {
                cargo(&["build", "--profile", profile])?;
                cargo(&["clean", "--profile", profile])?;
                cargo(&["build", "--profile", profile])
            };
            let cells = [*clean, alone("dev")?, alone("release")?].map(|time| format!("{time:.1}"));
            let lines = match generated_lines(&target.join("debug/build"), package)? {
                0 => "a macro".to_owned(),
                lines => lines.to_string(),
            };
            table::row(name, cells.into_iter().chain([lines]));
        }
    }
    fs::remove_dir_all(&target)?;
    let [ours, as_path, _, lalrpop, _] = clean;
    let (ours, as_path) = (ours / lalrpop, as_path / lalrpop);
    println!("\nll1gen takes {ours:.2} of LALRPOP's time, and {as_path:.2} as a path dependency.");
    if ours.max(as_path) > BUDGET {
        return Err(format!("the budget for a clean build is {BUDGET} of LALRPOP's time").into());
    }
    Ok(())
}

/// Runs cargo on one package, and returns the CPU seconds that it took.
fn cargo(arguments: &[&str], package: &str, target: &Path) -> Result<f64> {
    let before = cpu_seconds_of_children()?;
    let mut command = Command::new(env!("CARGO"));
    command.args(arguments).args(["--quiet", "--package", package, "--target-dir"]).arg(target);
    if !command.current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success() {
        return Err(format!("cargo failed on {package}").into());
    }
    Ok(cpu_seconds_of_children()? - before)
}

fn cpu_seconds_of_children() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat").map_err(|_| "CPU time needs Linux")?;
    // After the command's name, `cutime` and `cstime` are the 14th and 15th fields, in 1/100 s.
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    fields.skip(13).take(2).map(|ticks| Ok(ticks.parse::<f64>()? / 100.0)).sum()
}

fn generated_lines(build: &Path, package: &str) -> Result<usize> {
    let mut lines = 0;
    for entry in fs::read_dir(build)? {
        let entry = entry?;
        let out = entry.path().join("out");
        if entry.file_name().to_string_lossy().starts_with(package) && out.is_dir() {
            let files = crate::inputs::read_all(&out, "rs")?;
            lines += files.iter().map(|(_, text)| text.lines().count()).sum::<usize>();
        }
    }
    Ok(lines)
}

pub fn generation(_: &Corpus) -> Result {
    table::head("Generating a parser, in release", "", &["ms", "generated lines"]);
    let has_shared = checkout().join("../shared").is_dir();
    for path in GRAMMARS.into_iter().chain(has_shared.then_some("tests/published/sparql.ebnf")) {
        let builder = ll1gen::Builder::new(checkout().join(path));
        let generate = || builder.load().map(|grammar| grammar.generate());
        let lines = generate()?.lines().count();
        let seconds = fastest(|| drop(generate()));
        table::row(path, [format!("{:.0}", seconds * 1e3), lines.to_string()]);
    }
    Ok(())
}

const GRAMMARS: [&str; 2] = ["examples/json/json.ebnf", "examples/grammars/iso-pascal.ebnf"];
