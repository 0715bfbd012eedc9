//! What a parser costs to build.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::inputs::Corpus;
use crate::speed::fastest;
use crate::{Result, checkout, scratch, table};

/// Each entrant's package holds a JSON and a Pascal parser.
pub fn clean_builds(_: &Corpus) -> Result {
    let columns = ["clean debug build", "the crate alone", "in release", "generated lines"];
    table::head("Building a crate with a JSON and a Pascal parser", "CPU seconds", &columns);
    let target = scratch()?.join("build");
    for tool in ["ll1gen", "lelwel", "lalrpop", "pest"] {
        let package = format!("with-{tool}");
        let cargo = |arguments: &[&str]| cargo(arguments, &package, &target);
        let alone = |profile| {
            cargo(&["build", "--profile", profile])?;
            cargo(&["clean", "--profile", profile])?;
            cargo(&["build", "--profile", profile])
        };
        let seconds = [cargo(&["build"])?, alone("dev")?, alone("release")?];
        let lines = match generated_lines(&target.join("debug/build"), &package)? {
            0 => "a macro".to_owned(),
            lines => lines.to_string(),
        };
        let cells = seconds.map(|seconds| format!("{seconds:.1}"));
        table::row(tool, cells.into_iter().chain([lines]));
        fs::remove_dir_all(&target)?;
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
