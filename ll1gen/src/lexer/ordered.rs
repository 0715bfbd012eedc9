//! Tokens that are more than a plain regular language.
//!
//! The runtime's machine says what a lazy loop, recursion and `EOF` mean. Its states are explored
//! here, and then take part in the automaton like the derivatives of any other token.

use std::collections::HashMap;

use ll1gen_runtime::for_generator::{Machine, Prospect, Threads};

use super::alphabet::Alphabet;
use super::dfa::MAX_STATES;
use super::program::{Compiler, Program};
use super::regex::{Regex, Regexes};
use super::terms::{Lowering, Term};
use super::{Enclosed, Refusal, check};
use crate::grammar::TokenKind;

const MAX_WORK: usize = 2_000_000;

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
        let mut is_recursive = false;
        if !is_plain {
            let too_large = || check::too_large(grammar, term.token);
            let mut compiler = Compiler::new(lowering, alphabet);
            let entry = compiler.add(&pattern).ok_or_else(too_large)?;
            let program = compiler.program;
            if program.is_left_recursive() {
                return Err(check::left_recursive(grammar, term.token).into());
            }
            is_recursive = program.has_calls();
            term.regex =
                explore(&program, entry, &mut lowering.regexes, alphabet).ok_or_else(too_large)?;
        }
        if is_recursive || matches!(grammar[term.token].kind, TokenKind::Delimited(_)) {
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

/// The regex for the pattern at `entry`, unless it has too many states. It follows one level of
/// recursion, and leaves the next to the runtime.
fn explore(
    program: &Program,
    entry: u32,
    regexes: &mut Regexes,
    alphabet: &Alphabet,
) -> Option<Regex> {
    let mut machine = Machine::new(program.to_runtime());
    let deep = regexes.state(false, Some(Prospect::Deep));
    let (mut known, mut pending) = (HashMap::new(), Vec::new());
    let mut regex_of = |threads: Threads, machine: &mut Machine, regexes: &mut Regexes| {
        if let Some(&regex) = known.get(&threads) {
            return (regex, None);
        }
        let at_end = machine.matches_at_end(&threads).then_some(Prospect::MatchesAtEnd);
        let regex = regexes.state(threads.has_matched(), at_end);
        known.insert(threads.clone(), regex);
        (regex, Some((regex, threads)))
    };
    let (start, new) = regex_of(machine.start(entry), &mut machine, regexes);
    pending.extend(new);
    let letters = alphabet.representatives();
    for _ in 0..MAX_STATES {
        let Some((regex, threads)) = pending.pop() else { return Some(start) };
        let mut derivatives = Vec::new();
        for (class, &c) in (0..).zip(&letters) {
            let next = machine.step(&threads, c);
            if machine.goes_deep(&threads, c) {
                derivatives.push((class, deep));
            } else if next.has_matched() || next.can_go_on() {
                let (rest, new) = regex_of(next, &mut machine, regexes);
                derivatives.push((class, rest));
                pending.extend(new);
            }
        }
        regexes.set_derivatives(regex, derivatives);
        if machine.work > MAX_WORK {
            break;
        }
    }
    None
}
