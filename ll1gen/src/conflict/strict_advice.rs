//! The advice that fits a conflict of the grammar as written, which rewriting may remove.

use super::case::{Case, Cause, Places};
use super::operators::Operators;
use super::second_token::deciding_tokens;
use super::tree::early_ends;
use super::wording::{block, greedy_advice, precedence_advice};
use super::{Conflict, ConflictKind};
use crate::analysis::{RowId, Sets};
use crate::grammar::{Grammar, TokenId, TokenSet};

/// A guard with more tokens than this is no longer good advice.
const MAX_GUARD_TOKENS: usize = 8;

const NEEDS_REWRITING: &str = "\nthat takes effect in plain `check`, without `--strict`";

pub(super) struct StrictAdviser<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub places: &'a Places<'a>,
    pub case: &'a Case,
}

impl StrictAdviser<'_> {
    pub fn advice(&self) -> String {
        if let Some(advice) = self.precedence().or_else(|| self.hidden_recursion()) {
            return advice;
        }
        let advice = (self.left_recursion())
            .or_else(|| self.contextual_keyword())
            .or_else(|| self.guard())
            .or_else(|| self.greedy())
            .or_else(|| self.greedy_after_factoring())
            .unwrap_or_else(|| self.general());
        match self.case.trees.is_none() {
            true => {
                format!("{advice}\nplain `check`, without `--strict`, may rewrite this for you")
            }
            false => advice,
        }
    }

    fn precedence(&self) -> Option<String> {
        let rule = match self.case.cause {
            Cause::Operators(rule) => rule,
            Cause::LeftRecursion(rule) if self.case.trees.is_some() => rule,
            _ => return None,
        };
        let missing = Operators::new(self.grammar, self.sets, rule).missing;
        (!missing.is_empty()).then(|| precedence_advice(self.grammar, &missing) + NEEDS_REWRITING)
    }

    fn hidden_recursion(&self) -> Option<String> {
        let bnf = &self.sets.bnf;
        let rank = self.sets.rank(self.places.recursive_corners(&self.case.conflict).next()?.row);
        let cycle = bnf.row_ids().filter(|&row| self.sets.rank(row) == rank);
        let mut corners = cycle.flat_map(|row| self.sets.corners(row));
        let at = corners.find(|&at| at.index > 0 && self.sets.is_left_recursive(at))?;
        let items = bnf.alternatives(self.grammar, at.row)[at.production].items.iter();
        let before: Vec<_> =
            items.take(at.index).map(|item| self.grammar.item_text(item)).collect();
        Some(format!(
            "`{}` can be empty, which hides left recursion in `{}`;\n\
             make it read a token, or move it out of the recursion",
            before.join(" "),
            self.grammar[bnf[at.row].rule].name,
        ))
    }

    fn left_recursion(&self) -> Option<String> {
        let applies =
            matches!(self.case.cause, Cause::LeftRecursion(_)) && self.case.trees.is_none();
        applies.then(|| "write the recursion as a loop: `a = a x | y` is `a = y { x }`".to_owned())
    }

    fn contextual_keyword(&self) -> Option<String> {
        self.places.rival_name(&self.case.conflict)?;
        let word = self.grammar.token_text(self.case.conflict.token?);
        let guard = self.guard().unwrap_or_else(|| {
            format!("guard the keyword's alternative with the tokens that mark it: `&( {word} … )`")
        });
        Some(format!("{guard}\nor reserve the word: take `{word}` out of `%contextual`"))
    }

    /// A guard that is certain to settle the choice without losing a sentence.
    fn guard(&self) -> Option<String> {
        let places = &self.case.conflict.places[..if self.case.is_take_or_end() { 1 } else { 2 }];
        let token = self.case.conflict.token.filter(|_| self.case.trees.is_none())?;
        let choices = places.iter().filter_map(|&place| self.places.guardable(place, token));
        let guards = choices.filter_map(|choice| Some((self.guard_for(choice)?, choice)));
        let (guard, (row, production)) = guards.min_by_key(|(guard, _)| guard.len())?;
        let alternative = self.sets.bnf.alternatives(self.grammar, row).get(production)?;
        let line = format!("&( {guard} ) {}", self.grammar.alternative_text(alternative));
        Some(block("the token after it decides, so put a guard before the alternative", &[line]))
    }

    /// A guard must name every way in which its alternative can begin, contested or not.
    fn guard_for(&self, choice @ (row, production): (RowId, usize)) -> Option<String> {
        let body = &self.sets.bnf[row].productions[production];
        let (first, nullable) = self.sets.first_of_elements(&body.elements);
        if nullable || body.guard.is_some() || first.len() > MAX_GUARD_TOKENS {
            return None;
        }
        let cells = self.sets.cells(row);
        let mut sequences = Vec::new();
        for token in first.iter() {
            let mut sequence = self.grammar.token_text(token);
            if cells[&token].len() > 1 {
                let second = deciding_tokens(self.grammar, self.sets, choice, token)?;
                sequence = format!("{sequence} {}", self.one_of(&second)?);
            } else if !self.grammar[token].contextual_words.is_empty() {
                return None;
            }
            sequences.push(sequence);
        }
        Some(sequences.join(" | "))
    }

    fn one_of(&self, tokens: &TokenSet) -> Option<String> {
        let can_be_named = tokens.len() <= MAX_GUARD_TOKENS && !tokens.contains(TokenId::END);
        can_be_named.then(|| self.grammar.set_text(tokens))
    }

    fn greedy(&self) -> Option<String> {
        let ConflictKind::TakeOrEnd(rule) = self.case.conflict.kind else { return None };
        let advice = greedy_advice(self.grammar, rule, &self.case.tokens);
        let caveat = "\nthat refuses input in which it belongs to what follows; if there is such \
                      input,\nguard the choice with the tokens that tell them apart: `&( … )`";
        let caveat = if self.case.trees.is_some() { "" } else { caveat };
        self.case.conflict.token.map(|_| advice + caveat)
    }

    /// For two alternatives of which one is the beginning of the other.
    fn greedy_after_factoring(&self) -> Option<String> {
        let Conflict { rule, token, .. } = self.case.conflict;
        let ends = early_ends(self.sets, self.case.trees.as_ref()?);
        let (_, next) = ends
            .iter()
            .filter_map(|end| end.greedy(self.sets))
            .find(|&(of, next)| of == rule && Some(next) != token)?;
        Some(greedy_advice(self.grammar, rule, &[next]) + NEEDS_REWRITING)
    }

    fn general(&self) -> String {
        let Some(token) = self.case.conflict.token else {
            return "let only one of the two match without reading a token".to_owned();
        };
        let token = self.grammar.token_text(token);
        if self.case.trees.is_some() {
            return format!(
                "change one of the two so that they do not match the same input,\n\
                 or say which one wins with a guard before it: `&( {token} … )`"
            );
        }
        format!(
            "write what the two share only once, before the choice;\n\
             or, if a few tokens tell them apart, put a guard before one: `&( {token} … )`"
        )
    }
}
