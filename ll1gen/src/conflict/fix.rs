//! The advice that fits a conflict.

use super::ConflictKind;
use super::case::{Case, Places};
use super::lookahead::deciding_tokens;
use super::wording::{any_token, block};
use crate::analysis::{Fact, Position, RowId, Sets};
use crate::grammar::{Grammar, Symbol, TokenId, TokenSet};

/// A guard with more tokens than this is no longer good advice.
const MAX_GUARD_TOKENS: usize = 8;

pub(super) struct Adviser<'a> {
    pub grammar: &'a Grammar,
    pub sets: &'a Sets,
    pub places: &'a Places<'a>,
    pub case: &'a Case,
    pub is_ambiguous: bool,
    /// Whether the conflict is one of the grammar as written, which rewriting may remove.
    pub strict: bool,
}

impl Adviser<'_> {
    pub fn advice(&self) -> String {
        let advice = (self.precedence())
            .or_else(|| self.left_recursion())
            .or_else(|| self.contextual_keyword())
            .or_else(|| self.guard())
            .or_else(|| self.greedy())
            .unwrap_or_else(|| self.general());
        match self.strict && !self.is_ambiguous {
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

    /// Where one of the places comes back to its own rule without reading a token.
    pub fn recursive_corner(&self) -> Option<Position> {
        let token = self.case.conflict.token.filter(|_| self.case.conflict.prefix.is_empty())?;
        self.case.conflict.places.iter().find_map(|&place| {
            let start = Position { index: 0, ..self.places.taker(place, token)? };
            self.sets.leading(start).find(|&at| self.sets.is_left_recursive(at))
        })
    }

    fn precedence(&self) -> Option<String> {
        let heading = match self.grammar.precedence.is_empty() {
            true => "declare how tightly the operators bind, the loosest first; for example",
            false => "give these a place among the declared operators; a later line binds tighter",
        };
        (!self.case.declarations.is_empty()).then(|| block(heading, &self.case.declarations))
    }

    fn left_recursion(&self) -> Option<String> {
        let bnf = &self.sets.bnf;
        let corner = self.recursive_corner()?;
        let rank = self.sets.rank(corner.row);
        let cycle = bnf.row_ids().filter(|&row| self.sets.rank(row) == rank);
        let mut corners = cycle.flat_map(|row| self.sets.corners(row));
        match corners.find(|&at| at.index > 0 && self.sets.is_left_recursive(at)) {
            Some(hidden) => Some(self.hidden_recursion(hidden)),
            None => self
                .strict
                .then(|| "write the recursion as a loop: `a = a x | y` is `a = y { x }`".into()),
        }
    }

    fn hidden_recursion(&self, at: Position) -> String {
        let items = &self.sets.bnf.alternatives(self.grammar, at.row)[at.production].items;
        let before: Vec<_> =
            items.iter().take(at.index).map(|it| self.grammar.item_text(it)).collect();
        let rule = &self.grammar[self.sets.bnf[at.row].rule].name;
        format!(
            "`{}` can be empty, which hides left recursion in `{rule}`: no parser can tell how \
             many empty ones to read\nmake it read a token, or move it out of the recursion",
            before.join(" ")
        )
    }

    fn contextual_keyword(&self) -> Option<String> {
        self.rival_name()?;
        let word = self.grammar.token_text(self.case.conflict.token?);
        let guard = self.guard().unwrap_or_else(|| {
            format!("guard the keyword with the tokens that tell it from a name: `&( {word} … )`")
        });
        Some(format!("{guard}\nor reserve the word: take `{word}` out of `%contextual`"))
    }

    /// A guard that is certain to settle the choice without losing a sentence.
    fn guard(&self) -> Option<String> {
        let places = &self.case.conflict.places[..if self.case.is_take_or_end() { 1 } else { 2 }];
        let token = self.case.conflict.token.filter(|_| !self.is_ambiguous)?;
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
        let names: Vec<_> = self.case.tokens.iter().map(|&t| self.grammar.token_text(t)).collect();
        let line = format!("%greedy {} in {}", names.join(" "), self.grammar[rule].name);
        let tokens = any_token(self.grammar, &self.case.tokens);
        let advice = block(&format!("to take {tokens} here whenever it can be, add"), &[line]);
        let caveat = "\nthat refuses input in which it belongs to what follows; if there is such \
                      input,\nguard the choice with the tokens that tell them apart: `&( … )`";
        (!names.is_empty()).then(|| if self.is_ambiguous { advice } else { advice + caveat })
    }

    fn general(&self) -> String {
        let Some(token) = self.case.conflict.token else {
            return "let only one of the two match without reading a token".to_owned();
        };
        let token = self.grammar.token_text(token);
        if self.is_ambiguous {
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
