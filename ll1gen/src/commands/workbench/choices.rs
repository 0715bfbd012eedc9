//! `parse --choices`: how often and how far each choice with unbounded lookahead has looked in some
//! files, and where the input was ambiguous.
//!
//! A tie is a use of a choice at which both alternatives fit. To show its other tree, the file is
//! parsed again with that one use overruled.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use ll1gen_runtime::for_generator::{Look, Probe, swap_probe};
use ll1gen_runtime::{Dynamic, LineIndex, Parse, Parser, Position, Recovery};
use serde_json::{Value, json};

use super::ambiguity;
use super::grid::{Cell, Grid, Layout};
use crate::diagnostic::render::Renderer;
use crate::diagnostic::wording::counted;
use crate::flow::Way;
use crate::grammar::RuleId;
use crate::pipeline::Compiled;
use crate::source::Span;

/// Each tie takes another parse of its file. These limit the bytes that are parsed again for one
/// file, and the number of such parses.
const REPARSED_BYTES: usize = 1 << 23;
const FEWEST_REPARSES: usize = 16;
/// How many places with two readings the text shows for each choice.
const MOST_SHOWN: usize = 3;

/// A choice is known by the spans of its two alternatives, since several functions may make it.
type ChoiceId = [Span; 2];

/// Parses, and lists each use of a choice. The use with the index `overruled` takes its second
/// alternative.
pub(crate) fn probe<'p>(
    parser: &mut Parser<'p, Dynamic>,
    source: &'p str,
    overruled: Option<usize>,
) -> (Parse<'p, Dynamic>, Vec<Look>) {
    swap_probe(parser, Some(Probe { overruled, ..Probe::default() }));
    (parser.parse(source), swap_probe(parser, None).unwrap_or_default().looks)
}

/// The rule and the ways of each choice, by the index of its operation.
pub(crate) struct Choices(BTreeMap<u32, (RuleId, [Way; 2])>);

impl Choices {
    pub fn new(compiled: &Compiled) -> Choices {
        let functions = compiled.plan.functions.values();
        let choices = functions.flat_map(|function| {
            function.flow.choices().map(|it| (it.at, (function.purpose.rule, it.ways)))
        });
        Choices(choices.collect())
    }

    pub fn places(&self, look: &Look) -> ChoiceId {
        self.of(look).1.map(|way| way.span)
    }

    /// A choice behind several tests has a copy after each, and is known by the last.
    fn of(&self, look: &Look) -> (RuleId, [Way; 2]) {
        *self.0.range(look.choice..).next().expect("only a choice of the plan looks ahead").1
    }
}

/// What one choice has done.
struct Tally {
    rule: RuleId,
    ways: [Way; 2],
    uses: usize,
    tokens: usize,
    /// The tokens and the place of the longest look.
    farthest: (usize, String),
    ambiguities: Vec<Ambiguity>,
    /// The ties that were not parsed again, because of the limit.
    untried: usize,
}

struct Ambiguity {
    place: String,
    /// The tree that the parser gives, and the other one.
    trees: [String; 2],
}

pub(crate) struct Census<'c> {
    compiled: &'c Compiled,
    parser: Parser<'c, Dynamic>,
    choices: Choices,
    tallies: BTreeMap<ChoiceId, Tally>,
    files: usize,
}

impl<'c> Census<'c> {
    pub fn new(compiled: &'c Compiled, parser: Parser<'c, Dynamic>) -> Self {
        let (parser, choices) = (parser.recovery(Recovery::None), Choices::new(compiled));
        Census { compiled, parser, choices, tallies: BTreeMap::new(), files: 0 }
    }

    /// Counts a file, which must have no errors.
    pub fn add(&mut self, name: &str, source: &str) {
        let (mut parser, lines): (Parser<'_, Dynamic>, _) =
            (self.parser.clone(), LineIndex::new(source));
        let place = |look: &Look| {
            let Position { line, column, .. } = lines.position(look.from);
            format!("{name}:{line}:{column}")
        };
        let (parse, looks) = probe(&mut parser, source, None);
        self.files += 1;
        looks.iter().for_each(|look| self.count(look, place));
        let (mut found, affordable) = (BTreeSet::new(), REPARSED_BYTES / (source.len() + 1));
        for (tries, index) in self.ties(&looks).into_iter().enumerate() {
            let id = self.choices.places(&looks[index]);
            let tally = self.tallies.get_mut(&id).expect("it has been counted");
            if tries >= affordable.max(FEWEST_REPARSES) {
                tally.untried += 1;
                continue;
            }
            let (other, _) = probe(&mut parser, source, Some(index));
            if other.errors().is_empty()
                && let Some(pair) = ambiguity::difference([parse.root(), other.root()])
                && found.insert((id, looks[index].from))
            {
                let trees = ambiguity::shortened(pair);
                tally.ambiguities.push(Ambiguity { place: place(&looks[index]), trees });
            }
        }
    }

    fn count(&mut self, look: &Look, place: impl Fn(&Look) -> String) {
        let (rule, ways) = self.choices.of(look);
        let tally = self.tallies.entry(self.choices.places(look)).or_insert_with(|| Tally {
            rule,
            ways,
            uses: 0,
            tokens: 0,
            farthest: Default::default(),
            ambiguities: Vec::new(),
            untried: 0,
        });
        tally.uses += 1;
        tally.tokens += look.tokens;
        if look.tokens > tally.farthest.0 {
            tally.farthest = (look.tokens, place(look));
        }
    }

    /// The indices of the ties among `looks`: the first tie of each choice, then the second of
    /// each, and so on. So one busy choice does not use up the limit.
    fn ties(&self, looks: &[Look]) -> Vec<usize> {
        let mut turns = BTreeMap::new();
        let ties = looks.iter().enumerate().filter(|(_, look)| look.is_tie);
        let ranked = ties.map(|(index, look)| {
            (
                *turns
                    .entry(self.choices.places(look))
                    .and_modify(|turn| *turn += 1)
                    .or_insert(0usize),
                index,
            )
        });
        BTreeSet::from_iter(ranked).into_iter().map(|(_, index)| index).collect()
    }

    /// The tallies, beginning with the choice that looked at the most tokens.
    fn ranked(&self) -> Vec<&Tally> {
        let mut tallies: Vec<_> = self.tallies.values().collect();
        tallies.sort_by_key(|tally| std::cmp::Reverse(tally.tokens));
        tallies
    }

    fn way_text(&self, way: Way) -> String {
        way.symbol.map_or("ε".to_owned(), |symbol| self.compiled.grammar.symbol_text(symbol))
    }

    fn title(&self, tally: &Tally) -> String {
        let [first, second] = tally.ways.map(|way| self.way_text(way));
        format!("{}: {first} or {second}", self.compiled.grammar[tally.rule].name)
    }

    /// `grammar` knows the files of the grammar.
    pub fn write(
        &self,
        out: &mut dyn Write,
        layout: Layout,
        grammar: &Renderer<'_>,
    ) -> io::Result<()> {
        let (tallies, files) = (self.ranked(), counted(self.files, "file"));
        if tallies.is_empty() {
            return writeln!(out, "No choice had to look as far ahead as it takes, in {files}.");
        }
        let rows = tallies.iter().map(|tally| {
            let mean = format!("{:.1}", tally.tokens as f64 / tally.uses as f64);
            let (most, place) = &tally.farthest;
            let cells = [
                self.title(tally),
                grammar.place(tally.ways[0].span),
                tally.uses.to_string(),
                mean,
                most.to_string(),
                place.clone(),
                tally.ambiguities.len().to_string(),
            ];
            cells.map(Cell::plain).into()
        });
        let titles = ["Choice", "Place", "Uses", "Mean", "Most", "Farthest at", "Ambiguous"];
        Grid::titled(&titles, rows).write(out, layout)?;
        for tally in tallies {
            let title = self.title(tally);
            for Ambiguity { place, trees: [taken, other] } in
                tally.ambiguities.iter().take(MOST_SHOWN)
            {
                writeln!(out, "\n{place}: two readings fit, in {title}")?;
                writeln!(out, "  taken: {taken}\n  other: {other}")?;
            }
            if let Some(more @ 1..) = tally.ambiguities.len().checked_sub(MOST_SHOWN) {
                writeln!(
                    out,
                    "\n`--format json` lists {} of that choice.",
                    counted(more, "more place")
                )?;
            }
            if tally.untried > 0 {
                let uses = counted(tally.untried, "more use");
                writeln!(
                    out,
                    "\nTwo readings may fit at {uses} of {title}; a shorter file tells."
                )?;
            }
        }
        Ok(())
    }

    /// One object a line.
    pub fn write_json(&self, out: &mut dyn Write, grammar: &Renderer<'_>) -> io::Result<()> {
        self.ranked().into_iter().try_for_each(|tally| {
            let way = |way: Way| json!({ "begins": self.way_text(way), "place": grammar.place(way.span) });
            let ambiguity = |it: &Ambiguity| json!({ "place": it.place, "trees": it.trees });
            let object = json!({
                "rule": self.compiled.grammar[tally.rule].name,
                "ways": tally.ways.map(way),
                "uses": tally.uses,
                "tokens": tally.tokens,
                "farthest": { "tokens": tally.farthest.0, "place": tally.farthest.1 },
                "ambiguities": tally.ambiguities.iter().map(ambiguity).collect::<Value>(),
                "untried": tally.untried,
            });
            writeln!(out, "{object}")
        })
    }
}
