//! The parts of a grammar that no test reached.

use std::collections::{BTreeSet, HashSet};

use ll1gen_runtime::{Dynamic, Parser};

use crate::analysis::{Position, RowId, Sets};
use crate::commands::workbench::derivation::predictions;
use crate::grammar::{Grammar, Repetition, RuleId};
use crate::pipeline::Compiled;
use crate::source::Span;

pub(crate) struct Coverage<'c> {
    grammar: &'c Grammar,
    sets: &'c Sets,
    parser: Parser<'c, Dynamic>,
    taken: HashSet<Way>,
}

/// A production, by its rule, the place of its group, and its number. The two rows of `a+` have the
/// same ways.
type Way = (RuleId, Option<Position>, usize);

impl<'c> Coverage<'c> {
    /// Every rule of `compiled` makes a node, and `parser` is its parser.
    pub fn new(compiled: &'c Compiled, parser: Parser<'c, Dynamic>) -> Self {
        Coverage { grammar: &compiled.grammar, sets: &compiled.sets, parser, taken: HashSet::new() }
    }

    /// Of an input with errors only the error productions count, as the rest may be made by repair.
    pub fn add(&mut self, input: &str) {
        let (parse, bnf) = (self.parser.parse(input), &self.sets.bnf);
        for (row, production) in predictions(self.sets, parse.root()) {
            let mut places =
                bnf.path(row).into_iter().chain([Position { row, production, index: 0 }]);
            if parse.errors().is_empty() || places.any(|at| bnf.production(at).is_mistake) {
                self.taken.insert(self.way(row, production));
            }
        }
    }

    /// Each part that was not reached, in the order of the text, but none that lies within another.
    pub fn unreached(&self) -> BTreeSet<(Span, String)> {
        let (grammar, bnf) = (self.grammar, &self.sets.bnf);
        let is_taken = |row, production| self.taken.contains(&self.way(row, production));
        let mut parts = BTreeSet::new();
        for id in bnf.row_ids().filter(|&id| self.sets.reachable(id)) {
            let (row, name) = (&bnf[id], &grammar[bnf[id].rule].name);
            // A rule that only conditions look for is in no tree.
            let is_used = !row.uses.is_empty() || grammar.starts.contains(&row.rule);
            match row.parent {
                _ if !is_used || row.condition().is_some() => continue,
                Some(parent) if !is_taken(parent.row, parent.production) => continue,
                None if !(0..row.productions.len()).any(|it| is_taken(id, it)) => {
                    parts.insert((row.span, format!("the rule `{name}`")));
                    continue;
                }
                _ => {}
            }
            let alternatives = bnf.alternatives(grammar, id);
            for (index, (production, alternative)) in
                row.written().iter().zip(alternatives).enumerate()
            {
                if production.is_dead || is_taken(id, index) {
                    continue;
                }
                let (span, kind, text) = match (bnf.item(grammar, id), row.repetition) {
                    (Some(item), repetition) if alternatives.len() == 1 => {
                        let kind =
                            if repetition == Repetition::Optional { "option" } else { "loop" };
                        (item.span, kind, grammar.item_text(item))
                    }
                    _ => (production.span, "alternative", grammar.alternative_text(alternative)),
                };
                parts.insert((span, format!("the {kind} `{text}` of `{name}`")));
            }
        }
        parts
    }

    fn way(&self, row: RowId, production: usize) -> Way {
        (self.sets.bnf[row].rule, self.sets.bnf[row].parent, production)
    }
}
