//! Finds the contexts that a grammar's inputs are likely to have, so that they can get code.

use alloc::collections::{BTreeSet, VecDeque};
use alloc::vec::Vec;

use crate::lex::context::{Contexts, Surveyed};
use crate::lex::lexer::Lexer;
use crate::lex::scanner::Scanner;
use crate::recogniser::{Recogniser, Sight};
use crate::tables::{Extensions, Tables};

/// How many tokens are tried in all.
const MOST_STEPS: usize = 100_000;

/// Those that the fewest tokens lead to come first. Any that is missed is lexed by the tables.
pub fn survey(tables: &Tables, extensions: Extensions<'_>, lexer: &Lexer<'_>) -> Vec<Surveyed> {
    let mut recogniser = Recogniser::new(tables, extensions);
    let mut scanner = Scanner::new(lexer, tables, Contexts::default());
    let mut pending: VecDeque<_> = tables.starts.iter().map(|&it| recogniser.start(it)).collect();
    let mut seen = BTreeSet::new();
    for _ in 0..MOST_STEPS / usize::from(tables.first_trivia) {
        let Some(scout) = pending.pop_front() else { break };
        let context = recogniser.context(&mut scanner, scout);
        for kind in 0..tables.first_trivia {
            let Some(next) = recogniser.take(scout, Sight::of(kind)) else { continue };
            if seen.insert((context, kind, recogniser.outlook(next))) {
                pending.push_back(next);
            }
        }
    }
    scanner.into_contexts().surveyed(lexer.modes[0].lexicon, tables)
}
