//! Rust identifiers for the names of a grammar.

use std::cmp::Ordering;
use std::collections::{HashMap, HashSet};

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use unicode_normalization::UnicodeNormalization;

use crate::grammar::words::{camel_case, literal_name, snake_case};
use crate::grammar::{Grammar, Token, TokenKind};

/// The variants of the generated enums, and the rule functions.
pub(crate) struct Names {
    pub tokens: Vec<Ident>,
    pub rules: Vec<Ident>,
    pub functions: Vec<Ident>,
}

impl Names {
    pub fn new(grammar: &Grammar) -> Names {
        let rules = |convert: fn(&str) -> String, reserved| {
            distinct(grammar.rules.iter().map(|rule| (convert(&rule.name), &rule.name)), reserved)
        };
        Names {
            tokens: token_names(grammar),
            rules: rules(camel_case, &[]),
            functions: rules(function_name, &["p", "sync", "level", "node", "mark"]),
        }
    }
}

/// Numbered variables such as `mark2` must not hide a function, so such a name is set apart.
fn function_name(rule: &str) -> String {
    let name = snake_case(rule);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    let is_variable = stem.len() < name.len() && matches!(stem, "mark" | "chain");
    if is_variable { format!("_{name}") } else { name }
}

fn token_names(grammar: &Grammar) -> Vec<Ident> {
    let base = |token: &Token| match token.kind {
        TokenKind::End => "Eof".to_string(),
        TokenKind::Invalid => "Invalid".to_string(),
        TokenKind::Gap => "Gap".to_string(),
        TokenKind::Literal { .. } => literal_name(&token.name),
        _ => camel_case(&token.name),
    };
    let named = grammar.tokens.iter().filter(|token| !token.is_literal());
    let named: HashSet<String> = named.map(base).collect();
    let wishes = grammar.tokens.iter().map(|token| {
        let mut name = base(token);
        if token.is_literal()
            && token.name.starts_with(char::is_alphabetic)
            && named.contains(&name)
        {
            name.push_str("Keyword");
        }
        let is_built_in =
            matches!(token.kind, TokenKind::End | TokenKind::Invalid | TokenKind::Gap);
        (name, (!is_built_in, token.is_literal(), &token.name))
    });
    distinct(wishes, &[])
}

/// An identifier for each wish. Equal wishes, keywords and `reserved` names are told apart by
/// trailing underscores, in the order of their keys, so no other name has a bearing on them.
pub(crate) fn distinct<Key: Ord>(
    wishes: impl Iterator<Item = (String, Key)>,
    reserved: &[&str],
) -> Vec<Ident> {
    let (wishes, keys): (Vec<_>, Vec<_>) = wishes.unzip();
    in_order(wishes, &|&one, &other| keys[one].cmp(&keys[other]), reserved)
}

/// Not generic, so that it is compiled once.
fn in_order(
    mut wishes: Vec<String>,
    order: &dyn Fn(&usize, &usize) -> Ordering,
    reserved: &[&str],
) -> Vec<Ident> {
    let mut by_key: Vec<_> = (0..wishes.len()).collect();
    by_key.sort_by(order);
    let (mut names, mut uses) = (vec![ident("_"); wishes.len()], HashMap::new());
    for index in by_key {
        let name = std::mem::take(&mut wishes[index]);
        let is_taken = is_keyword(&name) || reserved.contains(&name.as_str());
        // The compiler compares identifiers in their composed form.
        let rank = uses.entry(name.nfc().collect::<String>()).or_insert(usize::from(is_taken));
        names[index] = ident(&(name + &"_".repeat(*rank)));
        *rank += 1;
    }
    names
}

/// What a `use` says for the item `name`, if it is to be known as `local`.
pub(crate) fn imported(name: &str, local: &Ident) -> TokenStream {
    let name = ident(name);
    if name == *local { quote!(#name) } else { quote!(#name as #local) }
}

/// An identifier without the underscores that made it distinct.
pub(crate) fn stem(name: &Ident) -> String {
    name.to_string().trim_end_matches('_').to_owned()
}

pub(crate) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

fn is_keyword(name: &str) -> bool {
    const KEYWORDS: &str = "Self abstract as async await become box break const continue crate do \
        dyn else enum extern false final fn for gen if impl in let loop macro match mod move mut \
        override priv pub ref return self static struct super trait true try type typeof unsafe \
        unsized use virtual where while yield";
    KEYWORDS.split(' ').any(|keyword| keyword == name)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_wishes_are_told_apart_in_any_order() {
        let names = |written: [&str; 3]| {
            let wishes = written.into_iter().map(|name| (snake_case(name), name));
            distinct(wishes, &[]).iter().map(Ident::to_string).collect::<Vec<_>>()
        };
        assert_eq!(names(["a_b", "aB", "type"]), ["a_b_", "a_b", "type_"]);
        assert_eq!(names(["aB", "other", "a_b"]), ["a_b", "other", "a_b_"]);
    }
}
