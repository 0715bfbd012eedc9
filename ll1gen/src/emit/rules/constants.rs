//! The constants, token sets and choices, that rule functions name.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::analysis::Sets;
use crate::emit::names::{Names, ident};
use crate::grammar::words::snake_case;
use crate::grammar::{Grammar, RuleId, TokenSet};

/// A set of up to this many tokens is named after them.
const MOST_SPELT: usize = 3;

pub(super) struct Constants<'a> {
    names: &'a Names,
    /// For each First set, the rule that it is named after.
    firsts: HashMap<&'a TokenSet, RuleId>,
    used: HashMap<TokenSet, Ident>,
    /// Each with the index of its operation.
    choices: Vec<(Ident, u32)>,
    taken: HashSet<String>,
}

impl<'a> Constants<'a> {
    pub fn new(grammar: &Grammar, sets: &'a Sets, names: &'a Names) -> Self {
        // Of the rules that begin alike, the one that error messages name reads best here too.
        let prominence = crate::plan::prominence(grammar);
        let mut rules: Vec<_> = grammar.rule_ids().collect();
        rules.sort_by_key(|&rule| (prominence[rule.index()], std::cmp::Reverse(rule)));
        let firsts = rules.into_iter().map(|rule| (sets.first(rule), rule)).collect();
        Constants {
            names,
            firsts,
            used: HashMap::new(),
            choices: Vec::new(),
            taken: HashSet::new(),
        }
    }

    pub fn is_first(&self, set: &TokenSet) -> bool {
        self.firsts.contains_key(&set)
    }

    /// The constant for `set`. If it has no better name, it is called `role` and the name of `rule`.
    pub fn name(&mut self, set: &TokenSet, role: &str, rule: RuleId) -> Ident {
        if let Some(name) = self.used.get(set) {
            return name.clone();
        }
        let of_rule =
            |role: &str, rule: RuleId| format!("{role}_{}", self.names.rules[rule.index()]);
        let wish = match (set.len(), self.firsts.get(&set)) {
            (0, _) => "nothing".to_string(),
            (2.., Some(&rule)) => of_rule("first", rule),
            (..=MOST_SPELT, _) => {
                let tokens = set.iter().map(|token| self.names.tokens[token.index()].to_string());
                tokens.collect::<Vec<_>>().join("_or_")
            }
            _ => of_rule(role, rule),
        };
        let name = self.unused_name(&wish);
        self.used.entry(set.clone()).or_insert(name).clone()
    }

    pub fn choice(&mut self, wish: &str, at: u32) -> Ident {
        let name = self.unused_name(wish);
        self.choices.push((name.clone(), at));
        name
    }

    fn unused_name(&mut self, wish: &str) -> Ident {
        let wish = format!("_{}", snake_case(wish)).replace("_l_", "_l").replace("_r_", "_r");
        let wish = wish[1..].to_uppercase();
        let numbered = (2..).map(|number| format!("{wish}_{number}"));
        let mut choices = std::iter::once(wish.clone()).chain(numbered);
        let name = choices.find(|name| self.taken.insert(name.clone())).expect("numbers go on");
        ident(&name)
    }

    /// The sets in the order of their names, and then the choices.
    pub fn items(&self, are_references: bool) -> TokenStream {
        let by = are_references.then(|| quote!(&));
        let mut by_name = Vec::from_iter(&self.used);
        by_name.sort_by_key(|(_, name)| *name);
        let constants = by_name.into_iter().map(|(set, name)| {
            let tokens = set.iter().map(|token| &self.names.tokens[token.index()]);
            quote! { const #name: Set = #by set![#(#tokens),*]; }
        });
        let choices = self.choices.iter().map(|(name, at)| {
            let at = Literal::u32_unsuffixed(*at);
            quote! { const #name: u32 = #at; }
        });
        quote!(#(#constants)* #(#choices)*)
    }
}
