//! Which files of a whole corpus our parser refuses, with its default limits.

use std::fmt::Write;

use ll1gen_runtime::{ErrorKind, Recovery};
use test_support::{heap, table};

use crate::language::Language;
use crate::{Result, corpus, entrants, scratch};

pub fn run(languages: &[&Language]) -> Result {
    let columns = ["files", "MB", "too deep", "too costly", "syntax errors", "peak heap, MB"];
    table::head("The whole corpus, with one parser", "", &columns);
    let mut listing = String::new();
    for language in languages {
        let files = Vec::from_iter(corpus::read((language.files)()?));
        let mut parser = entrants::ours(language)?(Recovery::None);
        let mut refused = Vec::with_capacity(files.len());
        let peak = heap::peak(|| {
            refused
                .extend(files.iter().filter_map(|file| Some((file, parser.refusal(&file.text)?))));
        });
        refused.sort_by_key(|(file, _)| &file.path);
        for (file, refusal) in &refused {
            let line = file.text.lines().nth(refusal.line - 1).unwrap_or_default().trim();
            writeln!(listing, "{}:{}\n    {line:.200}", file.path.display(), refusal.message)?;
        }
        let count = |kind| refused.iter().filter(|(_, refusal)| refusal.kind == kind).count();
        let (too_deep, too_costly) = (count(ErrorKind::TooDeep), count(ErrorKind::TooCostly));
        let cells = [
            files.len().to_string(),
            format!("{:.1}", corpus::megabytes(&files)),
            too_deep.to_string(),
            too_costly.to_string(),
            (refused.len() - too_deep - too_costly).to_string(),
            format!("{:.1}", peak as f64 / 1e6),
        ];
        table::row(language.name, cells);
    }
    let path = scratch("refused.txt")?;
    std::fs::write(&path, listing)?;
    eprintln!("\nThe refused files are listed in {}.", path.display());
    Ok(())
}
