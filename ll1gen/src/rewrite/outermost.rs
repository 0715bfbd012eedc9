//! The tokens of a rule's sentences that stand outside all brackets. Only with one of those can a
//! whole sentence of the rule go on to be a longer one.

use std::collections::BTreeMap;

use crate::analysis::graph::Components;
use crate::analysis::{Element, Production, Sets};
use crate::grammar::{Grammar, TokenId, TokenSet};

/// For each row.
pub(super) fn outermost_tokens(grammar: &Grammar, sets: &Sets) -> Vec<TokenSet> {
    let closers = closers(grammar, sets);
    let rows = &sets.bnf.rows;
    let (mut tokens, mut edges) =
        (vec![TokenSet::default(); rows.len()], vec![Vec::new(); rows.len()]);
    for (row, body) in rows
        .iter()
        .enumerate()
        .flat_map(|(row, it)| it.productions.iter().map(move |body| (row, body)))
    {
        let mut awaited = Vec::new();
        for &element in &body.elements {
            match element {
                Element::Row(inner) if awaited.is_empty() => edges[row].push(inner.0),
                Element::Row(_) => {}
                Element::Token(token) => {
                    if awaited.is_empty() {
                        tokens[row].add(&grammar.accepted_as(token));
                    }
                    if let Some(index) = awaited.iter().position(|&closer| closer == token) {
                        awaited.remove(index);
                    }
                    awaited.extend(closers.get(&token).copied());
                }
            }
        }
    }
    Components::new(&edges).propagate(&edges, &mut tokens);
    tokens
}

/// Each token that another always closes within the same sequence, with that other.
fn closers(grammar: &Grammar, sets: &Sets) -> BTreeMap<TokenId, TokenId> {
    let rows = sets.bnf.row_ids().filter(|&row| sets.reachable(row));
    let bodies: Vec<&Production> = rows.flat_map(|row| &sets.bnf[row].productions).collect();
    let mut places: BTreeMap<TokenId, Vec<(usize, usize)>> = BTreeMap::new();
    for (number, body) in bodies.iter().enumerate() {
        for (index, token) in
            body.elements.iter().enumerate().filter_map(|(index, it)| Some((index, it.token()?)))
        {
            places.entry(token).or_default().push((number, index));
        }
    }
    // A contextual keyword also stands wherever its name does.
    for word in grammar.tokens.iter().flat_map(|token| &token.contextual_words) {
        places.remove(word);
    }
    let mut companions: BTreeMap<Vec<usize>, Vec<TokenId>> = BTreeMap::new();
    for (&token, places) in
        places.iter().filter(|(token, _)| grammar[**token].contextual_words.is_empty())
    {
        companions.entry(places.iter().map(|place| place.0).collect()).or_default().push(token);
    }
    let mut closers = BTreeMap::new();
    for mut tokens in companions.into_values() {
        tokens.sort_by_key(|token| &places[token]);
        let pairs = tokens.windows(2).filter(|pair| {
            places[&pair[0]].iter().zip(&places[&pair[1]]).all(|(open, close)| open < close)
        });
        closers.extend(pairs.map(|pair| (pair[0], pair[1])));
    }
    closers
}
