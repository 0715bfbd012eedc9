//! Time and heap for the same text, as ten inputs of 2 MB and as one of 20 MB.

use std::env;
use std::process::Command;

use ll1gen_runtime::Recovery;
use test_support::{heap, table};

use crate::language::{Joining, Language};
use crate::{Result, clock, corpus, entrants, output};

const PIECE_BYTES: usize = 2_000_000;
const PIECES: usize = 10;

/// Unless this is set, glibc hands small inputs the memory of those before, and only the large one
/// pays for new pages.
const FRESH_PAGES_FROM: &str = "MALLOC_MMAP_THRESHOLD_";

pub fn run(languages: &[&Language]) -> Result {
    if env::var_os(FRESH_PAGES_FROM).is_none() {
        let mut again = Command::new(env::current_exe()?);
        again.env(FRESH_PAGES_FROM, "131072").arg("growth");
        print!("{}", output(again.args(languages.iter().map(|language| language.name)))?);
        return Ok(());
    }
    let columns = ["MB/s at 2 MB", "at 20 MB", "heap per byte at 2 MB", "at 20 MB"];
    table::head("Growth", "", &columns);
    for language in languages {
        let pieces = pieces(language)?;
        let small = measure(language, &pieces)?;
        let large = measure(language, &[pieces.concat()])?;
        let cells = [small.rate, large.rate, small.heap_per_byte, large.heap_per_byte];
        table::row(language.name, cells.map(|cell| format!("{cell:.1}")));
    }
    Ok(())
}

/// Texts that are valid after the language's header, alone or together. A small corpus is repeated.
fn pieces(language: &Language) -> Result<Vec<String>> {
    let mut parser = entrants::ours(language)?(Recovery::None);
    let (mut bodies, mut bytes) = (Vec::new(), 0);
    for corpus::File { text, .. } in corpus::read((language.files)()?) {
        if text.len() > PIECE_BYTES / 10 || parser.refusal(&text).is_some() {
            continue;
        }
        let body = match language.joining {
            Joining::Between(before, after) => format!("{before}{text}{after}"),
            Joining::Bodies { rule, .. } => match parser.start_of(rule, &text) {
                Some(start) => format!("{}\n", &text[start..]),
                None => continue,
            },
        };
        bytes += body.len();
        bodies.push(body);
        if bytes >= PIECES * PIECE_BYTES {
            break;
        }
    }
    let mut bodies = bodies.iter().cycle();
    let mut pieces = vec![String::new(); PIECES];
    for piece in &mut pieces {
        while piece.len() < PIECE_BYTES {
            *piece += bodies.next().ok_or("no file can be joined")?;
        }
    }
    Ok(pieces)
}

struct Cost {
    rate: f64,
    heap_per_byte: f64,
}

/// Each input has a new parser, so that what a parser learns is paid for and counted.
fn measure(language: &Language, pieces: &[String]) -> Result<Cost> {
    let new_parser = entrants::ours(language)?;
    let (mut bytes, mut seconds, mut peaks) = (0, 0.0, 0);
    for piece in pieces {
        let input = match language.joining {
            Joining::Between(..) => piece.clone(),
            Joining::Bodies { header, .. } => format!("{header}{piece}"),
        };
        let mut refusal = None;
        let parse = || refusal = new_parser(Recovery::default()).refusal(&input);
        peaks += heap::peak(|| seconds += clock::seconds(parse));
        if let Some(refusal) = refusal {
            return Err(format!("joined {} is refused: {}", language.name, refusal.message).into());
        }
        bytes += input.len();
    }
    Ok(Cost { rate: bytes as f64 / 1e6 / seconds, heap_per_byte: peaks as f64 / bytes as f64 })
}
