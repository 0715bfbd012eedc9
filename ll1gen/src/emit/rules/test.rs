//! The conditions of `if` and `while`, and the patterns and guards of `match`.

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use super::FunctionWriter;
use super::control::Fork;
use crate::flow::{Arm, Condition};
use crate::grammar::{self, Sought, Spelling, TokenId, TokenSet};
use crate::layout::Statement;

/// A larger First set is tested by its name, and not spelt out as a pattern.
pub(super) const MOST_IN_PATTERN: usize = 8;

impl<'a> FunctionWriter<'a, '_> {
    /// The one token of a fork with one branch and the rest of its block, if that begins by taking it.
    pub(super) fn eaten(&self, fork: &Fork<'a>) -> Option<(TokenId, &'a [Statement])> {
        let ([arm], [Statement::Do(step), rest @ ..]) = (&fork.switch.arms[..], fork.branches[0].1)
        else {
            return None;
        };
        let token = arm.tokens.as_ref()?.single()?;
        (arm.conditions.is_empty() && self.body.is_bump(*step)).then_some((token, rest))
    }

    /// Whether the one branch of `fork` is taken, and what is left of its block if the test takes the token.
    pub(super) fn test(&mut self, fork: &Fork<'a>) -> (TokenStream, &'a [Statement]) {
        let (resync, (arms, block)) = (fork.resync, (&fork.branches[0].0[..], fork.branches[0].1));
        let decision = fork.needs_tables().then(|| self.takes_branch(fork));
        let tokens = arms
            .iter()
            .flat_map(|arm| &arm.tokens)
            .fold(TokenSet::default(), |all, own| all.union(own));
        let sync = resync.map(|wanted| self.sync_with(&wanted.difference(&tokens)));
        if let Some((token, rest)) = self.eaten(fork) {
            let token = self.token(token);
            return (
                sync.map_or(quote!(p.eat(#token)), |sync| quote!(p.eat_more(#token, #sync))),
                rest,
            );
        }
        let Some(sync) = sync else {
            return (decision.unwrap_or_else(|| self.any_fits(arms)), block);
        };
        let set = self.set(&tokens);
        let further = match arms {
            _ if decision.is_some() => Vec::from_iter(decision),
            [arm] => self.conditions(arm),
            [earlier @ .., last] if earlier.iter().all(|arm| arm.conditions.is_empty()) => {
                let (sure, conditions) = (self.any_fits(earlier), self.conditions(last));
                vec![quote!((#sure || #(#conditions)&&*))]
            }
            _ => vec![self.any_fits(arms)].into_iter().map(|any| quote!((#any))).collect(),
        };
        (quote!(p.more(#set, #sync) #(&& #further)*), block)
    }

    /// What stands before the `=>`.
    pub(super) fn pattern(&mut self, arms: &[&Arm]) -> TokenStream {
        let is_spelt = |tokens: &&TokenSet| {
            tokens.len() <= MOST_IN_PATTERN
                || !self.constants.is_first(tokens) && arms[0].conditions.is_empty()
        };
        let ([arm], Some(tokens)) = (arms, arms[0].tokens.as_ref().filter(is_spelt)) else {
            let guard = self.any_fits(arms);
            return quote!(_ if #guard);
        };
        let tokens: Vec<_> = tokens.iter().map(|token| self.token(token)).collect();
        let guards = self.conditions(arm);
        let guard = (!guards.is_empty()).then(|| quote!(if #(#guards)&&*));
        quote!(#(#tokens)|* #guard)
    }

    fn any_fits(&mut self, arms: &[&Arm]) -> TokenStream {
        let mut clauses = Vec::new();
        for arm in arms {
            let at = arm.tokens.as_ref().map(|tokens| self.is_at(tokens));
            let tests = at.into_iter().chain(self.conditions(arm));
            clauses.push(quote!(#(#tests)&&*));
        }
        quote!(#(#clauses)||*)
    }

    fn is_at(&mut self, tokens: &TokenSet) -> TokenStream {
        if let Some(token) = tokens.single().map(|token| self.token(token)) {
            return quote!(p.at(#token));
        }
        let set = self.set(tokens);
        quote!(p.at_any(#set))
    }

    fn conditions(&mut self, arm: &Arm) -> Vec<TokenStream> {
        arm.conditions.iter().map(|condition| self.condition(condition)).collect()
    }

    fn condition(&mut self, condition: &Condition) -> TokenStream {
        let sequences = match condition {
            Condition::LevelAtMost(0) => return quote!(level == 0),
            Condition::LevelAtMost(level) => return compare_level(quote!(<=), *level),
            Condition::LevelIs(level) => return compare_level(quote!(==), *level),
            Condition::Holds(condition) => return self.formula(condition, true),
            Condition::Chosen(choice) => return self.chooses(choice),
            Condition::Ahead(sequences) => sequences,
        };
        let mut all = Vec::new();
        for sequence in sequences {
            let tests =
                (1..).zip(sequence).map(|(ahead, tokens)| self.is_ahead(ahead, tokens, true));
            all.push(quote!(#(#tests)&&*));
        }
        if sequences.len() == 1 { quote!(#(#all)*) } else { quote!((#(#all)||*)) }
    }

    fn is_ahead(&mut self, ahead: usize, tokens: &TokenSet, value: bool) -> TokenStream {
        let ahead = Literal::usize_unsuffixed(ahead);
        if let Some(token) = tokens.single().map(|token| self.token(token)) {
            return if value {
                quote!(p.nth(#ahead) == #token)
            } else {
                quote!(p.nth(#ahead) != #token)
            };
        }
        let set = self.constants.set(tokens, &[format!("ahead in {}", self.name)]);
        let not = (!value).then(|| quote!(!));
        quote!(#not p.nth_in(#ahead, #set))
    }

    /// The test that a condition has this value. Negations stand at the facts.
    pub(super) fn formula(&mut self, condition: &grammar::Condition, value: bool) -> TokenStream {
        use grammar::Condition::{Adjacent, All, Any, At, NewLine, Not};
        let not = (!value).then(|| quote!(!));
        let test = match condition {
            Not(inner) => return self.formula(inner, !value),
            All(parts) | Any(parts) => {
                return self.joined(parts, matches!(condition, All(_)) == value, value);
            }
            NewLine if value => return quote!(p.at_new_line()),
            NewLine => return quote!(p.at_same_line()),
            Adjacent => quote!(p.touches()),
            At(offset, Sought { text: Some(Spelling { text, .. }), .. }) => match offset {
                ..0 => quote!(p.after_text(#text)),
                0 => quote!(p.at_text(#text)),
                _ => {
                    let ahead = Literal::i8_unsuffixed(*offset);
                    quote!(p.nth_text(#ahead, #text))
                }
            },
            At(..0, Sought { tokens, .. }) => {
                match tokens.single().map(|token| self.token(token)) {
                    Some(token) => quote!(p.after(#token)),
                    None => {
                        let set = self.constants.set(tokens, &[format!("last in {}", self.name)]);
                        quote!(p.after_any(#set))
                    }
                }
            }
            At(0, Sought { tokens, .. }) => self.is_at(tokens),
            At(ahead, Sought { tokens, .. }) => {
                return self.is_ahead(*ahead as usize, tokens, value);
            }
        };
        quote!(#not #test)
    }

    fn joined(
        &mut self,
        parts: &[grammar::Condition],
        needs_all: bool,
        value: bool,
    ) -> TokenStream {
        let operand = |part: &grammar::Condition| {
            let test = self.formula(part, value);
            if needs_all && is_disjunction(part, value) { quote!((#test)) } else { test }
        };
        match Vec::from_iter(parts.iter().map(operand)) {
            tests if tests.is_empty() => quote!(#needs_all),
            tests if needs_all => quote!(#(#tests)&&*),
            tests => quote!(#(#tests)||*),
        }
    }
}

/// Whether the test that a condition has this value is written with `||`.
fn is_disjunction(condition: &grammar::Condition, value: bool) -> bool {
    match condition {
        grammar::Condition::Not(inner) => is_disjunction(inner, !value),
        grammar::Condition::All(_) => !value,
        grammar::Condition::Any(_) => value,
        _ => false,
    }
}

fn compare_level(operator: TokenStream, level: u16) -> TokenStream {
    let level = Literal::u16_unsuffixed(level);
    quote!(level #operator #level)
}
