//! Tokens that are more than a plain regular language.
//!
//! The runtime's machine says what a lazy loop, recursion, a condition and `EOF` mean. Its states are
//! explored, and then take part in the automaton like the derivatives of any other token.

use std::collections::HashMap;

use super::alphabet::Alphabet;
use super::conditions::{Conditions, LookAroundTables, index_in};
use super::diagram::{Diagrams, Node};
use super::explore::{MOST_STARTS, explore};
use super::program::Compiler;
use super::terms::{Lowering, Term};
use super::{Enclosed, Refusal, check};
use crate::grammar::TokenKind;

/// Gives such `terms` their true regexes, and collects what the runtime must match for itself.
pub(super) fn enclose(
    terms: &mut [Term],
    lowering: &mut Lowering,
    alphabet: &Alphabet,
) -> Result<(Enclosed, Option<LookAroundTables>), Refusal> {
    let grammar = lowering.grammar;
    let conditions = &mut Conditions::new(grammar, alphabet);
    let (mut at_run_time, mut conditional) = (Vec::new(), Vec::new());
    for (index, term) in terms.iter_mut().enumerate() {
        let Some((pattern, is_plain)) = lowering.pattern_of(term.token) else { continue };
        let mut goes_deep = false;
        if !is_plain {
            let mut compiler = Compiler::new(lowering, conditions, alphabet);
            let entry =
                compiler.add(&pattern).ok_or_else(|| check::too_large(grammar, term.token))?;
            let program = compiler.program;
            if program.is_left_recursive() {
                return Err(check::left_recursive(grammar, term.token).into());
            }
            let explored = explore(&program, entry, conditions, &mut lowering.regexes, alphabet)
                .ok_or_else(|| check::too_large(grammar, term.token))?;
            (term.regex, goes_deep) =
                (lowering.regexes.union(&explored.starts), explored.goes_deep);
            if program.has_tests() {
                term.starts = explored.starts;
                conditional.push((index, explored.start));
            }
        }
        let is_delimited = matches!(grammar[term.token].kind, TokenKind::Delimited(_));
        if goes_deep && is_delimited {
            return Err(check::too_large(grammar, term.token).into());
        } else if goes_deep || is_delimited {
            at_run_time.push((term.token, pattern));
        }
    }

    let mut enclosed = Enclosed::default();
    let mut compiler = Compiler::new(lowering, conditions, alphabet);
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
    let Some(&(last, _)) = conditional.last() else { return Ok((enclosed, None)) };
    let start = share_starts(terms, &conditional, &mut conditions.diagrams);
    let tables = start.and_then(|start| conditions.tables(start));
    Ok((enclosed, Some(tables.ok_or_else(|| check::too_large(grammar, terms[last].token))?)))
}

/// Gives the terms a start for each way in which what precedes a token can bear on any of them, and
/// returns the diagram that tells which to take.
fn share_starts(
    terms: &mut [Term],
    own: &[(usize, Node)],
    diagrams: &mut Diagrams,
) -> Option<Node> {
    let mut combinations = Vec::new();
    let nodes = own.iter().map(|it| it.1).collect();
    let start = combine(nodes, diagrams, &mut combinations, &mut HashMap::new())?;
    for (place, &(term, _)) in own.iter().enumerate() {
        let starts = &mut terms[term].starts;
        let start = |outcomes: &Vec<Node>| match outcomes[place] {
            Node::Outcome(index) => starts[usize::from(index)],
            Node::Branch(_) => unreachable!("all that it asks has been answered"),
        };
        *starts = combinations.iter().map(start).collect();
    }
    Some(start)
}

/// The diagram that gives the index in `combinations` of the outcomes of all `nodes`.
fn combine(
    nodes: Vec<Node>,
    diagrams: &mut Diagrams,
    combinations: &mut Vec<Vec<Node>>,
    known: &mut HashMap<Vec<Node>, Node>,
) -> Option<Node> {
    if let Some(&node) = known.get(&nodes) {
        return Some(node);
    }
    let node = match diagrams.first_subject(&nodes) {
        Some((subject, count)) => {
            let mut answers = Vec::new();
            for value in 0..count {
                let rest = nodes.iter().map(|&node| diagrams.given(node, subject, value)).collect();
                answers.push(combine(rest, diagrams, combinations, known)?);
            }
            diagrams.branch(subject, answers)
        }
        None => Node::Outcome(index_in(combinations, nodes.clone()) as u16),
    };
    known.insert(nodes, node);
    (combinations.len() <= MOST_STARTS && !diagrams.exceeds(0)).then_some(node)
}
