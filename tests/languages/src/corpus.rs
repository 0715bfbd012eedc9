//! Where the real files come from.

use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use walkdir::WalkDir;

use crate::{Result, in_checkout, output, scratch};

pub struct File {
    pub path: PathBuf,
    pub text: String,
}

/// Reads files as they are asked for, and leaves out those that are not UTF-8.
pub fn read(paths: Vec<PathBuf>) -> impl Iterator<Item = File> {
    paths.into_iter().filter_map(|path| Some(File { text: fs::read_to_string(&path).ok()?, path }))
}

pub fn megabytes(files: &[File]) -> f64 {
    files.iter().map(|file| file.text.len()).sum::<usize>() as f64 / 1e6
}

/// The files with an extension in a folder of a Debian package.
pub fn installed(package: &str, folder: &str, extension: &str) -> Result<Vec<PathBuf>> {
    shuffled(from_package(package, folder)?, &[extension])
}

pub fn jdk() -> Result<Vec<PathBuf>> {
    let archive = from_package("openjdk-17-source", "/usr/lib/jvm/openjdk-17/src.zip")?;
    let folder = made_once("jdk", |folder| {
        output(Command::new("unzip").arg("-qo").arg(archive).arg("-d").arg(folder)).map(drop)
    })?;
    shuffled(&folder, &["java"])
}

/// The files with these extensions in every crate that Cargo has unpacked.
pub fn in_crates(extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let home = env::var_os("CARGO_HOME").map(PathBuf::from);
    let home = home.or_else(|| Some(env::home_dir()?.join(".cargo"))).ok_or("set CARGO_HOME")?;
    shuffled(&home.join("registry/src"), extensions)
}

/// The TOML files and lock files of those crates.
pub fn cargo_manifests() -> Result<Vec<PathBuf>> {
    let mut files = in_crates(&["toml", "orig", "lock"])?;
    let is_cargos = |path: &Path| path.ends_with("Cargo.toml.orig") || path.ends_with("Cargo.lock");
    files.retain(|path| is_cargos(path) || path.extension() == Some("toml".as_ref()));
    Ok(files)
}

/// Each statement of the schema of PROJ's database, as its authors wrote it, and the examples that
/// come with the grammar.
pub fn sql() -> Result<Vec<PathBuf>> {
    let database = from_package("proj-data", "/usr/share/proj/proj.db")?;
    let folder = made_once("sql", |folder| {
        let query =
            "SELECT writefile(name || '.sql', sql || ';') FROM sqlite_schema WHERE sql NOTNULL";
        let mut sqlite = Command::new("sqlite3");
        output(sqlite.current_dir(folder).arg("-readonly").arg(database).arg(query)).map(drop)
    })?;
    let examples = shuffled(&in_checkout("../shared/antlr/sql_sqlite"), &["input"])?;
    Ok([shuffled(&folder, &["sql"])?, examples].concat())
}

/// The sources of npm, and of the packages that it comes with.
pub fn npm() -> Result<Vec<PathBuf>> {
    let modules = output(Command::new("npm").args(["root", "--global"]))?;
    let folder = Path::new(modules.trim()).join("npm");
    shuffled(
        if folder.exists() { &folder } else { from_package("npm", "/usr/share/nodejs/npm")? },
        &["js"],
    )
}

/// The scripts that set up PostgreSQL's catalogue and its extensions, without the lines that are
/// commands of `psql`, which a server drops too.
pub fn postgresql() -> Result<Vec<PathBuf>> {
    let scripts = installed("postgresql-15", "/usr/share/postgresql/15", "sql")?;
    let folder = made_once("postgresql", |folder| {
        for File { path, text } in read(scripts) {
            let lines = text.split_inclusive('\n').filter(|line| !line.starts_with("\\echo"));
            fs::write(folder.join(path.file_name().ok_or("no file")?), String::from_iter(lines))?;
        }
        Ok(())
    })?;
    shuffled(&folder, &["sql"])
}

fn from_package<'a>(package: &str, path: &'a str) -> Result<&'a Path> {
    if !Path::new(path).exists() {
        return Err(format!("{path} is missing: install Debian's {package}").into());
    }
    Ok(Path::new(path))
}

/// A scratch folder that `fill` has filled, now or in an earlier run.
fn made_once(name: &str, fill: impl FnOnce(&Path) -> Result) -> Result<PathBuf> {
    let folder = scratch(name)?;
    if !folder.exists() {
        let unfinished = folder.with_extension("part");
        fs::create_dir_all(&unfinished)?;
        fill(&unfinished)?;
        fs::rename(unfinished, &folder)?;
    }
    Ok(folder)
}

fn shuffled(folder: &Path, extensions: &[&str]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for entry in WalkDir::new(folder) {
        let path = entry?.into_path();
        let extension = path.extension().and_then(|extension| extension.to_str());
        if extension.is_some_and(|extension| extensions.contains(&extension)) && path.is_file() {
            files.push(path);
        }
    }
    let hasher = BuildHasherDefault::<DefaultHasher>::default();
    files.sort_by_cached_key(|path| hasher.hash_one(path.strip_prefix(folder).ok()));
    Ok(files)
}
