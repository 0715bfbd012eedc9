//! The choices that the recogniser makes.
//!
//! A choice between two ways is a test, `p.chooses(LAMBDA_OVER_TUPLE, sync)`. Where tests would have
//! to be chained or repeated, the tables decide the whole switch instead, and the code has one `match`
//! on the outcome of `p.choose(…)`.

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use super::FunctionWriter;
use super::control::Fork;
use super::test::MOST_IN_PATTERN;
use super::ways::{END, WAY};
use crate::emit::names::{distinct, ident, stem};
use crate::flow::{Arm, Choice};
use crate::grammar::words::camel_case;
use crate::grammar::{Symbol, TokenSet};

impl Fork<'_> {
    /// Whether it asks the recogniser in a way that patterns and guards cannot spell out plainly.
    pub(super) fn needs_tables(&self) -> bool {
        let Fork { switch, branches, .. } = self;
        let mut asked = TokenSet::default();
        let is_awkward = |arm: &Arm| {
            let is_long = |tokens: &TokenSet| branches.len() > 1 && tokens.len() > MOST_IN_PATTERN;
            let mut is_asked_again =
                |tokens: &TokenSet| asked.intersects(tokens) | !asked.add(tokens);
            Some(arm.target) == switch.default
                || arm.choice().is_some()
                    && arm.tokens.as_ref().is_none_or(|it| is_long(it) || is_asked_again(it))
        };
        switch.arms.iter().any(|arm| arm.choice().is_some())
            && (branches
                .iter()
                .any(|(arms, block)| arms.len() > 1 || block.is_empty() && branches.len() > 1)
                || switch.arms.iter().any(is_awkward))
    }

    /// The last operation of the switch. It is no choice, so no other constant has its index.
    fn key(&self) -> u32 {
        self.switch.ops.end - 1
    }

    /// The constant by which the tables decide it. `values` are for the branches and then the default.
    fn decision(&self, name: &Ident, ty: &Ident, values: &[TokenStream]) -> TokenStream {
        let [start, end] =
            [self.switch.ops.start, self.switch.ops.end].map(Literal::u32_unsuffixed);
        let targets =
            self.branches.iter().map(|(arms, _)| Literal::u32_unsuffixed(arms[0].target_op));
        let default = values.last();
        quote! {
            const #name: rt::Decision<#ty> =
                rt::Decision::new(#start..#end, &[#((#targets, #values)),*], #default);
        }
    }
}

impl<'a> FunctionWriter<'a, '_> {
    /// The test for a choice between two ways.
    pub(super) fn chooses(&mut self, choice: &Choice) -> TokenStream {
        let mut ways = choice.ways.map(|way| match way.symbol {
            Some(Symbol::Rule(rule)) => stem(&self.names.rules[rule.index()]),
            Some(Symbol::Token(token)) => stem(&self.names.tokens[token.index()]),
            None => END.to_owned(),
        });
        if ways[0] == ways[1] {
            ways = self.names_by_arms(choice).unwrap_or(ways);
        }
        let at = Literal::u32_unsuffixed(choice.at);
        let name = self.constants.choice(choice.at, &self.wishes_for_two(&ways), &|name| {
            quote! { const #name: rt::Choice = rt::Choice::new(#at); }
        });
        let place = self.at_level(&name);
        quote!(p.chooses(#place, sync))
    }

    /// Tells two ways that begin with the same symbol apart by what they read later.
    fn names_by_arms(&self, choice: &Choice) -> Option<[String; 2]> {
        let switch = self
            .body
            .flow
            .switches()
            .find(|it| it.arms.iter().any(|arm| arm.choice() == Some(choice)))?;
        let mut arms = switch.arms.iter().skip_while(|arm| arm.choice() != Some(choice));
        let first = arms.next()?;
        let second =
            arms.find(|arm| arm.overlaps(first)).map(|arm| arm.target).or(switch.default)?;
        self.way_names(self.body, &[first.target, second]).try_into().ok()
    }

    fn wishes_for_two(&self, [first, second]: &[String; 2]) -> Vec<String> {
        let (over, within) =
            (format!("{first} over {second}"), format!("{first} in {}", self.name));
        let brief = format!("{first} ahead");
        match second == END || second.contains(WAY) {
            true => vec![within.clone(), format!("further {within}"), brief],
            false => vec![over.clone(), within, format!("{over} in {}", self.name), brief],
        }
    }

    /// The test for a switch of one branch that the tables decide.
    pub(super) fn takes_branch(&mut self, fork: &Fork) -> TokenStream {
        let ways = self.outcomes(fork);
        let wishes = self.wishes_for_two(&[ways[0].clone(), ways[1].clone()]);
        let name = self.constants.choice(fork.key(), &wishes, &|name| {
            fork.decision(name, &ident("bool"), &[quote!(true), quote!(false)])
        });
        let place = self.at_level(&name);
        quote!(p.choose(#place, sync))
    }

    /// What a `match` is on, and a pattern for each branch and then for the default.
    pub(super) fn outcome(&mut self, fork: &Fork) -> (TokenStream, Vec<TokenStream>) {
        let ways = self.outcomes(fork);
        let variants = distinct(ways.iter().cloned().zip(0..), &[]);
        let role = if self.is_in_loop() { "suffix" } else { "start" };
        let wishes = ["", role, &ways[0]].map(|word| format!("{} {word} choice", self.name));
        let enum_name = |constant: &Ident| ident(&camel_case(&constant.to_string()));
        let paths = |ty: &Ident| Vec::from_iter(variants.iter().map(|it| quote!(#ty::#it)));
        let name = self.constants.choice(fork.key(), &wishes, &|name| {
            let ty = enum_name(name);
            let decision = fork.decision(name, &ty, &paths(&ty));
            quote! { #decision #[derive(Clone, Copy)] enum #ty { #(#variants),* } }
        });
        let place = self.at_level(&name);
        (quote!(p.choose(#place, sync)), paths(&enum_name(&name)))
    }

    fn outcomes(&self, Fork { switch, branches, .. }: &Fork) -> Vec<String> {
        let steps = branches.iter().map(|(arms, _)| arms[0].target).chain(switch.default);
        self.way_names(self.body, &Vec::from_iter(steps))
    }
}
