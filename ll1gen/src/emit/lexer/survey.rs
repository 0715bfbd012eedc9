//! Finds the contexts that the inputs of a `%contextual` grammar are likely to have.

use std::collections::{HashSet, VecDeque};

use ll1gen_runtime::for_generator::{ContextTable, Lookahead, Recogniser};
use ll1gen_runtime::v2 as rt;

use crate::plan::Plan;

/// How many tokens are tried in all.
const MOST_STEPS: usize = 100_000;

/// Searches the recogniser breadth first, so the contexts that the fewest tokens lead to come
/// first. A context that is missed gets no code, and is lexed by the tables.
pub(super) fn likely_contexts(plan: &Plan, lexer: &rt::Lexer<'_>) -> Vec<ContextTable> {
    let tables = &plan.tables;
    Recogniser::new(tables, plan.extensions()).with_scanner(lexer, |recogniser, scanner| {
        let mut pending = VecDeque::from_iter(tables.starts.iter().map(|&it| recogniser.start(it)));
        let mut seen = HashSet::new();
        for _ in 0..MOST_STEPS / usize::from(tables.first_trivia) {
            let Some(config) = pending.pop_front() else { break };
            let context = recogniser.context(scanner, config);
            for kind in 0..tables.first_trivia {
                let Some(next) = recogniser.take(config, Lookahead::of(kind)) else { continue };
                if seen.insert((context, kind, recogniser.next_set(next))) {
                    pending.push_back(next);
                }
            }
        }
        scanner.context_tables()
    })
}
