//! How the code of a reader names children, and asks about them.

use std::collections::BTreeSet;

use proc_macro2::{Literal, TokenStream};
use quote::quote;

use crate::emit::names::Names;
use crate::grammar::{Grammar, NodePolicy, Symbol, TokenId};
use crate::typed::reader::{Branch, Look, Part};

pub(super) struct Symbols<'a> {
    pub grammar: &'a Grammar,
    pub names: &'a Names,
}

impl Symbols<'_> {
    /// The first test of a branch as a pattern, if it asks only for tokens.
    pub fn pattern(&self, branch: &Branch) -> Option<TokenStream> {
        let look = branch.looks.first().filter(|look| !look.is_negated)?;
        let token =
            |symbol: &Option<Symbol>| as_token((*symbol)?).map(|it| self.name(Symbol::Token(it)));
        let tokens: Vec<_> = look.symbols.iter().map(token).collect::<Option<_>>()?;
        Some(quote!(Some(#(#tokens)|*)))
    }

    /// Counts the children that begin an item of this list.
    pub fn count(&self, parts: &[Part], field: usize) -> Option<TokenStream> {
        let mut heads = BTreeSet::new();
        add_heads(parts, field, &mut heads);
        let count = |symbols: &Vec<Symbol>| {
            let is_node = |symbol: &Symbol| matches!(*symbol, Symbol::Rule(rule) if self.grammar[rule].node == NodePolicy::Always);
            let wanted = self.wanted(symbols);
            if symbols.iter().all(is_node) {
                quote!(c.count_nodes(#wanted))
            } else {
                quote!(c.count(#wanted))
            }
        };
        let counts: Vec<_> = by_kind(heads.iter()).iter().map(count).collect();
        (!counts.is_empty()).then(|| quote!(#(#counts)+*))
    }

    pub fn look(&self, Look { ahead, symbols, is_negated }: &Look, is_alone: bool) -> TokenStream {
        let steps = Literal::usize_unsuffixed(*ahead);
        let cursor = if *ahead == 0 { quote!(c) } else { quote!(c.ahead(#steps)) };
        let wanted = by_kind(symbols.iter().flatten()).into_iter().map(|all| self.wanted(&all));
        let wanted: Vec<_> = wanted.chain(symbols.contains(&None).then(|| quote!(End))).collect();
        match is_negated {
            true => quote!(#(!#cursor.at(#wanted))&&*),
            false if is_alone || wanted.len() == 1 => quote!(#(#cursor.at(#wanted))||*),
            false => quote!((#(#cursor.at(#wanted))||*)),
        }
    }

    /// They are all tokens, or all rules.
    pub fn wanted(&self, symbols: &[Symbol]) -> TokenStream {
        let names = symbols.iter().map(|&symbol| self.name(symbol));
        if symbols.len() == 1 { names.collect() } else { quote!([#(#names),*]) }
    }

    pub fn name(&self, symbol: Symbol) -> TokenStream {
        let (kind, name) = match symbol {
            Symbol::Token(token) => (quote!(Token), &self.names.tokens[token.index()]),
            Symbol::Rule(rule) => (quote!(Rule), &self.names.rules[rule.index()]),
        };
        quote!(#kind::#name)
    }
}

/// The tokens and the rules, if there are any.
fn by_kind<'s>(symbols: impl Iterator<Item = &'s Symbol>) -> Vec<Vec<Symbol>> {
    let (tokens, rules): (Vec<_>, Vec<_>) = symbols.partition(|it| as_token(**it).is_some());
    [tokens, rules].into_iter().filter(|all| !all.is_empty()).collect()
}

fn add_heads(parts: &[Part], list: usize, heads: &mut BTreeSet<Symbol>) {
    for part in parts {
        match part {
            Part::Child(child) if child.field == Some(list) => _ = heads.insert(child.symbol),
            Part::Value { cases, field } if *field == Some(list) => {
                for branch in &cases.branches {
                    if let Some(Part::Child(first)) = branch.parts.first() {
                        heads.insert(first.symbol);
                    }
                }
            }
            Part::Choice(all) => all.iter().for_each(|it| add_heads(&it.parts, list, heads)),
            Part::Loop { body, .. } => add_heads(&body.parts, list, heads),
            _ => {}
        }
    }
}

pub(super) fn as_token(symbol: Symbol) -> Option<TokenId> {
    if let Symbol::Token(token) = symbol { Some(token) } else { None }
}
