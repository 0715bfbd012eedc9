//! The advice that fits a conflict.

use super::case::{Case, Cause, Places};
use super::lookahead::deciding_tokens;
use super::operators::Operators;
use super::tree::early_ends;
use super::wording::{any_token, block};
use super::{Conflict, ConflictKind};
use crate::analysis::{Element, Fact, RowId, Sets};
use crate::grammar::{Grammar, RuleId, Symbol, TokenId, TokenSet};
use crate::notation::in_our_notation;

/// A guard with more tokens than this is no longer good advice.
const MAX_GUARD_TOKENS: usize = 8;

const NEEDS_REWRITING: &str = "\nthat takes effect in plain `check`, without `--strict`";

pub(super) struct Adviser<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub places: &'a Places<'a>,
    pub case: &'a Case,
    /// Whether the conflict is one of the grammar as written, which rewriting may remove.
    pub strict: bool,
}

impl Adviser<'_> {
    pub fn advice(&self) -> String {
        if let Some(advice) = self.precedence().or_else(|| self.hidden_recursion()) {
            return advice;
        }
        let advice = (self.left_recursion())
            .or_else(|| self.contextual_keyword())
            .or_else(|| self.guard())
            .or_else(|| self.operator_as_delimiter())
            .or_else(|| self.greedy())
            .or_else(|| self.greedy_after_factoring())
            .unwrap_or_else(|| self.general());
        match self.strict && self.case.trees.is_none() {
            true => {
                format!("{advice}\nplain `check`, without `--strict`, may rewrite this for you")
            }
            false => advice,
        }
    }

    /// The name that one place takes the token for, while the other takes it for a keyword.
    pub fn rival_name(&self) -> Option<TokenId> {
        let token = self.case.conflict.token?;
        let taken = self.case.conflict.places.map(|place| {
            match self.places.descent(place, token).last()?.fact {
                Fact::BeginsWith(Symbol::Token(taken)) => Some(taken),
                _ => None,
            }
        });
        taken.into_iter().flatten().find(|&name| name != token && taken.contains(&Some(token)))
    }

    fn precedence(&self) -> Option<String> {
        let rule = match self.case.cause {
            Cause::Operators(rule) => rule,
            Cause::LeftRecursion(rule) if self.case.trees.is_some() => rule,
            _ => return None,
        };
        let missing = Operators::new(self.grammar, self.sets, rule).missing;
        let heading = match self.grammar.precedence.is_empty() {
            true => "declare how tightly the operators bind, the loosest first; for example",
            false => "add what is missing to the declared operators; a later line binds tighter",
        };
        let caveat = if self.strict { NEEDS_REWRITING } else { "" };
        (!missing.is_empty()).then(|| block(heading, &missing) + caveat)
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
        self.rival_name()?;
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

    /// For `e "between" e "and" e`, where `%greedy` would leave no `"and"` for the second place.
    fn operator_as_delimiter(&self) -> Option<String> {
        let Conflict { kind: ConflictKind::TakeOrEnd(rule), token: Some(token), places, .. } =
            self.case.conflict
        else {
            return None;
        };
        let at = self.places.taker(places[1], token).filter(|at| at.index > 1)?;
        let pair = &self.sets.bnf.production(at).elements[at.index - 1..=at.index];
        let is_operator = Operators::new(self.grammar, self.sets, rule).continuing.contains(token);
        let (name, word) = (&self.grammar[rule].name, self.grammar.token_text(token));
        (is_operator && pair == [Element::Row(rule.into()), Element::Token(token)]).then(|| {
            format!("any `{name}` can go on with `{word}`, so `%greedy` would leave none for the second place;\n\
                 in front of that, use a rule without this operator")
        })
    }

    fn greedy(&self) -> Option<String> {
        let ConflictKind::TakeOrEnd(rule) = self.case.conflict.kind else { return None };
        let advice = self.greedy_advice(rule, &self.case.tokens);
        let caveat = "\nthat refuses input in which it belongs to what follows; if there is such \
                      input,\nguard the choice with the tokens that tell them apart: `&( … )`";
        let caveat = if self.case.trees.is_some() { "" } else { caveat };
        self.case.conflict.token.map(|_| advice + caveat)
    }

    /// For two alternatives of which one is the beginning of the other.
    fn greedy_after_factoring(&self) -> Option<String> {
        let Conflict { rule, token, .. } = self.case.conflict;
        let ends = early_ends(self.sets, self.case.trees.as_ref().filter(|_| self.strict)?);
        let (_, next) = ends
            .iter()
            .filter_map(|end| end.greedy(self.sets))
            .find(|&(of, next)| of == rule && Some(next) != token)?;
        Some(self.greedy_advice(rule, &[next]) + NEEDS_REWRITING)
    }

    fn greedy_advice(&self, rule: RuleId, tokens: &[TokenId]) -> String {
        let names: Vec<_> = tokens.iter().map(|&token| self.grammar.token_text(token)).collect();
        let name = &self.grammar[rule].name;
        let heading = format!(
            "to let `{name}` take {} whenever it can, add",
            any_token(self.grammar, tokens)
        );
        block(&heading, &[format!("%greedy {} in {}", names.join(" "), in_our_notation(name))])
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
