//! With which tokens a whole sentence of a rule can go on to be a longer one.
//!
//! That cannot be decided in general, so these sets may be too large. A whole sentence has no open
//! bracket, so only a token outside all brackets can continue it: in
//! `call = NAME "(" NAME { "," NAME } ")"` that is `NAME` or `"("`. The token must also be able to
//! stand after one that ends a sentence. Here only `")"` does, so nothing continues a `call`.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use crate::analysis::graph::{Components, reachable};
use crate::analysis::{Element, Production, Sets};
use crate::grammar::{Grammar, RuleId, TokenId, TokenSet};

/// Each vector has an entry for every row.
pub(crate) struct Outermost {
    tokens: Vec<TokenSet>,
    /// The rows that it uses outside brackets.
    edges: Vec<Vec<usize>>,
    last: Vec<TokenSet>,
    /// For each place outside brackets, the tokens that can stand before it and after it.
    neighbours: Vec<Vec<(TokenSet, TokenSet)>>,
    continuing: Vec<OnceCell<TokenSet>>,
}

impl Outermost {
    pub(super) fn new(grammar: &Grammar, sets: &Sets) -> Outermost {
        let (closers, last, count) =
            (closers(grammar, sets), last_tokens(grammar, sets), sets.bnf.rows.len());
        let (mut tokens, mut edges) = (vec![TokenSet::default(); count], vec![Vec::new(); count]);
        let mut neighbours = vec![Vec::new(); count];
        for (row, Production { elements, .. }) in productions(sets) {
            let (mut awaited, mut before) = (Vec::new(), TokenSet::default());
            for (index, &element) in elements.iter().enumerate() {
                if awaited.is_empty() {
                    neighbours[row]
                        .push((before.clone(), sets.first_of_elements(&elements[index..]).0));
                    match element {
                        Element::Row(inner) => edges[row].push(inner.0),
                        Element::Token(token) => _ = tokens[row].add(&grammar.accepted_as(token)),
                    }
                }
                if !may_be_empty(sets, element) {
                    before = TokenSet::default();
                }
                match element {
                    Element::Row(inner) => _ = before.add(&last[inner.0]),
                    Element::Token(token) => {
                        before.add(&grammar.accepted_as(token));
                        if let Some(index) = awaited.iter().position(|&closer| closer == token) {
                            awaited.remove(index);
                        }
                        awaited.extend(closers.get(&token).copied());
                    }
                }
            }
        }
        Components::new(&edges).propagate(&edges, &mut tokens);
        Outermost { tokens, edges, last, neighbours, continuing: vec![OnceCell::new(); count] }
    }

    /// The tokens of the rule's sentences that stand outside all brackets.
    pub fn tokens(&self, rule: RuleId) -> &TokenSet {
        &self.tokens[rule.index()]
    }

    /// Those of them that can stand after a token that ends a sentence, or after an empty one.
    pub fn continuing(&self, sets: &Sets, rule: RuleId) -> &TokenSet {
        self.continuing[rule.index()].get_or_init(|| {
            let mut found =
                if sets.nullable(rule) { sets.first(rule).clone() } else { TokenSet::default() };
            let rows = self.neighbours.iter().zip(reachable(&self.edges, &[rule.index()]));
            for (before, after) in rows.filter(|(_, is_used)| *is_used).flat_map(|(pairs, _)| pairs)
            {
                if before.intersects(&self.last[rule.index()]) {
                    found.add(after);
                }
            }
            found
        })
    }
}

fn productions(sets: &Sets) -> impl Iterator<Item = (usize, &Production)> {
    let rows = sets.bnf.rows.iter().enumerate();
    rows.flat_map(|(row, it)| it.productions.iter().map(move |production| (row, production)))
}

fn may_be_empty(sets: &Sets, element: Element) -> bool {
    element == Element::Token(TokenId::END) || sets.all_nullable(&[element])
}

/// For each row, the tokens that its sentences can end with.
fn last_tokens(grammar: &Grammar, sets: &Sets) -> Vec<TokenSet> {
    let count = sets.bnf.rows.len();
    let (mut last, mut edges) = (vec![TokenSet::default(); count], vec![Vec::new(); count]);
    for (row, Production { elements, .. }) in productions(sets) {
        let from = elements.iter().rposition(|&it| !may_be_empty(sets, it)).unwrap_or(0);
        for &element in &elements[from..] {
            match element {
                Element::Row(inner) => edges[row].push(inner.0),
                Element::Token(token) => _ = last[row].add(&grammar.accepted_as(token)),
            }
        }
    }
    Components::new(&edges).propagate(&edges, &mut last);
    last
}

/// The opening brackets, each with its closer. Two tokens are a pair if they always stand in the same
/// sequences, in the same order.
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
