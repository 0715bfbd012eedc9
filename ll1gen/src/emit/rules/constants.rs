//! The constants that rule functions name: sets of tokens, and places in the tables.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;

use crate::analysis::Sets;
use crate::emit::names::{Names, ident, stem};
use crate::grammar::words::snake_case;
use crate::grammar::{Grammar, ItemKind, RuleId, TokenId, TokenSet};

/// A set of up to this many tokens is named after them, if that takes no more than so many letters.
const MOST_SPELT: usize = 3;
const LONGEST_SPELT: usize = 24;
/// A longer name is taken only if there is no other.
const LONGEST_NAME: usize = 44;

pub(super) struct Constants<'a> {
    names: &'a Names,
    /// For each First set, the rule that it is named after.
    firsts: HashMap<&'a TokenSet, RuleId>,
    /// What the grammar itself suggests for the sets that it spells out.
    groups: HashMap<TokenSet, String>,
    sets: HashMap<TokenSet, Ident>,
    /// By the index of an operation, and for a continuation the tokens that can come there.
    places: HashMap<(u32, Option<TokenSet>), Ident>,
    place_items: TokenStream,
    taken: HashSet<String>,
}

impl<'a> Constants<'a> {
    pub fn new(grammar: &Grammar, sets: &'a Sets, names: &'a Names) -> Self {
        // Of the rules that begin alike, the one that error messages name reads best here too.
        let prominence = crate::plan::prominence(grammar);
        let mut rules: Vec<_> = grammar.rule_ids().collect();
        rules.sort_by_key(|&rule| (prominence[rule.index()], std::cmp::Reverse(rule)));
        Constants {
            names,
            firsts: rules.into_iter().map(|rule| (sets.first(rule), rule)).collect(),
            groups: groups(grammar, sets, names),
            sets: HashMap::new(),
            places: HashMap::new(),
            place_items: TokenStream::new(),
            taken: HashSet::new(),
        }
    }

    pub fn is_first(&self, set: &TokenSet) -> bool {
        self.firsts.contains_key(&set)
    }

    /// The constant for `set`. It is named for what it holds if that can be said briefly, and
    /// otherwise by one of `roles`, which say what it is for.
    pub fn set(&mut self, set: &TokenSet, roles: &[String]) -> Ident {
        if let Some(name) = self.sets.get(set) {
            return name.clone();
        }
        let spelt = |count| {
            set.iter().take(count).map(|token| self.token(token)).collect::<Vec<_>>().join(" or ")
        };
        let mut wishes = Vec::from_iter(set.is_empty().then(|| "nothing".to_owned()));
        wishes.extend(self.as_first(set));
        let whole = Some(spelt(MOST_SPELT)).filter(|_| set.len() <= MOST_SPELT);
        wishes.extend(whole.clone().filter(|name| name.len() <= LONGEST_SPELT));
        wishes.extend(self.groups.get(set).cloned());
        wishes.extend(whole);
        wishes.extend(set.iter().find_map(|token| {
            let first = self.as_first(&set.difference(&TokenSet::of(token)))?;
            Some(format!("{first} or {}", self.token(token)))
        }));
        wishes.extend_from_slice(roles);
        wishes.extend((1..set.len().min(MOST_SPELT + 1)).map(|count| spelt(count) + " etc"));
        let name = self.unused_name(&wishes);
        self.sets.entry(set.clone()).or_insert(name).clone()
    }

    fn as_first(&self, set: &TokenSet) -> Option<String> {
        let rule = self.firsts.get(set).filter(|_| set.len() > 1)?;
        Some(format!("first {}", self.names.rules[rule.index()]))
    }

    fn token(&self, token: TokenId) -> String {
        stem(&self.names.tokens[token.index()])
    }

    /// The constant for what a caller does after a call, from the operation `at` on.
    pub fn continuation(
        &mut self,
        at: u32,
        follow: &TokenSet,
        roles: &[String],
        wishes: &[String],
    ) -> Ident {
        let (set, op) = (self.set(follow, roles), Literal::u32_unsuffixed(at));
        self.place((at, Some(follow.clone())), wishes, &|name| {
            quote! { const #name: rt::Continuation<Set> = rt::Continuation::new(#op, #set); }
        })
    }

    /// The constant for the choice at the operation `at`. If it is new, `define` gives its items.
    pub fn choice(
        &mut self,
        at: u32,
        wishes: &[String],
        define: &dyn Fn(&Ident) -> TokenStream,
    ) -> Ident {
        self.place((at, None), wishes, define)
    }

    fn place(
        &mut self,
        key: (u32, Option<TokenSet>),
        wishes: &[String],
        define: &dyn Fn(&Ident) -> TokenStream,
    ) -> Ident {
        if let Some(name) = self.places.get(&key) {
            return name.clone();
        }
        let name = self.unused_name(wishes);
        self.place_items.extend(define(&name));
        self.places.entry(key).or_insert(name).clone()
    }

    /// The first wish that is short and free. If there is none, the first short one gets a number.
    fn unused_name(&mut self, wishes: &[String]) -> Ident {
        let spell = |wish: &String| {
            let words = format!("_{}", snake_case(wish)).replace("_l_", "_l").replace("_r_", "_r");
            words[1..].to_uppercase()
        };
        let wishes: Vec<_> = wishes.iter().map(spell).collect();
        let is_free = |name: &String| !self.taken.contains(name);
        let is_short = |name: &&String| name.len() <= LONGEST_NAME;
        let plain = wishes.iter().filter(is_short).find(|name| is_free(name));
        let base =
            wishes.iter().min_by_key(|name| name.len().max(LONGEST_NAME)).expect("there is a wish");
        let numbered = (2..).map(|number| format!("{base}_{number}"));
        let mut names = plain.into_iter().chain([base]).cloned().chain(numbered);
        let name = names.find(is_free).expect("numbers go on");
        self.taken.insert(name.clone());
        ident(&name)
    }

    /// The sets in the order of their names, and then the places in the order of their use.
    pub fn items(self, are_references: bool) -> TokenStream {
        let by = are_references.then(|| quote!(&));
        let mut by_name = Vec::from_iter(&self.sets);
        by_name.sort_by_key(|(_, name)| *name);
        let sets = by_name.into_iter().map(|(set, name)| {
            let tokens = set.iter().map(|token| &self.names.tokens[token.index()]);
            quote! { const #name: Set = #by set![#(#tokens),*]; }
        });
        let places = &self.place_items;
        quote!(#(#sets)* #places)
    }
}

/// Names for the tokens of a group in a labelled alternative, and for those of a line of precedence.
fn groups(grammar: &Grammar, sets: &Sets, names: &Names) -> HashMap<TokenSet, String> {
    let mut groups = HashMap::new();
    for line in grammar.precedence.iter().filter(|line| line.tokens.len() > 1) {
        let name = format!("operators like {}", names.tokens[line.tokens[0].0.index()]);
        groups.insert(line.tokens.iter().map(|&(token, _)| token).collect(), name);
    }
    for alternative in grammar.rules.iter().flat_map(|rule| &rule.alternatives) {
        let Some(label) = &alternative.label else { continue };
        for item in alternative.items.iter().filter(|it| matches!(it.kind, ItemKind::Group(..))) {
            let what = if alternative.precedence.is_some() { "operators" } else { "tokens" };
            let name = format!("{label} {}", item.field.as_deref().unwrap_or(what));
            groups.entry(sets.first_of(std::slice::from_ref(item)).0).or_insert(name);
        }
    }
    groups
}
