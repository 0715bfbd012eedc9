//! Tokens that are more than a plain regular language.
//!
//! The runtime's machine says what a lazy loop, recursion and `EOF` mean. Its states are explored
//! here, and then take part in the automaton like the derivatives of any other token.

use std::collections::{HashMap, VecDeque};

use ll1gen_runtime::for_generator::{Machine, Prospect, Threads};

use super::alphabet::Alphabet;
use super::program::{Compiler, Program};
use super::regex::{Regex, Regexes};
use super::terms::{Lowering, Term};
use super::{Enclosed, Refusal, check};
use crate::grammar::TokenKind;

/// How far one token is explored. A token that nests has no last state to reach.
const MOST_STATES: usize = 1000;
const MOST_NESTING_STATES: usize = 100;
const MOST_WORK: usize = 1_000_000;

/// Gives such `terms` their true regexes, and collects what the runtime must match for itself.
pub(super) fn enclose(
    terms: &mut [Term],
    lowering: &mut Lowering,
    alphabet: &Alphabet,
) -> Result<Enclosed, Refusal> {
    let grammar = lowering.grammar;
    let mut at_run_time = Vec::new();
    for term in terms.iter_mut() {
        let Some((pattern, is_plain)) = lowering.pattern_of(term.token) else { continue };
        let mut goes_deep = false;
        if !is_plain {
            let mut compiler = Compiler::new(lowering, alphabet);
            let entry =
                compiler.add(&pattern).ok_or_else(|| check::too_large(grammar, term.token))?;
            let program = compiler.program;
            if program.is_left_recursive() {
                return Err(check::left_recursive(grammar, term.token).into());
            }
            (term.regex, goes_deep) = explore(&program, entry, &mut lowering.regexes, alphabet);
        }
        let is_delimited = matches!(grammar[term.token].kind, TokenKind::Delimited(_));
        if goes_deep && is_delimited {
            return Err(check::too_large(grammar, term.token).into());
        } else if goes_deep || is_delimited {
            at_run_time.push((term.token, pattern));
        }
    }

    let mut enclosed = Enclosed::default();
    let mut compiler = Compiler::new(lowering, alphabet);
    for (token, pattern) in at_run_time {
        let entry = compiler.add(&pattern).ok_or_else(|| check::too_large(grammar, token))?;
        match &grammar[token].kind {
            TokenKind::Delimited(delimiters) => {
                enclosed.delimited.push((token, entry, delimiters.closer.clone()));
            }
            _ => enclosed.recursive.push((token, entry)),
        }
    }
    enclosed.program = compiler.program;
    for token in grammar.token_ids() {
        if let TokenKind::Nested { open, close } = &grammar[token].kind {
            enclosed.nested.push((token, open.clone(), close.clone()));
        }
    }
    if !enclosed.recursive.is_empty() {
        enclosed.ranks = vec![0; grammar.tokens.len()];
        for (rank, term) in terms.iter().enumerate() {
            enclosed.ranks[term.token.index()] = rank as u16;
        }
    }
    Ok(enclosed)
}

/// The regex for the pattern at `entry`, and whether it leaves some texts to the runtime: those that
/// go beyond one level of recursion, or beyond the states that are nearest to the start.
fn explore(
    program: &Program,
    entry: u32,
    regexes: &mut Regexes,
    alphabet: &Alphabet,
) -> (Regex, bool) {
    let most_states = if program.has_calls() { MOST_NESTING_STATES } else { MOST_STATES };
    let mut machine = Machine::new(program.to_runtime());
    let new_state = |threads: &Threads, machine: &mut Machine, regexes: &mut Regexes| {
        let at_end = machine.matches_at_end(threads).then_some(Prospect::MatchesAtEnd);
        regexes.state(threads.has_matched(), at_end)
    };
    let (deep, mut goes_deep) = (regexes.state(false, Some(Prospect::Deep)), false);
    let first = machine.start(entry);
    let start = new_state(&first, &mut machine, regexes);
    let mut known = HashMap::from([(first.clone(), start)]);
    let mut pending = VecDeque::from([first]);
    let letters = alphabet.representatives();
    while let Some(threads) = pending.pop_front() {
        let mut derivatives = Vec::new();
        for (class, &c) in (0..).zip(&letters) {
            let next = machine.step(&threads, c);
            let rest = match known.get(&next) {
                _ if machine.goes_deep(&threads, c) => deep,
                _ if !next.has_matched() && !next.can_go_on() => continue,
                Some(&known) => known,
                None if known.len() == most_states || machine.work > MOST_WORK => deep,
                None => {
                    let state = new_state(&next, &mut machine, regexes);
                    known.insert(next.clone(), state);
                    pending.push_back(next);
                    state
                }
            };
            goes_deep |= rest == deep;
            derivatives.push((class, rest));
        }
        regexes.set_derivatives(known[&threads], derivatives);
    }
    (start, goes_deep)
}
