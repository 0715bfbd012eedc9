//! How many errors are reported for a known number of mistakes, and how fast.

pub mod people;

use std::time::Instant;

use ll1gen_runtime::{Language, Parser, Recovery};
use test_support::mutate::{Kind, Mutant, Mutator, Program};
use test_support::{heap, table};
use with_ll1gen::{json as json_parser, pascal};

use crate::inputs::Corpus;
use crate::speed::fastest;
use crate::{Result, json};

const MUTANTS: usize = 1_000;
/// Larger programs are left out, to keep the run short.
const MOST_BYTES: usize = 40_000;

/// Gives the offset of each error.
type Entrant<'a> = &'a dyn Fn(&str) -> Vec<usize>;
type Spoiler = fn(&str) -> String;

/// The offsets of the errors that a parser reports for each of some mutants.
struct Outcome<'a> {
    mutants: &'a [Mutant],
    errors: Vec<Vec<usize>>,
    milliseconds: Vec<f64>,
}

impl<'a> Outcome<'a> {
    fn of(mutants: &'a [Mutant], parse: Entrant) -> Self {
        let timed = |mutant: &Mutant| {
            let start = Instant::now();
            (parse(&mutant.text), start.elapsed().as_secs_f64() * 1e3)
        };
        let (errors, mut milliseconds): (_, Vec<_>) = mutants.iter().map(timed).unzip();
        milliseconds.sort_by(f64::total_cmp);
        Outcome { mutants, errors, milliseconds }
    }

    /// Among the mutants that start with one of `kinds`.
    fn share(&self, kinds: &[Kind], holds: fn(&Mutant, &[usize]) -> bool) -> String {
        let runs = self.mutants.iter().zip(&self.errors);
        let runs = Vec::from_iter(runs.filter(|run| kinds.contains(&run.0.mistakes[0].kind)));
        let hits = runs.iter().filter(|(mutant, errors)| holds(mutant, errors)).count();
        format!("{:.1}%", 100.0 * hits as f64 / runs.len() as f64)
    }

    fn exact(&self, kinds: &[Kind]) -> String {
        self.share(kinds, |mutant, errors| errors.len() == mutant.mistakes.len())
    }

    fn mean(&self) -> f64 {
        self.errors.iter().map(Vec::len).sum::<usize>() as f64 / self.errors.len() as f64
    }

    fn counts(&self) -> String {
        format!("{:.2}, {}", self.mean(), self.errors.iter().map(Vec::len).max().unwrap_or(0))
    }

    fn times(&self) -> String {
        let at = |percent: usize| self.milliseconds[self.milliseconds.len() * percent / 100];
        format!("{:.2}, {:.2}", at(50), at(99))
    }
}

fn offsets<L: Language>(parser: &Parser<L>, recovery: Recovery, text: &str) -> Vec<usize> {
    let parse = parser.clone().recovery(recovery).parse(text);
    parse.errors().iter().map(|error| error.span().start).collect()
}

fn programs<L: Language>(parser: &Parser<L>, texts: &[String]) -> Vec<Program> {
    let small = texts.iter().filter(|text| text.len() <= MOST_BYTES);
    small.map(|text| Program::new(&parser.clone().parse(text))).collect()
}

pub fn beside_peers(corpus: &Corpus) -> Result {
    let parser = pascal::Parser::new();
    let programs = programs(&parser, &corpus.0);
    let mut mutator = Mutator::new(&programs, &with_lalrpop::pascal);
    let names = ["ll1gen `repair`", "ll1gen `panic`", "grmtools", "lelwel"];
    let entrants: [Entrant; 4] = [
        &|text| offsets(&parser, Recovery::Repair, text),
        &|text| offsets(&parser, Recovery::Panic, text),
        &with_grmtools::pascal,
        &with_lelwel::pascal,
    ];
    for (mistakes, title) in [(1, "One mistake in Pascal"), (3, "Three mistakes in Pascal")] {
        let mutants = mutator.mutants(MUTANTS, mistakes, &Kind::SMALL);
        let outcomes = entrants.map(|parse| Outcome::of(&mutants, parse));
        let row = |name: &str, cell: &dyn Fn(&Outcome) -> String| {
            table::row(name, outcomes.iter().map(cell));
        };
        table::head(title, &format!("{MUTANTS} mutants"), &names);
        row("one error for each mistake", &|outcome| outcome.exact(&Kind::SMALL));
        row("and each in its place", &|outcome| outcome.share(&Kind::SMALL, Mutant::is_located_by));
        for kind in Kind::SMALL.into_iter().filter(|_| mistakes == 1) {
            row(&format!("one error: {kind:?}").to_lowercase(), &|outcome| outcome.exact(&[kind]));
        }
        row("errors: mean, most", &|outcome| outcome.counts());
        row("ms for the whole file: median, 99th percentile", &|outcome| outcome.times());
    }
    Ok(())
}

pub fn languages(corpus: &Corpus) -> Result {
    let columns = ["one mistake", "three mistakes", "a line lost", "a line doubled"];
    table::head("Other languages and mistakes", "one error each (mean errors)", &columns);
    language("Pascal", &pascal::Parser::new(), &corpus.0);
    let indented = |name| -> Result<String> {
        let value: serde_json::Value = serde_json::from_str(&json::generate(name, 3_000))?;
        Ok(format!("{value:#}\n"))
    };
    language("JSON", &json_parser::Parser::new(), &[indented("tweets")?, indented("catalog")?]);
    cminus()
}

#[cfg(cminus)]
fn cminus() -> Result {
    mod generated {
        include!(concat!(env!("OUT_DIR"), "/cminus.rs"));
    }
    let files = crate::inputs::read_all(&crate::checkout().join("tests/programs/cminus"), "cm")?;
    let texts = Vec::from_iter(files.into_iter().map(|(_, text)| text));
    language("C-minus", &generated::Parser::new(), &texts);
    Ok(())
}

#[cfg(not(cminus))]
fn cminus() -> Result {
    eprintln!("skipped C-minus: there is no folder `shared` beside the checkout");
    Ok(())
}

/// The oracle is the parser itself, without recovery.
fn language<L: Language>(name: &str, parser: &Parser<L>, texts: &[String]) {
    let oracle = |text: &str| {
        let error = parser.clone().recovery(Recovery::None).validate(text).pop()?;
        Some(error.found_span().unwrap_or(error.span()).start)
    };
    let programs = programs(parser, texts);
    let mut mutator = Mutator::new(&programs, &oracle);
    let sets: [(usize, &[Kind]); 4] =
        [(1, &Kind::SMALL), (3, &Kind::SMALL), (1, &[Kind::LoseLine]), (1, &[Kind::DoubleLine])];
    let sets = sets.map(|(mistakes, kinds)| (mutator.mutants(MUTANTS, mistakes, kinds), kinds));
    for (mode, recovery) in [("repair", Recovery::Repair), ("panic", Recovery::Panic)] {
        let cell = |(mutants, kinds): &(Vec<Mutant>, &[Kind])| {
            let outcome = Outcome::of(mutants, &|text| offsets(parser, recovery, text));
            format!("{} ({:.2})", outcome.exact(kinds), outcome.mean())
        };
        table::row(&format!("{name}, `{mode}`"), sets.iter().map(cell));
    }
}

pub fn noise(corpus: &Corpus) -> Result {
    let sizes = [1_000_000, 10_000_000];
    table::head(
        "Pascal that is full of mistakes",
        "seconds, errors, heap per byte",
        &["1 MB", "10 MB"],
    );
    let spoilers: [(&str, Spoiler); 4] = [
        ("no `;` after a `)` at the end of a line", |text| text.replace(");\n", ")\n")),
        ("`=` for every `:=`", |text| text.replace(":=", "=")),
        ("shuffled words", |text| shuffled(text.split_inclusive([' ', '\n']).collect())),
        ("shuffled characters", |text| shuffled(text.split_inclusive(|_| true).collect())),
    ];
    for (name, spoil) in spoilers {
        let cell = |size| {
            let (text, mut errors) = (spoil(&corpus.joined(size)), 0);
            let seconds = fastest(|| errors = pascal::parse(&text).errors().len());
            let heap = heap::peak(|| drop(pascal::parse(&text))) / text.len();
            format!("{seconds:.2}, {errors}, {heap}")
        };
        table::row(name, sizes.map(cell));
    }
    Ok(())
}

/// The first few pieces stay, so that the parser gets into the program.
fn shuffled(mut pieces: Vec<&str>) -> String {
    const KEPT: usize = 40;
    let mut rng = json::Rng(1);
    for last in KEPT..pieces.len() {
        pieces.swap(last, KEPT + rng.below((last + 1 - KEPT) as u64) as usize);
    }
    pieces.concat()
}
